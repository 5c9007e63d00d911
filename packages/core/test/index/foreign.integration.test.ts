import { runPython } from '@pennon/test-infra';
import { expect, it, vi } from 'vitest';
import { readCompactions } from '../../src/commit/fragment-reuse.js';
import { contextOf, type Table } from '../../src/table/table.js';
import { temporaryFolder } from '../store/support.js';
import { testCatalog } from '../table/support.js';

const KINDS = [
  'INVERTED',
  'INVERTED_256',
  'IVF_HNSW_SQ',
  'IVF_RQ',
  'LABEL_LIST',
  'NGRAM',
  'ZONEMAP',
  'BLOOMFILTER',
  'FM',
];

/** One table for each kind of index, and what Lance finds in each: with the index, with it alone, and without it. */
const LANCE = `
import numpy as np
COLUMNS = {'INVERTED': 'text', 'INVERTED_256': 'text', 'NGRAM': 'text', 'LABEL_LIST': 'tags', 'ZONEMAP': 'n', 'BLOOMFILTER': 'n', 'FM': 'text'}
FILTERS = {'NGRAM': "contains(text, 'word3')", 'LABEL_LIST': "array_has_any(tags, ['t3'])",
           'ZONEMAP': 'n >= 190 AND n < 420', 'BLOOMFILTER': 'n IN (4, 205, 404, 599)', 'FM': "contains(text, 'word3')"}
vectors = np.random.default_rng(1).random((600, 8), dtype='float32')
path = lambda kind: f"{input['folder']}/{kind}.lance"

def create(kind):
    ids = list(range(600))
    rows = pa.table({'id': pa.array(ids, pa.int32()), 'n': pa.array(ids, pa.int32()), 'tags': [[f't{i % 7}'] for i in ids],
                     'text': [f'word{i % 7}' + ' more' * (i % 5) for i in ids],
                     'vector': pa.FixedSizeListArray.from_arrays(pa.array(vectors.ravel()), 8)})
    data = lance.write_dataset(rows, path(kind), max_rows_per_file=100, enable_stable_row_ids=input['stable'])
    # Pennon lacks this tokenizer.
    if kind.startswith('INVERTED'):
        data.create_scalar_index('text', 'INVERTED', analyzer='code', block_size=256 if kind.endswith('256') else 128)
    elif kind in COLUMNS: data.create_scalar_index(COLUMNS[kind], kind)
    else: data.create_index('vector', kind, num_partitions=1)
    data.create_scalar_index('id', 'BTREE')

def look(kind):
    data = lance.dataset(path(kind))
    data.validate()
    unindexed = {index.name: data.stats.index_stats(index.name)['num_unindexed_rows']
                 for index in data.describe_indices() if index.fields}
    return {'unindexed': unindexed, **search(kind, data)}

def search(kind, data):
    ids = lambda **options: sorted(data.to_table(columns=['id'], **options)['id'].to_pylist())
    if kind.startswith('INVERTED'):
        hits = data.to_table(columns=['id', '_score'], full_text_query='word3', fast_search=True).sort_by('id')
        return {'found': ids(full_text_query='word3'), 'indexed': hits['id'].to_pylist(),
                'scanned': ids(filter="text LIKE 'word3%'"), 'scores': {str(h['id']): h['_score'] for h in hits.to_pylist()}}
    if kind in FILTERS:
        return {'found': ids(filter=FILTERS[kind]), 'indexed': ids(filter=FILTERS[kind], fast_search=True),
                'scanned': ids(filter=FILTERS[kind], use_scalar_index=False)}
    near = {'column': 'vector', 'q': vectors[404], 'k': 5, 'refine_factor': 100, 'ef': 600}
    return {'found': ids(nearest=near), 'indexed': ids(nearest=near, fast_search=True),
            'scanned': ids(nearest={**near, 'use_index': False})}
`;

interface Seen {
  readonly unindexed: Record<string, number>;
  readonly found: number[];
  readonly indexed: number[];
  readonly scanned: number[];
  readonly scores?: Record<string, number>;
}

