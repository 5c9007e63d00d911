import { describe, expect, test } from 'vitest';
import { newSession } from './support.js';

async function notes() {
  const sql = await newSession();
  await sql.run(`
    CREATE TABLE notes (id INT, title STRING, body STRING, v ARRAY<FLOAT>) TBLPROPERTIES ('v.arrow.fixed-size-list.size' = 2);
    INSERT INTO notes VALUES (1, 'Boats', 'Sailing on the quiet lake', array(0, 1)), (2, 'Lake', 'A house by the sea', array(1, 0)),
      (3, 'Houses', 'The lake house, and the lake', array(2, 0)), (4, NULL, 'It''s "NOT" a house', array(9, 9));
    ALTER TABLE notes CREATE INDEX by_body USING FTS (body) WITH (base_tokenizer = 'simple', language = 'English',
      max_token_length = 40, lower_case = true, stem = true, remove_stop_words = true, ascii_folding = false, with_position = true)`);
  const ids = async (call, params?) => (await sql.rows(`SELECT id FROM ${call}`, { params })).flat();
  const names = async (call) => (await sql.run(`SELECT * FROM ${call}`)).schema.fields.map(({ name }) => name);
  const plan = async (query) => (await sql.rows(`EXPLAIN ${query}`))[0][0];
  return { ...sql, ids, names, plan, table: await sql.catalog.openTable('notes') };
}

describe('SEARCH', () => {
  test("gives the library's rows and scores, under Lance Spark's arguments", async () => {
    const { rows, ids, names, plan, table } = await notes();
    const found = await table.search({ text: 'lakes', columns: ['id'] }).toArray();
    expect(found.map(({ id }) => id)).toEqual([3, 1]);
    expect(await rows("SELECT id, search._score FROM SEARCH('notes', 'lakes', 5)")).toEqual(found.map(Object.values));
    const named = (more) => `SEARCH(table => 'notes', search_query => 'lake', ${more})`;
    expect(await ids(named('limit => 1, offset => 1'))).toEqual([1]);
    expect(await ids(named("k => 1, filter => 'id < 3'"))).toEqual([1]);
    expect(await ids(named("k => 1, filter => 'id < 3', prefilter => false"))).toEqual([]);
    expect(await ids("SEARCH('notes', 'Lake', search_columns => array('title'), filter => NULL)")).toEqual([2]);
    expect(await names(named("columns => array('body', '_score', 'id'), with_row_id => true"))).toEqual([
      'body',
      'id',
      '_score',
      '_rowid',
    ]);
    expect(await names(named("columns => array('*')"))).toEqual(['id', 'title', 'body', 'v', '_score']);
    expect(
      await rows(`SELECT n.id FROM ${named('with_row_id => true, k => 1')} s JOIN notes n ON n._rowid = s._rowid`),
    ).toEqual([[3]]);
    expect(await plan("SELECT * FROM SEARCH('notes', 'lake')")).toContain("'by_body'");
  });

  test('reads words as words, and how they match from other arguments', async () => {
    const { ids } = await notes();
    const search = async (words, more = '') => (await ids(`SEARCH('notes', ?, 9${more})`, [words])).sort();
    expect(await search('"quiet house"')).toEqual([1, 2, 3, 4]);
    expect(await search("sea AND -lake') --")).toEqual([1, 2, 3]);
    for (const nothing of ['', 'the and']) expect(await search(nothing)).toEqual([]);
    expect(await search('house lake', ", operator => 'AND'")).toEqual([3]);
    expect(await search('quiet lake', ', phrase => true')).toEqual([1]);
    expect(await search('quiot', ', fuzziness => 1')).toEqual([1]);
  });

  test('names what is wrong with a call', async () => {
    const { fails } = await notes();
    for (const [call, message] of [
      ['SEARCH()', /SEARCH needs the argument table/],
      ["SEARCH('notes', NULL)", /needs the argument query/],
      ["SEARCH('notes', array(1))", /query of SEARCH must be a string/],
      ["SEARCH('notes', 'a', 1, k => 2)", /each argument once/],
      ["SEARCH('notes', 'a', nprobes => 2)", /nprobes/],
      ["SEARCH('notes', 'a', slop => 2)", /needs phrase => true/],
      ["SEARCH('notes', 'a', search_columns => array('nope'))", /nope/],
      ["HYBRID_SEARCH('notes', 'a', array(1, 2))", /query_vector of HYBRID_SEARCH must be an array/],
    ] as const)
      expect(await fails(`SELECT * FROM ${call}`)).toMatch(message);
  });
});

