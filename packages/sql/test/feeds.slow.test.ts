// Large tables reach DuckDB in compact forms, and without the rows that a join has no key for. A cached table goes
// neither way, so the same query over cached copies has the true answer.
import { workOf } from '@pennon/core/internal';
import * as arrow from 'apache-arrow';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { newCatalog, sessionOn } from './support.js';

const FACTS = 70_000;
const cleanUps = [];
const later = (cleanUp) => cleanUps.unshift(cleanUp);
afterAll(async () => {
  for (const cleanUp of cleanUps) await cleanUp();
});

const catalog = await newCatalog({}, later);
const [streamed, broadcast, cached] = [-1, 20_000, -1].map((size) =>
  sessionOn(catalog, { conf: { autoBroadcastJoinThreshold: size } }, later),
);

beforeAll(async () => {
  await streamed.run(`
    CREATE TABLE facts AS SELECT id, IF(id % 97 = 0, NULL, id * 7919 % 2000 - 1000) AS item, 'shop number ' || id % 300 AS shop,
      date_add(DATE '2020-01-01', int(id % 700)) AS day, id % 2000 * 4294967296 AS wide, CAST(id / 100 AS DECIMAL(15, 2)) AS price
    FROM range(${FACTS});
    DELETE FROM facts WHERE id % 1001 < 3;
    CREATE TABLE items AS SELECT IF(id = 5, NULL, int(id)) AS item, smallint(id % 40) AS kind, (id + 1000) * 4294967296 AS wide FROM range(-1000, 1000);
    CREATE TABLE kinds AS SELECT id AS kind, 'k' || id AS name, 'shop number ' || id AS shop, date_add(DATE '2020-01-01', int(id)) AS day FROM range(40)`);
  await cached.run('CACHE TABLE facts; CACHE TABLE items; CACHE TABLE kinds');
}, 120_000);

async function answerAndRowsRead({ rows }, sql) {
  let read = 0;
  const onProgress = (progress) => {
    read = progress.rows;
  };
  return [(await rows(sql, { onProgress })).map(String).sort(), read];
}

const SUMS = 'count(*), sum(f.id), sum(f.price)';

test.each([
  `SELECT ${SUMS} FROM facts f, items i WHERE f.item = i.item AND i.kind IN (5, -7)`,
  `SELECT ${SUMS} FROM facts f JOIN items i ON i.wide = f.wide JOIN kinds k ON k.kind = i.kind WHERE name = 'k3'`,
  `SELECT ${SUMS} FROM facts f JOIN items USING (item) JOIN kinds USING (kind) WHERE name = 'k3'`,
  `SELECT ${SUMS} FROM facts f JOIN kinds USING (shop) WHERE kind < 3`,
  `SELECT ${SUMS} FROM (SELECT day AS d, id, price FROM facts) f LEFT SEMI JOIN kinds ON d = day AND kind > 30`,
  `SELECT ${SUMS} FROM kinds k LEFT JOIN facts f ON k.kind = f.item WHERE k.kind < 9`,
  `SELECT ${SUMS} FROM facts f WHERE item IN (SELECT item FROM items WHERE kind = 5)`,
  `SELECT ${SUMS} FROM facts f WHERE EXISTS (SELECT 1 FROM items i WHERE i.item = f.item AND kind = 2)`,
  `SELECT ${SUMS} FROM facts f, items i WHERE (f.item = i.item AND kind = 1) OR (i.item = f.item AND kind = 2 AND id > 9)`,
  'SELECT item FROM items i WHERE kind = 5 AND NOT EXISTS (SELECT 1 FROM facts f WHERE f.item = i.item AND id < 1000)',
  'SELECT kind FROM kinds WHERE kind < 20 AND 34 < (SELECT count(*) FROM facts WHERE item = kind)',
  `SELECT ${SUMS} FROM facts f JOIN items i USING (item) WHERE kind = 99`,
])('the keys of a join spare most rows: %s', async (sql) => {
  const [expected] = await answerAndRowsRead(cached, sql);
  for (const session of [streamed, broadcast]) {
    const [answer, read] = await answerAndRowsRead(session, sql);
    expect(answer).toEqual(expected);
    expect(read).toBeLessThan(FACTS / 8);
  }
});

