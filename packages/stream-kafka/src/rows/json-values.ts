// Values are read as the lines of a JSON Lines file, so they get the types and the checks that `load` gives such a file.
import { isUtf8 } from 'node:buffer';
import { invalidInput, messageOf } from '@pennon/core/adapter';
import { isRecord } from '@pennon/core/internal';
import { type FileOptions, type FileRows, openFiles } from '@pennon/files';
import type { RecordBatch } from 'apache-arrow';
import type { KafkaRecord } from '../protocol/records.js';

const NAME = 'the value';
const LINE_END = 0x0a;
const SPACE = 0x20;
const RETURN = 0x0d;
/** What a tombstone is read as. */
const NO_MEMBERS = Buffer.from('{}');

/** One value must be one row, whatever it holds, so each is checked by itself before they are joined. */
export function problemWithJson({ value }: KafkaRecord): string | undefined {
  if (value === null) return undefined;
  if (value[0] === 0) return "the value is not JSON: it starts with a zero byte, as a schema registry's formats do";
  if (!isUtf8(value)) return 'the value is not JSON: it is not UTF-8 text';
  const text = value.toString();
  try {
    // Python writes these bare.
    const parsed: unknown = JSON.parse(/NaN|Infinity/.test(text) ? text.replace(/\b(NaN|Infinity)\b/g, '0') : text);
    return isRecord(parsed) ? undefined : 'the value is JSON, but not an object';
  } catch (error) {
    return `the value is not JSON: ${messageOf(error)}`;
  }
}

export function hasMembers({ value }: KafkaRecord): boolean {
  return value?.includes('"') ?? false;
}

/** One row for each record. Gives at least one batch. */
export async function readJsonValues(records: readonly KafkaRecord[], options: FileOptions): Promise<RecordBatch[]> {
  const values = records.map(({ value }) => value ?? NO_MEMBERS);
  const filler = fillerFor(options);
  const batches: RecordBatch[] = [];
  for await (const batch of await openValues([...values, ...filler], options)) {
    const lacking = batch.schema.fields.find(({ nullable }, at) => !nullable && batch.data.children[at].nullCount > 0);
    if (lacking) throw invalidInput(`${NAME} lacks the column '${lacking.name}', which takes no nulls`);
    batches.push(batch);
  }
  return batches.map((batch, at) =>
    at === batches.length - 1 ? batch.slice(0, batch.numRows - filler.length) : batch,
  );
}

/** A file that has none of the table's columns is refused. A record's fate must not hang on which others are read with it. */
function fillerFor({ schema, mergeSchema, ignoreExtraColumns }: FileOptions): Buffer[] {
  const fields = schema?.fields ?? [];
  const isNeeded = (mergeSchema || ignoreExtraColumns) && fields.length > 0 && fields.every(({ nullable }) => nullable);
  return isNeeded ? [Buffer.from(JSON.stringify({ [fields[0].name]: null }))] : [];
}

/** Types that the table contradicts are the fault of the options, and not of each record. */
export async function checkTypesAgainst(options: FileOptions): Promise<void> {
  if (options.type && options.schema) await openValues([NO_MEMBERS], options);
}

function openValues(values: readonly Buffer[], options: FileOptions): Promise<FileRows> {
  const bytes = linesOf(values);
  const read = async (start: number, end: number): Promise<Buffer> => bytes.subarray(start, end);
  const format = { inputFormat: 'jsonl', encoding: 'utf-8', records: '.' } as const;
  return openFiles({ name: NAME, size: bytes.length, read }, { ...options, ...format });
}

/** The line is one of the file that was made up here. */
export function withoutLine(message: string): string {
  return message.replace(new RegExp(`^${NAME}, line \\d+`), NAME);
}

function linesOf(values: readonly Buffer[]): Buffer {
  const bytes = Buffer.allocUnsafeSlow(values.reduce((sum, value) => sum + value.length + 1, 0));
  let at = 0;
  for (const value of values) {
    bytes.set(value, at);
    // In sound JSON, a line end can only be space between tokens.
    for (const end = at + value.length; at < end; at++)
      if (bytes[at] === LINE_END || bytes[at] === RETURN) bytes[at] = SPACE;
    bytes[at++] = LINE_END;
  }
  return bytes;
}
