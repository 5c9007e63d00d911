import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { WorkShare } from '../../src/exec/work-share.js';
import { buildGraph } from '../../src/indices/ivf/graph/build-graph.js';
import { graphTask } from '../../src/indices/ivf/graph/graph-task.js';
import { contextOf } from '../../src/table/table.js';
import { bytesIn, filesIn, interceptStore, newTable, range, testCatalog } from '../table/support.js';
import { clusters, errorOf, found, randomFrom, recallOf, vectorRows, vectorSchema, vectorTable } from './support.js';

const GRAPH = { column: 'vector', type: 'ivf_hnsw_sq', m: 8, efConstruction: 40, maxIterations: 4 } as const;

/** The recall of many searches against `truth`'s, and how many rows each went through. */
async function tried(table, queries, options, truth = { useIndex: false }) {
  let examined = 0;
  const answers = [];
  const truths = [];
  for (const vector of queries) {
    let rows = 0;
    answers.push(await found(table, { vector, ...options, onProgress: (progress) => (rows = progress.rows) }));
    truths.push(await found(table, { vector, ...options, ...truth }));
    examined += rows / queries.length;
  }
  return { recall: recallOf(answers, truths), examined };
}

/** So wide a beam is left to a scan of the same codes. */
const SCAN = { ef: 4000 };

describe.each([
  { type: 'ivf_hnsw_sq' },
  { type: 'ivf_hnsw_pq', numSubVectors: 10, numBits: 4 },
  { type: 'ivf_hnsw_flat' },
] as const)('%j', (options) => {
  it.each(['l2', 'cosine', 'dot'] as const)(
    'finds by its graph what a scan of its codes does, by %s',
    async (metric) => {
      const { table, draw } = await vectorTable(3000, { dimension: 20 });
      await table.createIndex({ ...GRAPH, ...options, metric });
      const queries = range(0, 10).map(draw);
      const { recall, examined } = await tried(table, queries, {}, SCAN);
      expect([recall > 0.93, examined < 100], `${recall} ${examined}`).toEqual([true, true]);
      const [walked, scanned] = await Promise.all(
        [{}, SCAN].map((more) => table.search({ vector: queries[0], k: 1, ...more }).toArray()),
      );
      expect(walked[0]._distance).toBeCloseTo(scanned[0]._distance, 3);
    },
  );
});

describe('a graph', () => {
  it('keeps its recall under filters, deletes and ranges, and as it is extended and mended', async () => {
    const { table, draw } = await vectorTable(12_000, { options: { maxRowsPerFile: 4000 } });
    await table.createIndex({ ...GRAPH, type: 'ivf_hnsw_flat' });
    const queries = range(0, 8).map(draw);
    const expectGood = async (options, walks) => {
      const { recall, examined } = await tried(table, queries, { ef: 40, ...options });
      expect([recall > 0.95, examined < 1000], `${JSON.stringify(options)}: ${recall} ${examined}`).toEqual([
        true,
        walks,
      ]);
    };
    await expectGood({ where: 'id % 4 = 0' }, true);
    await expectGood({ where: 'id % 20 = 0' }, false);
    await expectGood({ distanceRange: { lower: 4 } }, true);
    // What is nearest to each query goes, which leaves a hole in the graph just where it is searched.
    const nearest = await found(table, { vector: queries, k: 100 });
    await table.delete({ where: `id IN (${nearest}) OR id % 12 = 0` });
    await expectGood({}, true);
    await table.append(vectorRows(12_000, 13_000, draw));
    await table.updateIndices();
    await expectGood({}, true);
    await table.delete({ where: 'id % 3 = 1' });
    await table.optimize();
    await expectGood({}, true);
    expect(await table.search({ vector: queries[0], ef: 40 }).explain()).toContain(
      "Search IVF_HNSW_FLAT index 'vector_idx': 1 of 1 partitions, with ef 40",
    );
  });

  it('leads to the rows among many copies of a few vectors', async () => {
    const draw = clusters(8);
    const few = range(0, 5).map(draw);
    const rows = range(0, 4000).map((id) => ({ id, vector: id % 10 === 0 ? draw() : few[id % 5] }));
    const table = await newTable(rows, { schema: vectorSchema(8) });
    await table.createIndex({ ...GRAPH, type: 'ivf_hnsw_flat' });
    const own = rows.filter(({ id }) => id % 10 === 0);
    const answers = await found(table, { vector: own.map(({ vector }) => vector), k: 1 });
    expect(answers.filter((id, at) => id === own[at].id).length / own.length).toBeGreaterThan(0.97);
    const copies = await table.search({ vector: few[1], k: 40 }).toArray();
    expect(copies.map(({ _distance }) => _distance)).toEqual(range(0, 40).map(() => 0));
  });

  it('is the same whether it is built at once, or in many turns on workers', async () => {
    const { work } = contextOf(await newTable([{ id: 1 }])).log.files;
    const random = randomFrom(5);
    const bytes = Uint8Array.from({ length: 1500 * 24 }, () => 256 * random());
    const inTurns = {
      width: 1,
      holdsCaller: false,
      run: vi.fn((_task, input, call) => work.onWorkers.run(graphTask, { ...input, sliceMs: 1 }, call)),
    };
    const built = (executor) => {
      const build = {
        shape: { m: 8, efConstruction: 100, maxLevel: 4 },
        byDot: false,
        executor,
        yielder: work.yielder(),
      };
      return buildGraph(build, 1500, { bytes: bytes.slice(), start: 0, unit: 1 }, undefined);
    };
    expect(await built(inTurns)).toEqual(await built(work.inSteps));
    expect(inTurns.run.mock.calls.length).toBeGreaterThan(2);
  });

  it('is shaped and searched as its options say', async () => {
    const { table, draw } = await vectorTable(3000, { dimension: 20 });
    const folder = join(table.location, '_indices');
    const bytesWith = async (options) => {
      const before = existsSync(folder) ? bytesIn(folder) : 0;
      await table.createIndex({ ...GRAPH, numPartitions: 1, replace: true, ...options });
      return bytesIn(folder) - before;
    };
    const usual = await bytesWith({});
    expect(await bytesWith({ m: 4 })).toBeLessThan(usual);
    expect(await bytesWith({ maxLevel: 1 })).toBeLessThan(usual);
    expect(await bytesWith({ efConstruction: 8 })).toBeLessThan(usual);
    const queries = range(0, 20).map(() => draw());
    const [narrow, wide] = [await tried(table, queries, { ef: 10 }), await tried(table, queries, { ef: 60 })];
    expect(wide.examined).toBeGreaterThan(narrow.examined);
    expect(wide.recall).toBeGreaterThan(narrow.recall);
  });

  it('keeps its shape when it is trained again', async () => {
    const { table } = await vectorTable(300);
    await table.createIndex({ ...GRAPH, maxLevel: 3, targetPartitionSize: 100 });
    const detailsOf = async () => (await contextOf(table).log.latest()).snapshot.indices[0].details;
    const before = await detailsOf();
    await table.updateIndices({ retrain: true });
    expect([await detailsOf(), await table.listIndices()]).toMatchObject([before, [{ numPartitions: 3 }]]);
  });

  it.each(['index.idx', 'auxiliary.idx', 'abort'])('leaves nothing behind after a failure of %s', async (failing) => {
    const { table } = await vectorTable(1500);
    const [before, controller] = [filesIn(table.location), new AbortController()];
    interceptStore(table, (call, proceed) => {
      if (call.method === 'createWriter' && call.path.endsWith(failing)) throw new Error('The disk is full');
      return proceed();
    });
    const onProgress = ({ isLinking }) => failing === 'abort' && isLinking && controller.abort();
    const error = await errorOf(
      table.createIndex({ ...GRAPH, numPartitions: 5, onProgress, signal: controller.signal }),
    );
    expect(failing === 'abort' ? error.code : error.message).toContain(
      failing === 'abort' ? 'Aborted' : 'The disk is full',
    );
    expect([filesIn(table.location), contextOf(table).log.files.work.memory.held]).toEqual([before, 0]);
  });

  it('is not read where the cache could not keep it', async () => {
    const { table: built, draw } = await vectorTable(3000);
    await built.createIndex(GRAPH);
    const table = await (await testCatalog({ index_cache_size: 100_000 })).openPath(built.location);
    expect(await tried(table, [draw()], {}, SCAN)).toEqual({ recall: 1, examined: 3000 });
  });
});

