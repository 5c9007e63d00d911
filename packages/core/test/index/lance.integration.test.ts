import { embedTexts, runPython } from '@pennon/test-infra';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../store/support.js';
import { ascending, filesIn, idsIn, newTable, range, testCatalog } from '../table/support.js';
import { clusters, errorOf, found, indexNamesIn, randomFrom, recallOf, vectorSchema } from './support.js';

const open = async (path) => (await testCatalog()).openPath(path);

const PRELUDE = `
import lance, numpy as np, pyarrow as pa
def rows(first, count, dtype="float32"):
    ids = np.arange(first, first + count)
    values = np.random.default_rng(first).standard_normal(count * 16).astype(dtype)
    kinds = [None if id % 7 == 0 else f"kind {id % 5}" for id in ids]
    return pa.table({"id": ids, "kind": kinds, "vector": pa.FixedSizeListArray.from_arrays(pa.array(values), 16)})
def near(path, vector, **options):
    nearest = {"column": "vector", "q": vector, "k": 10, **options}
    scanner = lance.dataset(path).scanner(columns=["id", "_distance"], nearest=nearest)
    assert "ANNSubIndex" in scanner.explain_plan()
    return scanner.to_table()["id"].to_pylist()
def filtered(path, where):
    scanner = lance.dataset(path).scanner(columns=["id"], filter=where)
    return {"ids": sorted(scanner.to_table()["id"].to_pylist()), "plan": scanner.explain_plan()}
`;
const python = (code, input) => runPython(PRELUDE + code, input);
const QUERY = Array.from(clusters(16)());

// Lance's training takes no seed, and one build in many is far from its usual recall. Ours is the same each time.
describe('recall', { retry: 1 }, () => {
  /** Each engine builds each index, and both search both. */
  async function compare(vectors, queries, { metric, partitions, parts, nprobes }) {
    const schema = vectorSchema(queries[0].length);
    const ours = await newTable(
      vectors.map((vector, id) => ({ id, vector })),
      { schema },
    );
    const answersOf = async (table, options) => {
      const answers = [];
      for (const vector of queries) answers.push(await found(table, { vector, metric, ...options }));
      return answers;
    };
    const truths = await answersOf(ours, {});
    const types = ['ivf_flat', 'ivf_sq', 'ivf_pq'] as const;
    const versions = [];
    for (const type of types) {
      const options = { metric, numPartitions: partitions, numSubVectors: type === 'ivf_pq' ? parts : undefined };
      versions.push((await ours.createIndex({ column: 'vector', type, replace: true, ...options })).version);
    }
    const theirs = await python(
      `
def answers(data):
    options = {"column": "vector", "k": 10, "nprobes": input["nprobes"], "metric": input["metric"]}
    scanners = [data.scanner(columns=["id", "_distance"], nearest={**options, "q": q}) for q in input["queries"]]
    assert "ANNSubIndex" in scanners[0].explain_plan()
    return [scanner.to_table()["id"].to_pylist() for scanner in scanners]
result = []
for kind, version in zip(input["types"], input["versions"]):
    data = lance.dataset(input["path"])
    more = {"num_sub_vectors": input["parts"]} if kind == "ivf_pq" else {}
    data.create_index("vector", kind.upper(), metric=input["metric"], num_partitions=input["partitions"], replace=True, **more)
    result.append({"version": data.version, "own": answers(data), "ours": answers(lance.dataset(input["path"], version=version))})
`,
      {
        path: ours.location,
        queries: queries.map((query) => [...query]),
        types,
        versions,
        metric,
        partitions,
        parts,
        nprobes,
      },
    );
    const recalls = {};
    for (const [at, type] of types.entries()) {
      const { version, own, ours: throughOurs } = theirs[at];
      const [a, b] = [
        await answersOf(ours, { nprobes, version: versions[at] }),
        await answersOf(ours, { nprobes, version }),
      ];
      recalls[type] = [a, throughOurs, b, own].map((answers) => recallOf(answers, truths));
    }
    if (process.env.PENNON_RECALL_ROWS) console.log('our index here and in Lance, then theirs:', recalls);
    for (const [type, all] of Object.entries(recalls)) {
      const [oursHere, oursThere, theirsHere, theirsThere] = all;
      expect(Math.abs(oursHere - oursThere), `${type}: ${all}`).toBeLessThan(0.005);
      expect(Math.abs(theirsHere - theirsThere), `${type}: ${all}`).toBeLessThan(0.005);
      // Two builds miss on different queries, so with few of those even Lance's own can be 0.03 apart.
      const allowed = queries.length >= 2000 ? 0.02 : 0.04;
      expect(oursHere, `${type}: ${all}`).toBeGreaterThan(theirsThere - allowed);
    }
  }

  it('is that of Lance on clustered vectors', async () => {
    const rows = Number(process.env.PENNON_RECALL_ROWS ?? 8000);
    const draw = clusters(128, { centres: rows / 40 });
    const settings = { metric: 'l2', partitions: Math.round(Math.sqrt(rows) / 8), parts: 16, nprobes: 3 };
    await compare(range(0, rows).map(draw), range(0, Math.max(400, rows / 100)).map(draw), settings);
  }, 3_600_000);

  it('is that of Lance on real embeddings', async () => {
    const random = randomFrom(3);
    const words = [
      'old cheap broken famous tiny noisy frozen Spanish hungry wooden careful foreign',
      'doctors rivers engines cats banks violins planets farmers lawyers trains apples servers',
      'repair follow sell frighten measure paint carry study ignore feed',
      'bridges children taxes forests passwords bread storms novels ships medicine football coffee',
    ].map((list) => list.split(' '));
    const sentence = () => words.map((list) => list[Math.floor(random() * list.length)]).join(' ');
    const vectors = await embedTexts([...new Set(range(0, 1800).map(sentence))]);
    await compare(vectors.slice(200), vectors.slice(0, 200), {
      metric: 'cosine',
      partitions: 8,
      parts: 48,
      nprobes: 6,
    });
  }, 3_600_000);
});

