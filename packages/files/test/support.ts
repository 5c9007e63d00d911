import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { openCatalog } from '@pennon/core';
import { fromValues, toRecordBatch, typeName } from '@pennon/core/internal/arrow';
import { formatRows } from '@pennon/files';
import * as dir from '@pennon/namespace-dir';
import { Schema } from 'apache-arrow';
import { onTestFinished } from 'vitest';
import { openTuned } from '../src/open/open-files.js';
import { TUNING } from '../src/work.js';
import { fieldOf } from './tables.js';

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

/** A folder for one test, with these files. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pennon-files-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function filesUnder(folder) {
  const entries = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return entries.map((name) => name.replace(/-[\da-f]{8}-[\da-f-]{27}/, '')).sort();
}

export async function catalogWith(settings) {
  const catalog = await openCatalog({ impl: dir, root: folderWith(), syncWrites: false, ...settings });
  onTestFinished(() => catalog.close());
  return catalog;
}

/** Rows to export, from `{ name: [type, values] }`. */
export function rowsOf(columns, batchRows = Number.POSITIVE_INFINITY) {
  const schema = new Schema(Object.entries(columns).map(([name, [type]]) => fieldOf(name, type)));
  const lists = Object.values(columns).map(([, values]) => values);
  async function* batches() {
    for (let start = 0; start < lists[0].length; start += batchRows) {
      const data = schema.fields.map((field, at) => fromValues(lists[at].slice(start, start + batchRows), field, 0));
      yield toRecordBatch(schema, { length: data[0].length, columns: data });
    }
  }
  return { schema, [Symbol.asyncIterator]: batches };
}

export const arrowFile = async (name, columns) => file(name, await print(rowsOf(columns), 'arrow'));
