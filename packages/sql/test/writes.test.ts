import { Field, Schema, Uint8 } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { newSession } from './support.js';

const typesIn = async (rows, table) => (await rows(`DESCRIBE ${table}`)).map(([name, type]) => `${name} ${type}`);

describe('schema evolution', () => {
  test('INSERT adds and widens at every depth, by name or by position', async () => {
    const { run, rows, fails } = await newSession();
    await run(`CREATE TABLE t (id INT, l ARRAY<STRUCT<a: INT, b: STRING>>, d DATE);
      INSERT INTO t VALUES (1, array(struct(1, 'x')), DATE'2025-01-01')`);
    const wider = "SELECT 'new' AS e, array(named_struct('c', true, 'a', 3000000000)) AS l, 2 AS id";
    expect(await fails(`INSERT INTO t BY NAME ${wider}`)).toContain("no column 'e'");
    await run(`INSERT WITH SCHEMA EVOLUTION INTO t BY NAME ${wider};
      INSERT INTO t WITH (merge_schema = true) SELECT 2.5, NULL, TIMESTAMP'2025-01-02 03:00', NULL, 0.5 AS f`);
    expect(await typesIn(rows, 't')).toEqual([
      'id double',
      'l array<struct<a:bigint,b:string,c:boolean>>',
      'd timestamp',
      'e string',
      'f double',
    ]);
    expect(await rows('SELECT id, l, hour(d), e, f FROM t')).toEqual([
      [1, [{ a: 1n, b: 'x', c: null }], 0, null, null],
      [2, [{ a: 3000000000n, b: null, c: true }], null, 'new', null],
      [2.5, null, 3, null, 0.5],
    ]);
  });

  test('leaves alone what needs no change, and all of a table whose statement cannot run', async () => {
    const { catalog, run, fails } = await newSession();
    const schema = new Schema([new Field('n', new Uint8(), true)]);
    const table = await catalog.createTable('t', [{ n: 1 }], { schema, properties: { merge_schema: 'true' } });
    await run('INSERT INTO t SELECT * FROM t');
    expect(await fails("INSERT INTO t SELECT 'x', 1 AS more")).toContain('Use CAST');
    expect(await table.describe()).toMatchObject({ version: 2, schema: { fields: [{ type: { bitWidth: 8 } }] } });
  });

  test('MERGE adds what it assigns, and keeps what the source lacks', async () => {
    const { run, rows, fails } = await newSession();
    await run(`CREATE TABLE t AS SELECT 1 AS id, 'kept' AS name, named_struct('a', 1, 'b', 2) AS s;
      CREATE TEMPORARY VIEW u AS SELECT id, named_struct('b', 5, 'c', 6) AS s, 'x' AS extra FROM range(1, 3);
      MERGE WITH SCHEMA EVOLUTION INTO t USING u ON t.id = u.id WHEN MATCHED THEN UPDATE SET t.s.d = length(extra)`);
    const unfit = "MERGE WITH SCHEMA EVOLUTION INTO t USING u ON false WHEN MATCHED THEN UPDATE SET more = 1, s = 'x'";
    expect(await fails(unfit)).toContain('Use CAST');
    expect(await typesIn(rows, 't')).toEqual(['id int', 'name string', 's struct<a:int,b:int,d:int>']);
    await run(`MERGE WITH SCHEMA EVOLUTION INTO t USING u ON t.id = u.id
      WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *`);
    expect(await rows('SELECT * FROM t ORDER BY id')).toEqual([
      [1n, 'kept', { a: 1, b: 5, d: 1, c: 6 }, 'x'],
      [2n, null, { a: null, b: 5, d: null, c: 6 }, 'x'],
    ]);
  });
});

test('REPLACE WHERE and PARTITION replace only their rows, in one version', async () => {
  const { run, rows, fails } = await newSession();
  await run(`CREATE TABLE t (n INT, day DATE) PARTITIONED BY (day);
    INSERT INTO t VALUES (1, '2025-01-01'), (2, '2025-01-02'), (3, NULL)`);
  const { change } = await run('INSERT INTO t REPLACE WHERE day < :day SELECT n * 10, day FROM t WHERE day < :day', {
    params: { day: '2025-01-02' },
  });
  expect(change).toEqual({ version: 3, inserted: 1, deleted: 1 });
  await run('INSERT OVERWRITE t PARTITION (day = NULL) VALUES (4)');
  expect(await fails('INSERT INTO t REPLACE WHERE true SELECT 1 / 0, NULL')).toContain('Division by zero');
  expect((await rows('SELECT n FROM t')).flat()).toEqual([2, 10, 4]);
});

