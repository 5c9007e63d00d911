import { openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { Field, Int32, makeData, RecordBatch, Schema, Struct, TimestampNanosecond } from 'apache-arrow';
import { expect, onTestFinished, test } from 'vitest';
import { newSession, sessionOn, tempFolder } from './support.js';

const TARGET = "CREATE TABLE t AS SELECT * FROM VALUES (1, 'a', 10), (2, 'b', 20), (3, NULL, 30) AS v(id, name, n)";
const ALL = 'SELECT * FROM t ORDER BY id';

test('INSERT is one commit, by position, by list or by name, and checks its types', async () => {
  const { run, rows, fails } = await newSession();
  await run('CREATE TABLE t (id INT NOT NULL, s STRUCT<a: INT, b: STRING>)');
  expect((await run('INSERT INTO t SELECT id, NULL FROM range(10, 100010)')).change).toEqual({
    version: 2,
    inserted: 100_000,
  });
  await run(
    "INSERT OVERWRITE TABLE t VALUES (1.9, (1, 2)); WITH w AS (SELECT named_struct('b', 'x', 'a', 5) AS S, 2 AS id) INSERT INTO t BY NAME TABLE w",
  );
  expect(await rows(ALL)).toEqual([
    [1, { a: 1, b: '2' }],
    [2, { a: 5, b: 'x' }],
  ]);
  expect(await fails("INSERT INTO t (id) VALUES ('3')")).toMatch(/'id' is int, and cannot take a value of type string/);
  expect(await fails('INSERT INTO t (id, ID) VALUES (1, 2)')).toMatch(/given twice/);
  expect(await fails('INSERT INTO t (s) VALUES (NULL)')).toMatch(/'id'.*null/);
  expect(await fails('INSERT INTO t (id) SELECT if(id < 900000, id, id * id) FROM range(1000000)')).toMatch(
    /out of range/,
  );
  expect(await rows('INSERT OVERWRITE t SELECT * FROM t WHERE false; TABLE t')).toEqual([]);
  expect(await fails('INSERT INTO t VALUES (NULL, NULL)')).toMatch(/null/);
});

test('UPDATE and DELETE take aliases, subqueries and fields of structs', async () => {
  const { run, rows, fails } = await newSession();
  await run(`${TARGET}; CREATE TABLE s AS SELECT 2 AS id, named_struct('x', 1, 'y', named_struct('z', 2)) AS p`);
  const update = await run(
    'UPDATE t AS a SET a.n = (SELECT max(n) FROM t) + n WHERE EXISTS (SELECT 1 FROM s WHERE s.id = a.id)',
  );
  expect(update.change).toEqual({ version: 2, inserted: 0, updated: 1, deleted: 0 });
  await run("DELETE FROM t WHERE name != 'b'; DELETE FROM t WHERE false");
  expect(await rows(ALL)).toEqual([
    [2, 'b', 50],
    [3, null, 30],
  ]);
  expect(await rows('UPDATE s SET p.y.z = p.x + 6; SELECT p FROM s')).toEqual([[{ x: 1, y: { z: 7 } }]]);
  expect(await fails('UPDATE t SET n = 1, N = 2')).toMatch(/set twice/);
  expect(await fails('UPDATE t SET n = max(n)')).toMatch(/^InvalidInput/);
  expect(await fails('DELETE FROM t WHERE "name" != \'b\'')).toMatch(/"name" is a string/);
  expect(await rows('DELETE FROM t; TABLE t')).toEqual([]);
});

test('UPDATE leaves the other columns exactly as they were stored', async () => {
  const { catalog, run } = await newSession();
  const fields = [new Field('id', new Int32()), new Field('at', new TimestampNanosecond())];
  const children = [
    makeData({ type: fields[0].type, data: Int32Array.of(1) }),
    makeData({ type: fields[1].type, data: BigInt64Array.of(123_456_789n) }),
  ];
  const table = await catalog.createTable(
    't',
    new RecordBatch(new Schema(fields), makeData({ type: new Struct(fields), children })),
  );
  await run('UPDATE t SET id = 2');
  expect(await table.scan({ lossless: true }).toArray()).toEqual([
    { id: 2, at: expect.stringContaining('.123456789') },
  ]);
});

test('MERGE applies the first clause that holds, of each of the three kinds', async () => {
  const { run, rows } = await newSession();
  const { change } = await run(`${TARGET}; INSERT INTO t VALUES (4, 'd', 40), (5, 'e', 50);
    MERGE INTO t USING VALUES (1, 'x', 0), (2, 'y', 1), (3, 'z', 2), (8, 'new', 8), (9, 'no', -1) AS s(id, name, n) ON t.id = s.id
    WHEN MATCHED AND s.n = 0 THEN UPDATE SET *
    WHEN MATCHED AND s.n < 2 THEN UPDATE SET n = t.n / s.n + 1
    WHEN NOT MATCHED AND n > 0 THEN INSERT (id, name) VALUES (id, upper(name))
    WHEN NOT MATCHED BY SOURCE AND n > 40 THEN DELETE
    WHEN NOT MATCHED BY SOURCE THEN UPDATE SET name = 'old'`);
  expect(change).toEqual({ version: 3, inserted: 1, updated: 3, deleted: 1 });
  expect(await rows(ALL)).toEqual([
    [1, 'x', 0],
    [2, 'b', 21],
    [3, null, 30],
    [4, 'old', 40],
    [8, 'NEW', null],
  ]);
});

test('MERGE refuses a row that matches twice, unless it can only be deleted', async () => {
  const { run, rows, fails } = await newSession();
  const merge = 'MERGE INTO t USING (VALUES (1), (1)) s(id) ON t.id = s.id WHEN MATCHED';
  await run(TARGET);
  expect(await fails(`${merge} AND false THEN DELETE`)).toMatch(/several rows of the source/);
  expect(await rows(`${merge} THEN DELETE; SELECT count(*) FROM t`)).toEqual([[2n]]);
});

test('MERGE reads a random source once', async () => {
  const { run, rows } = await newSession();
  await run(`CREATE TABLE t AS SELECT id, 0 AS n FROM range(0, 2000, 2);
    MERGE INTO t USING (SELECT id * 2 + if(rand() < 0.5, 1, 0) AS id, 1 AS n FROM range(1000)) s ON t.id = s.id
    WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *`);
  expect(await rows('SELECT sum(n), count(DISTINCT id DIV 2) FILTER (WHERE n = 1) FROM t')).toEqual([[1000n, 1000n]]);
});

test('writers that race lose no update and insert no key twice', async () => {
  const root = tempFolder();
  const catalogs = await Promise.all([1, 2, 3].map(() => openCatalog({ impl: dir, root, syncWrites: false })));
  onTestFinished(() => Promise.all(catalogs.map((catalog) => catalog.close())));
  const sessions = catalogs.map((catalog) => sessionOn(catalog));
  await sessions[0].run('CREATE TABLE t (id BIGINT, n INT)');
  const upsert =
    'MERGE INTO t USING range(20) s ON t.id = s.id WHEN MATCHED THEN UPDATE SET n = n + 1 WHEN NOT MATCHED THEN INSERT (id, n) VALUES (id, 1)';
  await Promise.all(sessions.flatMap(({ run }) => [run(upsert), run(upsert)]));
  expect(await sessions[0].rows('SELECT count(*), min(n), max(n) FROM t')).toEqual([[20n, 6, 6]]);
});
