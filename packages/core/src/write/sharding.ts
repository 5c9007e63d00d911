import { Type } from 'apache-arrow';
import { typeName } from '../arrow/type-name.js';
import { uuidMessage } from '../commit/fragment-reuse.js';
import { MEM_WAL_INDEX, memWalDetailsOf } from '../commit/mem-wal.js';
import type { Snapshot } from '../commit/snapshot.js';
import { invalidInput } from '../errors.js';
import { findField } from '../expr/names.js';
import type { LanceField, LanceSchema } from '../file/schema.js';
import { IndexMessage, ShardingDetails } from '../generated/manifest.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { randomUUID } from '../platform/crypto.js';
import type { Sharding } from './types.js';

const DETAILS_TYPE = '/lance.table.MemWalIndexDetails';
const MOST_BUCKETS = 1024;

const IDENTITY_TYPES = [Type.Int, Type.Utf8, Type.LargeUtf8, Type.Bool, Type.Date, Type.Timestamp];
const IDENTITY_RESULTS: Readonly<Record<string, string>> = {
  string: 'utf8',
  large_string: 'large_utf8',
  bool: 'boolean',
  'date32:day': 'date32',
};

export function shardingOf({ indices, schema }: Snapshot): Sharding | undefined {
  const stored = memWalDetailsOf(indices)?.specs.at(-1)?.fields[0];
  const column = stored && schema.fields.find(({ id }) => id === stored.sourceFieldIds[0])?.name;
  if (column === undefined) return undefined;
  if (stored?.transform === 'identity') return { column };
  return stored?.transform === 'bucket' ? { column, buckets: Number(stored.parameters.get('num_buckets')) } : undefined;
}

/** An overwrite keeps the sharding for as long as its column is there, with a type that suits it. */
export function keptSharding(before: Snapshot, schema: LanceSchema): Sharding | undefined {
  const sharding = shardingOf(before);
  const field = schema.fields.find(({ name }) => name === sharding?.column);
  return sharding && field && canShard(field, sharding) ? sharding : undefined;
}

export function shardingIndex(schema: LanceSchema, sharding: Sharding): IndexMessage {
  refuseUnknownKeys(sharding, ['column', 'buckets'], 'sharding option');
  const { column, buckets } = sharding;
  const field = schema.fields[findField(schema.fields, column)];
  if (buckets !== undefined && !(Number.isInteger(buckets) && buckets >= 1 && buckets <= MOST_BUCKETS)) {
    throw invalidInput(`Sharding needs from 1 to ${MOST_BUCKETS} buckets, not ${buckets}`);
  }
  if (!canShard(field, sharding))
    throw invalidInput(`A table cannot be sharded so by '${column}', a ${typeName(field.type)}`);
  const transform =
    buckets === undefined
      ? {
          transform: 'identity',
          resultType: IDENTITY_RESULTS[field.logicalType] ?? field.logicalType,
          parameters: new Map(),
        }
      : { transform: 'bucket', resultType: 'int32', parameters: new Map([['num_buckets', String(buckets)]]) };
  const specs = [{ id: 1, fields: [{ name: 'bucket', sourceFieldIds: [field.id], ...transform }] }];
  return IndexMessage.create({
    uuid: uuidMessage(randomUUID()),
    name: MEM_WAL_INDEX,
    details: { typeUrl: DETAILS_TYPE, value: ShardingDetails.encode({ specs }).finish() },
    indexVersion: 0,
    createdAtMillis: Date.now(),
  });
}

/** The types that Lance allows, and also days and instants as they are, which is how most tables are partitioned. */
function canShard({ type, logicalType }: LanceField, { buckets }: Sharding): boolean {
  if (IDENTITY_TYPES.includes(type.typeId)) return true;
  return buckets !== undefined && (type.typeId === Type.Time || ['float', 'double'].includes(logicalType));
}
