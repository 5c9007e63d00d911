import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { lanceOpen, lanceRead } from '../support/lancedb.js';
import {
  ID_AND_TEXT,
  idsIn,
  interceptStore,
  newTable,
  numberedTable,
  range,
  reopen,
  rowsFrom,
} from '../table/support.js';
import { randomFrom } from './support.js';

const { Field, Schema } = arrow;
const ODD_FLOATS = [Number.NaN, -Number.NaN, -0, 0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
const floatFor = (n) => (n < 120 ? ODD_FLOATS[n % 6] : (n - 500) / 4);
const bytesFor = (n) => Uint8Array.of(1, 1, 1, 1, 1, 1, n >> 8, n & 255);

/** Each type, with its value for a number below 1,000. */
const TYPES = [
  [new arrow.Bool(), (n) => n % 2 === 0],
  [new arrow.Int8(), (n) => (n % 256) - 128],
  [new arrow.Int64(), (n) => BigInt(n % 2 ? -1 : 1) * (2n ** 62n + BigInt(n))],
  [new arrow.Uint64(), (n) => 2n ** 64n - 1n - BigInt(n)],
  [new arrow.Float16(), floatFor],
  [new arrow.Float64(), floatFor],
  [new arrow.Decimal(2, 30, 128), (n) => `${n % 2 ? '-' : ''}1000000000000000000${n}.25`],
  [new arrow.DateDay(), (n) => new Date((n - 500) * 86_400_000)],
  [new arrow.TimestampNanosecond('UTC'), (n) => new Date(1.7e12 + n)],
  [new arrow.Utf8(), (n) => ['', 'a', 'a\0', 'é', '\uffff', '🙂'][n] ?? `https://example/${n}`],
  [new arrow.LargeBinary(), (n) => bytesFor(n).subarray(0, 5 + (n % 4))],
  [new arrow.FixedSizeBinary(8), bytesFor],
  [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16()), (n) => `kind ${n % 300}`],
];
const FILTERS = [
  'x = :a',
  'x != :a',
  'x < :a',
  'x >= :a',
  'NOT (x <= :a)',
  'x BETWEEN :a AND :b',
  'x IN (:a, :b)',
  'x NOT IN (:a, :b)',
  'x IS NULL OR x = :a',
  '(x > :a) IS NOT TRUE',
  'x IS NOT NULL AND x > :a AND id % 2 = 0',
];

