import { basename, dirname } from 'node:path';
import { connect, Index } from '@lancedb/lancedb';
import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../store/support.js';
import { range, testCatalog } from '../table/support.js';
import { found, recallOf, vectorRows, vectorTable } from './support.js';

const LANCE = `
import lance, numpy as np, pyarrow as pa
def vectors(case, seed, count):
    random, size = np.random.default_rng(seed), case["dimension"]
    if case["metric"] == "hamming": return random.integers(0, 256, (count, size)).astype("uint8")
    centres = np.random.default_rng(0).standard_normal((30, size))
    return (centres[random.integers(0, 30, count)] + random.standard_normal((count, size)) / 2).astype(case.get("dtype", "float32"))
def rows(case, first, count):
    each = case.get("each", 1)
    column = pa.FixedSizeListArray.from_arrays(pa.array(vectors(case, first + 1, count * each).ravel()), case["dimension"])
    if each > 1: column = pa.ListArray.from_arrays(pa.array(range(0, count * each + 1, each), pa.int32()), column)
    return pa.table({"id": pa.array(range(first, first + count), pa.int32()), "vector": column})
def look(case):
    data = lance.dataset(case["path"])
    data.validate()
    each = case.get("each", 1)
    queries = vectors(case, 99999, 20 * each)
    queries = queries.reshape(20, each, -1) if each > 1 else queries
    def answers(**more):
        nearest = {"column": "vector", "k": 10, "metric": case["metric"], **more}
        scanners = [data.scanner(columns=["id", "_distance"], nearest={**nearest, "q": q}) for q in queries]
        return [scanner.to_table().to_pylist() for scanner in scanners]
    return {"queries": queries.tolist(), "exact": answers(use_index=False), "indexed": answers(nprobes=4, **case["search"]),
            "unindexed": data.stats.index_stats("vector_idx")["num_unindexed_rows"]}
`;

const GRAPH = { rows: 4400, partitions: 1, dimension: 24, search: { ef: 60 } };
const CASES = [
  { ...GRAPH, type: 'ivf_hnsw_sq', metric: 'l2', format: '2.0' },
  { ...GRAPH, type: 'ivf_hnsw_sq', metric: 'dot', stable: true },
  { ...GRAPH, type: 'ivf_hnsw_pq', metric: 'cosine', options: { numSubVectors: 12 } },
  { ...GRAPH, type: 'ivf_hnsw_flat', metric: 'cosine' },
  { type: 'ivf_hnsw_sq', metric: 'cosine', dtype: 'float16', dimension: 20, search: { ef: 200 }, format: '2.1' },
  { type: 'ivf_rq', metric: 'l2', dimension: 128, format: '2.0' },
  { type: 'ivf_rq', metric: 'dot', dimension: 24, options: { numBits: 1 } },
  ...[2, 3, 4, 6, 7, 8, 9].map((numBits) => ({
    type: 'ivf_rq',
    metric: ['l2', 'cosine', 'dot'][numBits % 3],
    dtype: numBits === 7 ? 'float64' : 'float32',
    dimension: 72,
    options: { numBits },
    stable: numBits === 4,
    isBrief: numBits !== 4,
  })),
  { type: 'ivf_flat', metric: 'hamming', dimension: 12 },
  { type: 'ivf_flat', metric: 'cosine', dimension: 16, each: 3 },
].map((given) => ({ rows: 900, partitions: 4, search: {}, options: {}, ...given }));

const distancesOf = (answers) => answers.map((rows) => rows.map(({ _distance }) => _distance));
const idsOf = (answers) => answers.map((rows) => rows.map(({ id }) => id));

/** Runs `code` in Lance, and holds our answers to its. Gives the recall that Lance had, for each case. */
async function compareAfter(cases, step, code) {
  const script = `${LANCE}\nresult = []\nfor case in input:\n    ${code.join('\n    ')}\n    result.append(look(case))`;
  const seen = await runPython(script, cases);
  const recalls = [];
  for (const [at, { path, ...kind }] of cases.entries()) {
    const [{ queries, exact, indexed, unindexed }, label] = [seen[at], `${step}: ${JSON.stringify(kind)}`];
    const table = await (await testCatalog()).openPath(path);
    const search = (vector, more) => table.search({ vector, columns: ['id'], metric: kind.metric, ...more });
    const answers = (more) => Promise.all(queries.map((vector) => search(vector, more).toArray()));
    expect(unindexed, label).toBe(0);
    expect(await search(queries[0]).explain(), label).toContain(`Search ${kind.type.toUpperCase()} index 'vector_idx'`);
    expect(await table.listIndices(), label).toMatchObject([
      {
        type: kind.type,
        ...(kind.metric === 'hamming' ? { isBinary: true } : { metric: kind.metric }),
        unindexedRows: 0,
      },
    ]);
    const [ourExact, ours] = [await answers({ useIndex: false }), await answers({ nprobes: 4, ...kind.search })];
    expect(worstGap(ourExact, exact), label).toBeLessThan(0.002);
    if (kind.metric !== 'hamming') expect(recallOf(idsOf(ourExact), idsOf(exact)), label).toBeGreaterThan(0.98);
    recalls.push(recallOf(idsOf(indexed), idsOf(exact)));
    if (kind.metric === 'hamming') {
      expect([ourExact, ours, indexed].map(distancesOf), label).toEqual([exact, exact, exact].map(distancesOf));
      continue;
    }
    // Lance doubles its estimates of cosine distances.
    const factor = kind.metric === 'cosine' && !kind.type.endsWith('flat') ? 2 : 1;
    const doubled = ours.map((rows) => rows.map((row) => ({ ...row, _distance: factor * row._distance })));
    // It also rounds the query of RaBitQ codes, and works in the half floats of a column of those.
    const isRough = kind.type === 'ivf_rq' || kind.dtype === 'float16';
    expect(worstGap(doubled, indexed), label).toBeLessThan(isRough ? 0.06 : 0.002);
    expect(recallOf(idsOf(ours), idsOf(indexed)), label).toBeGreaterThan(0.9);
  }
  return recalls;
}

