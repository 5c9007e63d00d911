// Whole tables of format 0.1, against Lance.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  Dictionary,
  Field,
  Int16,
  Int32,
  List,
  Map_,
  Schema,
  Struct,
  Table,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createTable, openTable } from '../../src/table/open.js';
import { firstDifference } from '../support/arbitraries.js';
import { bareEnvironment } from '../support/bare-environment.js';
import { lanceOpen, lanceRead, lanceWrite } from '../support/lancedb.js';
import { legacyTables } from './legacy-support.js';

const root = await mkdtemp(join(tmpdir(), 'pennon-legacy-'));
const { stores } = bareEnvironment();
afterAll(() => stores.close().then(() => rm(root, { recursive: true })));

/** With caches of its own, so that what it opens comes from the files. */
const environment = () => bareEnvironment(stores);
let tableCount = 0;
const newPath = () => join(root, `t${tableCount++}.lance`);
const open = (uri: string) => openTable(environment(), { uri, name: 't' });
const create = (uri: string, input, options = {}) =>
  createTable(environment(), { uri, name: 't' }, input, { fileFormatVersion: 'LEGACY', ...options });

const words = (...values: (string | null)[]) =>
  new Table({ word: vectorFromArray(values, new Dictionary(new Utf8(), new Int16())) });
const wordsOf = (table: Table) => [...(table.getChild('word') ?? [])];
const scanWords = async (uri: string) => wordsOf(await (await open(uri)).scan().toArrow());

test('each reads the random tables of the other', async () => {
  const property = fc.asyncProperty(legacyTables, async (table) => {
    const [ours, theirs] = [newPath(), newPath()];
    await create(ours, new Table(table.schema, table.batches), { maxRowsPerGroup: 300 });
    expect(firstDifference(await lanceRead(ours), table)).toBeUndefined();
    await lanceWrite(theirs, table.schema, table.batches, { version: '0.1' });
    expect(firstDifference(await (await open(theirs)).scan().toArrow(), table)).toBeUndefined();
  });
  await fc.assert(property, { seed: 2, numRuns: Number(process.env.INTEROP_RUNS ?? 8) });
});

test('Lance filters, deletes from and appends to a table of ours', async () => {
  const uri = newPath();
  const ids = (length: number) => new Table({ id: vectorFromArray(Int32Array.from({ length }, (_, id) => id)) });
  await create(uri, ids(50), { maxRowsPerGroup: 7 });
  await (await lanceOpen(uri)).delete('id < 47');
  await lanceWrite(uri, ids(2).schema, ids(2).batches, { mode: 'append' });
  expect((await lanceRead(uri, { where: 'id > 47' })).numRows).toBe(2);
  expect((await (await open(uri)).scan().toArray()).map(({ id }) => id)).toEqual([47, 48, 49, 0, 1]);
});

test('a list gets the one item field that Lance can read', async () => {
  const uri = newPath();
  await create(uri, new Table({ l: vectorFromArray([[1, 2]], new List(new Field('element', new Int32(), false))) }));
  expect([...((await lanceRead(uri)).get(0)?.l ?? [])]).toEqual([1, 2]);
});

test('a dictionary grows over the files of a first write, and later commits carry it', async () => {
  const uri = newPath();
  const table = await create(uri, [...words('a', 'b').batches, ...words('c', null).batches], { maxRowsPerFile: 2 });
  await table.append(words('c', 'a'));
  await (await open(uri)).append(words(null, 'b'));
  const expected = ['a', 'b', 'c', null, 'c', 'a', null, 'b'];
  expect(wordsOf(await lanceRead(uri))).toEqual(expected);
  expect(await scanWords(uri)).toEqual(expected);
});

test("we read and append to Lance's dictionary column", async () => {
  const uri = newPath();
  const { schema, batches } = words('x', 'y', 'x');
  await lanceWrite(uri, schema, batches, { version: '0.1' });
  await (await open(uri)).append(words('y'));
  expect(await scanWords(uri)).toEqual(['x', 'y', 'x', 'y']);
  expect(wordsOf(await lanceRead(uri))).toEqual(['x', 'y', 'x', 'y']);
});

test('an append cannot add to a dictionary', async () => {
  const uri = newPath();
  const table = await create(uri, words('a'));
  await expect(table.append(words('new'))).rejects.toThrow(/'word' has a value that is not in its dictionary/);
  expect(await scanWords(uri)).toEqual(['a']);
});

test('fragments are refused once the dictionary that they index is replaced', async () => {
  const uri = newPath();
  const table = await create(uri, words('a', 'b'));
  const fragments = await table.writeFragments(words('a'));
  await table.overwrite(words('b', 'a'));
  await expect(table.commitFragments(fragments)).rejects.toThrow(/dictionary/);
});

test.each(['LEGACY', '2.0'])('a table of format %s refuses a map before it has rows', async (fileFormatVersion) => {
  const entries = new Struct([new Field('key', new Utf8()), new Field('value', new Int32(), true)]);
  const maps = new List(new Field('item', new Map_(new Field('entries', entries)), true));
  const creating = create(newPath(), new Schema([new Field('m', maps, true)]), { fileFormatVersion });
  await expect(creating).rejects.toThrow(/Column 'm.item' is a map/);
});
