import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { newCatalog, newSession, sessionOn, tempFolder } from './support.js';

describe('namespaces', () => {
  test('are created, listed, described, used and dropped', async () => {
    const { run, rows, fails } = await newSession();
    await run(
      "CREATE NAMESPACE shop COMMENT 'sales' WITH PROPERTIES (owner = 'ada'); CREATE DATABASE shop.eu; CREATE SCHEMA IF NOT EXISTS shop",
    );
    expect(await rows('SHOW NAMESPACES')).toEqual([['shop']]);
    expect(await rows("SHOW DATABASES IN shop LIKE '*E*|x'")).toEqual([['shop.eu']]);
    expect(Object.fromEntries(await rows('DESCRIBE NAMESPACE EXTENDED shop'))).toMatchObject({
      Comment: 'sales',
      Properties: '((owner,ada))',
    });
    await run('USE shop; CREATE TABLE t (x INT)');
    expect(await rows('SHOW CURRENT NAMESPACE')).toEqual([['lance', 'shop']]);
    expect(await rows('SHOW TABLES')).toEqual([['shop', 't', false]]);
    expect(await rows('SELECT lance.shop.t.x, shop.t.* FROM t')).toEqual([]);
    expect(await fails('USE nowhere')).toMatch(/^NamespaceNotFound/);
    expect(await fails('DROP NAMESPACE shop')).toMatch(/^NamespaceNotEmpty/);
    expect(await rows('DROP NAMESPACE shop CASCADE; DROP NAMESPACE IF EXISTS shop; SHOW NAMESPACES')).toEqual([]);
  });

  test('one query spans catalogs, and a catalog opens only when it is named', async () => {
    const [hot, cold] = [await newCatalog({ name: 'hot' }), await newCatalog({ name: 'cold' })];
    const unreachable = () => Promise.reject(new Error('opened'));
    const { run, rows, fails } = sessionOn(
      new Map([
        ['hot', hot],
        ['cold', async () => cold],
        ['far', unreachable],
      ]),
    );
    await run(
      'CREATE NAMESPACE cold.db; CREATE TABLE cold.db.t AS SELECT 1 AS x; CREATE TABLE t AS SELECT x + 1 AS y FROM cold.db.t',
    );
    expect(await hot.listTables()).toEqual(['t']);
    expect(await rows('USE cold.db; SELECT * FROM t, hot.t')).toEqual([[1, 2]]);
    expect(await rows('SET CATALOG hot; SHOW CATALOGS')).toEqual([['cold'], ['far'], ['hot']]);
    expect(await fails('ALTER TABLE t RENAME TO cold.db.u')).toMatch(/another catalog is not supported/);
  });
});