test('HYBRID_SEARCH fuses ranks that count from 0, as Lance Spark does', async () => {
  const { rows, names } = await notes();
  const call = "HYBRID_SEARCH('notes', array(0.1, 1), 'lake', 3, candidates => 1, rrf_k => 0.5)";
  expect(await names(call)).toEqual(['id', 'title', 'body', 'v', '_distance', '_score', '_relevance_score']);
  expect(await rows(`SELECT id, _distance IS NULL, _score IS NULL, _relevance_score FROM ${call}`)).toEqual([
    [1, false, false, expect.closeTo(1 / 0.5 + 1 / 1.5)],
    [3, false, false, expect.closeTo(1 / 2.5 + 1 / 0.5)],
    [2, false, true, expect.closeTo(1 / 1.5)],
  ]);
});

test('VECTOR_SEARCH takes bounds, several vectors, and leave to skip new rows', async () => {
  const { run, rows, ids } = await notes();
  expect(
    await ids("VECTOR_SEARCH('notes', array(0, 0), lower_bound => 1.5, upper_bound => 100, distance_type => 'L2')"),
  ).toEqual([3]);
  expect(await rows("SELECT query_index, id FROM VECTOR_SEARCH('notes', array(array(8, 8), array(0, 2)), 1)")).toEqual([
    [0, 4],
    [1, 1],
  ]);
  await run(`ALTER TABLE notes CREATE INDEX by_v USING ivf_flat (v) WITH (num_partitions = 1, max_iters = 2);
    INSERT INTO notes VALUES (5, '', '', array(5, 5))`);
  expect(await ids("VECTOR_SEARCH('notes', array(6, 6), 1)")).toEqual([5]);
  expect(await ids("VECTOR_SEARCH('notes', array(6, 6), 1, fast_search => true)")).toEqual([4]);
});

test('every method of CREATE INDEX is built, gives the same rows, and is named by EXPLAIN', async () => {
  const { run, rows, fails } = await newSession();
  await run(`CREATE TABLE t TBLPROPERTIES ('v.arrow.fixed-size-list.size' = 8) AS
    SELECT id, 'word' || id * 7 AS s, array('t' || id % 50, IF(id % 9 = 0, NULL, 'u')) AS tags,
      transform(sequence(1, 8), n -> float(hash(id, n) % 100)) AS v FROM range(600)`);
  const nearest = "VECTOR_SEARCH('t', (SELECT v FROM t WHERE id = 5), 1, refine_factor => 20";
  for (const [method, from] of [
    ['label_list (tags)', "t WHERE array_contains(tags, 't7')"],
    ['LabelList (tags)', "t WHERE arrays_overlap(tags, array('t7', 't8'))"],
    ['ngram (s)', "t WHERE contains(s, 'd70')"],
    ['ngram (s)', "t WHERE s LIKE '%rd14%'"],
    ['zonemap (id) WITH (rows_per_zone = 50)', 't WHERE id BETWEEN 70 AND 80'],
    ['bloomfilter (s) WITH (number_of_items = 100, probability = 0.01)', "t WHERE s = 'word70'"],
    ['ivf_hnsw_sq (v) WITH (num_partitions = 1, m = 8, ef_construction = 40, max_level = 3)', `${nearest}, ef => 40)`],
    ['ivf_hnsw_pq (v) WITH (num_partitions = 1, num_sub_vectors = 2, num_bits = 8, max_iters = 2)', `${nearest})`],
    ['ivf_rq (v) WITH (num_partitions = 2, num_bits = 1)', `${nearest})`],
  ]) {
    const before = await rows(`SELECT id FROM ${from}`);
    await run(`ALTER TABLE t CREATE INDEX mine USING ${method}`);
    expect(before, method).not.toEqual([]);
    expect(await rows(`SELECT id FROM ${from}`), method).toEqual(before);
    expect((await rows(`EXPLAIN SELECT id FROM ${from}`))[0][0], method).toMatch(/(?<!Skip .*)'mine'/);
    await run('ALTER TABLE t DROP INDEX mine');
  }
  expect(await fails('ALTER TABLE t CREATE INDEX i USING ngram (s) WITH (stem = true)')).toMatch(/^InvalidInput.*stem/);
  expect(await fails("ALTER TABLE t CREATE INDEX i USING fts (s) WITH (base_tokenizer = 'jieba')")).toMatch(/jieba/);
});
