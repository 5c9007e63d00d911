import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { isPennonError } from '@pennon/core';
import { openFiles } from '@pennon/files';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, it, onTestFinished } from 'vitest';
import { file, print, read } from './support.js';

const ARROW = Buffer.from(tableToIPC(tableFromArrays({ a: Int32Array.of(1, 2, 3), b: ['x', 'y', 'z'] }), 'file'));
const PARQUET = Buffer.from(
  parquetWriteBuffer({ columnData: [{ name: 'a', data: ['x', 'y', null], type: 'STRING' }] }),
);

it.each([
  ['a.csv', '', 'a.csv is empty'],
  ['a.csv', 'a,b\n1,2\n3,4,5\n', 'a.csv, line 3, column 3: the row has 3 fields, but the header has 2'],
  ['a.csv', 'a,b\n"two\nlines",2\n3,"open\n', 'a.csv, line 4, column 2: this quote is never closed'],
  ['a.csv', Buffer.concat([Buffer.from('a\né\n'), Buffer.of(0x78, 0xe9, 10)]), 'a.csv, line 3'],
  ['a.csv', '<!DOCTYPE html><p>Not found', 'a.csv is an HTML or XML page'],
  ['a.csv', 'PK\x03\x04rest', 'a.csv: the zip data is truncated'],
  ['a.csv.gz', gzipSync('a\n1\n2\n').subarray(0, 18), 'a.csv.gz: the gzip data is truncated'],
  ['a.json', '[{"a":1},\n{"a":2', 'a.json, line 2'],
  ['a.json', '[{"a":1},\n{"a":2},]', 'a comma follows the last item'],
  ['a.json', '[{"a":1},\n7]', "a.json, line 2, column 1: '7' is not an object"],
  ['a.json', '[]', 'there are no rows to find the columns from'],
  ['a.jsonl', '{"a":1}\n{"a":oops}\n', 'a.jsonl, line 2'],
  ['a.parquet', PARQUET.subarray(0, -9), 'a.parquet: this is no Parquet file, or it is truncated'],
  ['a.arrow', ARROW.subarray(0, 300), 'a.arrow'],
])('%s, case %#, is refused by file and place', async (name, content, message) => {
  await expect(read(file(name, content))).rejects.toMatchObject({
    name: 'PennonError',
    message: expect.stringContaining(message),
  });
});

it.each([
  ['a.csv', Buffer.from('a,b,c\n1,"x ""y""",2024-01-13\n2.5,z,2024-01-14\n')],
  ['a.json', Buffer.from('{"rows":[{"a":1,"b":{"c":["x\\n",null]}},{"a":2e3}]}')],
  ['a.arrow', ARROW],
  ['a.parquet', PARQUET],
])('a damaged %s gives rows or an error that names it', async (name, whole) => {
  const damage = fc.record({ at: fc.nat(whole.length - 1), byte: fc.nat(255), cut: fc.boolean() });
  for (const { at, byte, cut } of fc.sample(fc.noBias(damage), { seed: 3, numRuns: 150 })) {
    const bytes = cut ? whole.subarray(0, at) : Buffer.from(whole).fill(byte, at, at + 1);
    const error = await read(file(name, bytes)).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error) expect(isPennonError(error) && error.message.includes(name), `${error.stack} at ${at}`).toBe(true);
  }
});

it('refuses a Parquet run that is far longer than its page', async () => {
  const data = Array.from({ length: 400 }, (_, row) => (row % 2 ? null : row));
  const columnData = [{ name: 'a', data, type: 'INT32' }];
  const bytes = Buffer.from(parquetWriteBuffer({ columnData, codec: 'UNCOMPRESSED' }));
  // The definition levels alternate, after the one byte that gives their number.
  bytes.set([0xfe, 0xff, 0xff, 0xff, 0x07], bytes.indexOf(Buffer.alloc(8, 0b01010101)) - 1);
  await expect(read(file('a.parquet', bytes))).rejects.toThrow(
    "column 'a': The page at byte 0 of the column is damaged",
  );
});

it('refuses a Parquet column with no name', async () => {
  const bytes = Buffer.from(PARQUET);
  // In Thrift's compact form, the high half of the byte before a field says which field it is.
  bytes[bytes.indexOf('\x18\x01a', bytes.indexOf('root'))] = 0xf8;
  await expect(read(file('a.parquet', bytes))).rejects.toThrow(
    'a.parquet: its footer is damaged: a column has no name',
  );
});

it('refuses a missing file, a folder, and a file that changes before its second reading', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-files-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'a.csv');
  await expect(openFiles(path)).rejects.toThrow('a.csv: no such file');
  await expect(openFiles(folder)).rejects.toThrow('no folder with files in it');
  writeFileSync(path, 'a\n1\n');
  const rows = await openFiles(path);
  await print(rows, 'csv');
  appendFileSync(path, 'x\n');
  await expect(print(rows, 'csv')).rejects.toThrow('it changed while it was being read');
});

it('reports the progress of both readings, and stops on an abort', async () => {
  const source = file('a.csv', `a\n${'12345678\n'.repeat(30_000)}`);
  const progress = [];
  await read(source, { onProgress: (step) => progress.push(step) });
  expect(progress[0].phase).toBe('inspecting');
  expect(progress.at(-1)).toEqual({ phase: 'reading', bytes: source.size, totalBytes: source.size, rows: 30_000 });
  const controller = new AbortController();
  const onProgress = ({ rows }) => rows > 0 && controller.abort();
  await expect(read(source, { signal: controller.signal, onProgress })).rejects.toMatchObject({ code: 'Aborted' });
});
