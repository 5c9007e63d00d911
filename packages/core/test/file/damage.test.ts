// What a user is told about a file that is damaged, or that uses something newer than we know.

import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { decodeManifestFile, encodeManifestFile } from '../../src/commit/manifest-file.js';
import { decodeRowIds, spanOfRowIds } from '../../src/commit/row-ids.js';
import { runAtOnce } from '../../src/exec/steps.js';
import { readContainer } from '../../src/file/container-reader.js';
import { createTable, openTable } from '../../src/table/open.js';
import { bareEnvironment } from '../support/bare-environment.js';
import { SAMPLES, tableOf } from './structural-support.js';

const root = await mkdtemp(join(tmpdir(), 'pennon-damage-'));
const { stores } = bareEnvironment();
afterAll(() => stores.close().then(() => rm(root, { recursive: true })));
let tableCount = 0;

/** Writes one column, lets `damage` change or replace the one file in `folder`, and gives the error of a scan. */
async function errorAfter(sample: string, damage, { folder = 'data', fileFormatVersion = '2.2' } = {}) {
  const location = { uri: join(root, `t${tableCount++}.lance`), name: 't' };
  const rows = tableOf([SAMPLES.find(({ name }) => name === sample)], 3000);
  await createTable(bareEnvironment(stores), location, rows, { fileFormatVersion });
  const name = (await readdir(join(location.uri, folder))).find((each) => !each.endsWith('.json'));
  const path = join(location.uri, folder, name);
  const bytes = await readFile(path);
  await writeFile(path, (await damage(bytes)) ?? bytes);
  const scanning = openTable(bareEnvironment(stores), location).then((table) => table.scan().toArrow());
  const { code, message } = await scanning.catch((error) => error);
  return `${code}: ${message?.replaceAll(path, 'FILE').replace('file://', '')}`;
}

async function firstPage(bytes: Buffer) {
  return (await readContainer({}, '2.2', bytes.length, bytes)).column(0).pages[0];
}

/** Writes `values` at byte `at` of a buffer of the first page. */
const overwrite = (buffer: number, at: number, values: number[]) => async (bytes: Buffer) =>
  bytes.set(values, (await firstPage(bytes)).buffers[buffer].start + at);

/** Replaces bytes of the first page's description. */
const redescribe = (from: number[], to: number[]) => async (bytes: Buffer) => {
  const layout = Buffer.from((await firstPage(bytes)).encoding.value);
  bytes.set(to, bytes.lastIndexOf(layout) + layout.indexOf(Buffer.from(from)));
};

describe.each(['2.2', '2.1', '2.0', '0.1'])('format %s', (fileFormatVersion) => {
  test.each([
    ['empty', (bytes: Buffer) => bytes.subarray(0, 0)],
    ['cut in half', (bytes: Buffer) => bytes.subarray(0, bytes.length >> 1)],
    ['a byte short', (bytes: Buffer) => bytes.subarray(0, -1)],
    ['all zeros', (bytes: Buffer) => bytes.fill(0)],
    ['wrong in its footer', (bytes: Buffer) => bytes.fill(0x7f, bytes.length - 40, bytes.length - 8)],
  ])('a file that is %s is named', async (_, damage) => {
    expect(await errorAfter('noise', damage, { fileFormatVersion })).toMatch(/^CorruptData: Cannot read FILE: /);
  });
});

test.each([
  ['chunk table', 'small shorts', overwrite(0, 0, [255, 255, 255]), /chunk table/],
  ['chunk header', 'small shorts', overwrite(1, 2, [255, 255]), /runs past the end of its chunk/],
  ['packed width', 'small shorts', overwrite(1, 8, [3]), /does not match its width/],
  ['dictionary', 'few words', overwrite(2, 0, [7]), /offsets cannot have 7 bits/],
  ['dictionary index', 'few decimals', overwrite(1, 20, [255]), /outside its dictionary/],
  ['offset', 'short bytes', overwrite(1, 8 + 40, [0, 0]), /offsets.*go backwards/],
  ['value length', 'zipped', overwrite(0, 0, [255, 255]), /runs past the end/],
  ['text', 'zipped', overwrite(0, 4, [255]), /not valid UTF-8/],
  ['LZ4 size', 'lz4', overwrite(1, 8, [255, 255, 255, 127]), /possible size/],
  ['Zstd frame', 'zstd', overwrite(1, 16, [0]), /Zstd/],
])('a damaged %s is reported with its file and column', async (_, sample, damage, reason) => {
  const error = await errorAfter(sample, damage);
  expect(error).toContain(`CorruptData: Cannot read FILE: column '${sample}': `);
  expect(error).toMatch(reason);
});

test.each([
  ['page layout', 'small shorts', redescribe([0x0a], [0x2a]), "The page layout 'number 5' is not supported"],
  ['encoding', 'small shorts', redescribe([0x2a, 2, 8], [0x72]), "The encoding 'number 14' is not supported"],
  [
    'use of an encoding',
    'small shorts',
    redescribe([0x2a, 2, 8], [0x3a]),
    "The encoding 'dictionary' is not supported",
  ],
  ['compression', 'zstd', redescribe([0x0a, 2, 8, 2], [0x0a, 2, 8, 9]), 'Compression scheme 9 is not supported'],
  ['format', 'noise', (bytes: Buffer) => bytes.set([3], bytes.length - 6), 'Lance file format 2.3 is not supported'],
])('an unknown %s is refused by name', async (_, sample, damage, reason) => {
  const error = await errorAfter(sample, damage);
  expect(error).toMatch(/^Unsupported: Cannot read FILE: /);
  expect(error).toContain(reason);
});

describe('a manifest', () => {
  const errorWith = (edit) =>
    errorAfter('noise', (bytes) => encodeManifestFile(edit(decodeManifestFile(bytes, 'inverted'))), {
      folder: '_versions',
    });

  test('with an unknown feature flag is refused by name', async () => {
    const error = await errorWith((old) => ({ ...old, manifest: { ...old.manifest, readerFlags: '64' } }));
    expect(error).toMatch(/^Unsupported: Cannot read FILE: .*data overlays \(flag 64\)/);
  });

  test('with more rows in a fragment than addresses reach is refused', async () => {
    const error = await errorWith((old) => ({ ...old, fragments: [{ ...old.fragments[0], physicalRows: 2 ** 40 }] }));
    expect(error).toMatch(/^CorruptData: Cannot read FILE: Fragment 0 has an impossible count of rows/);
  });

  test('with more rows than row ids is refused before room is made for them', () => {
    const fragment = { id: 3, physicalRows: 2 ** 50, rowIds: spanOfRowIds(0, 10) };
    expect(() => runAtOnce(decodeRowIds(fragment))).toThrow('Fragment 3 has fewer row ids than rows');
  });

  test.each(['../../other.lance/data/x.lance', '/etc/x', 'a\\..\\..\\x'])('cannot name the file %s', async (path) => {
    const moved = (fragment) => ({ ...fragment, files: [{ ...fragment.files[0], path }] });
    const error = await errorWith((old) => ({ ...old, fragments: old.fragments.map(moved) }));
    expect(error).toMatch(/^CorruptData: .*leads out of the table/);
  });
});