it('shares every kind of vector index with Lance, in every format', async () => {
  const cases = [
    ['ivf_flat', 'cosine', 'float16', '2.2'],
    ['ivf_flat', 'dot', 'float64', '2.1'],
    ['ivf_sq', 'cosine', 'float64', '2.0'],
    ['ivf_sq', 'dot', 'float32', '2.2'],
    ['ivf_pq', 'dot', 'float32', 'legacy', 8],
    ['ivf_pq', 'l2', 'float16', '2.2', 8],
    ['ivf_pq', 'cosine', 'float64', '2.2', 4],
  ].map(([type, metric, dtype, format, numBits]) => ({
    type,
    metric,
    dtype,
    format,
    numBits,
    path: temporaryFolder(),
  }));
  const search = `result = [near(case["path"], input["vector"], nprobes=2) for case in input["cases"]]`;
  const expectSame = async (answers) => {
    for (const [at, { path, ...kind }] of cases.entries()) {
      const ids = await found(await open(path), { vector: QUERY, nprobes: 2 });
      expect(recallOf([ids], [answers[at]]), JSON.stringify(kind)).toBeGreaterThanOrEqual(
        kind.dtype === 'float16' ? 0.8 : 0.9,
      );
    }
  };
  const input = { cases, vector: QUERY };
  const create = `
for case in input["cases"]:
    data = lance.write_dataset(rows(0, 1000, case["dtype"]), case["path"], data_storage_version=case["format"])
    more = {"num_sub_vectors": 8, "num_bits": case["numBits"]} if "numBits" in case else {}
    data.create_index("vector", case["type"].upper(), metric=case["metric"], num_partitions=4, **more)
`;
  await expectSame(await python(create + search, input));
  for (const { path, type, metric, numBits } of cases) {
    const options = { type, metric, numBits, numSubVectors: numBits && 8, numPartitions: 4 };
    await (await open(path)).createIndex({ column: 'vector', replace: true, ...options });
  }
  await expectSame(await python(search, input));
  const extend = `
for case in input["cases"]:
    data = lance.write_dataset(rows(1000, 500, case["dtype"]), case["path"], mode="append")
    data.optimize.optimize_indices(num_indices_to_merge=0)
    assert data.stats.index_stats("vector_idx")["num_unindexed_rows"] == 0
`;
  await expectSame(await python(extend + search, input));
  for (const { path } of cases) {
    const table = await open(path);
    expect(await table.listIndices()).toMatchObject([{ uuids: { length: 2 }, indexedRows: 1500 }]);
    await table.updateIndices();
    expect(await table.listIndices()).toMatchObject([{ uuids: { length: 1 }, indexedRows: 1500 }]);
  }
  await expectSame(await python(search, input));
});

it.each([false, true])('keeps indices through compactions by either engine, with stable row ids %s', async (stable) => {
  const path = temporaryFolder();
  const filters = { 'id BETWEEN 900 AND 2100': "BTREE index 'id_idx'", "kind != 'kind 2'": "BITMAP index 'kind_idx'" };
  /** Runs `code` in Lance, and then holds both engines' indexed answers to our scan's. */
  async function after(code, usesScalars = true) {
    const theirs = await python(
      `
path = input["path"]
${code}
lance.dataset(path).validate()
result = {"near": near(path, input["vector"], nprobes=99), "filters": [filtered(path, where) for where in input["filters"]]}`,
      { path, stable, vector: QUERY, filters: Object.keys(filters) },
    );
    const table = await open(path);
    const exact = await found(table, { vector: QUERY, useIndex: false });
    expect([theirs.near, await found(table, { vector: QUERY })]).toEqual([exact, exact]);
    expect(await table.search({ vector: QUERY }).explain()).not.toContain('Search exactly');
    for (const [at, [where, index]] of Object.entries(filters).entries()) {
      const scanned = ascending((await idsIn(table, { where, useIndex: false })).map(Number));
      expect([theirs.filters[at].ids, ascending((await idsIn(table, { where })).map(Number))]).toEqual([
        scanned,
        scanned,
      ]);
      if (!usesScalars) continue;
      expect(theirs.filters[at].plan).toContain('ScalarIndexQuery');
      expect(await table.scan({ where }).explain()).toBe(`Filter through ${index}`);
    }
    return table;
  }
  const table = await after(
    `
data = lance.write_dataset(rows(0, 6000), path, max_rows_per_file=500, enable_stable_row_ids=input["stable"])
data.create_index("vector", "IVF_FLAT", num_partitions=4)
data.create_scalar_index("id", "BTREE")
data.create_scalar_index("kind", "BITMAP")
data.delete("id % 11 = 0")
data.optimize.compact_files(target_rows_per_fragment=900, defer_index_remap=not input["stable"])`,
    !stable,
  );
  await table.updateIndices();
  await after('');
  await table.delete({ where: 'id < 1000 AND id % 3 = 0' });
  await table.optimize({ maxFragments: 2 });
  await table.optimize({ maxRowsPerFile: 2000 });
  await after('');
  await table.createIndex({ column: 'id', type: 'btree', replace: true });
  await table.createIndex({ column: 'kind', type: 'bitmap', replace: true });
  await table.optimize({ maxRowsPerFile: 4000 });
  await after('');
  await after(
    `
data = lance.write_dataset(rows(6000, 500), path, mode="append")
data.optimize.optimize_indices()
data.optimize.compact_files()`,
    !stable,
  );
  await table.updateIndices();
  await after('');
});

