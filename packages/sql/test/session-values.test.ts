import { DataType } from 'apache-arrow';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { asWallTimes } from '../src/engine.js';
import { newCatalog, sessionOn } from './support.js';

const cleanUps = [];
const later = (cleanUp) => cleanUps.unshift(cleanUp);
const { rows, fails, run } = sessionOn(await newCatalog({}, later), {}, later);
beforeAll(async () => {
  await run(`
    CREATE TABLE people AS SELECT * FROM VALUES (1, 'Ada', 10), (2, 'Bo', 20), (3, 'Cy', 20) AS t(id, name, team);
    CREATE TABLE teams AS SELECT * FROM VALUES (10, 'red'), (20, 'blue') AS t(code, colour)`);
});
afterAll(async () => {
  for (const cleanUp of cleanUps) await cleanUp();
});

test('a variable keeps its exact value and type, even when the time zone changes', async () => {
  const value = `named_struct('a b', array(1.5D, double('nan')), 'm', map('k', TIMESTAMP '2024-03-10 02:30:00.000001Z'),
    'x', X'00FF', 'i', INTERVAL '1 02' DAY TO HOUR, 's', 'it''s \\\\ \\0', 'd', -1.50, 'f', 0.1F, 'n', CAST(NULL AS DATE))`;
  await run(`DECLARE v = ${value}; SET TIME ZONE 'Asia/Tokyo'`);
  expect(await rows('SELECT v, typeof(v), session.v.d')).toEqual(
    await rows(`SELECT ${value}, typeof(${value}), -1.50`),
  );
  await run('RESET');
});

test('a column goes before a variable, and a view sees the latest value', async () => {
  await run(
    'DECLARE id = 99; DECLARE least INT DEFAULT 2; CREATE TEMP VIEW late AS SELECT name FROM people WHERE id >= least',
  );
  await run('CACHE TABLE late');
  expect(await rows('SELECT name FROM people ORDER BY id DESC LIMIT least')).toEqual([['Cy'], ['Bo']]);
  await run('SET VAR least = (SELECT max(id) FROM people)');
  expect(await rows('TABLE late')).toEqual([['Cy']]);
  await run('SET VAR least = DEFAULT; DROP TEMPORARY VARIABLE id');
  expect(await rows('SELECT count(*) FROM late')).toEqual([[2n]]);
});

test('a failed SET VAR changes no variable', async () => {
  await run('DECLARE a, b INT = 1');
  expect(await fails("SET VAR a = 2, b = 'x'")).toMatch(/cannot be cast/);
  expect(await fails('SET VAR (a, b) = (SELECT id, team FROM people)')).toMatch(/more than one row/);
  expect(await rows('SELECT a, b')).toEqual([[1, 1]]);
});

test('variables and functions work in statements that change rows', async () => {
  await run(`CREATE TABLE copy AS TABLE people; DECLARE gone = 1; CREATE TEMP FUNCTION shout(s STRING) RETURN upper(s) || '!';
    DELETE FROM copy WHERE id = gone; UPDATE copy SET name = shout(name) WHERE id = gone + 1; INSERT INTO copy VALUES (gone, shout('x'), 0)`);
  expect(await rows('SELECT name FROM copy ORDER BY id')).toEqual([['X!'], ['BO!'], ['Cy']]);
});

test('IDENTIFIER takes a name and nothing else', async () => {
  const sql = "SELECT IDENTIFIER(:column) FROM IDENTIFIER('peo' || :rest) WHERE id = 1";
  expect(await rows(sql, { params: { column: 'name', rest: 'ple' } })).toEqual([['Ada']]);
  for (const column of ['name FROM people --', '1); DROP TABLE people; SELECT (1', "name'", ''])
    expect(await fails(sql, { params: { column, rest: 'ple' } })).toMatch(/^InvalidInput: IDENTIFIER needs a name/);
  expect(await fails('TABLE IDENTIFIER(?)', { params: ['csv.`/no/such.csv`'] })).toMatch(/^PermissionDenied/);
});

