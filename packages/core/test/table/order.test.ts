import { isDeepStrictEqual } from 'node:util';
import * as arrow from 'apache-arrow';
import { describe, expect, expectTypeOf, it } from 'vitest';
import type { Sql } from '../../src/index.js';
import { contextOf } from '../../src/table/table.js';
import { randomFrom, vectorTable } from '../index/support.js';
import { idsIn, newTable, range, rowsIn, testCatalog, watchSpills } from './support.js';

const SCHEMA = new arrow.Schema(
  Object.entries({
    id: new arrow.Int32(),
    big: new arrow.Int64(),
    score: new arrow.Float64(),
    url: new arrow.Utf8(),
    kind: new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()),
    flag: new arrow.Bool(),
  }).map(([name, type]) => new arrow.Field(name, type, true)),
);
const random = randomFrom(19);
const pick = (values) => values[Math.floor(random() * values.length)];
const ROWS = range(0, 9000).map((id) => ({
  id,
  big: pick([null, -(2n ** 63n), 2n ** 62n, 2n ** 62n + BigInt(id % 7), BigInt(id - 4000)]),
  score: pick([null, random() - 0.5, random() - 0.5, id % 3, Number.POSITIVE_INFINITY]),
  url: pick([
    null,
    '',
    'https://example.org/',
    `https://example.org/${id % 500}`,
    'https://example.org/\0',
    'é',
    '😀',
    'ｚ',
  ]),
  kind: pick([null, 'b', 'a', 'c']),
  flag: pick([null, true, false]),
}));

function compare(a, b, { column, descending, nullsFirst }) {
  const [x, y] = [a[column], b[column]];
  if (x === null || y === null) return (Number(x === null) - Number(y === null)) * (nullsFirst ? -1 : 1);
  const sign = typeof x === 'string' ? Buffer.compare(Buffer.from(x), Buffer.from(y)) : Number(x > y) - Number(x < y);
  return descending ? -sign : sign;
}
const sortedBy = (rows, keys) => rows.toSorted((a, b) => keys.reduce((sign, key) => sign || compare(a, b, key), 0));

describe('orderBy', () => {
  it('gives what a stable sort does, for any keys, offset and limit', async () => {
    const table = await newTable(ROWS, { schema: SCHEMA, maxRowsPerFile: 2000 });
    await table.delete({ where: 'id % 11 = 0' });
    const live = ROWS.filter(({ id }) => id % 11 !== 0 && id > 100);
    for (let round = 0; round < 30; round++) {
      const orderBy = range(0, pick([1, 2, 3])).map(() => ({
        column: pick(SCHEMA.names),
        descending: pick([true, false]),
        nullsFirst: pick([true, false]),
      }));
      const [offset, limit] = [pick([0, 0, 7, 3000]), pick([1, 10, 900, undefined])];
      const expected = sortedBy(live, orderBy).slice(offset, offset + (limit ?? live.length));
      const ids = await idsIn(table, { where: 'id > 100', orderBy, offset, limit });
      expect(ids.join(), JSON.stringify({ orderBy, offset, limit })).toBe(expected.map(({ id }) => id).join());
    }
  });

  it('sorts more rows than fit in memory, and leaves nothing behind even when it is stopped', async () => {
    const wide = ROWS.map((row) => ({ ...row, url: `${row.id % 977}`.padEnd(200, 'x') }));
    const table = await newTable(wide, { schema: SCHEMA, maxRowsPerFile: 4000 }, { memory_limit: '1MB' });
    const spills = watchSpills(table);
    const orderBy = [{ column: 'kind', descending: true }, { column: 'url' }];
    const expected = sortedBy(wide, orderBy);
    expect(await idsIn(table, { orderBy, limit: 5 })).toEqual(expected.slice(0, 5).map(({ id }) => id));
    expect(spills.written()).toBe(0);
    const rows = [];
    for await (const row of table.scan({ orderBy, offset: 1234 }).rows()) rows.push(row);
    expect(isDeepStrictEqual(rows, expected.slice(1234))).toBe(true);
    expect(spills.written()).toBeGreaterThan(2);
    for await (const _ of table.scan({ orderBy })) break;
    await expect.poll(spills.left).toEqual([]);
    expect(contextOf(table).log.files.work.memory.held).toBe(0);
  });

  it('reads SQL, with expressions, parameters and the names of computed columns', async () => {
    const table = await newTable([
      { id: 1, desc: 'b', at: { x: 3 } },
      { id: 2, desc: 'A', at: { x: null } },
      { id: 3, desc: 'a', at: { x: -5 } },
    ]);
    const ordered = (orderBy, more = {}) => idsIn(table, { orderBy, ...more });
    expect(await ordered('desc desc')).toEqual([1, 3, 2]);
    expect(await ordered('lower(desc), at.x DESC NULLS FIRST')).toEqual([2, 3, 1]);
    expect(await ordered(['coalesce(at.x, :none) ASC'], { where: 'id > :id', params: { none: -9, id: 1 } })).toEqual([
      2, 3,
    ]);
    expect(await ordered('far DESC', { computed: { far: 'abs(at.x)' } })).toEqual([3, 1, 2]);
    expect(await ordered("(at.x + 5) * CAST('Infinity' AS double)")).toEqual([1, 3, 2]);
    expect(await ordered({ column: 'at.x' }, { limit: 0 })).toEqual([]);
    expect(await ordered([])).toEqual([1, 2, 3]);
    expect(await table.take([2, 0, 2], { columns: ['id'], orderBy: 'id', limit: 2 })).toEqual([{ id: 1 }, { id: 3 }]);
    expect(await table.scan({ orderBy: 'id DESC', computed: { one: '1' }, offset: 1, limit: 2 }).explain()).toBe(
      "Scan 3 rows in 1 fragment\nOrder by id DESC, keeping the first 3\nRead the other columns of those rows alone\nCompute 'one' as 1",
    );
  });
});

