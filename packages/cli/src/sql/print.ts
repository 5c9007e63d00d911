import { sliceBatch, toRecordBatch } from '@pennon/core/internal/arrow';
import type { OutputFormat } from '@pennon/files';
import type { SqlResult } from '@pennon/sql';
import { asWallTimes } from '@pennon/sql/engine';
import type { RecordBatch } from 'apache-arrow';
import { printBatches, printLines } from '../output.js';

/** The one column of EXPLAIN and of SHOW CREATE TABLE, whose text has many lines. */
const LISTINGS = ['plan', 'createtab_stmt'];

/** Gives the number of rows. If it `isCut`, there were more than `maxRows`, and the query was cancelled. */
export async function printResult(
  result: SqlResult,
  format: OutputFormat,
  signal: AbortSignal,
  maxRows: number = Number.POSITIVE_INFINITY,
): Promise<{ rows: number; isCut: boolean }> {
  const shown = format === 'arrow' ? result : asWallTimes(result);
  const { fields } = shown.schema;
  if (fields.length === 0 && format !== 'arrow') return { rows: 0, isCut: false };
  const batches = shown[Symbol.asyncIterator]();
  let [rows, isCut] = [0, false];
  try {
    // A query that fails at once should print nothing, not even its header.
    const first = await batches.next();
    const text: unknown = !first.done && first.value.numRows === 1 && first.value.getChildAt(0)?.get(0);
    if (
      format === 'table' &&
      fields.length === 1 &&
      LISTINGS.includes(fields[0].name) &&
      typeof text === 'string' &&
      text.includes('\n')
    ) {
      await printLines(text.trimEnd().split('\n'));
      return { rows: 1, isCut };
    }
    async function* all(): AsyncGenerator<RecordBatch> {
      for (let next = first; !next.done; next = await batches.next()) {
        isCut = rows + next.value.numRows > maxRows;
        const batch = isCut ? firstRows(next.value, maxRows - rows) : next.value;
        rows += batch.numRows;
        if (batch.numRows > 0) yield batch;
        if (isCut) return;
      }
    }
    await printBatches(shown.schema, all(), format, signal);
    return { rows, isCut };
  } finally {
    await batches.return(undefined);
  }
}

function firstRows({ schema, data }: RecordBatch, count: number): RecordBatch {
  return toRecordBatch(schema, sliceBatch({ length: data.length, columns: data.children }, 0, count));
}
