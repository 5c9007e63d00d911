import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { newSession, tempFolder } from './support.js';

const ENDLESS = 'SELECT sum(a.id * b.id % 7) FROM range(1000000) a, range(10000000) b';

describe('tables in DuckDB', () => {
  test("every stored type has one of Spark's", async () => {
    const { catalog, rows } = await newSession();
    const list = (type) => new arrow.Field('item', type, true);
    const columns = [
      [new arrow.Uint8(), 255, 'smallint', 255],
      [new arrow.Uint32(), 2 ** 32 - 1, 'bigint', 2n ** 32n - 1n],
      [new arrow.Uint64(), 2n ** 64n - 1n, 'decimal(20,0)', '18446744073709551615'],
      [new arrow.Float16(), 1.5, 'float', 1.5],
      [new arrow.Decimal(1, 3, 128), '-12.5', 'decimal(3,1)', '-12.5'],
      [new arrow.Decimal(2, 30, 256), '-1.25', 'decimal(30,2)', '-1.25'],
      [new arrow.Decimal(2, 60, 256), '1.25', 'string', '1.25'],
      [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16()), 'x', 'string', 'x'],
      [new arrow.FixedSizeBinary(2), Uint8Array.of(1, 2), 'binary', Uint8Array.of(1, 2)],
      [new arrow.DateMillisecond(), new Date('1960-01-02'), 'date', new Date('1960-01-02')],
      [new arrow.TimestampSecond('Europe/Oslo'), new Date(5000), 'timestamp', new Date(5000)],
      [new arrow.TimestampNanosecond(), new Date(-1), 'timestamp_ntz', new Date(-1)],
      [new arrow.TimeSecond(), '01:02:03', 'string', '01:02:03'],
      [new arrow.LargeList(list(new arrow.Bool())), [true, null], 'array<boolean>', [true, null]],
      [new arrow.FixedSizeList(2, list(new arrow.Float64())), [1, 2], 'array<double>', [1, 2]],
      [new arrow.Null(), null, 'void', null],
    ];
    const schema = new arrow.Schema(columns.map(([type], at) => new arrow.Field(`c${at}`, type, true)));
    await catalog.createTable('t', [{}, Object.fromEntries(columns.map(([, value], at) => [`c${at}`, value]))], {
      schema,
    });
    expect((await rows('DESCRIBE t')).map(([, type]) => type)).toEqual(columns.map((column) => column[2]));
    const stored = [columns.map(() => null), columns.map((column) => column[3])];
    expect(await rows('INSERT INTO t TABLE t; TABLE t')).toEqual([...stored, ...stored]);
  });

  test('strings, nulls and nesting survive the edges of chunks and batches, in both directions', async () => {
    const { catalog, run } = await newSession();
    const text = (id) =>
      id % 11 === 0 ? null : 'é🙂abcdefghijklmnopqrstuvw'.slice(0, 3 + (id % 23)).slice(id % 5 === 0 ? 3 : 0);
    const item = (id) =>
      id % 7 === 0 ? null : { s: text(id + 1), flag: id % 3 === 0, n: id % 13 === 0 ? null : [id, -id] };
    const given = Array.from({ length: 9001 }, (_, id) => ({
      id,
      s: text(id),
      one: item(id),
      many: id % 17 === 0 ? null : Array.from({ length: id % 4 }, (_, at) => item(id + at)),
    }));
    await catalog.createTable('t', given, { maxRowsPerFile: 4099 });
    expect(await (await run('TABLE t')).toArray()).toEqual(given);
    expect(await (await run('SELECT * FROM t WHERE id % 3 = 1 ORDER BY -id')).toArray()).toEqual(
      given.filter(({ id }) => id % 3 === 1).reverse(),
    );
    const [{ n }] = await (
      await run(
        'SELECT count(*) AS n FROM t WHERE array_distinct(array(one, one))[0] <=> one AND from_json(to_json(array(s)), "ARRAY<STRING>")[0] <=> s',
      )
    ).toArray();
    expect(n).toBe(9001n);
  });

  test('a result stays at its version, and a second reading gives it again', async () => {
    const { run } = await newSession();
    const result = await run('CREATE TABLE t AS SELECT 1 AS x; SELECT a.x, b.x FROM t a, t b');
    await run('UPDATE t SET x = 2');
    for (const _ of [1, 2]) expect(await result.toArray()).toEqual([{ x: 1, x_2: 1 }]);
  });

  test('only the columns and rows that a query needs are read from the store', async () => {
    const { catalog, run, rows } = await newSession();
    await run(
      'CREATE TABLE t AS SELECT int(id) AS id, sha2(string(id), 512) || md5(string(id)) AS s FROM range(100000)',
    );
    const bytesFor = async (sql) => {
      const before = catalog.usage().bytesRead;
      await rows(sql);
      return catalog.usage().bytesRead - before;
    };
    const all = await bytesFor('SELECT max(s) FROM t');
    expect(all).toBeGreaterThan(5_000_000);
    expect(await bytesFor('SELECT count(*) FROM t')).toBe(0);
    const many = 'SELECT count(*) FROM t WHERE id >= 10000';
    expect([await rows(many), (await rows(`EXPLAIN ${many}`))[0][0]]).toEqual([
      [[90_000n]],
      expect.stringContaining('its filter runs in DuckDB'),
    ]);
    for (const sql of [
      'SELECT max(id) FROM (SELECT * FROM t)',
      'SELECT s FROM t WHERE id IN (5, 70000)',
      'SELECT * FROM t LIMIT 3',
      'SELECT s FROM (SELECT * FROM t) WHERE id = 5',
    ])
      expect(await bytesFor(sql), sql).toBeLessThan(all / 20);
    expect((await rows('EXPLAIN SELECT s FROM t WHERE id < 5 AND s LIKE "a%" LIMIT 1'))[0][0]).toContain(
      "filter: `id` < 5 AND `s` LIKE 'a%'\n  limit: 1",
    );
  });

  test("a failure in mid-stream is an error, and a table's keeps its code", async () => {
    const { catalog, run, fails } = await newSession();
    expect(await fails('SELECT assert_true(id < 1500000, "too far"), id FROM range(2000000)')).toBe(
      'InvalidInput: too far',
    );
    const result = await run('CREATE TABLE t AS SELECT 1 AS x; TABLE t');
    await catalog.dropTable('t');
    await expect(result.toArray()).rejects.toMatchObject({ code: expect.stringMatching(/^Table/) });
  });
});