test.each([
  `SELECT ${SUMS} FROM facts f LEFT JOIN items i ON f.item = i.item AND kind = 5`,
  `SELECT ${SUMS} FROM (SELECT * FROM items WHERE kind = 5) i FULL JOIN facts f ON f.item = i.item`,
  `SELECT ${SUMS} FROM facts f ANTI JOIN items i ON f.item = i.item AND kind = 5`,
  `SELECT ${SUMS} FROM facts f JOIN items i ON f.item <=> i.item WHERE kind = 5`,
  `SELECT ${SUMS} FROM facts f JOIN items i ON f.item = i.item OR f.id = 77 WHERE kind = 5`,
  `SELECT ${SUMS} FROM facts f WHERE item NOT IN (SELECT item FROM items WHERE kind = 6)`,
  `SELECT ${SUMS} FROM facts f WHERE id < 50 OR item IN (SELECT item FROM items WHERE kind = 6)`,
  `SELECT ${SUMS} FROM facts f WHERE EXISTS (SELECT count(*) FROM items i WHERE i.item = f.item AND kind = 2)`,
  `SELECT ${SUMS} FROM (SELECT * FROM facts ORDER BY id LIMIT 5000) f JOIN items i USING (item) WHERE kind = 5`,
  `SELECT ${SUMS} FROM facts f JOIN (SELECT item + 1 AS item FROM items WHERE kind = 5) USING (item)`,
  'SELECT sum(n) FROM (SELECT item, rank() OVER (ORDER BY id) AS n FROM facts) JOIN items USING (item) WHERE kind = 5',
  'SELECT item FROM items WHERE kind = 5 AND 30 < (SELECT count(*) FROM facts WHERE id = item)',
  'SELECT kind FROM kinds WHERE kind = 5 AND 1 < (SELECT count(*) FROM facts, (SELECT 6L AS kind) WHERE item = kind)',
  "SELECT item FROM items i JOIN kinds USING (kind) WHERE name = 'k2' AND 99 / (SELECT count(*) FROM facts f WHERE f.wide = i.wide) > 2.9",
  `WITH f AS (SELECT * FROM facts) SELECT ${SUMS}, (SELECT count(*) FROM f) FROM f JOIN items USING (item) WHERE kind = 5`,
])('rows that matter without a partner are kept: %s', async (sql) => {
  expect((await answerAndRowsRead(streamed, sql))[0]).toEqual((await answerAndRowsRead(cached, sql))[0]);
});

