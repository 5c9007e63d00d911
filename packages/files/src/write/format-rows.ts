import { invalidInput } from '@pennon/core/adapter';
import { adoptBatch, adoptSchema, type ColumnBatch, isArrowBatch, streamIpc } from '@pennon/core/internal/arrow';
import type { RecordBatch, Schema } from 'apache-arrow';
import { csvLines, jsonLines } from './lines.js';

/** The formats that rows can be printed in. */
export type OutputFormat = 'table' | 'csv' | 'jsonl' | 'arrow';

/** How `formatRows` prints rows. */
export interface FormatOptions {
  /** Spells out the control characters in CSV, as the other text formats always do, and cuts long cells in a table. */
  readonly terminal?: boolean;
}

const CHUNK_CHARACTERS = 1 << 16;

/** Rows as the bytes of a file, made only as fast as they are taken. */
export async function* formatRows(
  givenSchema: Schema,
  batches: AsyncIterable<RecordBatch> | Iterable<RecordBatch>,
  format: OutputFormat,
  { terminal = false }: FormatOptions = {},
): AsyncGenerator<Uint8Array> {
  const schema = adoptSchema(givenSchema);
  const columns = adoptAll(schema, batches);
  if (format === 'arrow') yield* streamIpc(schema, columns);
  else if (format === 'csv') yield* encodeLines(csvLines(schema, columns, { terminal }));
  else if (format === 'jsonl') yield* encodeLines(jsonLines(schema, columns, {}));
  else if (format === 'table') yield* encodeLines((await import('./table.js')).tableLines(schema, columns, terminal));
  else throw invalidInput(`Unknown format '${format}'. Known: table, csv, jsonl, arrow`);
}

export async function* adoptAll(
  schema: Schema,
  batches: AsyncIterable<unknown> | Iterable<unknown>,
): AsyncGenerator<ColumnBatch> {
  const dictionaries = new WeakMap();
  for await (const batch of batches) {
    if (!isArrowBatch(batch)) throw invalidInput('Only Arrow record batches can be formatted');
    yield adoptBatch(batch, schema, dictionaries);
  }
}

export async function* encodeLines(groups: AsyncIterable<Iterable<string>>): AsyncGenerator<Uint8Array> {
  for await (const lines of groups) {
    let text = '';
    for (const line of lines) {
      text += `${line}\n`;
      if (text.length < CHUNK_CHARACTERS) continue;
      yield Buffer.from(text);
      text = '';
    }
    if (text !== '') yield Buffer.from(text);
  }
}
