import { fileURLToPath } from 'node:url';
import { describeSettings } from '@pennon/core/internal';
import { withSettingsTables } from '@pennon/test-infra';
import { describe, expect, test } from 'vitest';
import { SQL_SETTINGS } from '../src/plan/settings.js';
import { newSession } from './support.js';

const BIG = "CREATE TABLE t AS SELECT id, 'the same text in every row' AS s FROM range(30000)";

/** How many rows a query reads from tables, as opposed to from memory. */
async function rowsRead(run, sql) {
  let read = 0;
  await (await run(sql, { onProgress: ({ rows }) => (read = rows) })).toArrow();
  return read;
}

describe('CACHE TABLE', () => {
  test('reads the table once, and again after any write', async () => {
    const { catalog, session, run, rows } = await newSession();
    await run(BIG);
    await session.cacheTable('t');
    expect(await rowsRead(run, 'SELECT max(s) FROM t WHERE id > 5')).toBe(0);
    await (await catalog.openTable('t')).append([{ id: -1n }]);
    expect(await rowsRead(run, 'SELECT min(id) FROM t')).toBe(30_001);
    expect([await rowsRead(run, 'TABLE t'), await rows('SELECT min(id) FROM t')]).toEqual([0, [[-1n]]]);
    expect(await rows('SELECT count(*), max(_rowaddr) FROM t VERSION AS OF 1')).toEqual([[30_000n, 29_999n]]);
    await session.uncacheTable('t');
    expect(await rowsRead(run, 'SELECT min(id) FROM t')).toBe(30_001);
  });

  test('is not fooled by a table that is made again with the same version', async () => {
    const { catalog, run, rows } = await newSession();
    await run('CREATE TABLE t AS SELECT 1 AS x; CACHE TABLE t');
    await catalog.dropTable('t');
    await catalog.createTable('t', [{ x: 'new' }]);
    expect(await rows('TABLE t')).toEqual([['new']]);
  });

  test('LAZY waits for the first query, and CLEAR CACHE ends it', async () => {
    const { run } = await newSession();
    await run(BIG);
    const reads = [];
    for (const sql of [
      'CACHE LAZY TABLE t',
      'TABLE t',
      'TABLE t',
      'REFRESH TABLE t; TABLE t',
      'CLEAR CACHE; TABLE t',
      'TABLE t',
    ])
      reads.push(await rowsRead(run, sql));
    expect(reads).toEqual([0, 30_000, 0, 30_000, 30_000, 30_000]);
  });

  test('AS SELECT makes a view that follows its tables', async () => {
    const { run, rows, fails } = await newSession();
    await run(`${BIG}; CACHE TABLE total AS SELECT count(*) AS n, array(struct(max(s))) AS nested FROM t`);
    expect(await rowsRead(run, 'TABLE total')).toBe(0);
    expect(await rows('DELETE FROM t WHERE id > 9; SELECT n FROM total')).toEqual([[10n]]);
    expect(await fails('CACHE TABLE broken AS SELECT 1 / 0 AS x')).toMatch(/Division by zero/);
    expect(await rows('UNCACHE TABLE IF EXISTS broken; SHOW VIEWS')).toEqual([['', 'total', true]]);
  });

  test('a running query keeps its rows when the cache is replaced', async () => {
    const { run } = await newSession();
    await run('CREATE TABLE t AS SELECT id FROM range(1000000); CACHE TABLE t');
    let count = 0;
    for await (const { numRows } of await run('TABLE t')) {
      if (count === 0) await run('TRUNCATE TABLE t; TABLE t; UNCACHE TABLE t');
      count += numRows;
    }
    expect(count).toBe(1_000_000);
  });

  test('compressed and batchSize shape what is held', async () => {
    const { session, run, rows } = await newSession();
    const storage = async () =>
      /== Cache of t ==\n(.*)\n(.*)/.exec((await rows('CLEAR CACHE; CACHE TABLE t; EXPLAIN TABLE t'))[0][0]).slice(1);
    await run(BIG);
    expect(await storage()).toEqual(['id: 3 batches, BitPacking', 's: 3 batches, DICT_FSST']);
    session.setConf('spark.sql.inMemoryColumnarStorage.compressed', false);
    await run('SET spark.sql.inMemoryColumnarStorage.batchSize = 4000');
    expect(await storage()).toEqual(['id: 8 batches, Uncompressed', 's: 8 batches, Uncompressed']);
  });
});