describe.each(['btree', 'bitmap'] as const)('a %s index', (type) => {
  it.each(TYPES)('finds what a scan does in %s', async (arrowType, valueFor) => {
    const random = randomFrom(7);
    const draw = () => valueFor(Math.floor(random() * 1000));
    const rows = range(0, type === 'btree' ? 13_000 : 600).map((id) => ({ id, x: random() < 0.35 ? null : draw() }));
    const schema = new Schema([ID_AND_TEXT.fields[0], new Field('x', arrowType, true)]);
    const table = await newTable(rows, { schema, maxRowsPerFile: Math.ceil(rows.length / 2) });
    await table.createIndex({ column: 'x', type });
    await table.delete({ where: 'id % 10 = 0' });
    const idsOf = async (scan) => (await scan.toArrow()).getChild('id').toArray().join();
    for (const where of FILTERS) {
      for (const a of [draw(), valueFor(0)]) {
        const query = { columns: ['id'], where, params: { a, ...(where.includes(':b') && { b: draw() }) } };
        expect(await table.scan(query).explain(), where).toBe(`Filter through ${type.toUpperCase()} index 'x_idx'`);
        expect(await idsOf(table.scan(query)), where).toBe(await idsOf(table.scan({ ...query, useIndex: false })));
      }
    }
    expect((await lanceRead(table.location, { where: 'x IS NULL' })).numRows).toBe(
      await table.countRows({ where: 'x IS NULL' }),
    );
  });

  it.each(['2.0', '2.2'])('takes a dictionary, even with more values than codes, in %s', async (version) => {
    const schema = new Schema([new Field('x', new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()), true)]);
    const rowsOf = (start) => range(start, start + 100).map((n) => ({ x: n % 10 ? `kind ${n}` : null }));
    const table = await newTable(rowsOf(100), { schema, fileFormatVersion: version });
    const countsIn = (count) => Promise.all(["x = 'kind 251'", "x < 'kind 120'", 'x IS NULL'].map(count));
    await table.append(rowsOf(110));
    await table.createIndex({ column: 'x', type });
    const lance = await lanceOpen(table.location);
    expect(await countsIn((where) => lance.countRows(where))).toEqual([0, 27, 20]);
    await table.append(rowsOf(200));
    await table.updateIndices();
    expect(await countsIn((where) => table.countRows({ where }))).toEqual([1, 27, 30]);
  });

  it('can be built on an empty table, and on a field of a struct', async () => {
    const schema = new Schema([ID_AND_TEXT.fields[0], new Field('s', new arrow.Struct([ID_AND_TEXT.fields[1]]), true)]);
    const table = await newTable([], { schema });
    await table.createIndex({ column: 's.text', type });
    await table.append([{ text: 'a' }, null, { text: null }, { text: 'b' }].map((s, id) => ({ id, s })));
    expect((await lanceRead(table.location, { where: "s.text = 'b'" })).numRows).toBe(1);
    await table.updateIndices();
    expect(await table.listIndices()).toMatchObject([{ name: 's.text_idx', columns: ['s.text'], unindexedRows: 0 }]);
    expect(await table.scan({ where: 's.text IS NULL' }).explain()).toContain('Filter through');
    expect(await idsIn(table, { where: 's.text IS NULL' })).toEqual([1, 2]);
    expect(await (await lanceOpen(table.location)).countRows('s.text IS NULL')).toBe(2);
  });

  it.each([
    ['a count', (table) => table.countRows({ where: 'id = 450' }), 1, 0],
    ['a scan', (table) => idsIn(table, { where: 'id > 440 AND id < 460', offset: 3, limit: 2 }), [444, 445], 1],
    ['a delete', async (table) => (await table.delete({ where: 'id IN (450, 451)' })).deleted, 2, 0],
    ['an update', async (table) => (await table.update({ where: 'id = 450', values: { text: '' } })).updated, 1, 1],
    ['a merge', async (table) => (await table.merge(rowsFrom(450, 453), { on: 'id' })).updated, 3, 1],
  ])('lets %s open only the files whose rows it needs', async (_, run, expected, files) => {
    const built = await numberedTable(1000, { maxRowsPerFile: 100 });
    await built.createIndex({ column: 'id', type });
    const [table, opened] = [await reopen(built), new Set()];
    interceptStore(table, ({ method, path }, proceed) => {
      if (method === 'getRanges' && path.includes('/data/')) opened.add(path);
      return proceed();
    });
    expect(await run(table)).toEqual(expected);
    expect(opened.size).toBe(files);
  });
});

it('says which indices a filter uses, and why not the others', async () => {
  const rows = range(0, 100_000).map((id) => ({ id, text: `kind ${id % 4}` }));
  const table = await newTable(rows, { schema: ID_AND_TEXT });
  await table.createIndex({ column: 'id', type: 'btree' });
  await table.createIndex({ column: 'text', type: 'bitmap' });
  await table.append([{ id: 5, text: 'kind 1' }]);
  const [id, text] = ["BTREE index 'id_idx'", "BITMAP index 'text_idx'"];
  const [rest, all] = ['Filter by scanning 1 row in 1 fragment', 'Filter by scanning 100001 rows in 2 fragments'];
  for (const [where, count, ...lines] of [
    ["id < 8 AND text = 'kind 1'", 3, `Filter through ${id}`, `Filter through ${text}`, rest],
    ["id = 4 OR text LIKE '%1'", 25_002, `Filter through ${id}`, `Filter through ${text}`, rest],
    [
      "id > 50000 AND text != 'kind 0' AND id < 50003",
      2,
      `Filter through ${id}`,
      `Skip ${text}: too many rows match`,
      rest,
    ],
    ['id > 10', 99_989, `Skip ${id}: too many rows match`, all],
    ['id = 4 OR id % 50000 = 0', 3, `Skip ${id}: it cannot narrow this filter`, all],
  ]) {
    expect([await table.scan({ where }).explain(), await table.countRows({ where })]).toEqual([
      lines.join('\n'),
      count,
    ]);
  }
  expect(await table.scan({ where: 'id = 1', useIndex: false }).explain()).toBe('Scan 100001 rows in 2 fragments');
});
