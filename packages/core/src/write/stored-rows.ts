import { conformBatch } from '../arrow/cast.js';
import type { ColumnBatch } from '../arrow/data.js';
import { hasUntyped, runsOfTypes } from '../arrow/untyped.js';
import { NO_TABLE } from '../commit/next-snapshot.js';
import { discard } from '../commit/table-files.js';
import type { CallOptions } from '../exec/call.js';
import type { LanceSchema } from '../file/schema.js';
import { project } from '../read/columns.js';
import { loadedParts } from '../read/output.js';
import { scanBatches } from '../read/scan-batches.js';
import { userSchemaOf } from '../read/user-schema.js';
import type { FileTarget } from './data-file-builder.js';
import { type Staged, stageBatches } from './fragment-writer.js';
import { FREE_GROWTH } from './growth.js';
import { withLargeOffsets } from './new-schema.js';
import { settledSchema } from './settled-schema.js';

export interface StoredRows extends Staged {
  /** What the files hold: the target's schema, with the types that arrived for its untyped places, and as it grew. */
  readonly schema: LanceSchema;
}

/** Like `stageBatches`, for batches that may bring types. What was stored before a type arrived is written again. */
export async function storeRows(
  target: FileTarget,
  batches: AsyncIterable<ColumnBatch>,
  onProgress?: CallOptions['onProgress'],
): Promise<StoredRows> {
  const growth = target.settings.mergeSchema ? FREE_GROWTH : undefined;
  if (!growth && !target.schema.fields.some(hasUntyped))
    return { ...(await stageBatches(target, batches, onProgress)), schema: target.schema };
  const runs: StoredRows[] = [];
  let done = { rows: 0, bytes: 0 };
  try {
    for await (const run of runsOfTypes(batches)) {
      const arrived = run.schema && target.settings.useLargeVarTypes ? withLargeOffsets(run.schema) : run.schema;
      const schema = settledSchema(target.schema, arrived?.fields ?? [], target.version, growth);
      const before = done;
      const report: CallOptions['onProgress'] = ({ rows, bytes }) => {
        done = { rows: before.rows + rows, bytes: before.bytes + bytes };
        onProgress?.(done);
      };
      runs.push({ ...(await stageBatches({ ...target, schema }, run.batches, onProgress && report)), schema });
    }
    const last = runs.at(-1) ?? { fragments: [], locations: [], rows: 0, schema: target.schema };
    if (runs.length <= 1) return last;
    const { fragments, locations, rows } = await storeAgain({ ...target, schema: last.schema }, runs.slice(0, -1));
    return {
      fragments: [...fragments, ...last.fragments],
      locations: [...locations, ...last.locations],
      rows: rows + last.rows,
      schema: last.schema,
    };
  } catch (error) {
    await discard(runs.flatMap(({ locations }) => locations));
    throw error;
  }
}

/** Casts the rows to the target's schema, in new files. The old ones are removed only if that succeeds. */
export async function storeAgain(target: FileTarget, runs: readonly StoredRows[]): Promise<StoredRows> {
  const { files, signal } = target;
  const { fields } = userSchemaOf(target.schema);
  async function* cast(): AsyncGenerator<ColumnBatch> {
    let firstRow = 0;
    for (const { schema, fragments } of runs) {
      const projection = project(schema, undefined, 'bytes');
      const plan = { snapshot: { ...NO_TABLE, schema, fragments }, fragments, columns: projection.columns, signal };
      for await (const batch of scanBatches(files, plan)) {
        for await (const part of loadedParts(files, projection, batch)) {
          yield conformBatch(part, projection.schema.fields, fields, firstRow);
          firstRow += part.length;
        }
      }
    }
  }
  const staged = await stageBatches(target, cast());
  await discard(runs.flatMap(({ locations }) => locations));
  return { ...staged, schema: target.schema };
}