test('a joined table under the broadcast threshold is read once, and never stale', async () => {
  const { run, rows } = await newSession();
  await run(
    'CREATE TABLE small AS SELECT 1L AS id; CREATE TABLE large AS SELECT id, uuid() AS u FROM range(5000); SET spark.sql.autoBroadcastJoinThreshold = 10k',
  );
  const join = 'SELECT count(*) FROM large JOIN small USING (id)';
  const plan = async () => (await rows(`EXPLAIN ${join}`))[0][0].match(/: \w+, version.*/g);
  expect(await plan()).toEqual([': large, version 1, streamed', ': small, version 1, held in memory (broadcast)']);
  expect([await rowsRead(run, join), await rowsRead(run, join)]).toEqual([5001, 5000]);
  expect(await rows(`INSERT INTO small VALUES (2); ${join}`)).toEqual([[2n]]);
  await run('SET spark.sql.autoBroadcastJoinThreshold = -1');
  expect([(await plan())[1], await rowsRead(run, join)]).toEqual([': small, version 2, streamed', 5002]);
});

test('the settings that act only on Spark are kept, with a notice', async () => {
  const { session, rows } = await newSession();
  const notices = [];
  const call = { onNotice: (notice) => notices.push(notice) };
  expect(await rows('SET spark.sql.shuffle.partitions=4', call)).toEqual([['spark.sql.shuffle.partitions', '4']]);
  await rows('SET spark.sql.tungsten.enabled=false; SET spark.sql.session.timeZone=UTC', call);
  expect(notices).toEqual(
    ['spark.sql.shuffle.partitions', 'spark.sql.tungsten.enabled'].map(
      (key) => `${key} is kept, but acts only on Spark`,
    ),
  );
  expect(session.getConf('spark.sql.tungsten.enabled')).toBe('false');
});

test('the time zone reads and labels timestamps, and RESET goes back to that of the session', async () => {
  const { run, rows } = await newSession({ conf: { 'spark.sql.session.timeZone': 'Asia/Tokyo' } });
  const noon = "SELECT array(TIMESTAMP '2024-01-01 12:00:00')";
  expect((await run(noon)).schema.fields[0].type.children[0].type.timezone).toBe('Asia/Tokyo');
  expect(await rows(`SET TIME ZONE '-01:00'; ${noon}`)).toEqual([[[new Date('2024-01-01T13:00Z')]]]);
  expect(await rows(`RESET; ${noon}`)).toEqual([[[new Date('2024-01-01T03:00Z')]]]);
});

test('a bad setting is refused by key', async () => {
  const { fails } = await newSession();
  expect(await fails('SET spark.sql.session.timeZone=Mars')).toMatch(/spark.sql.session.timeZone must be a region/);
  expect(await fails('SET spark.sql.shuffle.partition=1')).toMatch(/Did you mean 'spark.sql.shuffle.partitions'/);
  expect(await fails('SET spark.sql.ansi.enabled=false')).toMatch(/not supported/);
  expect(await fails('SET memory_limit=100GB')).toMatch(/'memory_limit' is not supported/);
});

test('the docs list the settings', async () => {
  const page = fileURLToPath(new URL('../../../docs/reference/sql.md', import.meta.url));
  await expect(await withSettingsTables(page, { sql: describeSettings(SQL_SETTINGS) })).toMatchFileSnapshot(page);
});
