import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Float16, Float64 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { filesIn, interceptStore, newTable, range, rowsIn, testCatalog } from '../table/support.js';
import {
  clusters,
  distance,
  errorOf,
  found,
  nearestIn,
  readsIndex,
  recallOf,
  vectorRows,
  vectorSchema,
  vectorTable,
} from './support.js';

const column = 'vector';
const QUICK = { column, numPartitions: 8, maxIterations: 8 };

async function recallWith(table, rows, queries, options) {
  const answers = await Promise.all(queries.map((vector) => found(table, { vector, ...options })));
  return recallOf(
    answers,
    queries.map((vector) => nearestIn(rows, vector, options)),
  );
}

describe.each([
  { type: 'ivf_flat', least: 1, error: 0.001 },
  { type: 'ivf_sq', least: 0.9, error: 0.05 },
  { type: 'ivf_pq', numSubVectors: 10, least: 0.7, error: 0.3 },
  { type: 'ivf_pq', numSubVectors: 20, numBits: 4, least: 0.5, error: 0.3 },
] as const)('%j', ({ least, error, ...options }) => {
  it.each(['l2', 'cosine', 'dot'] as const)('estimates %s distances, and refines them', async (metric) => {
    const { table, rows, draw } = await vectorTable(2000, { dimension: 20 });
    await table.createIndex({ ...QUICK, ...options, metric });
    const queries = range(0, 10).map(draw);
    expect(await recallWith(table, rows, queries, { metric })).toBeGreaterThanOrEqual(least);
    expect(await recallWith(table, rows, queries, { metric, refineFactor: 10 })).toBe(1);
    const ratioWith = async (more) => {
      const nearest = await table.search({ vector: queries[0], ...more }).toArray();
      const sum = (of) => nearest.reduce((total, row) => total + of(row), 0);
      return sum((row) => row._distance) / sum((row) => distance(metric, queries[0], row.vector));
    };
    expect(Math.abs((await ratioWith({})) - 1)).toBeLessThan(error);
    expect(await ratioWith({ refineFactor: 1 })).toBeCloseTo(1, 4);
  });
});