/** Between the distances that the two give for one row, as a share of the query's largest. */
function worstGap(ours, theirs) {
  const gaps = ours.flatMap((rows, at) => {
    const largest = Math.max(...theirs[at].map(({ _distance }) => Math.abs(_distance)));
    expect(rows).toHaveLength(theirs[at].length);
    return rows.flatMap(({ id, _distance }) =>
      theirs[at].filter((row) => row.id === id).map((row) => Math.abs(_distance - row._distance) / largest),
    );
  });
  return Math.max(...gaps);
}

/** Lance's training takes no seed, and one build in many is far from its usual recall. Ours is the same each time. */
const UNSEEDED = { retry: 1, timeout: 600_000 };

it('shares graphs, RaBitQ codes, bits and lists of vectors with Lance, through every change', UNSEEDED, async () => {
  const all = CASES.map((given) => ({ ...given, path: temporaryFolder() }));
  const inPennon = async (cases, change) => {
    for (const each of cases) await change(await (await testCatalog()).openPath(each.path), each);
  };
  const own = await compareAfter(all, 'built by Lance', [
    'data = lance.write_dataset(rows(case, 0, case["rows"]), case["path"], max_rows_per_file=case["rows"] // 4, data_storage_version=case.get("format", "2.2"), enable_stable_row_ids=case.get("stable", False))',
    'names = {"numBits": "num_bits", "numSubVectors": "num_sub_vectors"}',
    'data.create_index("vector", case["type"].upper(), metric=case["metric"], num_partitions=case["partitions"], **{names[key]: value for key, value in case["options"].items()})',
  ]);
  const cases = all.filter(({ isBrief }) => !isBrief);
  const check = async (some, step, code = ['pass']) => {
    for (const [at, recall] of (await compareAfter(some, step, code)).entries()) {
      // Lance's builds are random, and the coarser the codes, the more they vary. Bits have too many ties to tell.
      const usual = some[at].metric === 'hamming' ? 0 : own[all.indexOf(some[at])];
      expect(recall, `${step}: ${JSON.stringify(some[at])}`).toBeGreaterThan(usual - 0.07 - (1 - usual) / 2);
    }
  };

  await inPennon(cases, async (table) => {
    const copies = await table.scan({ where: 'id < 150' }).toArray();
    await table.delete({ where: 'id < 150 OR id % 13 = 0' });
    await table.append(copies);
    await table.updateIndices();
    await table.optimize();
  });
  await check(cases, "Lance's, extended and compacted by Pennon");

  await inPennon(all, (table, { type, metric, options, partitions }) =>
    table.createIndex({ column: 'vector', type, metric, numPartitions: partitions, replace: true, ...options }),
  );
  await check(all, 'built by Pennon');
  await check(cases, "Pennon's, with a segment and deletions by Lance", [
    'data = lance.write_dataset(rows(case, 10000, 300), case["path"], mode="append")',
    'data.optimize.optimize_indices(num_indices_to_merge=0)',
    'data.delete("id % 11 = 0")',
  ]);
  await check(cases, "Pennon's, compacted and merged by Lance", [
    'lance.dataset(case["path"]).optimize.compact_files()',
    'lance.dataset(case["path"]).optimize.optimize_indices(num_indices_to_merge=9)',
  ]);
});

it.each([
  ['ivf_hnsw_sq', Index.hnswSq, { m: 8, efConstruction: 40 }],
  ['ivf_hnsw_pq', Index.hnswPq, { m: 8, efConstruction: 40, numSubVectors: 8, maxIterations: 3 }],
  ['ivf_rq', Index.ivfRq, { numBits: 1 }],
  ['ivf_rq', Index.ivfRq, { numBits: 5 }],
])('shares %s with the Node SDK, even with empty partitions (%#)', UNSEEDED, async (type, config, options) => {
  const { table, draw } = await vectorTable(2400);
  const queries = range(0, 10).map(draw);
  const inSdk = async () => (await connect(dirname(table.location))).openTable(basename(table.location, '.lance'));
  const expectSame = async (step) => {
    const sdk = await inSdk();
    const search = (vector) => sdk.vectorSearch(vector).limit(10).ef(70).select(['id', '_distance']);
    expect(await search(queries[0]).explainPlan(), step).toContain('ANNSubIndex');
    expect(await table.search({ vector: queries[0] }).explain(), step).toContain(`Search ${type.toUpperCase()}`);
    const theirs = idsOf(await Promise.all(queries.map((vector) => search(vector).toArray())));
    const ours = await Promise.all(queries.map((vector) => found(table, { vector, ef: 70 })));
    expect(recallOf(ours, theirs), step).toBeGreaterThan(0.88);
  };
  await (await inSdk()).createIndex('vector', { config: config({ ...options, numPartitions: 1 }) });
  await expectSame('built by the SDK');
  await table.createIndex({ ...options, column: 'vector', type, numPartitions: 12, replace: true });
  await expectSame('built by Pennon');
  await table.delete({ where: 'id >= 3' });
  await table.optimize();
  await expectSame('emptied');
  await table.append(vectorRows(3000, 3200, draw));
  await (await inSdk()).optimize();
  await expectSame('extended by the SDK');
});
