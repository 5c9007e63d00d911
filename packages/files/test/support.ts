import { typeName } from '@pennon/core/internal/arrow';
import { formatRows } from '@pennon/files';
import { openTuned } from '../src/open/open-files.js';
import { TUNING } from '../src/work.js';

export const GENERAL = { usesKernels: false };

export function file(name, content) {
  const bytes = Buffer.from(content);
  return { name, size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

export async function print(rows, format, options) {
  const chunks = [];
  for await (const chunk of formatRows(rows.schema, rows, format, options)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** `lines` has each row as JSON with all its digits, and `rows` has them parsed. */
export async function read(files, options = {}, tuning = {}) {
  const notices = [];
  const opened = await openTuned(
    files,
    { ...options, onNotice: (notice) => notices.push(notice) },
    { ...TUNING, ...tuning },
  );
  const lines = (await print(opened, 'jsonl')).toString().split('\n').slice(0, -1);
  const types = Object.fromEntries(opened.schema.fields.map(({ name, type }) => [name, typeName(type)]));
  return { types, lines, rows: lines.map((line) => JSON.parse(line)), notices };
}

/** What `read` gives, or its error. */
export const outcome = (...args) => read(...args).catch(({ code, message }) => ({ code, message }));

export const csv = (content, options) => read(file('in.csv', content), options);
export const json = (content, options) => read(file('in.json', content), options);