test('a primary key survives SHOW CREATE TABLE and an overwrite, but not a copy', async () => {
  const { catalog, run, rows, fails } = await newSession();
  await run('CREATE TABLE t (a INT, b STRING, CONSTRAINT k PRIMARY KEY (b, a))');
  const [[statement]] = await rows('SHOW CREATE TABLE t');
  await run(`DROP TABLE t PURGE; ${statement}; INSERT OVERWRITE t VALUES (1, 'x'); CREATE TABLE u AS TABLE t`);
  const keyOf = async (name) => (await (await catalog.openTable(name)).describe()).primaryKey;
  expect([await keyOf('t'), await keyOf('u')]).toEqual([['b', 'a'], undefined]);
  expect(await fails("INSERT INTO t VALUES (NULL, 'y')")).toContain("'a'");
});

test('a backfill makes vectors and blobs, whose sizes can be read', async () => {
  const { catalog, run, rows } = await newSession();
  await run(`CREATE TABLE t AS SELECT * FROM VALUES ('abc'), (NULL) AS v(s);
    ALTER TABLE t SET TBLPROPERTIES ('v.arrow.fixed-size-list.size' = '2', 'B.lance.encoding' = 'blob');
    CREATE TEMPORARY VIEW more AS SELECT _rowaddr, array(0.5, 1) AS v, binary(s) AS B FROM t;
    ALTER TABLE t ADD COLUMNS v, B FROM more`);
  expect((await (await catalog.openTable('t')).scan().toArray())[0].v).toEqual(Float32Array.of(0.5, 1));
  expect(await rows('SELECT B__blob_size, t.b.size + 1, string(b) FROM t')).toEqual([
    [3n, 4n, 'abc'],
    [null, null, null],
  ]);
  expect(await (await run('SELECT b.size FROM t WHERE b.size > 2')).toArray()).toEqual([{ size: 3n }]);
});

test('a text match keeps to its own table, on either side of an outer join and in a DELETE', async () => {
  const { run, rows, fails } = await newSession();
  await run(`CREATE TABLE t AS SELECT * FROM VALUES (1, 'red fox'), (2, 'red hen'), (3, 'fox red') AS v(id, body);
    ALTER TABLE t CREATE INDEX i USING fts (body) WITH (with_position = true)`);
  const ids = async (from) => (await rows(`SELECT a.id FROM ${from} ORDER BY 1`)).flat();
  expect(await ids("t a LEFT JOIN t b ON a.id = b.id + 1 WHERE lance_match(b.body, 'hen')")).toEqual([3]);
  expect(await ids("t a WHERE lance_match(body, 'red') AND lance_match_phrase(body, 'red fox')")).toEqual([1]);
  expect(await fails("SELECT * FROM (TABLE t) WHERE lance_match(body, 'x')")).toContain('its own FROM');
  await run("DELETE FROM t WHERE lance_match(body, 'red fox', 'operator=AND')");
  expect(await ids('t a')).toEqual([2]);
});