it.each([
  [1, 0.2],
  [2, 0.5],
  [5, 0.85],
  [9, 0.97],
])('RaBitQ codes of %i bits have a recall above %d', async (numBits, least) => {
  const { table, draw } = await vectorTable(1500, { dimension: 40 });
  const queries = range(0, 8).map(draw);
  for (const metric of ['l2', 'cosine', 'dot'] as const) {
    await table.createIndex({ column: 'vector', type: 'ivf_rq', numPartitions: 8, numBits, metric, replace: true });
    expect((await tried(table, queries, { metric })).recall, metric).toBeGreaterThan(least);
    expect((await tried(table, queries, { metric, refineFactor: 15 })).recall, metric).toBeGreaterThan(0.97);
  }
});

it.each([
  [{ m: 3 }, "'m' must be from 4 to 512"],
  [{ m: 20, efConstruction: 10 }, "'efConstruction' must be from 20"],
  [{ maxLevel: 0 }, "'maxLevel' must be"],
  [{ numPartitions: 2, targetPartitionSize: 5 }, 'not both'],
  [{ metric: 'hamming' }, 'holds vectors of floats'],
  [{ type: 'ivf_pq', m: 8 }, "option 'm'"],
  [{ type: 'ivf_rq', numBits: 10 }, "'numBits' must be from 1 to 9"],
  [{ type: 'ivf_rq', dimension: 12 }, 'a multiple of 8'],
])('refuses to build %j', async ({ dimension = 8, ...options }, message) => {
  const { table } = await vectorTable(20, { dimension });
  const error = await errorOf(table.createIndex({ column: 'vector', type: 'ivf_hnsw_sq', ...options }));
  expect([error.code, error.message]).toEqual(['InvalidInput', expect.stringContaining(message)]);
});

it('gives the same exact answers from workers', async () => {
  const { table, draw } = await vectorTable(2000, { options: { maxRowsPerFile: 500 } });
  await table.delete({ where: 'id % 7 = 0' });
  const searches = [
    { vector: draw() },
    { vector: range(0, 3).map(draw), metric: 'cosine', where: 'id % 2 = 0', k: 600 },
    { vector: draw(), distanceRange: { lower: 5, upper: 9 }, k: 100 },
  ];
  const answers = () => Promise.all(searches.map((options) => table.search({ columns: ['id'], ...options }).toArray()));
  const here = await answers();
  const run = vi.spyOn(contextOf(table).log.files.work.onWorkers, 'run');
  const prefers = vi.spyOn(WorkShare.prototype, 'prefersWorkers').mockReturnValue(true);
  expect(await answers().finally(() => prefers.mockRestore())).toEqual(here);
  expect(run.mock.calls.filter(([{ name }]) => name === 'nearest')).toHaveLength(12);
});
