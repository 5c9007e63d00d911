import { isPennonError, PennonError } from '@pennon/core';
import { invalidInput, messageOf, throwIfAborted } from '@pennon/core/adapter';
import { fromValues, toRecordBatch } from '@pennon/core/internal/arrow';
import { formatRows, neutralize, type OutputFormat } from '@pennon/files';
import { type DataType, Field, type RecordBatch, Schema } from 'apache-arrow';
import { inUsersWords } from './wording.js';

/** Prints as fast as standard output takes it, and stops quietly once its reader has gone, as `head` does. */
export async function printBatches(
  schema: Schema,
  batches: AsyncIterable<RecordBatch> | Iterable<RecordBatch>,
  format: OutputFormat,
  signal?: AbortSignal,
): Promise<void> {
  const terminal = process.stdout.isTTY === true;
  if (terminal && format === 'arrow') throw invalidInput('Arrow output is binary. Send it to a file or a pipe');
  for await (const chunk of formatRows(schema, batches, format, { terminal })) {
    throwIfAborted(signal);
    if (!(await write(chunk))) return;
  }
}

export function printRows<Row extends object>(
  types: Readonly<Record<keyof Row & string, DataType>>,
  rows: readonly Row[],
  format: OutputFormat,
): Promise<void> {
  const fields = Object.entries<DataType>(types).map(([name, type]) => new Field(name, type, true));
  const columns = fields.map((field) =>
    fromValues(
      rows.map((row) => row[field.name as keyof Row]),
      field,
      0,
    ),
  );
  const schema = new Schema(fields);
  return printBatches(schema, [toRecordBatch(schema, { length: rows.length, columns })], format);
}

export async function printLines(lines: readonly string[]): Promise<void> {
  await write(Buffer.from(lines.map((line) => `${neutralize(line)}\n`).join('')));
}

/** One line on standard error. */
export function report(message: string): void {
  process.stderr.write(`pennon: ${neutralize(inUsersWords(message))}\n`);
}

export function reportFailure(error: unknown): void {
  report(isPennonError(error, 'Aborted') ? 'interrupted, and nothing was changed' : messageOf(error));
}

/** False if nobody reads any more. */
function write(chunk: Uint8Array): Promise<boolean> {
  return new Promise((resolve, reject) => {
    process.stdout.write(chunk, (cause?: NodeJS.ErrnoException | null) => {
      if (!cause || cause.code === 'EPIPE') resolve(!cause);
      else reject(new PennonError('Io', `Cannot write the output: ${cause.message}`, { cause }));
    });
  });
}