describe('tables', () => {
  const WIDE = `CREATE TABLE t (id BIGINT NOT NULL COMMENT 'key', \`a b\` STRUCT<c: ARRAY<DECIMAL(5, 2)>, d: MAP<STRING, DATE>>, v ARRAY<FLOAT>, h ARRAY<FLOAT>, b BINARY, s STRING, at TIMESTAMP)
    USING lance PARTITIONED BY (bucket(4, id)) COMMENT 'all kinds'
    TBLPROPERTIES ('v.arrow.fixed-size-list.size' = 2, 'h.arrow.fixed-size-list.size' = '1', 'h.arrow.float16' = true, 'b.lance.encoding' = 'blob', 's.arrow.large_var_char' = 'true')`;
  const typesOf = async (catalog, name) =>
    (await (await catalog.openTable(name)).schema()).fields.map(({ type }) => String(type));

  test('vector, blob and large-string columns need nothing extra, and a copy keeps them', async () => {
    const { catalog, run, rows, fails } = await newSession();
    await run(WIDE);
    await run(
      "INSERT INTO t VALUES (1, struct(array(1.005), map('k', '2024-01-31')), array(0.5, 1), array(2), X'00FF', 'x', '2024-01-31 10:00:00')",
    );
    await run("UPDATE t SET s = s || 'y'; CREATE TABLE copy AS SELECT * FROM t; INSERT OVERWRITE copy SELECT * FROM t");
    const row = [
      1n,
      { c: ['1.01'], d: new Map([['k', new Date('2024-01-31')]]) },
      [0.5, 1],
      [2],
      new Uint8Array([0, 255]),
      'xy',
      new Date('2024-01-31T10:00Z'),
    ];
    expect(await rows('SELECT * FROM copy')).toEqual([row]);
    expect((await typesOf(catalog, 'copy')).slice(2, 6)).toEqual([
      'FixedSizeList[2]<Float32>',
      'FixedSizeList[1]<Float16>',
      'LargeBinary',
      'LargeUtf8',
    ]);
    expect((await (await catalog.openTable('copy')).scan().toArray())[0].b).toHaveProperty('size');
    expect((await (await catalog.openTable('t')).describe()).sharding).toEqual({ column: 'id', buckets: 4 });
    expect(await fails('INSERT INTO t (id, v) VALUES (2, array(1, 2, 3))')).toMatch(/'v'/);
  });

  test('SHOW CREATE TABLE makes the same table again, and DESCRIBE lists it', async () => {
    const { run, rows } = await newSession();
    const [[statement]] = await rows(`${WIDE}; SHOW CREATE TABLE t`);
    await run(`DROP TABLE t PURGE; ${statement}`);
    expect(await rows('SHOW CREATE TABLE t')).toEqual([[statement]]);
    const described = await rows('DESCRIBE TABLE EXTENDED t');
    expect(described.slice(0, 2)).toEqual([
      ['id', 'bigint', 'key'],
      ['a b', 'struct<c:array<decimal(5,2)>,d:map<string,date>>', null],
    ]);
    expect(Object.fromEntries(described)).toMatchObject({
      'Part 0': 'bucket(4, id)',
      Comment: 'all kinds',
      Provider: 'lance',
    });
    expect(await rows("SHOW TBLPROPERTIES t ('comment')")).toEqual([['comment', 'all kinds']]);
    expect(await rows('DESCRIBE QUERY SELECT id + 0.5 AS x FROM t')).toEqual([['x', 'decimal(22,1)', null]]);
  });

  test('DROP keeps the files and frees the name, and PURGE deletes them', async () => {
    const { catalog, run, rows } = await newSession();
    await run(
      'CREATE NAMESPACE n; CREATE TABLE n.kept AS SELECT 1 AS x; CREATE TABLE n.gone (x INT); CREATE TABLE top AS SELECT 1 AS x',
    );
    const [kept, gone] = await Promise.all(
      ['n.kept', 'n.gone'].map(async (name) => (await catalog.openTable(name)).location),
    );
    await run('DROP TABLE n.kept; DROP TABLE n.gone PURGE; DROP TABLE top; DROP TABLE IF EXISTS top');
    expect([existsSync(kept), existsSync(gone)]).toEqual([true, false]);
    expect(
      await rows('CREATE TABLE n.kept (y INT); CREATE TABLE top (y INT); TABLE n.kept UNION ALL TABLE top'),
    ).toEqual([]);
  });

  test('LOCATION places a new table, or names one that is there', async () => {
    const { catalog, run, rows } = await newSession({ allowPaths: true });
    const folder = join((await catalog.createTable('first', [{ x: 1 }])).location, '..', 'placed');
    await run(
      `CREATE NAMESPACE n; CREATE TABLE n.a LOCATION '${folder}' AS SELECT 7 AS x; DROP TABLE n.a; CREATE TABLE n.b LOCATION '${folder}'`,
    );
    expect(await rows(`SELECT * FROM n.b, lance.\`${folder}\``)).toEqual([[7, 7]]);
  });

  test('a failed CREATE OR REPLACE leaves the table as it was', async () => {
    const { run, rows, fails } = await newSession();
    await run('CREATE TABLE t AS SELECT 1 AS x');
    expect(await fails('CREATE OR REPLACE TABLE t AS SELECT 1 / (id - 300000) AS y FROM range(400000)')).toMatch(
      /Division by zero/,
    );
    expect(await fails('CREATE TABLE u AS SELECT NULL AS x')).toMatch(/'x' has the type void/);
    expect(await fails('CREATE TABLE u AS SELECT 1 AS x, 2 AS X')).toMatch(/given twice/);
    expect(await fails('REPLACE TABLE u (x INT)')).toMatch(/^TableNotFound/);
    expect(await rows('CREATE OR REPLACE TABLE t AS SELECT x + 1 AS y FROM t; TABLE t')).toEqual([[2]]);
  });

  test("ALTER takes Hive's CHANGE, which cannot rename", async () => {
    const { run, rows, fails } = await newSession();
    await run(`CREATE TABLE t (c SMALLINT); INSERT INTO t VALUES (1);
      ALTER TABLE t CHANGE c c INT; ALTER TABLE t CHANGE COLUMN c C INT`);
    expect(await rows('SELECT c, typeof(c) FROM t')).toEqual([[1, 'int']]);
    expect(await fails('ALTER TABLE t CHANGE c d INT')).toMatch(/Use RENAME COLUMN/);
    expect(await fails('ALTER TABLE t ALTER c c INT')).toMatch(/TYPE or DROP NOT NULL/);
    expect(await fails("ALTER TABLE t CHANGE c c INT COMMENT 'x'")).toBe('Unsupported: COMMENT is not supported');
  });

  test('DESCRIBE shows CHAR and VARCHAR as they were last declared', async () => {
    const { run, rows } = await newSession();
    const types = async () => (await rows('DESCRIBE t')).map(([, type]) => type);
    await run(`CREATE TABLE t (a CHARACTER(2), b VARCHAR(3)); ALTER TABLE t ADD COLUMN c VARCHAR(4);
      INSERT INTO t VALUES ('x', 'longer', 'z'); UPDATE t SET c = 'y'; INSERT OVERWRITE t TABLE t`);
    expect(await types()).toEqual(['char(2)', 'varchar(3)', 'varchar(4)']);
    expect((await rows('SHOW CREATE TABLE t'))[0][0]).toContain('b VARCHAR(3),');
    await run('ALTER TABLE t ALTER COLUMN a TYPE STRING; ALTER TABLE t CHANGE B b VARCHAR(9)');
    expect(await types()).toEqual(['string', 'varchar(9)', 'varchar(4)']);
    expect(await rows('SELECT *, typeof(b) FROM t')).toEqual([['x', 'longer', 'y', 'string']]);
  });

  test('a query in parentheses is sorted by a column of the table that it does not select', async () => {
    const { run, rows } = await newSession();
    await run('CREATE TABLE t AS SELECT id, id * 2 AS twice, -id AS down FROM range(10)');
    expect(await rows('(SELECT twice FROM t ORDER BY id LIMIT 3) ORDER BY down')).toEqual([[4n], [2n], [0n]]);
  });

  test('ALTER renames, retypes, adds and drops', async () => {
    const { run, rows, fails } = await newSession();
    await run(`CREATE NAMESPACE n; CREATE TABLE n.t (a INT NOT NULL, s STRUCT<x: INT, y: INT>); INSERT INTO n.t VALUES (1, (2, 3));
      ALTER TABLE n.t RENAME TO u; USE n; ALTER TABLE u RENAME COLUMN s.x TO z; ALTER TABLE u DROP COLUMNS IF EXISTS (s.y, nothing);
      ALTER TABLE u ALTER COLUMN a DROP NOT NULL; ALTER TABLE u ADD COLUMN b DATE; INSERT INTO u (b) VALUES (DEFAULT);
      ALTER TABLE u SET TBLPROPERTIES (k = 'v', other = 1); ALTER TABLE u UNSET TBLPROPERTIES (other)`);
    expect(await rows('TABLE u')).toEqual([
      [1, { z: 2 }, null],
      [null, null, null],
    ]);
    expect(await fails('ALTER TABLE u ALTER COLUMN a TYPE BIGINT; ALTER TABLE u ALTER COLUMN a TYPE INT')).toMatch(
      /from bigint to int/,
    );
    expect(await rows('SHOW TBLPROPERTIES u')).toEqual([['k', 'v']]);
    expect(await fails('ALTER TABLE u ADD COLUMN c INT FIRST')).toBe('Unsupported: FIRST is not supported');
  });

  test('ADD COLUMNS and UPDATE COLUMNS fill from a view, and move no row', async () => {
    const { run, rows, fails } = await newSession();
    await run(`CREATE TABLE t AS SELECT id FROM range(2); INSERT INTO t VALUES (2);
      CREATE TEMPORARY VIEW v AS SELECT _rowaddr, _fragid, id * 10 AS tens, 'x' AS unused FROM t WHERE id > 0; ALTER TABLE t ADD COLUMNS tens FROM v;
      CREATE OR REPLACE TEMP VIEW v AS SELECT _rowaddr, 1.4 AS TENS FROM t WHERE id = 2; ALTER TABLE t UPDATE COLUMNS tens FROM v`);
    expect(await rows('SELECT *, _rowaddr, _fragid FROM t')).toEqual([
      [0n, null, 0n, 0],
      [1n, 10n, 1n, 0],
      [2n, 1n, 1n << 32n, 1],
    ]);
    expect(await fails('CREATE TEMP VIEW w AS SELECT 1 AS y; ALTER TABLE t ADD COLUMNS y FROM w')).toMatch(
      /needs the column _rowaddr/,
    );
  });

  test('old versions are read by number, tag and time', async () => {
    const { catalog, run, rows, fails } = await newSession();
    await run('CREATE TABLE t AS SELECT 1 AS x; INSERT INTO t VALUES (2); TRUNCATE TABLE t');
    await (await catalog.openTable('t')).createTag('two', { version: 2 });
    expect(await rows("SELECT a.x, b.x FROM t VERSION AS OF 1 a, t FOR VERSION AS OF 'two' b ORDER BY 2")).toEqual([
      [1, 1],
      [1, 2],
    ]);
    expect(await rows('SELECT count(*) FROM t TIMESTAMP AS OF current_timestamp() + INTERVAL 1 DAY')).toEqual([[0n]]);
    expect(await fails("SELECT * FROM t TIMESTAMP AS OF '2001-01-01'")).toMatch(/^TableVersionNotFound/);
    expect(await fails('SELECT * FROM t VERSION AS OF 9')).toMatch(/^TableVersionNotFound/);
  });

  test('OPTIMIZE, VACUUM and ANALYZE report what they did', async () => {
    const { catalog, run, rows, fails } = await newSession();
    await run(
      'CREATE TABLE t OPTIONS (max_row_per_file = 2) AS SELECT id FROM range(4); INSERT INTO t WITH (max_row_per_file = 1) VALUES (4), (5)',
    );
    expect(await rows('OPTIMIZE t WITH (target_rows_per_fragment = 100)')).toEqual([[4n, 1n, 4n, 1n]]);
    const [[bytes, versions]] = await rows('VACUUM t WITH (retain_versions = 1)');
    expect([bytes > 0n, versions > 1n, (await (await catalog.openTable('t')).history()).length]).toEqual([
      true,
      true,
      1,
    ]);
    const statistics = async (sql) => Object.fromEntries(await rows(`${sql}; DESCRIBE EXTENDED t`)).Statistics;
    expect(await statistics('ANALYZE TABLE t COMPUTE STATISTICS NOSCAN')).toMatch(/^[1-9]\d+ bytes$/);
    expect(await statistics('ANALYZE TABLE t COMPUTE STATISTICS')).toMatch(/ bytes, 6 rows$/);
    expect(await fails('VACUUM t WITH (retain_version = 1)')).toMatch(/Did you mean 'retain_versions'/);
  });
});