test('EXECUTE IMMEDIATE binds its values, and runs one statement', async () => {
  await run('DECLARE who = "\' OR true --"; DECLARE found BIGINT');
  await run("EXECUTE IMMEDIATE 'SELECT count(*) FROM people WHERE name IN (?, ?)' INTO found USING who, 'Bo'");
  expect(await rows("EXECUTE IMMEDIATE 'SELECT :found + :more' USING found, 1 AS more")).toEqual([[2n]]);
  expect(await fails("EXECUTE IMMEDIATE 'SELECT 1; SELECT 2'")).toMatch(/exactly one statement/);
  expect(await fails("DECLARE again = 'EXECUTE IMMEDIATE again'; EXECUTE IMMEDIATE again")).toMatch(/another/);
});

test("a function's names are its own, whatever is in sight where it is called", async () => {
  await run(
    'CREATE TEMP FUNCTION colour_of(id INT, shift INT DEFAULT 0) RETURN SELECT max(colour) FROM teams WHERE code = colour_of.id + shift',
  );
  await run(
    "CREATE TEMP FUNCTION is_blue(id INT) RETURN EXISTS (SELECT 1 FROM teams WHERE code = id AND colour = 'blue')",
  );
  expect(
    await rows("WITH teams AS (SELECT 10 code, 'no' colour) SELECT colour_of(10), colour_of(shift => 19, id => 1)"),
  ).toEqual([['red', 'blue']]);
  expect(await rows('SELECT name FROM people WHERE is_blue(team) ORDER BY 1')).toEqual([['Bo'], ['Cy']]);
  await run(
    'CREATE TEMP FUNCTION members(t INT) RETURNS TABLE (who STRING) RETURN SELECT name FROM people WHERE team = t',
  );
  expect(await rows('SELECT colour, who FROM teams, LATERAL members(code) ORDER BY who')).toEqual([
    ['red', 'Ada'],
    ['blue', 'Bo'],
    ['blue', 'Cy'],
  ]);
});

test('functions cannot call themselves, or grow without bound', async () => {
  await run('CREATE TEMP FUNCTION f0(x INT) RETURN x; CREATE TEMP FUNCTION f1(x INT) RETURN f0(x) + 1');
  expect(await fails('CREATE OR REPLACE TEMP FUNCTION f0(x INT) RETURN f1(x)')).toMatch(/calls itself/);
  expect(await rows('SELECT f1(1)')).toEqual([[2]]);
  expect(await fails(`SELECT ${'f1(1), '.repeat(1001)}1`)).toMatch(/2000 times at most/);
  expect(await fails('CREATE FUNCTION g() RETURN 1')).toMatch(/^Unsupported.*TEMPORARY/);
});

test('a seed gives the same sample each time', async () => {
  const sample = (seed) =>
    rows(`SELECT id FROM (SELECT * FROM range(5000)) TABLESAMPLE (10 PERCENT) REPEATABLE (${seed})`);
  const first = await sample(1);
  expect(Math.abs(first.length - 500)).toBeLessThan(80);
  expect(await sample(1)).toEqual(first);
  expect(await sample(2)).not.toEqual(first);
});

test('a year-month interval is a number of months in a result, and no table takes it', async () => {
  const sql = "SELECT INTERVAL '1-2' YEAR TO MONTH AS span";
  const table = await (await run(sql)).toArrow();
  expect(DataType.isInterval(table.schema.fields[0].type)).toBe(true);
  expect(await rows(sql)).toEqual([[14]]);
  expect(DataType.isInt(asWallTimes(await run(sql)).schema.fields[0].type)).toBe(true);
  for (const statement of [`CREATE TABLE spans AS ${sql}`, 'CREATE TABLE spans (span INTERVAL YEAR)'])
    expect(await fails(statement)).toMatch(/^Unsupported.*interval/i);
});

test('a recursion that keeps growing fails, unless the query has a LIMIT', async () => {
  const sql =
    'WITH RECURSIVE r(n) AS (SELECT 1 FROM range(600000) UNION ALL SELECT n + 1 FROM r WHERE n < 3) SELECT count(*) FROM r';
  expect(await fails(sql)).toMatch(/more than 1000000 rows/);
  expect(await rows(`${sql} LIMIT ALL`)).toEqual([[1_800_000n]]);
});
