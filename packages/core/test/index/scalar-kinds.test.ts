import * as arrow from 'apache-arrow';
import { expect, it } from 'vitest';
import { loadRoaring } from '../../src/commit/roaring.js';
import { readContainers } from '../../src/indices/sets/containers.js';
import { contextOf } from '../../src/table/table.js';
import { idsIn, newTable, range, watchSpills } from '../table/support.js';
import { INDICES, rowsFrom, SCHEMA } from './scalar-samples.js';
import { errorOf, randomFrom } from './support.js';

async function expectAnswersOfScan(table, label) {
  for (const { options, filters, ours, others } of INDICES) {
    for (const where of [...filters, ...ours, ...others]) {
      const scanned = await idsIn(table, { where, useIndex: false });
      expect((await idsIn(table, { where })).join(), `${where} ${label}`).toBe(scanned.join());
      if (others.includes(where)) continue;
      const title = `Filter through ${options.type.toUpperCase()} index '${options.column}_idx'`;
      expect(await table.scan({ where }).explain(), `${where} ${label}`).toContain(title);
    }
  }
}

it.each([false, true])('answers as a scan does through every change, with stable row ids %s', async (stable) => {
  const table = await newTable(rowsFrom(0, 600), { schema: SCHEMA, maxRowsPerFile: 200, enableStableRowIds: stable });
  await table.delete({ where: 'id % 31 = 0' });
  for (const { options } of INDICES) await table.createIndex(options);
  await table.delete({ where: 'id % 9 = 1 OR id BETWEEN 210 AND 240' });
  await table.append(rowsFrom(600, 700));
  await table.update({ where: 'id IN (2, 401)', values: { tags: ['b'], text: 'pineapple', time: 450, small: -7 } });
  await expectAnswersOfScan(table, 'behind');
  await table.updateIndices();
  await table.optimize({ maxRowsPerFile: 400, maxFragments: 2 });
  expect(await table.listIndices()).toMatchObject(INDICES.map(() => ({ unindexedRows: 0 })));
  await expectAnswersOfScan(table, 'extended and optimized');

  const random = randomFrom(7);
  const all = INDICES.flatMap(({ filters, ours, others }) => [...filters, ...ours, ...others]);
  const pick = (values) => values[Math.floor(random() * values.length)];
  const draw = (depth) =>
    depth === 0 ? pick(all) : `${pick(['', 'NOT '])}((${draw(depth - 1)}) ${pick(['AND', 'OR'])} (${draw(depth - 1)}))`;
  await table.append(rowsFrom(700, 720));
  for (const where of range(0, 40).map((round) => draw(1 + (round % 2))))
    expect((await idsIn(table, { where })).join(), where).toBe((await idsIn(table, { where, useIndex: false })).join());
});

it('builds beyond memory, over more rows than one container of a bitmap has', async () => {
  const ids = Int32Array.from(range(0, 70_000));
  const text = arrow.vectorFromArray(
    Array.from(ids, (id) => `row ${id % 9000} ${id % 3 ? '' : 'third'}`),
    new arrow.Utf8(),
  );
  const table = await newTable(new arrow.Table({ id: arrow.makeVector(ids), text }), {}, { memory_limit: '2MB' });
  const spills = watchSpills(table);
  await table.createIndex({ column: 'text', type: 'ngram' });
  expect([spills.written() > 0, spills.left(), contextOf(table).log.files.work.memory.held]).toEqual([true, [], 0]);
  await table.append([{ id: -1, text: 'a third row' }]);
  await table.updateIndices();
  expect(await table.countRows({ where: "contains(text, 'third')" })).toBe(23_335);
  expect(await idsIn(table, { where: "contains(text, 'row 3000 ')" })).toEqual(
    range(0, 8).map((at) => 3000 + 9000 * at),
  );
});

it('reads the containers of a bitmap that has runs', async () => {
  const bitmap = new (await loadRoaring()).RoaringBitmap32([...range(5, 900), 70_000, ...range(140_000, 150_000)]);
  const containersOf = (bytes) => readContainers(Uint8Array.of(...bytes, 1, 2), 0);
  const plain = containersOf(bitmap.serialize(true)).containers();
  bitmap.runOptimize();
  const { length, containers } = containersOf(bitmap.serialize(true));
  expect([length, length < 100]).toEqual([bitmap.getSerializationSizeInBytes(true), true]);
  expect(containers().map(({ key, count, bytes }) => [key, count, bytes.join()])).toEqual(
    plain.map(({ key, count, bytes }) => [key, count, bytes.join()]),
  );
  bitmap.dispose();
});

it('prefers an exact index, and otherwise uses all that can narrow a test', async () => {
  const table = await newTable(rowsFrom(0, 100), { schema: SCHEMA });
  for (const type of ['zonemap', 'bloomfilter']) await table.createIndex({ column: 'id', type, name: type });
  const explained = () => table.scan({ where: 'id = 5' }).explain();
  expect(await explained()).toMatch(/through ZONEMAP .*check its rows again\n.*through BLOOMFILTER/);
  await table.createIndex({ column: 'id', type: 'btree' });
  expect(await explained()).toMatch(/Skip ZONEMAP index 'zonemap': another index is used\n.*\nFilter through BTREE/);
});

it.each([
  [{ column: 'text', type: 'label_list' }, "lists of plain values, of any length, and column 'text'"],
  [{ column: 'doc', type: 'ngram' }, "column 'doc' is JSON"],
  [{ column: 'tags', type: 'zonemap' }, "column 'tags' is list"],
  [{ column: 'id', type: 'zonemap', rowsPerZone: 0 }, "'rowsPerZone'"],
  [{ column: 'id', type: 'bloomfilter', probability: 1 }, "'probability' must be"],
  [{ column: 'doc', type: 'json', path: '$.a[0]', valueType: 'int' }, "needs a 'path'"],
  [{ column: 'doc', type: 'json', path: 'n' }, "needs a 'valueType'"],
  [
    { column: 'doc', type: 'json', path: 'n', valueType: 'int', targetType: 'ngram' },
    "An ngram index is for text, and column 'doc.n'",
  ],
  [{ column: 'doc', type: 'json', path: 'n', valueType: 'int', targetType: 'json' }, "'targetType' must be"],
])('refuses %j', async (options, message) => {
  const error = await errorOf((await newTable(rowsFrom(0, 3), { schema: SCHEMA })).createIndex(options));
  expect([error.code, error.message]).toEqual(['InvalidInput', expect.stringContaining(message)]);
});

it('refuses more zones than it can test at once', async () => {
  const table = await newTable(new arrow.Table({ n: arrow.makeVector(new Int8Array(300_000)) }));
  await expect(table.createIndex({ column: 'n', type: 'zonemap', rowsPerZone: 1 })).rejects.toThrow('300000 zones');
});

it('indexes an empty table, and then its first rows', async () => {
  const table = await newTable([], { schema: SCHEMA });
  for (const { options } of INDICES) await table.createIndex(options);
  await table.append([{ id: 1 }]);
  await table.updateIndices();
  expect(await table.listIndices()).toMatchObject(INDICES.map(({ options: { type } }) => ({ type, indexedRows: 1 })));
  for (const where of INDICES.flatMap(({ filters }) => filters))
    expect(await idsIn(table, { where }), where).toEqual(await idsIn(table, { where, useIndex: false }));
});
