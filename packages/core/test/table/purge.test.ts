import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Dictionary, Field, Int32, LargeBinary, List, Schema, Struct, Utf8 } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { contextOf } from '../../src/table/table.js';
import { columnIn, failure, filesIn, idsIn, newTable, range, rowsIn } from './support.js';

const SECRET = 'qzxsecretjvk';
const field = (name, type, metadata?) => new Field(name, type, true, metadata);
const people = (count) => range(0, count).map((id) => ({ id, name: id === 3 ? SECRET : `person ${id}` }));

/** The top folders in which some file has these bytes. */
function foldersWith({ location }, bytes: string | Uint8Array = SECRET) {
  const holding = filesIn(location).filter((file) => readFileSync(join(location, file)).includes(bytes));
  return [...new Set(holding.map((file) => file.split('/')[0]))];
}

async function erase(table) {
  const result = await table.purge();
  await table.vacuum({ retainVersions: 1 });
  return result;
}

const holdersOf = ({ stillHeldBy }) => stillHeldBy.map(({ kind, name }) => `${kind} ${name}`);

describe.each(['2.0', '2.1', '2.2', '0.1'])('format %s', (fileFormatVersion) => {
  test('a deleted row leaves no byte, however few rows of its fragment it is', async () => {
    const table = await newTable(people(600), { maxRowsPerFile: 200, fileFormatVersion });
    await table.delete({ where: `name = '${SECRET}'` });
    expect(foldersWith(table)).toEqual(['_transactions', '_versions', 'data']);
    expect(await erase(table)).toMatchObject({ fragmentsRewritten: 1, rowsRewritten: 199, stillHeldBy: [] });
    expect(foldersWith(table)).toEqual([]);
    expect(await idsIn(table)).toEqual(range(0, 600).filter((id) => id !== 3));
  });

  test.each([
    ['a dropped column', (table) => table.dropColumns(['name'])],
    ['an updated value', (table) => table.update({ where: 'id = 3', values: { name: 'x' } })],
    ...(fileFormatVersion === '0.1'
      ? []
      : [['a replaced column', (table) => table.updateColumns({ set: { name: "'x'" } })]]),
    ['a merged value', (table) => table.merge([{ id: 3n, name: 'x' }], { on: 'id' })],
    ['an overwritten row', (table) => table.overwrite([{ id: 1, name: 'x' }])],
  ])('nor does %s', async (_, change) => {
    const table = await newTable(people(10), { fileFormatVersion });
    await change(table);
    const rows = await rowsIn(table);
    expect((await erase(table)).stillHeldBy).toEqual([]);
    expect(foldersWith(table)).toEqual([]);
    expect(await rowsIn(table)).toEqual(rows);
  });
});

test('a delete stores no parameter', async () => {
  const table = await newTable(people(10));
  await table.delete({ where: 'name = ? OR name IN (?)', params: [SECRET, [SECRET]] });
  expect(foldersWith(table)).toEqual(['data']);
  expect((await table.history()).at(-1).parameters).toEqual({ predicate: 'name = ? OR name IN (?)' });
});

test('the filter of a delete goes too where it left nothing to rewrite, and a second purge does nothing', async () => {
  const table = await newTable(people(4), { maxRowsPerFile: 1 });
  await table.delete({ where: `name = '${SECRET}'` });
  expect(await erase(table)).toMatchObject({ version: 3, fragmentsRewritten: 0 });
  expect(foldersWith(table)).toEqual([]);
  expect(await erase(table)).toMatchObject({ version: 3, fragmentsRewritten: 0 });
});

test('a dropped member of a struct is erased', async () => {
  const table = await newTable([{ id: 1, person: { name: SECRET, age: 3 } }]);
  await table.dropColumns(['person.name']);
  await erase(table);
  expect(foldersWith(table)).toEqual([]);
  expect(await columnIn(table, 'person')).toEqual([{ age: 3 }]);
});

test.each(['2.0', '2.2'])('dictionaries of format %s lose the entry, in every fragment', async (fileFormatVersion) => {
  const words = (id) => new Dictionary(new Utf8(), new Int32(), id);
  const nested = new Struct([field('names', new List(field('item', words(1))))]);
  const schema = new Schema([field('id', new Int32()), field('name', words(0)), field('nested', nested)]);
  const given = people(9).map(({ id, name }) => ({ id, name: id === 5 ? null : name, nested: { names: [name] } }));
  const table = await newTable(given, { schema, maxRowsPerFile: 3, fileFormatVersion });
  await table.delete({ where: 'id = 3' });
  expect((await erase(table)).stillHeldBy).toEqual([]);
  expect(foldersWith(table)).toEqual([]);
  expect(await rowsIn(table)).toEqual(given.filter(({ id }) => id !== 3));
});

