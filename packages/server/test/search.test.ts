import { expect, it } from 'vitest';
import { serve, valuesOf } from './support.js';

async function withPoints() {
  const { acme } = await serve();
  const points = Array.from({ length: 300 }, (_, id) => ({ id, vector: Float32Array.of(id, 1) }));
  await (await acme.direct()).createTable('t', points);
  const query = (request) => ({
    k: 2,
    vector: { single_vector: [10.25, 1] },
    columns: { column_names: ['id'] },
    ...request,
  });
  return {
    call: acme.call,
    nearest: async (request) => valuesOf(await acme.call('queryTable', query(request))),
    explain: (request) => acme.call('explainTableQueryPlan', { query: query(request) }),
  };
}

it('finds the nearest rows', async () => {
  const { nearest } = await withPoints();
  expect(await nearest()).toEqual([
    { id: 10, _distance: 0.0625 },
    { id: 11, _distance: 0.5625 },
  ]);
  expect(await nearest({ k: 1, offset: 1, filter: 'id > 20', prefilter: true })).toMatchObject([{ id: 22 }]);
  expect(await nearest({ k: 1, distance_type: 'Dot', vector_column: 'vector' })).toMatchObject([{ id: 299 }]);
  await expect(nearest({ vector: { single_vector: [1] } })).rejects.toMatchObject({ code: 'InvalidInput' });
  await expect(nearest({ vector: { single_vector: [1, Number.NaN] } })).rejects.toThrow('NaN');
  await expect(nearest({ k: 2000, refine_factor: 2000 })).rejects.toThrow('at most 1000000 rows');
});

it('bounds distances, filters afterwards, and takes several vectors', async () => {
  const { nearest } = await withPoints();
  const ids = async (request) => (await nearest(request)).map(({ id }) => id);
  expect(await ids({ k: 9, lower_bound: 0.5, upper_bound: 3 })).toEqual([11, 9]);
  expect(await ids({ filter: 'id > 10', prefilter: false })).toEqual([11]);
  const vector = {
    multi_vector: [
      [7, 1],
      [200, 1],
    ],
  };
  expect(await nearest({ k: 1, vector, nprobes: 0, refine_factor: 0 })).toEqual([
    { id: 7, query_index: 0, _distance: 0 },
    { id: 200, query_index: 1, _distance: 0 },
  ]);
  await expect(nearest({ k: 600_000, vector })).rejects.toThrow('for each vector');
});

it('gives aliases to paths, to the distance and to expressions', async () => {
  const { nearest } = await withPoints();
  const aliased = async (column_aliases) => (await nearest({ k: 1, columns: { column_aliases } }))[0];
  expect(await aliased({ far: '_distance', key: 'id' })).toEqual({ key: 10, far: 0.0625 });
  expect(await aliased({ a: 'id', b: 'id', near: '1 - _distance' })).toEqual({
    a: 10,
    b: 10,
    near: 0.9375,
    _distance: 0.0625,
  });
});

it.each([
  ['IvfHnswSq', { m: 8, ef_construction: 40, target_partition_size: 150 }, { ef: 33 }, 'IVF_HNSW_SQ'],
  ['IVF_SQ', { num_partitions: 4 }, { minimum_nprobes: 1, maximum_nprobes: 2, fast_search: true }, '1 of 4'],
])('builds and searches %s with its options', async (index_type, options, search, plan) => {
  const { call, nearest, explain } = await withPoints();
  await call('createTableIndex', { column: 'vector', index_type, ...options });
  expect(await nearest({ ...search, refine_factor: 5 })).toMatchObject([{ id: 10 }, { id: 11 }]);
  expect(await explain(search)).toContain(plan);
});

it('builds scalar indices with options that the spec lacks', async () => {
  const { call, explain } = await withPoints();
  await call('createTableScalarIndex', { column: 'id', index_type: 'ZoneMap', name: 'zones', rows_per_zone: 50 });
  expect(await explain({ vector: {}, filter: 'id < 7' })).toContain('zones');
  const bloom = { column: 'id', index_type: 'BLOOM_FILTER', name: 'bloom', number_of_items: 100 };
  await expect(call('createTableScalarIndex', { ...bloom, probability: 2 })).rejects.toThrow('probability');
  await call('createTableScalarIndex', { ...bloom, probability: 0.01 });
  expect((await call('listTableIndices')).indexes.map(({ index_type }) => index_type)).toEqual([
    'BLOOMFILTER',
    'ZONEMAP',
  ]);
});

it('builds, uses, lists and drops indices', async () => {
  const { call, nearest, explain } = await withPoints();
  await call('createTableIndex', { column: 'vector', index_type: 'IVF_FLAT', name: 'near', num_partitions: 4 });
  await call('createTableScalarIndex', { column: 'id', index_type: 'BTREE' });
  expect((await call('listTableIndices')).indexes).toMatchObject([
    { index_name: 'id_idx', index_type: 'BTREE', columns: ['id'] },
    { index_name: 'near', index_type: 'IVF_FLAT', columns: ['vector'] },
  ]);
  const stats = {
    index_type: 'IVF_FLAT',
    distance_type: 'l2',
    num_indexed_rows: 300,
    num_unindexed_rows: 0,
    num_indices: 1,
  };
  expect(await call('describeTableIndexStats', { index_name: 'near' })).toEqual(stats);
  expect(await nearest({ nprobes: 2, refine_factor: 2 })).toMatchObject([{ id: 10 }, { id: 11 }]);
  expect(await explain({ nprobes: 3 })).toMatch(/'near'.*\b3\b/);
  expect(await explain({ bypass_vector_index: true })).not.toMatch(/'near'.*partitions/);
  expect(await explain({ vector: {}, filter: 'id = 7' })).toContain('id_idx');

  await call('dropTableIndex', { index_name: 'near' });
  await expect(call('describeTableIndexStats', { index_name: 'near' })).rejects.toMatchObject({
    code: 'TableIndexNotFound',
  });
  expect((await call('listTableIndices', { version: 2 })).indexes).toMatchObject([{ index_name: 'near' }]);
  await expect(call('createTableScalarIndex', { column: 'vector', index_type: 'IVF_PQ' })).rejects.toThrow(
    'no scalar index',
  );
});