test('the options of upkeep and of reads act', async () => {
  const { catalog, run, rows, fails } = await newSession();
  await run(`CREATE TABLE t OPTIONS (max_row_per_file = 50) AS SELECT id FROM range(150);
    ALTER TABLE t CREATE INDEX i USING btree (id) WITH (num_segments = 2); INSERT INTO t VALUES (150)`);
  expect(await rows('ALTER TABLE t OPTIMIZE INDEX I WITH (num_indices_to_merge = 0)')).toEqual([['i', 1n, 2n, 3n]]);
  expect(await rows('SELECT count(*) FROM t WHERE id IN (0, 75, 149, 150)')).toEqual([[4n]]);
  expect(await rows('ALTER TABLE t OPTIMIZE INDEX')).toEqual([['i', 0n, 3n, 1n]]);
  expect(await rows('ALTER TABLE t CREATE INDEX e USING bitmap (id) WITH (train = false)')).toEqual([[0n, 'e']]);
  await run('ALTER TABLE t DROP INDEX e');

  const plan = async (options) => (await rows(`EXPLAIN SELECT * FROM t WITH (${options}) WHERE id = 3`))[0][0];
  expect(await plan('use_scalar_index = false')).toMatch(/filter: .*Scan \d/s);
  expect(await plan('pushDownFilters = false')).not.toContain('filter:');

  await run('DELETE FROM t WHERE id < 40');
  expect((await rows('OPTIMIZE t WITH (materialize_deletions = false)'))[0][0]).toBe(0n);
  const table = await catalog.openTable('t');
  const [{ uuids }] = await table.listIndices();
  expect((await rows('OPTIMIZE t WITH (defer_index_remap = true, num_threads = 2, batch_size = 3)'))[0][0]).toBe(1n);
  expect(await table.listIndices()).toMatchObject([{ uuids, unindexedRows: 0 }]);
  for await (const { numRows } of table.scan({ batchSize: 7 })) expect(numRows).toBeLessThanOrEqual(7);

  await table.createTag('first', { version: 1 });
  const versions = (await table.history()).length;
  expect(await fails('VACUUM t WITH (retain_versions = 1, error_if_tagged_old_versions = true)')).toMatch(
    /'first' \(version 1\).* without error_if_tagged_old_versions/,
  );
  expect(await table.history()).toHaveLength(versions);
  await run('VACUUM t WITH (error_if_tagged_old_versions = true) RETAIN 1 HOURS');
});

test('EXPLAIN ANALYZE runs a query, and only a query', async () => {
  const { run, rows, fails } = await newSession();
  await run('CREATE TABLE t AS SELECT id FROM range(77)');
  const [[plan]] = await rows('EXPLAIN ANALYZE SELECT id % 5, count(*) FROM t GROUP BY 1');
  expect(plan).toMatch(/Total Time.* 5 rows.*== Run ==\ntime: .*rows read: 77/is);
  expect(plan).not.toContain('EXCLUDE');
  expect(await fails('EXPLAIN ANALYZE INSERT INTO t VALUES (1)')).toContain('not supported');
});

test("an error names the SQL, and leaves the user's own names alone", async () => {
  const { run, fails } = await newSession();
  await run(`CREATE TABLE t (batchSize INT, vector ARRAY<FLOAT>, s STRING) TBLPROPERTIES ('vector.arrow.fixed-size-list.size' = '2');
    INSERT INTO t VALUES (NULL, array(1, 2), 'a b'); ALTER TABLE t CREATE INDEX w USING fts (s)`);
  const index = 'ALTER TABLE t CREATE INDEX i USING';
  const search = "SELECT * FROM VECTOR_SEARCH('t', array(1, 2),";
  for (const [statement, words] of [
    [`${index} ivf_pq (vector) WITH (num_bits = 5)`, "'num_bits' must be"],
    [`${index} bitmap (s) WITH (rows_per_zone = 5)`, "'rows_per_zone'. Known: replace, train, num_segments"],
    [`${search} lower_bound => 2, upper_bound => 1)`, 'lower_bound is 2, above the upper_bound of 1'],
    [`${search} refine_factor => 0)`, 'refine_factor'],
    [`${search} fast_search => true, bypass_vector_index => true)`, "'bypass_vector_index' cannot be true"],
    ["SELECT * FROM SEARCH('t', 'a b', phrase => true)", 'with_position'],
    ['ALTER TABLE t ADD COLUMNS (s INT)', 'Use ALTER TABLE ... UPDATE COLUMNS'],
  ]) {
    const message = (await fails(statement)).replace(/^\w+: /, '');
    expect(message).toContain(words);
    expect(message).not.toMatch(/\b[a-z]+[A-Z]/);
  }
  expect(await fails('SELECT batch_siz FROM t')).toContain('batchSize');
  expect(await fails('ALTER TABLE t ADD PRIMARY KEY (BATCHSIZE)')).toContain("'batchSize' holds nulls");
});