test('a dictionary of format 0.1 is named, since it is in the manifest', async () => {
  const schema = new Schema([field('id', new Int32()), field('name', new Dictionary(new Utf8(), new Int32()))]);
  const table = await newTable(people(5), { schema, fileFormatVersion: '0.1' });
  await table.delete({ where: 'id = 3' });
  expect(holdersOf(await erase(table))).toEqual(['dictionary name']);
});

test('blobs are erased from the packs that they share', async () => {
  const schema = new Schema([field('id', new Int32()), field('scan', new LargeBinary())]);
  const blob = (text) => Buffer.from(text.repeat(20_000));
  const given = people(5).map(({ id, name }) => ({ id, scan: blob(name) }));
  const table = await newTable(given, { schema, properties: { 'scan.lance.encoding': 'blob' } });
  await table.delete({ where: 'id = 3' });
  expect(foldersWith(table)).toEqual(['data']);
  await erase(table);
  expect(foldersWith(table)).toEqual([]);
  expect((await rowsIn(table, { blobs: 'bytes' })).map(({ scan }) => scan.length)).toEqual([16e4, 16e4, 16e4, 16e4]);
});

describe.each([false, true])('with stable row ids: %s', (enableStableRowIds) => {
  test.each(['btree', 'bitmap', 'inverted', 'zonemap'])('a %s index is built again', async (type) => {
    const table = await newTable(people(8), { maxRowsPerFile: 1, enableStableRowIds });
    await table.createIndex({ column: 'name', type, ...(type === 'inverted' && { stem: false }) });
    const [before] = await table.listIndices();
    await table.delete({ where: 'id = 3' });
    if (type !== 'inverted') expect(foldersWith(table)).toContain('_indices');
    expect(await erase(table)).toMatchObject({ indicesRebuilt: ['name_idx'], stillHeldBy: [] });
    expect(foldersWith(table)).toEqual([]);
    expect(filesIn(table.location).filter((file) => file.includes(before.uuids[0]))).toEqual([]);
    expect(await table.listIndices()).toEqual([
      { ...before, uuids: [expect.any(String)], indexedRows: 7, indexedFragments: 7 },
    ]);
    expect(await idsIn(table, { where: "name = 'person 5'" })).toEqual([5]);
  });
});

test('a vector is not left behind as a centroid, and an index with too few rows left is named', async () => {
  const far = Float32Array.of(123456.7, -76543.2, 98765.4, 4242.42);
  const vectors = range(0, 300).map((id) => ({ id, v: id === 3 ? far : Float32Array.of(id, id % 7, id % 3, 1) }));
  const table = await newTable(vectors);
  await table.createIndex({ column: 'v', type: 'ivf_pq', numPartitions: 2, numSubVectors: 1 });
  await table.delete({ where: 'id = 3' });
  expect(foldersWith(table, Buffer.from(far.buffer))).toContain('_indices');
  await erase(table);
  expect(foldersWith(table, Buffer.from(far.buffer))).toEqual([]);
  await table.delete({ where: 'id > 10' });
  const result = await erase(table);
  expect(holdersOf(result)).toEqual(['index v_idx']);
  expect(result.stillHeldBy[0].remedy).toMatch(/^Drop it, since it cannot be built again: .*256/);
  expect(await table.search({ vector: [5, 5, 2, 1], k: 1, refineFactor: 10 }).toArray()).toMatchObject([{ id: 5 }]);
});

test('tags and branches are named only if they keep something that was erased', async () => {
  const table = await newTable([{ id: 0, name: 'first' }]);
  await table.createTag('early');
  await table.createBranch('early-branch');
  await table.append(people(5));
  await table.createTag('audit');
  await table.createBranch('trial');
  await table.delete({ where: 'id = 3' });
  expect(holdersOf(await erase(table))).toEqual(['tag audit', 'branch trial']);
  expect(foldersWith(table)).toEqual(['data']);
  const trial = await table.checkout({ branch: 'trial' });
  expect(holdersOf(await trial.purge())).toEqual([expect.stringMatching(/^source .*t\.lance/)]);
  await table.deleteTag('audit');
  await table.deleteBranch('trial');
  expect(holdersOf(await erase(table))).toEqual([]);
  expect(foldersWith(table)).toEqual([]);
});

test('what a failed write left is named', async () => {
  const table = await newTable(people(2));
  writeFileSync(join(table.location, 'data', 'left.lance'), SECRET);
  expect(holdersOf(await erase(table))).toEqual(['files 1 that no version names']);
});

test('a purge takes no other option, and no pinned handle', async () => {
  const table = await newTable(people(2));
  await expect(table.purge({ dryRun: true })).rejects.toMatchObject(failure('InvalidInput'));
  await expect((await table.checkout({ version: 1 })).purge()).rejects.toMatchObject(failure('InvalidInput'));
  expect((await contextOf(table).log.latest()).snapshot.version).toBe(1);
});
