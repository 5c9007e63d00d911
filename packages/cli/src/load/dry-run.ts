import { typeName } from '@pennon/core/internal/arrow';
import type { FileRows } from '@pennon/files';
import { type RecordBatch, type Schema, Utf8 } from 'apache-arrow';
import { printBatches, printLines, printRows } from '../output.js';

export interface Preview {
  readonly schema: Schema;
  readonly first: readonly RecordBatch[];
  readonly rows: number;
}

const SHOWN_ROWS = 10;

/** Reads every row, so that a value which would stop the load stops this too. */
export async function preview(input: FileRows): Promise<Preview> {
  const first: RecordBatch[] = [];
  let rows = 0;
  for await (const batch of input) {
    if (rows < SHOWN_ROWS) first.push(batch.slice(0, Math.min(batch.numRows, SHOWN_ROWS - rows)));
    rows += batch.numRows;
  }
  return { schema: input.schema, first, rows };
}

/** `stored` has the types that the columns would have, and `before` those that the table has. */
export async function printPreview(
  { schema, first }: Preview,
  stored: Schema,
  before: Schema | undefined,
): Promise<void> {
  const text = new Utf8();
  const columns = stored.fields.map(({ name, type }) => {
    const old = before?.fields.find((field) => field.name === name);
    const change = old
      ? typeName(old.type) !== typeName(type) && `, widened from ${typeName(old.type)}`
      : before && ', new';
    return { column: name, type: `${typeName(type)}${change || ''}` };
  });
  await printRows({ column: text, type: text }, columns, 'table');
  await printLines(['']);
  await printBatches(schema, first, 'table');
  await printLines(['']);
}