describe('computed', () => {
  it('adds, places, replaces and renames columns', async () => {
    const properties = { 'photo.lance.encoding': 'blob' };
    const table = await newTable([{ id: 2, photo: Uint8Array.of(7), at: { x: 3 } }], { properties });
    const names = async (options) => (await table.scan(options).schema()).names;
    expect(await names({ computed: { twice: 'id * 2', id: '-id' } })).toEqual(['id', 'photo', 'at', 'twice']);
    const options = { columns: ['twice', 'photo'], computed: { x: 'at.x', twice: 'id * 2', same: 'photo' } };
    expect(await names(options)).toEqual(['twice', 'photo', 'x', 'same']);
    expect(await rowsIn(table, { ...options, blobs: 'bytes' })).toEqual([
      { twice: 4, photo: Uint8Array.of(7), x: 3, same: Uint8Array.of(7) },
    ]);
    expect([...(await (await table.take([0], options))[0].same.read())]).toEqual([7]);
    expect(await rowsIn(table, { columns: [], computed: { a: "'x'" } })).toEqual([{ a: 'x' }]);
  });

  it('gives large results in parts', async () => {
    const table = await newTable(range(0, 300).map((id) => ({ id })));
    const { batches } = await table.scan({ computed: { long: "repeat('x', 100000)", next: 'id + 1' } }).toArrow();
    expect(batches.length).toBeGreaterThan(3);
    expect(batches.flatMap((batch) => [...batch.getChild('next')])).toEqual(range(1, 301));
  });

  it("can use a search's distance, which an order can too", async () => {
    const { table, draw } = await vectorTable(200);
    const search = { vector: draw(), columns: ['id'], k: 20 };
    const nearest = await table.search(search).toArray();
    const rows = await table
      .search({ ...search, computed: { half: '_distance / 2' }, orderBy: 'id % 2, _distance DESC', limit: 4 })
      .toArray();
    const expected = nearest.toReversed().filter(({ id }) => id % 2 === 0);
    expect(rows).toEqual(expected.slice(0, 4).map((row) => ({ ...row, half: row._distance / 2 })));
  });

  it('is typed', async () => {
    const catalog = await testCatalog();
    await catalog.createTable('t', [{ id: 1, name: 'a' }]);
    const table = await catalog.openTable<{ id: number; name: string }>('t');
    const computed = { label: 'name', id: 'id > 0' as Sql<boolean>, other: 'id + 1' } as const;
    const [row] = await table.scan({ columns: ['label', 'name'], computed }).toArray();
    expectTypeOf(row.label).toEqualTypeOf<string>();
    expect(row).toEqual({ label: 'a', name: 'a', id: true, other: 2 });
  });
});

it.each([
  [{ orderBy: 'nmae' }, "In 'orderBy': There is no column `nmae`; did you mean `name`?"],
  [{ orderBy: { column: 'name DESC' } }, 'There is no column `name DESC`'],
  [{ orderBy: { column: 'name', ascending: false } }, "Unknown option of a key 'ascending'"],
  [{ orderBy: { column: 'name', descending: 'no' } }, 'must be true or false'],
  [{ orderBy: 'name,' }, 'A key is empty'],
  [{ orderBy: '1 DESC' }, '1 is a constant'],
  [{ orderBy: [null] }, 'A key must be SQL text'],
  [{ orderBy: 'photo' }, "'photo' holds blobs"],
  [{ computed: new Map([['a', '1']]) }, "'computed' must be an object"],
  [{ computed: { a: 1 } }, "The expression for 'a': it must be SQL text"],
  [{ computed: { a: '1' }, columns: ['a', 'a'] }, "'a' is asked for twice"],
  [{ computed: { a: '?' }, params: [1] }, "Only 'where' can have ? marks"],
  [{ computed: { a: ':x' }, params: { x: 1, y: 2 } }, 'the query has no :y'],
])('refuses %j', async (options, message) => {
  const table = await newTable([{ name: 'a', photo: Uint8Array.of(1) }], {
    properties: { 'photo.lance.encoding': 'blob' },
  });
  await expect(rowsIn(table, options)).rejects.toThrow(message);
});