describe('running queries', () => {
  test('a signal, an early exit and close each stop one', async () => {
    const { session, run, rows, fails } = await newSession();
    await run('CREATE TABLE t AS SELECT id FROM range(1000000)');
    const controller = new AbortController();
    const call = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(await fails('SELECT count(*) FROM t a, t b WHERE a.id % 7 < b.id % 5', call)).toMatch(/^Aborted/);
    expect(await fails(ENDLESS, { signal: AbortSignal.timeout(100) })).toMatch(/^Aborted/);
    for await (const _ of await run('SELECT * FROM t, range(1000000)')) break;
    expect(await rows('SELECT count(*) FROM t')).toEqual([[1_000_000n]]);
    const [paused, endless] = [(await run('SELECT * FROM t, range(1000)'))[Symbol.asyncIterator](), fails(ENDLESS)];
    await paused.next();
    await session.close();
    expect(await endless).toMatch(/^Closed/);
    await expect(paused.next()).rejects.toMatchObject({ code: 'Closed' });
    expect(await fails('SELECT 1')).toMatch(/^Closed/);
  });

  test("more of them than Node's pool has threads all finish", async () => {
    const sessions = await Promise.all([1, 2].map(() => newSession()));
    await Promise.all(sessions.map(({ run }) => run('CREATE TABLE t AS SELECT id FROM range(200000)')));
    const all = sessions.flatMap(({ rows }) =>
      Array.from({ length: 6 }, (_, at) =>
        rows(`INSERT INTO t SELECT -1 FROM t WHERE id + 0 = ${at}; SELECT max(id) FROM t`),
      ),
    );
    expect(new Set((await Promise.all(all)).flat(2))).toEqual(new Set([199_999n]));
  });

  test('past memoryLimit they spill to tempDirectory, and past spillLimit they fail', async () => {
    const sort =
      'SELECT max(n) FROM (SELECT row_number() OVER (ORDER BY concat(id, space(200))) AS n FROM range(300000))';
    const limits = { memoryLimit: '48MB', threads: 1, tempDirectory: tempFolder() };
    const [spilling, strict] = [await newSession(limits), await newSession({ ...limits, spillLimit: 0 })];
    expect(await spilling.rows(sort)).toEqual([[300_000]]);
    expect(await strict.fails(sort)).toMatch(
      /^ResourceExhausted: The query needs more than its memoryLimit or spillLimit/,
    );
    expect(await strict.rows('SELECT 1')).toEqual([[1]]);
    expect(readdirSync(limits.tempDirectory)).toHaveLength(2);
    await Promise.all([spilling, strict].map(({ session }) => session.close()));
    expect(readdirSync(limits.tempDirectory)).toEqual([]);
  });

  test('with one thread, even a large table is read in order', async () => {
    const { rows } = await newSession({ threads: 1 });
    expect(
      await rows(
        'CREATE TABLE t AS SELECT id FROM range(300000); SELECT collect_list(id) = sequence(0L, 299999L) FROM t',
      ),
    ).toEqual([[true]]);
  });

  // PENNON_SQL_TABLE_MB=2048 is the full run.
  test('an aggregate streams its table, and a session that is left open lets the process end', async () => {
    const megabytes = Number(process.env.PENNON_SQL_TABLE_MB ?? 64);
    const { catalog } = await newSession();
    const values = Float64Array.from({ length: 1 << 17 }, (_, at) => Math.sin(at));
    const table = await catalog.createTable(
      't',
      new Array(megabytes / 2).fill(arrow.tableFromArrays({ a: values, b: values }).batches[0]),
    );
    const program = `
      import { openCatalog } from '@pennon/core';
      import { openSql } from '@pennon/sql';
      const session = openSql(await openCatalog({ impl: await import('@pennon/namespace-dir'), root: process.argv[1] }));
      const rows = await (await session.sql('SELECT count(*) AS n, sum(b) FROM t GROUP BY floor(a * 100)')).toArray();
      const { readFileSync } = await import('node:fs');
      const peakOf = (pid) => /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/' + pid + '/status', 'utf8'))[1] / 1024;
      const [engine] = readFileSync('/proc/thread-self/children', 'utf8').split(' ');
      console.log(rows.reduce((sum, { n }) => sum + Number(n), 0), peakOf('self') + peakOf(engine));`;
    const options = { cwd: new URL('..', import.meta.url), env: { ...process.env, TMPDIR: tempFolder() } };
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--input-type=module', '-e', program, `${table.location}/..`],
      options,
    );
    const [rows, peakMegabytes] = stdout.split(' ').map(Number);
    if (process.env.PENNON_SQL_TABLE_MB) console.log({ peakMegabytes });
    expect(rows).toBe(megabytes * 65_536);
    expect(peakMegabytes).toBeLessThan(600);
  }, 600_000);
});