it('keeps the indices that it cannot use, and scans instead', async () => {
  const path = temporaryFolder();
  await python(
    `
data = lance.write_dataset(rows(0, 2000), input, max_rows_per_file=500)
data.create_index("vector", "IVF_HNSW_SQ", metric="cosine", num_partitions=1)
data.create_scalar_index("kind", "INVERTED", analyzer="code")`,
    path,
  );
  const table = await open(path);
  await table.delete({ where: 'id < 100' });
  expect((await table.updateIndices()).updated).toEqual([]);
  expect((await errorOf(table.updateIndices({ names: ['kind_idx'] }))).code).toBe('Unsupported');
  expect(await table.listIndices()).toMatchObject([
    { type: 'ivf_hnsw_sq', metric: 'cosine', unindexedRows: 0 },
    { type: 'inverted', unindexedRows: 0 },
  ]);
  expect(await table.search({ vector: QUERY, where: "kind = 'kind 1'" }).explain()).toBe(
    [
      "Find the 10 nearest in 'vector' by cosine",
      "Skip INVERTED index 'kind_idx': Pennon does not have the tokenizer 'code'. It has simple, whitespace, raw, ngram, icu, icu/split",
      'Filter by scanning 1900 rows in 4 fragments',
      "Search IVF_HNSW_SQ index 'vector_idx': 1 of 1 partitions, with ef 64",
      'Search exactly instead if no more than 512 of its rows pass',
    ].join('\n'),
  );
  await table.optimize();
  expect((await indexNamesIn(table)).sort()).toEqual(['__lance_frag_reuse', 'kind_idx', 'vector_idx']);
  const theirs = await python(
    `
scanned = lance.dataset(input["path"]).to_table(columns=["id", "_score"], full_text_query="3")
assert scanned.num_rows == 326, scanned.num_rows
lance.dataset(input["path"]).optimize.optimize_indices()
words = lance.dataset(input["path"]).to_table(columns=["id", "_score"], full_text_query="3")
result = {"near": near(input["path"], input["vector"], refine_factor=20), "words": sorted(words["id"].to_pylist())}`,
    { path, vector: QUERY },
  );
  expect(theirs.words).toEqual((await idsIn(table, { where: "kind = 'kind 3'" })).map(Number));
  expect(recallOf([theirs.near], [await found(table, { vector: QUERY })])).toBeGreaterThanOrEqual(0.8);
});

it('shares a fragment reuse index that is too large for the manifest', async () => {
  const path = temporaryFolder();
  await python(
    `
data = lance.write_dataset(pa.table({"id": np.arange(2_000_000, dtype="int32")}), input, max_rows_per_file=500_000)
data.create_scalar_index("id", "BTREE")
data.delete("id % 2 = 0")
data.optimize.compact_files(target_rows_per_fragment=500_000, defer_index_remap=True)`,
    path,
  );
  const [table, where] = [await open(path), 'id BETWEEN 1499990 AND 1500005'];
  await table.delete({ where: 'id = 1499993' });
  // Back to where the compaction is recorded, and the index not yet rewritten.
  await table.restore((await table.optimize()).version - 1);
  expect(filesIn(path).filter((name) => name.endsWith('details.binpb')).length).toBeGreaterThanOrEqual(2);
  const ids = range(1499990, 1500006).filter((id) => id % 2 === 1 && id !== 1499993);
  const fresh = await open(path);
  expect([await fresh.scan({ where }).explain(), await idsIn(fresh, { where })]).toEqual([
    "Filter through BTREE index 'id_idx'",
    ids,
  ]);
  const theirs = await python('result = filtered(*input)', [path, where]);
  expect(theirs).toEqual({ ids, plan: expect.stringContaining('ScalarIndexQuery') });
  await table.dropIndex('id_idx');
  expect(await indexNamesIn(table)).toEqual([]);
});