describe('temporary views', () => {
  test('keep their own namespace, follow the views they name, and hide tables', async () => {
    const { run, rows, fails } = await newSession();
    await run(`CREATE NAMESPACE a; CREATE NAMESPACE b; CREATE TABLE a.t AS SELECT 1 AS x; CREATE TABLE b.t AS SELECT 2 AS x;
      USE a; CREATE TEMP VIEW inner(y) AS SELECT x FROM t -- a comment
      ; CREATE TEMP VIEW wrapper AS SELECT * FROM \`inner\`; USE b`);
    expect(await rows('WITH t AS (SELECT 9 AS x) SELECT WRAPPER.y, x FROM wrapper, t')).toEqual([[1, 9]]);
    expect(await rows('CREATE OR REPLACE TEMP VIEW inner AS SELECT x AS y FROM t; TABLE wrapper')).toEqual([[2]]);
    expect(await fails('CREATE OR REPLACE TEMP VIEW inner AS TABLE wrapper')).toMatch(/refers to itself/);
    expect(await fails('CREATE TEMP VIEW wrapper AS SELECT 1')).toMatch(/^TableAlreadyExists/);
    expect(await fails('CREATE TEMP VIEW t AS SELECT 3 AS x; DELETE FROM t')).toMatch(/is a temporary view/);
    expect(await rows('DROP VIEW inner; DROP TABLE t; SHOW VIEWS')).toEqual([['', 'wrapper', true]]);
    expect(await rows('TABLE t')).toEqual([[2]]);
  });
});

