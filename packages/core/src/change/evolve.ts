import type { Schema } from 'apache-arrow';
import { adoptSchema } from '../arrow/adopt.js';
import { countSetBits } from '../arrow/bitmap.js';
import { logicalValidityOf } from '../arrow/dictionary.js';
import type { Snapshot } from '../commit/snapshot.js';
import { invalidInput } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import type { TableContext } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { columnsOf } from '../read/columns.js';
import { scanBatches } from '../read/scan-batches.js';
import { growthOf } from '../write/growth.js';
import { withPrimaryKey } from '../write/primary-key.js';
import { redoOnConflict } from '../write/redo.js';
import { settleTypes } from '../write/settle-types.js';
import { commitInTurn, settingsFor, versionToChange } from '../write/transact.js';
import type { VersionResult } from './types.js';

export async function mergeSchema(context: TableContext, schema: Schema, options: Abortable): Promise<VersionResult> {
  refuseUnknownKeys(options, ['signal'], 'mergeSchema option');
  const { fields } = adoptSchema(schema);
  const { snapshot } = await versionToChange(context, options.signal);
  const settings = settingsFor(context, { mergeSchema: true }, snapshot.manifest.config);
  return { version: await settleTypes(context, fields, options.signal, growthOf(snapshot, settings)) };
}

export function setPrimaryKey(
  context: TableContext,
  columns: readonly string[],
  options: Abortable,
): Promise<VersionResult> {
  refuseUnknownKeys(options, ['signal'], 'setPrimaryKey option');
  const { signal } = options;
  return redoOnConflict(context, signal, async (read) => {
    const { snapshot } = read;
    const schema = withPrimaryKey(snapshot.schema, columns);
    if (schema === snapshot.schema) return { version: snapshot.version };
    const tightened = schema.fields.flatMap((field, at) =>
      field.nullable === snapshot.schema.fields[at].nullable ? [] : at,
    );
    if (tightened.length > 0) await requireNoNulls(context, snapshot, tightened, signal);
    const change = { schema, config: new Map(), files: new Map(), coversTable: tightened.length > 0 };
    const operation = { kind: 'changeColumns', ...change } as const;
    return { version: (await commitInTurn(context, { operation, read, staged: [], signal })).version };
  });
}

async function requireNoNulls(
  { log }: TableContext,
  snapshot: Snapshot,
  places: readonly number[],
  signal: AbortSignal | undefined,
): Promise<void> {
  const columns = places.map((at) => columnsOf(snapshot.schema).columns[at]);
  for await (const batch of scanBatches(log.files, { snapshot, fragments: snapshot.fragments, columns, signal })) {
    const at = batch.columns.findIndex((data) => {
      const validity = logicalValidityOf(data);
      return validity !== undefined && countSetBits(validity, 0, data.length) < data.length;
    });
    if (at >= 0) throw invalidInput(`'${columns[at].field.name}' holds nulls, so it cannot be in a primary key`);
  }
}
