import { emptyBatch, toRecordBatch } from '@pennon/core/internal';
import type { RecordBatch } from 'apache-arrow';
import { arrowSchemaOf } from '../types/arrow.js';
import type { Engine, EngineCall, Query, WriteTarget, Written } from './types.js';

/** Streams the query's rows into the table from this process, as one commit. */
export async function writeThroughClient(
  engine: Engine,
  query: Query,
  target: WriteTarget,
  call: EngineCall,
): Promise<Written> {
  const { signal } = call;
  const schema = arrowSchemaOf(await engine.describe(query, call));
  let rows = 0;
  async function* batches(): AsyncGenerator<RecordBatch> {
    for await (const batch of engine.run(query, call)) {
      rows += batch.numRows;
      yield batch;
    }
    // It carries the columns' types.
    if (rows === 0) yield toRecordBatch(schema, emptyBatch(schema));
  }
  switch (target.kind) {
    case 'append':
      return target.table.append(batches(), { ...target.options, signal });
    case 'overwrite':
      return target.table.overwrite(batches(), {
        ...target.options,
        schema: await target.table.schema({ signal }),
        signal,
      });
    case 'create':
      return { version: await (await target.create(batches())).version(), rows };
    default:
      return target.table[target.kind]({ source: batches(), version: target.version, signal });
  }
}
