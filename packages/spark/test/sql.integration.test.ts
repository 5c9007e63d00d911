import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Catalog, openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import glue from '@pennon/namespace-glue';
import hive3 from '@pennon/namespace-hive3';
import { openSql, type SqlSession } from '@pennon/sql';
import {
  createAzureContainer,
  createGcsBucket,
  createHdfsFolder,
  runPython,
  TcpProxy,
  useService,
} from '@pennon/test-infra';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { sparkEngine } from '../src/index.js';
import { failureOf, planOf, range, rowsOf, temporaryFolder, valuesOf } from './support.js';

const folder = temporaryFolder();
let address: string, proxy: TcpProxy, catalog: Catalog, spark: SqlSession, local: SqlSession;

function open(catalogs, options?, at = address) {
  const session = openSql(catalogs, { engine: sparkEngine(at, options) });
  onTestFinished(() => session.close());
  return session;
}

beforeAll(async () => {
  address = await useService('spark');
  proxy = await TcpProxy.start(address);
  catalog = await openCatalog({ impl: dir, root: join(folder, 'lake'), syncWrites: false });
  const users = range(40).map((id) => ({ id: BigInt(id), name: `user ${id}`, team: BigInt(id % 4) }));
  await catalog.createTable('users', users, { maxRowsPerFile: 20 });
  await catalog.createTable(
    'teams',
    range(4).map((id) => ({ id: BigInt(id), title: `team ${id}` })),
  );
  // A wrong guess, which the session must correct.
  const engine = sparkEngine(proxy.url, { pythonVersion: '3.4' });
  spark = openSql(catalog, { engine, allowPaths: true });
  local = openSql(catalog, { allowPaths: true });
});
afterEach(async () => {
  proxy.intercept = undefined;
  await spark.sql('RESET');
});
afterAll(async () => {
  await Promise.all([spark.close(), local.close()]);
  await Promise.all([catalog.close(), proxy.close()]);
});

describe('a query', () => {
  it.each([
    'SELECT t.title, count(*) AS n FROM users u JOIN teams t ON u.team = t.id WHERE u.id > 9 GROUP BY 1 ORDER BY 1',
    'SELECT (SELECT count(*) FROM users) AS n, * FROM (SELECT name FROM users LIMIT 2) ORDER BY name',
    'SELECT *, t.*, u._rowaddr, u._fragid FROM users u JOIN teams t ON u.team = t.id WHERE u.id = 25',
  ])('gives what the embedded engine gives: %s', async (text) => {
    const [there, here] = [await spark.sql(text), await local.sql(text)];
    expect(String(there.schema)).toBe(String(here.schema));
    expect(await there.toArray()).toEqual(await here.toArray());
  });

  it('carries every type to a table and back, and Lance reads it', async () => {
    const select = `SELECT 1Y AS a, 2S AS b, 1.5F AS c, 12.345BD AS d, X'00ff' AS e, DATE '1969-01-02' AS f,
      TIMESTAMP '2024-05-06 07:08:09.123' AS g, TIMESTAMP_NTZ '2024-05-06 07:08:09' AS h, INTERVAL 90 SECONDS AS i,
      array(1, NULL) AS j, map('k', array('v')) AS k, named_struct('x y', 1, 'z', array(true)) AS \`l m\`, 'é' AS n`;
    await spark.sql('SET spark.sql.session.timeZone=Asia/Tokyo');
    const wanted = await rowsOf(spark, select);
    await spark.sql(`CREATE TABLE kinds USING lance AS ${select}`);
    expect(await rowsOf(spark, 'SELECT * FROM kinds')).toEqual(wanted);
    const { location } = await catalog.openTable('kinds');
    expect(await runPython("result = lance.dataset(input).to_table().column('g').to_pylist()", location)).toEqual([
      '2024-05-05 22:08:09.123000+00:00',
    ]);
  });

  it('skips deleted rows, also where a bitmap lists them', async () => {
    const table = await catalog.createTable(
      'worn',
      range(20_000).map((n) => ({ n })),
    );
    await table.delete({ where: 'n % 2 = 0' });
    expect(readdirSync(join(table.location, '_deletions'))).toEqual([expect.stringMatching(/\.bin$/)]);
    expect(await valuesOf(spark, 'SELECT count(*), min(n) FROM worn')).toEqual([[10_000n, 1]]);
  });

  it('binds parameters as values, and reports progress', async () => {
    const progress = [];
    const params = { name: `x' OR \${env:HOME} --`, id: 3n };
    const options = { params, onProgress: (each) => progress.push(each) };
    expect(await valuesOf(spark, 'SELECT :name, name FROM users WHERE id = :id', options)).toEqual([
      [params.name, 'user 3'],
    ]);
    expect(progress.at(-1)).toMatchObject({ rows: 40, totalRows: 40 });
  });

  it('sends along what only the client can read, however large', async () => {
    writeFileSync(join(folder, 'small.csv'), 'id,note\n1,one\n');
    writeFileSync(join(folder, 'large.csv'), `text\n${`${'x'.repeat(999)}\n`.repeat(9000)}`);
    const [small, large] = ['small', 'large'].map((name) => `csv.\`${join(folder, name)}.csv\``);
    const text = `SELECT name, note, (SELECT sum(length(text)) FROM ${large}) FROM users JOIN ${small} USING (id)`;
    expect(await valuesOf(spark, text)).toEqual([['user 1', 'one', 999n * 9000n]]);
  });

  it('reads and writes a table in memory through the client', async () => {
    const memory = await openCatalog({ impl: dir, root: 'memory://lake' });
    onTestFinished(() => memory.close());
    const text = 'CREATE TABLE t USING lance AS SELECT 1 AS n; INSERT INTO t SELECT n + 1 FROM t; SELECT sum(n) FROM t';
    expect(await valuesOf(open(memory), text)).toEqual([[3n]]);
  });

  it('keeps a cached table on the cluster until it changes', async () => {
    const table = await catalog.createTable('hot', [{ n: 1 }]);
    await spark.sql('CACHE TABLE hot; CACHE TABLE lucky AS SELECT rand() AS r FROM hot');
    expect(await planOf(spark, 'SELECT * FROM hot')).toContain('InMemoryRelation');
    expect(await rowsOf(spark, 'TABLE lucky')).toEqual(await rowsOf(spark, 'TABLE lucky'));
    await table.append([{ n: 2 }]);
    expect(await valuesOf(spark, 'SELECT sum(n) FROM hot')).toEqual([[3]]);
    await spark.sql('CLEAR CACHE');
    expect(await planOf(spark, 'SELECT * FROM hot')).not.toContain('InMemoryRelation');
  });
});