test.each([false, true])('columns of few values keep every value and null; on workers: %s', async (onWorkers) => {
  const columns = [
    [new arrow.Utf8(), (n) => ['', 'é', 'twelve bytes', 'thirteen byte', `a long text, number ${n}`][n % 5]],
    [new arrow.LargeUtf8(), (n) => `${'x'.repeat(200)}${n}`],
    [new arrow.Binary(), (n) => Uint8Array.of(255, n % 7, 0)],
    [new arrow.Decimal(1, 4, 128), (n) => `${n - 100}.5`],
    [new arrow.Decimal(2, 9, 128), (n) => `${n - 100}.25`],
    [new arrow.Decimal(2, 18, 128), (n) => `${(n - 100) * 1e12}.25`],
    [new arrow.Decimal(2, 30, 128), (n) => `-${n + 1}00000000000000000000.25`],
    [new arrow.Int64(), (n) => BigInt(n - 100) << 40n],
    [new arrow.Uint32(), (n) => 4e9 + n],
    [new arrow.Float64(), (n) => n / 3],
    [new arrow.TimestampMillisecond('UTC'), (n) => new Date(n * 1e9)],
    [new arrow.Bool(), (n) => n % 3 === 0],
  ];
  const fields = columns.map(([type], at) => new arrow.Field(`c${at}`, type, true));
  const schema = new arrow.Schema([new arrow.Field('id', new arrow.Int32()), ...fields]);
  const rowOf = (id) => {
    const n = (id * 31) % (id < 12_000 ? 200 : 300);
    return { id, ...Object.fromEntries(columns.map(([, make], at) => [`c${at}`, n === at ? null : make(n)])) };
  };
  const name = `few_${onWorkers}`;
  await catalog.createTable(
    name,
    Array.from({ length: 24_000 }, (_, id) => rowOf(id)),
    { schema, maxRowsPerFile: 12_000 },
  );
  const prefersWorkers = vi.spyOn(workOf(catalog), 'prefersWorkers').mockReturnValue(onWorkers);
  for (const where of ['true', 'id % 2 = 0', "c0 != 'é'", 'c7 > 0', 'id IN (7, 20000)']) {
    const query = `SELECT count(*), ${fields.map((field) => `sum(hash(id, ${field.name}))`)} FROM`;
    // A limit makes it an ordinary scan.
    expect(await streamed.rows(`${query} ${name} WHERE ${where}`), where).toEqual(
      await streamed.rows(`${query} (SELECT * FROM ${name} LIMIT 99999) WHERE ${where}`),
    );
  }
  prefersWorkers.mockRestore();
});

test('a count of a whole table reads nothing', async () => {
  const count = String(FACTS - 3 * 70);
  expect(await answerAndRowsRead(streamed, 'SELECT count(*), count(1) AS n FROM facts')).toEqual([
    [`${count},${count}`],
    0,
  ]);
  expect(await answerAndRowsRead(streamed, 'SELECT (SELECT count(*) FROM facts VERSION AS OF 1) - 1')).toEqual([
    ['69999'],
    0,
  ]);
  expect(
    await streamed.rows('SELECT count(NULL), count(*) FILTER (WHERE id = 5), count(item) < count(*) FROM facts'),
  ).toEqual([[0n, 1n, true]]);
});

test('tests of text and of lists mean the same in the scan as in the engine', async () => {
  await streamed.run(`CREATE TABLE lists AS SELECT * FROM VALUES (1, 'a%b', array('x', NULL), array(1Y, 2Y)), (2, 'A_b\\\\', array('y'), array(NULL)),
    (3, NULL, NULL, NULL), (4, '', array(), array()), (5, "it's", array("'", ''), array(-128Y)) AS t(id, s, tags, numbers)`);
  await cached.run('CACHE TABLE lists');
  for (const condition of [
    ...['%', '_', '\\\\', '', "'"].flatMap((text) =>
      ['contains', 'startswith', 'endswith'].map((name) => `${name}(s, "${text}")`),
    ),
    ...["'x'", "'y'", '"\'"', "''"].flatMap((item) => [
      `array_contains(tags, ${item})`,
      `arrays_overlap(tags, array('z', ${item}))`,
    ]),
    ...['1', '-128', '384', '9999999999'].flatMap((item) => [
      `array_contains(numbers, ${item})`,
      `arrays_overlap(numbers, array(${item}))`,
    ]),
  ]) {
    const sql = `SELECT id FROM lists WHERE ${condition} UNION ALL SELECT -id FROM lists WHERE NOT (${condition}) ORDER BY 1`;
    expect(await streamed.rows(sql), condition).toEqual(await cached.rows(sql));
  }
  expect(
    (await streamed.rows("EXPLAIN SELECT id FROM lists WHERE array_contains(tags, 'x') OR contains(s, 'y')"))[0][0],
  ).toContain("filter: (array_has(`tags`, 'x') OR contains(`s`, 'y'))");
});