/** Runs a statement on each kind's table, and checks that Lance then finds the same rows in every way. */
async function inLance(folder: string, kinds: string[], code: string, stable = false): Promise<Record<string, Seen>> {
  const script = `${LANCE}
result = {}
for kind in input['kinds']:
    ${code}
    result[kind] = look(kind)`;
  const seen = (await runPython(script, { folder, stable, kinds })) as Record<string, Seen>;
  for (const [kind, { found, indexed, scanned }] of Object.entries(seen)) {
    expect(scanned.length, kind).toBeGreaterThan(0);
    expect({ kind, found, indexed }).toEqual({ kind, found: scanned, indexed: scanned });
  }
  return seen;
}

async function compactionsIn(table: Table): Promise<number> {
  const { log } = contextOf(table);
  return (await readCompactions(log.files, (await log.latest()).snapshot)).length;
}

it.each([false, true])('keeps every kind of index through compactions (stable row ids: %s)', async (stable) => {
  const [folder, catalog] = [temporaryFolder(), await testCatalog()];
  const warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const before = await inLance(folder, KINDS, 'create(kind)', stable);
  for (const kind of KINDS) {
    const table = await catalog.openPath(`${folder}/${kind}.lance`);
    await table.delete({ where: 'id % 9 = 0' });
    await table.optimize({ maxRowsPerFile: 200, maxFragments: 3 });
    await table.delete({ where: 'id % 10 = 3' });
    await table.optimize({ maxRowsPerFile: 250 });
    await table.vacuum({ retainVersions: 1 });
  }
  const after = await inLance(folder, KINDS, 'pass');
  const byAddress = stable ? ['FM'] : [];
  for (const kind of KINDS.filter((name) => !byAddress.includes(name))) {
    expect(Object.values(after[kind].unindexed), kind).toEqual([0, 0]);
    expect(before[kind].scores ?? {}, kind).toMatchObject(after[kind].scores ?? {});
  }
  const advice = stable ? /'text_idx' of .*FM.*optimize_indices/ : /'text_idx' of .*FM.*defer_index_remap/;
  expect(warned).toHaveBeenCalledWith(expect.stringMatching(advice), 'PennonWarning');

  const compact = `lance.dataset(path(kind)).optimize.compact_files(defer_index_remap=${stable ? 'False' : 'True'})`;
  await inLance(folder, KINDS, `${compact}; lance.dataset(path(kind)).optimize.optimize_indices()`);
  for (const kind of KINDS) {
    const table = await catalog.openPath(`${folder}/${kind}.lance`);
    await table.delete({ where: 'id < 150' });
    await table.optimize();
    await table.updateIndices();
  }
  await inLance(folder, KINDS, 'pass');
});

it('records no more than an index needs, and frees the table for Lance to compact', async () => {
  const [folder, kinds] = [temporaryFolder(), ['FM']];
  const warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await inLance(folder, kinds, 'create(kind)');
  const table = await (await testCatalog()).openPath(`${folder}/FM.lance`);
  const rows = await table.scan({ where: 'id < 4' }).toArray();
  for (const row of rows) await table.append([row]);
  await table.updateIndices();
  warned.mockClear();
  expect(await table.optimize({ maxRowsPerFile: 100 })).toMatchObject({ fragmentsRemoved: 4 });
  expect([await compactionsIn(table), warned.mock.calls]).toEqual([0, []]);

  await table.optimize({ maxRowsPerFile: 200 });
  await table.optimize({ maxRowsPerFile: 400 });
  expect(await compactionsIn(table)).toBe(2);
  const rebuild = "lance.dataset(path(kind)).create_scalar_index('text', kind, replace=True)";
  await inLance(folder, kinds, rebuild);
  await table.delete({ where: 'id > 300' });
  await table.optimize();
  expect(await compactionsIn(table)).toBe(1);
  await inLance(folder, kinds, rebuild);
  await table.updateIndices();
  await inLance(
    folder,
    kinds,
    "lance.dataset(path(kind)).delete('id > 100'); lance.dataset(path(kind)).optimize.compact_files()",
  );
});