describe('settings', () => {
  const join = 'SELECT name, title FROM users JOIN teams ON team = teams.id';

  it('spark.sql.shuffle.partitions changes the plan', async () => {
    const grouping = 'SELECT team, count(*) FROM users GROUP BY team';
    expect(await planOf(spark, grouping)).toMatch(/hashpartitioning\(team#\d+L, 200\)/);
    spark.setConf('spark.sql.shuffle.partitions', 7);
    expect(await planOf(spark, grouping)).toMatch(/hashpartitioning\(team#\d+L, 7\)/);
  });

  it('the broadcast threshold changes the plan, by the true size of each table', async () => {
    expect(await planOf(spark, `EXTENDED ${join}`)).toMatch(/strategy=broadcast.*BroadcastHashJoin/s);
    for (const threshold of [-1, '100b']) {
      spark.setConf('spark.sql.autoBroadcastJoinThreshold', threshold);
      expect(await planOf(spark, join)).toContain('SortMergeJoin');
    }
  });

  it('stay with the statement that started under them', async () => {
    const hours = [];
    for (const zone of ['UTC', 'Asia/Tokyo', '-03:00']) {
      spark.setConf('spark.sql.session.timeZone', zone);
      hours.push(await spark.sql('SELECT hour(timestamp_seconds(0)) AS h'));
    }
    expect((await Promise.all(hours.map((result) => result.toArray()))).flat()).toEqual([
      { h: 0 },
      { h: 9 },
      { h: 21 },
    ]);
  });

  it("of Spark's own are passed on", async () => {
    const text = 'SELECT count(*) FROM range(9) GROUP BY id';
    const plain = open(catalog, { conf: { 'spark.sql.adaptive.enabled': false } });
    expect(await planOf(spark, `${text} % 2`)).toContain('AdaptiveSparkPlan');
    expect(await planOf(plain, `${text} % 2`)).not.toContain('AdaptiveSparkPlan');
  });
});

describe('a write', () => {
  it('obeys its options on the executors, and is one commit', async () => {
    const options = "max_row_per_file = 10, file_format_version = '2.0', use_large_var_types = true";
    const { change } = await spark.sql(`CREATE TABLE copy USING lance OPTIONS (${options}) AS SELECT * FROM users`);
    const table = await catalog.openTable('copy');
    const { fragments, fileFormatVersion, schema } = await table.describe();
    expect([change, fragments, fileFormatVersion, String(schema.fields[1].type)]).toEqual([
      { version: 1, inserted: 40 },
      4,
      '2.0',
      'LargeUtf8',
    ]);
    expect(await table.scan().toArray()).toEqual(await rowsOf(local, 'SELECT * FROM users ORDER BY id'));

    await spark.sql("INSERT INTO copy VALUES (40, 'a', 0), (41, 'b', 0), (42, 'c', 0)");
    expect(await table.describe()).toMatchObject({ version: 2, fragments: 5, rows: 43 });
    await spark.sql('INSERT OVERWRITE copy SELECT * FROM copy WHERE id < 0');
    expect(await table.describe()).toMatchObject({ version: 3, fragments: 0 });
    expect(await rowsOf(spark, 'SELECT * FROM copy')).toEqual([]);
  });

  it("follows the table's properties and OPTIONS on the executors, and INSERT's write_mode", async () => {
    const properties = "'enable_stable_row_ids' = 'true', 'name.lance.compression' = 'zstd'";
    const select = 'SELECT id, repeat(name, 10) AS name FROM users WHERE id < 20';
    await spark.sql(`CREATE TABLE acting OPTIONS (max_row_per_file 10) TBLPROPERTIES (${properties}) AS ${select}`);
    await spark.sql(`INSERT INTO acting WITH (write_mode = 'overwrite') ${select}`);
    const seen = await runPython(
      `
      ds = lance.dataset(input)
      ds.validate()
      files = [input + '/data/' + f.data_files()[0].path for f in ds.get_fragments()]
      result = {
          'stable': ds.has_stable_row_ids,
          'rowIds': ds.to_table(with_row_id=True)['_rowid'].to_pylist(),
          'zstd': [bytes.fromhex('28b52ffd') in open(f, 'rb').read() for f in files],
      }`,
      (await catalog.openTable('acting')).location,
    );
    expect(seen).toEqual({ stable: true, rowIds: range(40).slice(20), zstd: [true, true] });
  });

  it('that fails commits nothing, and says why', async () => {
    await local.sql('CREATE TABLE strict (n BIGINT NOT NULL) USING lance');
    const error = await failureOf(spark.sql('INSERT INTO strict VALUES (1), (NULL)'));
    expect([error.name, error.code, error.message]).toEqual([
      'PennonError',
      'InvalidInput',
      expect.stringMatching(/'n'.*null/),
    ]);
    expect(await (await catalog.openTable('strict')).version()).toBe(1);
  });

  it.each([
    ['glue', glue, (endpoint) => ({ endpoint, region: 'us-east-1', access_key_id: 'test', secret_access_key: 'test' })],
    ['hive3', hive3, (uris) => ({ 'hadoop.hive.metastore.uris': uris, parent: 'hive' })],
  ])('sends namespace inserts to %s from the tasks, into HDFS', async (service, impl, settingsOf) => {
    const { properties } = await createHdfsFolder();
    const other = await openCatalog({ impl, ...properties, ...settingsOf(await useService(service)) });
    onTestFinished(() => other.close());
    const db = `db_${randomUUID().replaceAll('-', '')}`;
    const session = open(other);
    const { change } = await session.sql(`CREATE NAMESPACE ${db}; CREATE TABLE ${db}.t (n BIGINT) USING lance;
      INSERT INTO ${db}.t WITH (use_namespace_insert = true) SELECT * FROM range(0, 6, 1, 2)`);
    expect(change).toEqual({ version: 3, inserted: 6 });
    await other.dropNamespace(db, { cascade: true });
  });

  it.each([createAzureContainer, createGcsBucket])('reads and writes a cloud from the tasks: %#', async (create) => {
    const { properties } = await create();
    const other = await openCatalog({ impl: dir, ...properties });
    onTestFinished(() => other.close());
    const session = open(other);
    await session.sql('CREATE TABLE t USING lance AS SELECT id, uuid() AS text FROM range(0, 20000, 1, 2)');
    expect(await valuesOf(session, 'SELECT count(DISTINCT text) FROM t')).toEqual([[20_000n]]);
    // The rows went between the executors and the store.
    const { bytesRead, bytesWritten } = other.usage();
    expect(bytesRead + bytesWritten).toBeLessThan(200_000);
  });

  it('changes rows, backfills columns and compacts as the embedded engine does', async () => {
    const outcomes = [];
    for (const [name, session] of Object.entries({ spark, local })) {
      const t = `changed_${name}`;
      await catalog.createTable(t, (await catalog.openTable('users')).scan({ limit: 30 }), { maxRowsPerFile: 15 });
      await session.sql(`DELETE FROM ${t} WHERE id IN (SELECT id FROM teams);
        CREATE TEMP VIEW odd AS SELECT _rowaddr, id * 2 AS twice, upper(name) AS name FROM ${t} WHERE id % 2 = 1;
        ALTER TABLE ${t} ADD COLUMNS twice FROM odd;
        ALTER TABLE ${t} UPDATE COLUMNS name FROM odd;
        MERGE INTO ${t} t USING teams s ON t.id = s.id + 28 WHEN MATCHED THEN UPDATE SET name = s.title`);
      const optimized = await valuesOf(session, `OPTIMIZE ${t} WITH (target_rows_per_fragment = 20)`);
      const table = await catalog.openTable(t);
      const rows = (await table.scan().toArray()).toSorted((a, b) => Number(a.id - b.id));
      outcomes.push({ rows, added: optimized[0][1], version: await table.version() });
    }
    expect(outcomes[0]).toEqual(outcomes[1]);
    expect(outcomes[0].rows[1]).toEqual({ id: 5n, name: 'USER 5', team: 1n, twice: 10n });
  });
});

describe('a failure', () => {
  it.each([
    ['SELECT nme FROM users', 'InvalidInput', /^Spark: \[UNRESOLVED_COLUMN[^\n]*`name`[^\n]*42703$/],
    ['SELECT 1 / id FROM range(2)', 'InvalidInput', /^Spark: \[DIVIDE_BY_ZERO\][^\n]*$/],
    ["SELECT parse_json('1') AS v", 'Unsupported', /'v' is not supported.*Cast it/],
  ])('in %s is one clear line', async (text, code, message) => {
    const error = await failureOf(rowsOf(spark, text));
    expect([error.name, error.code]).toEqual(['PennonError', code]);
    expect(error.message).toMatch(message);
  });

  it('to find Node says what to do', async () => {
    const error = await failureOf(rowsOf(open(catalog, { node: '/no/such/node' }), 'SELECT * FROM teams'));
    expect(error.code).toBe('Unsupported');
    expect(error.message).toMatch(/cannot run '\/no\/such\/node'. Install Node 20/);
  });

  it('to connect comes at once, and statements about metadata need no connection', async () => {
    const gone = await TcpProxy.start(address);
    const session = open(catalog, {}, gone.url);
    await gone.close();
    expect(await valuesOf(session, "CREATE TABLE meta (n INT) USING lance; SHOW TABLES LIKE 'meta'")).toHaveLength(1);
    expect(await failureOf(session.sql('SELECT 1'))).toMatchObject({ code: 'ServiceUnavailable', retryable: true });
  });
});

describe('the connection', () => {
  it('may drop, with no row lost or repeated', async () => {
    const result = await spark.sql('SELECT id, sha2(string(id), 512) FROM range(0, 120000, 1, 4)');
    const before = proxy.opened;
    let [next, drops] = [0n, 0];
    const dropOnce = (verdict) => {
      proxy.intercept = () => {
        proxy.intercept = undefined;
        drops++;
        return verdict;
      };
    };
    dropOnce('lose-answer');
    for await (const batch of result) {
      if (next === 0n) dropOnce('reset');
      for (const id of batch.getChildAt(0).toArray()) if (id !== next++) throw new Error(`${id} is out of place`);
    }
    expect([next, drops, proxy.opened - before]).toEqual([120000n, 2, 2]);
  });

  it('is given up after reconnectTimeout', async () => {
    const flaky = await TcpProxy.start(address);
    const session = open(catalog, { reconnectTimeout: '200ms' }, flaky.url);
    const result = await session.sql('SELECT 1');
    await flaky.close();
    expect(await failureOf(result.toArray())).toMatchObject({ code: 'ServiceUnavailable' });
  });

  it('cancels a query, which frees the executors', async () => {
    const stop = new AbortController();
    const endless = 'SELECT max(hash(id)) FROM range(0, 1000000000000000, 1, 2)';
    const running = failureOf(rowsOf(spark, endless, { signal: stop.signal, onProgress: () => stop.abort() }));
    expect(await running).toMatchObject({ code: 'Aborted' });
    expect(await valuesOf(spark, 'SELECT count(*) FROM range(0, 10, 1, 2)')).toEqual([[10n]]);
  });

  it('has a session for each catalog, which the next process takes over unless Spark has lost it', async () => {
    const other = await openCatalog({ impl: dir, name: 'other', root: 'memory://other' });
    const third = await openCatalog({ impl: dir, name: 'third', root: 'memory://third' });
    onTestFinished(() => Promise.all([other.close(), third.close()]).then());
    await Promise.all([other, third].map((each) => each.createTable('t', [{ n: 1 }])));
    const sessionFolder = join(folder, 'sessions');
    const run = async (text) => {
      const session = open([other, third], { sessionFolder });
      const values = await valuesOf(session, text);
      await session.close();
      return { values, kept: readdirSync(sessionFolder).sort() };
    };
    const first = await run('SET spark.sql.session.timeZone=+05:00; TABLE other.t; TABLE third.t');
    expect(new Set(first.kept.map((name) => name.split('.')[1])).size).toBe(2);
    expect(await run('SELECT current_timezone() FROM third.t')).toEqual({ values: [['UTC']], kept: first.kept });

    // As after a restart of Spark.
    for (const file of first.kept.map((name) => join(sessionFolder, name)))
      writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), serverSessionId: randomUUID() }));
    const { values, kept } = await run('TABLE other.t; TABLE third.t');
    expect([values, kept.length, kept.filter((name) => first.kept.includes(name))]).toEqual([[[1]], 2, []]);
  });
});

it('gives columns of nulls the types that Spark writes', async () => {
  const table = await catalog.createTable('untyped', [{ id: 1, note: null, tags: [], later: null }]);
  await spark.sql("INSERT INTO untyped (id, note, tags) VALUES (2, 1.5, array('x'))");
  await spark.sql("UPDATE untyped SET later = 'y' WHERE id = 1");
  expect(await table.scan().toArray()).toEqual([
    { id: 2, note: 1.5, tags: ['x'], later: null },
    { id: 1, note: null, tags: [], later: 'y' },
  ]);
});

it("runs Lance Spark's own statements", async () => {
  await spark.sql(`CREATE TABLE grown AS SELECT int(id) AS id, 'word ' || id AS body, named_struct('a', 1) AS s FROM range(4);
    INSERT WITH SCHEMA EVOLUTION INTO grown BY NAME REPLACE WHERE id >= 2 SELECT 9L AS id, 'last' AS body, named_struct('b', 2) AS s;
    MERGE WITH SCHEMA EVOLUTION INTO grown t USING (SELECT 0L AS id, true AS seen) u ON t.id = u.id WHEN MATCHED THEN UPDATE SET *;
    ALTER TABLE grown SET TBLPROPERTIES ('v.arrow.fixed-size-list.size' = '2', 'photo.lance.encoding' = 'blob');
    CREATE TEMPORARY VIEW shaped AS SELECT _rowaddr, array(0.5, 1) AS v, binary(body) AS photo FROM grown;
    ALTER TABLE grown ADD COLUMNS v, photo FROM shaped;
    ALTER TABLE grown CREATE INDEX words USING fts (body)`);
  expect(
    await valuesOf(spark, 'SELECT id, s.b, seen, photo.size FROM grown WITH (batch_size = 1) ORDER BY id'),
  ).toEqual([
    [0n, null, true, 6n],
    [1n, null, null, 6n],
    [9n, 2, null, 4n],
  ]);
  expect((await (await catalog.openTable('grown')).take([0]))[0].v).toEqual(Float32Array.of(0.5, 1));
  expect(await planOf(spark, "ANALYZE SELECT id FROM grown WHERE lance_match(body, 'word')")).toContain(
    'rows given: 2',
  );
});
