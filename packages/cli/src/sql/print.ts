import type { OutputFormat } from '@pennon/files';
import type { SqlResult } from '@pennon/sql';
import { asWallTimes } from '@pennon/sql/engine';
import type { RecordBatch } from 'apache-arrow';
import { printBatches, printLines } from '../output.js';

/** The one column of EXPLAIN and of SHOW CREATE TABLE, whose text has many lines. */
const LISTINGS = ['plan', 'createtab_stmt'];

/** Gives the number of rows. */
export async function printResult(result: SqlResult, format: OutputFormat, signal: AbortSignal): Promise<number> {
  const shown = format === 'arrow' ? result : asWallTimes(result);
  const { fields } = shown.schema;
  if (fields.length === 0 && format !== 'arrow') return 0;
  const batches = shown[Symbol.asyncIterator]();
  let rows = 0;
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
      return 1;
    }
    async function* all(): AsyncGenerator<RecordBatch> {
      for (let next = first; !next.done; next = await batches.next()) {
        rows += next.value.numRows;
        yield next.value;
      }
    }
    await printBatches(shown.schema, all(), format, signal);
    return rows;
  } finally {
    await batches.return(undefined);
  }
}
