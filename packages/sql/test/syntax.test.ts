import { isPennonError } from '@pennon/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endsStatement, tokenize } from '../src/syntax/lexer.js';
import { parseScript } from '../src/syntax/parse-statement.js';
import { casesOf, TABLES, TOPICS } from './corpus.js';
import { newSession } from './support.js';

const RUNS = Number(process.env.PENNON_FUZZ_RUNS ?? 2000);
const STATEMENTS = [
  "CREATE OR REPLACE TABLE n.t (a INT NOT NULL COMMENT 'x', b MAP<STRING, ARRAY<STRUCT<c: DECIMAL(5, 2)>>>) USING lance PARTITIONED BY (bucket(4, a)) TBLPROPERTIES ('k' = 1)",
  'MERGE INTO t a USING (SELECT 1) s ON a.x = s.x WHEN MATCHED AND x THEN UPDATE SET x = 1 WHEN NOT MATCHED THEN INSERT (x) VALUES (1)',
  'WITH w AS (SELECT 1) INSERT OVERWRITE t (a) SELECT * FROM t VERSION AS OF 1; UPDATE t SET a.b = ? WHERE :c; DELETE FROM t',
  'ALTER TABLE t CREATE INDEX i USING ivf_pq (v) WITH (num_partitions = 2); ALTER TABLE t ADD COLUMNS a, b FROM v; ALTER TABLE t ALTER a TYPE LONG',
  "SET a.b = c; RESET; USE a.b; SHOW TABLES IN a LIKE 'x'; DESCRIBE EXTENDED t; EXPLAIN SELECT 1; CACHE LAZY TABLE t AS SELECT 1; VACUUM t",
];

/** Takes tokens out of one of the seeds, and puts in those of others. */
function mutations(seeds) {
  const tokensOf = (sql) => tokenize(sql).map(({ start, end }) => sql.slice(start, end));
  const words = [...new Set(seeds.flatMap(tokensOf)), "'", '`', '/*', '\\', '\0', '\ud800', '9'.repeat(400)];
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(fc.nat(words.length - 1), { maxLength: 2 }));
  return fc.tuple(fc.nat(seeds.length - 1), fc.array(edit, { minLength: 1, maxLength: 2 })).map(([seed, edits]) => {
    const tokens = tokensOf(seeds[seed]);
    for (const [at, removed, added] of edits)
      tokens.splice(at % tokens.length, removed, ...added.map((word) => words[word]));
    return tokens.join(' ');
  });
}

function expected(error) {
  if (!isPennonError(error) || error.code === 'Internal') throw error;
}
const corpus = TOPICS.flatMap(casesOf).map(({ sql }) => sql);

test.each([
  ['SELECT 1,\n  FROM t', "line 2, column 3: expected an expression, but found 'FROM'"],
  ["SELECT 1;\nSELECT '🙂', 'open", 'line 2, column 13: this quote or comment is never closed'],
  ['SELECT (1', "line 1, column 10: expected ')', but found the end"],
  ['SELEC 1', "line 1, column 1: expected a statement, but found 'SELEC'"],
  ['CREATE TABLE t (a TEXT)', "line 1, column 19: expected a type, but found 'TEXT'"],
  ['SELECT 1 FROM t u v', "line 1, column 19: expected the end of the statement, but found 'v'"],
])('a syntax error has its place: %j', (sql, message) => {
  expect(() => parseScript(sql)).toThrow(`Syntax error at ${message}`);
});

test('nothing runs unless the whole script parses', async () => {
  const { rows, fails } = await newSession();
  expect(await fails('CREATE TABLE t (x INT); SELECT FROM')).toMatch(/Syntax error/);
  expect(await fails('SELECT 1 / 0; CREATE TABLE t (x INT)')).toMatch(/Division by zero/);
  expect(await rows(';; SHOW TABLES; -- the end')).toEqual([]);
});

test('only a semicolon outside quotes and comments ends a statement', () => {
  expect(['a;', 'a; -- b', "'a;", 'a /* ; */', '`;`', 'a; b'].map(endsStatement)).toEqual([
    true,
    true,
    false,
    false,
    false,
    false,
  ]);
});

test('deep and long statements run within the limits, and are refused past them', async () => {
  const { run, rows, fails } = await newSession();
  const shapes = [
    (n) => `SELECT ${'abs('.repeat(n)}1${')'.repeat(n)}`,
    (n) => `SELECT 1${' * 1'.repeat(n)}`,
    (n) => `SELECT ${'- - '.repeat(n / 2)}1`,
    (n) => `${'SELECT * FROM ('.repeat(n / 2)}SELECT 1${')'.repeat(n / 2)}`,
    (n) => `SELECT ${'nullif('.repeat(n / 6)}1${', 2)'.repeat(n / 6)}`,
    (n) => `SELECT ${'('.repeat(n / 2)}1${')'.repeat(n / 2)}`,
  ];
  for (const shape of shapes) {
    expect(await rows(shape(180)), shape(2)).toEqual([[1]]);
    expect(await fails(shape(6000)), shape(2)).toMatch(/more than 200 levels of nesting/);
  }
  const numbers = Array.from({ length: 1000 }, (_, at) => at);
  expect(await rows(numbers.map((n) => `SELECT ${n}`).join(' UNION ALL '))).toHaveLength(1000);
  expect(
    await rows(`FROM range(1000) SELECT id WHERE ${numbers.map((n) => `id = ${n * 2}`).join(' OR ')}`),
  ).toHaveLength(500);
  expect(await fails(`SELECT '${'x'.repeat(8_000_000)}'`)).toMatch(/at most 8000000 characters/);
  expect(await fails(`SELECT 1 AS a0, ${numbers.slice(0, 60).map((n) => `a${n} + a${n} AS a${n + 1}`)}`)).toMatch(
    /too large/,
  );
  await run('CREATE TEMP VIEW v0 AS SELECT 1 AS x');
  expect(await fails('WITH RECURSIVE r(n) AS (TABLE v0 UNION ALL SELECT n FROM r) SELECT count(*) FROM r')).toMatch(
    /more than 100 times/,
  );
});

test('mutated statements parse, or are refused', () => {
  const parses = (sql) => {
    try {
      parseScript(sql);
    } catch (error) {
      expected(error);
    }
  };
  for (const seeds of [STATEMENTS, corpus])
    fc.assert(fc.property(mutations(seeds), parses), { seed: 7, numRuns: RUNS });
});

test('mutated queries run, or are refused', async () => {
  const { run, rows } = await newSession({ memoryLimit: '128MB' });
  for (const [name, query] of TABLES) await run(`CREATE TABLE ${name} AS ${query}`);
  const runs = (sql) => rows(sql).then(() => undefined, expected);
  const bounded = corpus.filter((sql) => !/range|repeat|space|pad|sequence/.test(sql));
  await fc.assert(fc.asyncProperty(mutations(bounded), runs), { seed: 7, numRuns: RUNS, endOnFailure: true });
}, 600_000);
