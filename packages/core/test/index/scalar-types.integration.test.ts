import * as lancedb from '@lancedb/lancedb';
import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { ascending, idsIn, tablePath, testCatalog } from '../table/support.js';

/** For each column, a literal that the rows from 42 to 44 equal. */
const LITERALS = {
  i8: '-6',
  u32: '4000000014',
  i64: '4611686018427387918',
  f32: '14.5',
  day: "DATE '1970-01-15'",
  time: "TIMESTAMP '1970-01-01 00:00:14'",
  long: "'text 14'",
  bytes: "X'000e'",
  'at.x': '14',
};
const ZONED = { ...LITERALS, money: "CAST('1.4' AS DECIMAL(9, 1))", fixed: "X'000e'" };
const CASES = {
  zonemap: Object.entries(ZONED).flatMap(([column, value]) =>
    ['=', '<'].map((is) => [column, `${column} ${is} ${value}`]),
  ),
  bloomfilter: Object.entries(LITERALS).map(([column, value]) => [column, `${column} = ${value}`]),
  label_list: [
    ['numbers', 'array_has(numbers, 14)'],
    ['at.tags', "array_has_all(at.tags, ['t14', 'all'])"],
  ],
  ngram: [['long', "contains(long, 'text 14')"]],
};

const LANCE = `
import decimal
of = lambda type, value: pa.array([None if id % 10 == 9 else value(id // 3) for id in range(120)], type)
def create(path):
    lance.write_dataset(pa.table({
      'id': pa.array(range(120), pa.int32()), 'i8': of(pa.int8(), lambda n: n - 20), 'u32': of(pa.uint32(), lambda n: n + 4 * 10 ** 9),
      'i64': of(pa.int64(), lambda n: n + 2 ** 62), 'f32': of(pa.float32(), lambda n: n + 0.5), 'day': of(pa.date32(), int),
      'time': of(pa.timestamp('us'), lambda n: n * 10 ** 6), 'long': of(pa.large_string(), lambda n: f'text {n}'),
      'bytes': of(pa.binary(), lambda n: bytes([0, n])), 'fixed': of(pa.binary(2), lambda n: bytes([0, n])),
      'money': of(pa.decimal128(9, 1), lambda n: decimal.Decimal(n) / 10), 'numbers': of(pa.large_list(pa.int16()), lambda n: [n, n]),
      'at': pa.StructArray.from_arrays([of(pa.int32(), int), of(pa.list_(pa.string()), lambda n: [f't{n}', 'all'])], ['x', 'tags']),
    }), path, max_rows_per_file=16, data_storage_version=input['version'])
`;

it.each(['2.0', '2.2'])('agrees with Lance on every type of column, in format %s', async (version) => {
  const [ours, theirs] = [tablePath(), tablePath()];
  const cases = Object.entries(CASES).flatMap(([type, all]) => all.map(([column, where]) => ({ type, column, where })));
  const indices = [...new Map(cases.map(({ type, column }) => [`${type} ${column}`, { type, column }]))];
  const build = `create(input['ours']); create(input['theirs'])
for name, index in input['indices']: lance.dataset(input['theirs']).create_scalar_index(index['column'], index['type'].upper(), name=name)`;
  await runPython(LANCE + build, { ours, theirs, version, indices });
  const catalog = await testCatalog();
  const tables = [await catalog.openPath(ours), await catalog.openPath(theirs)];
  const versions = {};
  for (const type of Object.keys(CASES)) {
    // Lance uses one index of a column, so each type gets a version of its own.
    for (const { name } of await tables[0].listIndices()) await tables[0].dropIndex(name);
    for (const [name, index] of indices.filter(([, each]) => each.type === type))
      versions[type] = (await tables[0].createIndex({ ...index, name })).version;
  }
  const look = `result = [sorted(lance.dataset(input['ours'], version=input['versions'][each['type']])
    .to_table(columns=['id'], filter=each['where'])['id'].to_pylist()) for each in input['cases']]`;
  const seen = await runPython(look, { ours, versions, cases });
  const older = await (await lancedb.connect(ours.replace(/\/t\.lance$/, ''))).openTable('t');
  for (const [at, { type, column, where }] of cases.entries()) {
    const expected = await idsIn(tables[1], { where, useIndex: false });
    if (!where.includes('<')) expect(expected, where).toEqual([42, 43, 44]);
    await older.checkout(versions[type]);
    const answers = [
      await idsIn(tables[0], { where, version: versions[type] }),
      await idsIn(tables[1], { where }),
      seen[at],
      ascending((await older.query().where(where).select(['id']).toArray()).map(({ id }) => id)),
    ];
    expect.soft(answers, `${type} ${where}`).toEqual(answers.map(() => expected));
    expect
      .soft(await tables[1].scan({ where }).explain())
      .toContain(`through ${type.toUpperCase()} index '${type} ${column}'`);
  }
});