describe("a tenant's SQL", () => {
  test('reaches no path unless the session allows it', async () => {
    const { fails } = await newSession();
    const folder = tempFolder();
    for (const sql of [
      `SELECT * FROM csv.\`${folder}/a.csv\``,
      `SELECT * FROM lance.\`${folder}\``,
      `INSERT INTO lance.\`${folder}\` VALUES (1)`,
      `SELECT * FROM VECTOR_SEARCH('lance.\`${folder}\`', array(1))`,
      `CREATE TEMP VIEW v USING parquet OPTIONS (path '${folder}/a')`,
      `CREATE TABLE t (x INT) LOCATION '${folder}'`,
      `CREATE NAMESPACE n LOCATION '${folder}'`,
      `CREATE NAMESPACE n WITH PROPERTIES (location = '${folder}')`,
    ])
      expect(await fails(sql), sql).toMatch(/^PermissionDenied: .* allowPaths/);
  });

  test("reaches none of DuckDB's own functions, tables or statements", async () => {
    const { fails } = await newSession();
    for (const name of ["read_csv('a.csv')", 'pennon_scan(0)', 'duckdb_settings()'])
      expect(await fails(`SELECT * FROM ${name}`)).toMatch(/is not supported/);
    for (const name of ['current_setting', 'constructor', '__proto__'])
      expect(await fails(`SELECT ${name}('threads')`)).toMatch(/is not supported/);
    expect(await fails('SELECT * FROM held_0.rows')).toMatch(/NotFound/);
    for (const sql of ["ATTACH 'a.db'", 'INSTALL httpfs', "COPY t TO 'a'", 'PRAGMA version'])
      expect(await fails(sql)).toMatch(/Syntax error/);
  });

  test('names and parameters stay text', async () => {
    const { run, rows, fails } = await newSession();
    const odd = `'); --"\`\\' \${x} $& ?:a\0é`;
    const name = odd.replace('\0', '').replaceAll('`', '``');
    await run(
      `CREATE TABLE t (\`${name}\` STRING, s STRUCT<\`${name}\`: STRING>); INSERT INTO t VALUES (:odd, struct(:odd))`,
      { params: { odd } },
    );
    expect(await rows(`SELECT \`${name}\`, s.\`${name}\` FROM t WHERE \`${name}\` = ?`, { params: [odd] })).toEqual([
      [odd, odd],
    ]);
    const values = [
      null,
      true,
      -1,
      0.1,
      Number.NaN,
      -(2n ** 63n),
      new Date(1234),
      Uint8Array.of(0),
      ['a'],
      { a: 1 },
      new Map([['k', 1]]),
    ];
    expect(await rows(`SELECT ${values.map(() => '?')}, 1 -?`, { params: [...values, -1] })).toEqual([[...values, 2]]);
    expect(await rows('SELECT 1 IN (?), 1 IN (?), 1 NOT IN (?) LIMIT ?', { params: [[1, 2], [], [], 1] })).toEqual([
      [true, false, true],
    ]);
    expect(await fails('SELECT :a', { params: { a: 1, b: 2 } })).toMatch(/'b' is not used/);
    expect(await fails('SELECT ?, ?', { params: [1] })).toMatch(/number 2 has no value/);
  });
});
