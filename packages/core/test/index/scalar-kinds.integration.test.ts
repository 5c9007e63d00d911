import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { ascending, idsIn, newTable, range } from '../table/support.js';
import { INDICES, rowsFrom, SCHEMA } from './scalar-samples.js';

const LANCE = `
import glob, hashlib
from lance.file import LanceFileReader
from lance.indices import IndexConfig
NAMES = {'rowsPerZone': 'rows_per_zone', 'numberOfItems': 'number_of_items', 'probability': 'probability', 'path': 'path'}
data = lambda: lance.dataset(input['path'])

def create():
    for options in input['indices']:
        settings = {NAMES[name]: value for name, value in options.items() if name in NAMES}
        if options['type'] == 'json': settings['target_index_type'] = options.get('targetType', 'btree')
        data().create_scalar_index(options['column'], IndexConfig(options['type'], settings) if settings else options['type'].upper())

def extend():
    # Lance cannot extend a JSON index whose target is a bitmap.
    data().optimize.optimize_indices(index_names=[f"{each['column']}_idx" for each in input['indices'] if 'targetType' not in each])

def look():
    table = data()
    table.validate()
    ids = lambda where, **more: sorted(table.to_table(columns=['id'], filter=where, **more)['id'].to_pylist())
    return {where: {'ids': ids(where), 'scanned': ids(where, use_scalar_index=False),
                    'indexed': 'ScalarIndexQuery' in table.scanner(filter=where).explain_plan()} for where in input['filters']}

def contents(uuid, columns):
    [file] = glob.glob(f"{input['path']}/_indices/{uuid}/*")
    rows = LanceFileReader(file).read_all().to_table().select(columns).to_pylist()
    return [f'{row[columns[0]]} {hashlib.md5(repr(row).encode()).hexdigest()}' for row in rows]
`;
const INDEXED = INDICES.flatMap(({ filters }) => filters);
const FILTERS = [...INDEXED, "contains(text, '™ab')", "contains(text, '½12')"];
const OPTIONS = INDICES.map(({ options }) => options);

const inLance = (table, code, more = {}) =>
  runPython(LANCE + code, { path: table.location, indices: OPTIONS, filters: FILTERS, ...more });

/** Runs `code` in Lance. Then both must give the same rows, through the indices. */
async function expectAgreement(table, label, code = 'pass', isIndexed = true) {
  const seen = await inLance(table, `${code}\nresult = look()`);
  for (const where of FILTERS) {
    const { ids, scanned, indexed } = seen[where];
    const ours = ascending(await idsIn(table, { where })).join();
    expect.soft([ids.join(), scanned.join()], `${where} ${label}`).toEqual([ours, ours]);
    if (!isIndexed || !INDEXED.includes(where)) continue;
    expect.soft(indexed, `${where} ${label}`).toBe(true);
    expect.soft(await table.scan({ where }).explain(), `${where} ${label}`).toContain('Filter through');
  }
  for (const where of INDICES.flatMap(({ ours }) => ours))
    expect
      .soft(await idsIn(table, { where }), `${where} ${label}`)
      .toEqual(await idsIn(table, { where, useIndex: false }));
}

const tableOf = (stable) =>
  newTable(rowsFrom(0, 600), { schema: SCHEMA, maxRowsPerFile: 200, enableStableRowIds: stable });
const APPEND = "lance.write_dataset(data().to_table(filter='id < 50'), input['path'], mode='append')";

it.each([false, true])('Lance uses, extends and compacts our indices (stable row ids: %s)', async (stable) => {
  const table = await tableOf(stable);
  await table.delete({ where: 'id % 31 = 0' });
  for (const options of OPTIONS) await table.createIndex(options);
  await table.delete({ where: 'id % 9 = 1' });
  await table.append(rowsFrom(600, 700));
  await expectAgreement(table, 'built');
  await table.updateIndices();
  await table.optimize({ maxRowsPerFile: 400, maxFragments: 2 });
  await expectAgreement(table, 'optimized');
  const code = `${APPEND}; extend(); data().delete('id % 10 = 2'); data().optimize.compact_files()`;
  await expectAgreement(table, 'compacted by Lance', code, false);
  await expectAgreement(table, 'extended by Lance', 'extend()');
});

it.each([false, true])("we use, extend and compact Lance's indices (stable row ids: %s)", async (stable) => {
  const table = await tableOf(stable);
  await table.delete({ where: 'id % 31 = 0' });
  await expectAgreement(table, 'built', `create(); data().delete('id % 9 = 1'); ${APPEND}`);
  if (!stable) {
    const code = 'extend(); data().optimize.compact_files(target_rows_per_fragment=250, defer_index_remap=True)';
    await expectAgreement(table, 'with a deferred remap', code);
  }
  await table.append(rowsFrom(600, 700));
  await table.updateIndices();
  await table.optimize({ maxRowsPerFile: 400, maxFragments: 2 });
  expect(await table.listIndices()).toMatchObject(INDICES.map(() => ({ unindexedRows: 0 })));
  await expectAgreement(table, 'optimized');
});

it('writes the sets, zones and filters that Lance does', async () => {
  const table = await tableOf(false);
  const blocks = [
    [0x80, 0x600],
    [0x1d00, 0x3400],
    [0xa700, 0xa800],
    [0xfb00, 0x10000],
    [0x1d400, 0x1d800],
    [0x1f100, 0x1f200],
  ];
  const letters = blocks.flatMap(([start, end]) => range(start, end)).map((code) => String.fromCodePoint(code));
  // Lance may know a later version of Unicode than Node does.
  await table.append(
    letters.filter((letter) => /\p{Assigned}/u.test(letter)).map((letter) => ({ text: `ab${letter}cd` })),
  );
  const zones = ['fragment_id', 'zone_start', 'zone_length'];
  const columns = {
    tags: ['keys', 'bitmaps'],
    text: ['tokens', 'posting_list'],
    name: ['min', 'max', 'null_count', ...zones],
    small: ['has_null', 'bloom_filter_data', ...zones],
    key: ['has_null', 'bloom_filter_data', ...zones],
    meta: ['keys', 'bitmaps'],
  };
  const indices = OPTIONS.filter(({ column }) => column in columns);
  for (const options of indices) await table.createIndex(options);
  const ours = Object.fromEntries((await table.listIndices()).map(({ columns, uuids }) => [columns[0], uuids[0]]));
  const code = `create()
theirs = {index.field_names[0]: index.segments[0].uuid for index in data().describe_indices()}
result = {name: [contents(side[name], columns) for side in [input['ours'], theirs]] for name, columns in input['columns'].items()}`;
  for (const [name, [written, expected]] of Object.entries(await inLance(table, code, { indices, ours, columns })))
    expect.soft(written, name).toEqual(expected);
});