describe('vector search', () => {
  test('is a table to select from, with or without an index', async () => {
    const { run, rows, fails } = await newSession();
    await run(
      "CREATE TABLE docs TBLPROPERTIES ('v.arrow.fixed-size-list.size' = 2) AS SELECT int(id) AS id, array(float(id), 0F) AS v FROM range(600)",
    );
    const near = "SELECT id, _distance FROM VECTOR_SEARCH('docs', ?, 2) ORDER BY _distance";
    const params = [new Float32Array([10.25, 0])];
    expect(await rows(near, { params })).toEqual([
      [10, 0.0625],
      [11, 0.5625],
    ]);
    await run(
      "ALTER TABLE docs CREATE INDEX by_v USING ivf_flat (v) WITH (num_partitions = 2, distance_type = 'l2'); ALTER TABLE docs CREATE INDEX by_id USING BTREE (id)",
    );
    expect((await rows('SHOW INDEXES FROM docs')).sort()).toEqual([
      ['by_id', ['id'], 'btree', 1n, 600n, 0n, 0n, 100, 1n, expect.any(BigInt)],
      ['by_v', ['v'], 'ivf_flat', 1n, 600n, 0n, 0n, 100, 1n, expect.any(BigInt)],
    ]);
    const named =
      "VECTOR_SEARCH(table => 'docs', query_vector => (SELECT v FROM docs WHERE id = 5), num_results => 3, filter => 'id > 5', nprobes => 2)";
    expect(await rows(`SELECT sum(d.id), count(*) FROM ${named} s JOIN docs d USING (id)`)).toEqual([[21n, 3n]]);
    expect(await fails("SELECT * FROM VECTOR_SEARCH('docs', array(1, 2, 3))")).toMatch(/^InvalidInput/);
    expect(await rows('ALTER TABLE docs DROP INDEX by_v; SHOW INDEXES IN docs')).toHaveLength(1);
  });
});

describe('files', () => {
  test('are tables where the session allows paths', async () => {
    const file = join(tempFolder(), 'people.csv');
    writeFileSync(file, 'name;age\nAda;36\nBo;\n');
    const { rows } = await newSession({ allowPaths: true });
    expect(await rows(`SELECT age, name FROM csv.\`${file}\``)).toEqual([
      [36n, 'Ada'],
      [null, 'Bo'],
    ]);
    const view = `CREATE TEMP VIEW raw USING csv OPTIONS (path '${file}', header false, inferSchema false, sep ';')`;
    expect(await rows(`${view}; SELECT _c1 FROM raw`)).toEqual([['age'], ['36'], [null]]);
  });
});
