import { contextOf, replaceByAddress } from '@pennon/core/internal';
import { emptyBatch, toRecordBatch } from '@pennon/core/internal/arrow';
import type { RecordBatch } from 'apache-arrow';
import { arrowSchemaOf } from '../types/arrow.js';
import type { Engine, EngineCall, Query, WriteTarget, Written } from './types.js';

/** Streams the query's rows into the table from this process, as one commit. */
export function writeThroughClient(
  engine: Engine,
  query: Query,
  target: WriteTarget,
  call: EngineCall,
): Promise<Written> {
  let rows = 0;
  const batches = queryRows(engine, query, call, (count) => {
    rows += count;
  });
  return writeRows(target, batches, call.signal, () => rows);
}

/** There is always a batch, to carry the columns' types. */
export async function* queryRows(
  engine: Engine,
  query: Query,
  call: EngineCall,
  onRows: (count: number) => void,
): AsyncGenerator<RecordBatch> {
  let isEmpty = true;
  for await (const batch of engine.run(query, call)) {
    isEmpty = false;
    onRows(batch.numRows);
    yield batch;
  }
  if (!isEmpty) return;
  const schema = arrowSchemaOf(await engine.describe(query, call));
  yield toRecordBatch(schema, emptyBatch(schema));
}

/** `count` tells, once the rows are written, how many they were. */
export async function writeRows(
  target: WriteTarget,
  rows: AsyncIterable<RecordBatch>,
  signal: AbortSignal | undefined,
  count: () => number,
): Promise<Written> {
  switch (target.kind) {
    case 'append':
      return target.table.append(rows, { ...target.options, signal });
    case 'overwrite':
      return target.table.overwrite(rows, {
        ...target.options,
        schema: await target.table.schema({ signal }),
        signal,
      });
    case 'replace': {
      const options = { ...target.options, signal };
      const { version, inserted, deleted } = await replaceByAddress(
        contextOf(target.table),
        rows,
        target.addressesAt,
        options,
      );
      return { version, rows: inserted, deleted };
    }
    case 'create':
      return { version: await (await target.create(rows)).version(), rows: count() };
    default:
      return target.table[target.kind]({ source: rows, version: target.version, signal });
  }
}