describe('a vector index', () => {
  it.each([new Float16(), new Float64()])('holds %s', async (item) => {
    const { table, draw } = await vectorTable(1000, { item });
    const [rows, vector] = [await rowsIn(table), draw()];
    for (const type of ['ivf_flat', 'ivf_sq', 'ivf_pq'] as const) {
      await table.createIndex({ ...QUICK, type, replace: true });
      expect(await found(table, { vector, refineFactor: 20 })).toEqual(nearestIn(rows, vector));
    }
  });

  it('searches as many partitions as it is told, and more only to find k rows', async () => {
    const { table, rows, draw } = await vectorTable(4000);
    await table.createIndex({ ...QUICK, type: 'ivf_flat', numPartitions: 300 });
    const queries = range(0, 10).map(draw);
    expect(await recallWith(table, rows, queries, { nprobes: 1 })).toBeLessThan(0.8);
    expect(await recallWith(table, rows, queries, { nprobes: 15 })).toBeGreaterThan(0.95);
    expect(await recallWith(table, rows, queries, { nprobes: 1, useIndex: false })).toBe(1);
    expect(await found(table, { vector: queries[0], nprobes: 1, k: 500 })).toHaveLength(500);
  });

  it('filters first, and is exact where few rows pass', async () => {
    const { table, rows, draw } = await vectorTable(3000, { options: { maxRowsPerFile: 1000 } });
    await table.createIndex({ ...QUICK, type: 'ivf_flat' });
    await table.createIndex({ column: 'id', type: 'btree' });
    const vector = draw();
    const odd = rows.filter(({ id }) => id % 2 === 1);
    expect(await found(table, { vector, where: 'id % 2 = 1' })).toEqual(nearestIn(odd, vector));
    const few = { vector, where: 'id < 100', nprobes: 1, k: 40 };
    expect(await found(table, few)).toEqual(nearestIn(rows.slice(0, 100), vector, few));
    expect(await table.search(few).explain()).toContain("Filter through BTREE index 'id_idx'");
  });

  it('sets the default metric, and is left out for another', async () => {
    const { table, rows, draw } = await vectorTable(1000);
    await table.createIndex({ ...QUICK, type: 'ivf_pq', metric: 'cosine' });
    const vector = draw();
    expect(await table.search({ vector, nprobes: 3, refineFactor: 2 }).explain()).toBe(
      [
        "Find the 10 nearest in 'vector' by cosine",
        "Search IVF_PQ index 'vector_idx': 3 of 8 partitions",
        'Rank its 20 nearest by their true distances',
      ].join('\n'),
    );
    expect(await table.search({ vector, metric: 'l2' }).explain()).toContain('its metric is cosine');
    expect(await found(table, { vector, metric: 'l2' })).toEqual(nearestIn(rows, vector));
  });

  it('trains on the vectors that there are, among nulls, NaNs and repeats', async () => {
    const draw = clusters(4);
    const vectorFor = (id) =>
      id % 50 === 0 ? draw() : id % 50 === 1 ? [1, 1, 1, 1] : id % 7 ? null : [0, Number.NaN, 0, 0];
    const rows = range(0, 5000).map((id) => ({ id, vector: vectorFor(id) }));
    const table = await newTable(rows, { schema: vectorSchema(4) });
    await table.createIndex({ column, type: 'ivf_flat', numPartitions: 150, sampleRate: 1 });
    const query = { vector: [1, 1, 1, 1], k: 1000 };
    expect(await found(table, query)).toHaveLength(200);
    expect(await found(table, query)).toEqual(await found(table, { ...query, useIndex: false }));
  });

  it('tells apart vectors that lie far from the origin', async () => {
    const near = clusters(8);
    const draw = () => near().map((value) => 10_000 + value);
    const rows = vectorRows(0, 2000, draw);
    const table = await newTable(rows, { schema: vectorSchema(8) });
    await table.createIndex({ column, type: 'ivf_flat', numPartitions: 32 });
    expect(await recallWith(table, rows, range(0, 10).map(draw), { nprobes: 3 })).toBeGreaterThan(0.9);
  });

  it('reports each stage, and obeys sampleRate and maxIterations', async () => {
    const { table } = await vectorTable(2000);
    const seen = [];
    const options = { sampleRate: 10, maxIterations: 2, onProgress: (progress) => seen.push(progress) };
    await table.createIndex({ ...QUICK, type: 'ivf_flat', ...options });
    expect(seen.map(({ stage, rows }) => `${stage} ${rows}`)).toEqual([
      'sampling 80',
      'training 80',
      'training 80',
      'indexing 2000',
    ]);
  });

  it.each(['training', 'indexing'])('leaves nothing behind when aborted while %s', async (stage) => {
    const { table } = await vectorTable(2000);
    const [before, controller] = [filesIn(table.location), new AbortController()];
    const onProgress = (progress) => progress.stage === stage && controller.abort();
    const build = table.createIndex({ ...QUICK, type: 'ivf_pq', signal: controller.signal, onProgress });
    expect((await errorOf(build)).code).toBe('Aborted');
    expect(filesIn(table.location)).toEqual(before);
  });

  it('names a damaged file, and can still be dropped', async () => {
    const { table, draw } = await vectorTable(500);
    await table.createIndex({ ...QUICK, type: 'ivf_flat' });
    const path = join(
      table.location,
      filesIn(table.location).find((name) => name.endsWith('auxiliary.idx')),
    );
    writeFileSync(path, readFileSync(path).reverse());
    const error = await errorOf(found(table, { vector: draw() }));
    expect([error.code, error.message]).toEqual(['CorruptData', expect.stringContaining('auxiliary.idx')]);
    await table.dropIndex('vector_idx');
    expect(await found(table, { vector: draw() })).toHaveLength(10);
  });
});

describe('the index cache', () => {
  async function indexed(size) {
    const { table: built, draw } = await vectorTable(3000, { options: { maxRowsPerFile: 1000 } });
    await built.createIndex({ ...QUICK, type: 'ivf_flat' });
    await built.createIndex({ column: 'id', type: 'btree' });
    // The version between the compaction and the rewriting of the indices has a fragment reuse index.
    await built.restore((await built.optimize()).version - 1);
    const query = { vector: draw(), where: 'id > 1000' };
    const catalog = await testCatalog({ index_cache_size: size });
    const table = await catalog.openPath(built.location);
    const reads = [];
    interceptStore(table, (call, proceed) => {
      if (readsIndex(call)) reads.push(call.path);
      return proceed();
    });
    return { catalog, table, query, reads, expected: await found(built, { ...query, useIndex: false }) };
  }

  it('spares a warm search every read of the index, even after a commit', async () => {
    const { catalog, table, query, reads, expected } = await indexed('64MB');
    expect(await found(table, query)).toEqual(expected);
    expect(reads.splice(0).length).toBeGreaterThan(8);
    expect(catalog.cacheStats().index.bytes).toBeGreaterThan(3000 * 64);
    await table.delete({ where: 'id % 5000 = 0' });
    expect(await found(table, query)).toEqual(expected);
    expect(reads).toEqual([]);
  });

  it.each([0, 1000, 60_000])('answers the same within %i bytes', async (size) => {
    const { catalog, table, query, reads, expected } = await indexed(size);
    for (const _ of range(0, 2)) {
      expect(await found(table, query)).toEqual(expected);
      expect(reads.splice(0).length).toBeGreaterThan(0);
      expect(catalog.cacheStats().index.bytes).toBeLessThanOrEqual(size);
    }
  });
});
