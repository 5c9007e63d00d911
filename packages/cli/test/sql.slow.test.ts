import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { openSql } from '@pennon/sql';
import { tableFromIPC } from 'apache-arrow';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runShell } from '../src/sql/shell.js';
import { terminal } from './command.js';

test('prints the rows of each statement, from an argument, a file or standard input', async () => {
  const { ok, run, write } = await terminal();
  write('people.csv', 'name,age\nAda,36\nBo,7\n');
  write(
    'make.sql',
    '\ufeffCREATE TABLE t AS SELECT * FROM csv.`people.csv`;\nSELECT count(*) AS n FROM t;\nSELECT max(name) AS last FROM t',
  );
  expect(await ok('sql -f make.sql --format csv')).toBe('n\n2\nlast\nBo\n');
  expect(await ok('sql', 'SELECT * FROM t ORDER BY age')).toBe('name  age\n----  ---\nBo      7\nAda    36\n');
  const { bytes, stderr } = await run([
    'sql',
    'SET spark.sql.shuffle.partitions=2; SELECT age FROM t',
    '--format',
    'arrow',
  ]);
  expect([...tableFromIPC(bytes).getChild('age')]).toEqual([36n, 7n]);
  expect(stderr).toBe('pennon: spark.sql.shuffle.partitions is kept, but acts only on Spark\n');
  expect(await ok(['sql', 'EXPLAIN SELECT name FROM t WHERE age > 9'])).toContain('\n  filter: `age` > 9\n');
});

test('takes its catalogs and settings from a Spark properties file and from -c', async () => {
  const { ok, write } = await terminal();
  write(
    'spark.conf',
    ['a.impl=dir', 'a.root=a', 'b.impl=dir', 'b.root=b'].map((line) => `spark.sql.catalog.${line}\n`).join('') +
      'spark.sql.session.timeZone=Asia/Tokyo',
  );
  const sql = [
    '--config',
    'spark.conf',
    'sql',
    'CREATE OR REPLACE TABLE b.t AS SELECT timestamp(0) AS at; TABLE b.t',
    '--format',
    'jsonl',
  ];
  expect(await ok(sql)).toMatch(/^{"at":"1970-01-01T09:00:00(\.0+)?"}\n$/);
  expect(await ok(['-c', 'spark.sql.session.timeZone=UTC', ...sql])).toMatch(/T00:00:00(\.0+)?Z/);
});

test("takes Spark's keys for catalogs from --conf, alone or over a file", async () => {
  const { ok, fails, write } = await terminal();
  const conf = (...pairs) => pairs.flatMap((pair) => ['--conf', `spark.sql.${pair}`]);
  const lake = conf(
    'catalog.lake=org.lance.spark.LanceNamespaceSparkCatalog',
    'catalog.lake.impl=org.lance.namespace.DirectoryNamespace',
    'catalog.lake.root=a',
    'extensions=org.lance.spark.extensions.LanceSparkSessionExtensions',
  );
  await ok([...lake, 'sql', 'CREATE TABLE lake.t AS SELECT 1 AS n']);
  write(
    'spark.conf',
    'spark.sql.catalog.other.impl=dir\nspark.sql.catalog.lake.impl=dir\nspark.sql.catalog.lake.root=b',
  );
  const over = conf('catalog.lake.root=a', 'defaultCatalog=lake');
  expect(await ok(['--config', 'spark.conf', ...over, 'describe', 't'])).toMatch(/\nSize +\d+ bytes in data files\n/);
  await fails([...conf('catalog.lake.rot=a'), 'ls'], "Did you mean 'root'?");
});

test('binds --param, and prints --counts', async () => {
  const { ok, fails } = await terminal();
  const script = `CREATE TABLE t (id BIGINT, zip STRING); INSERT INTO t VALUES (:id, :zip), (2, ':zip');
    DELETE FROM t WHERE id IN (:gone); TABLE t`;
  const params = ['id:=9007199254740993', "zip=007'--", 'gone:=[2,3]'].flatMap((each) => ['--param', each]);
  const lines = (await ok(['sql', script, ...params, '--counts', '--format', 'jsonl'])).trim().split('\n');
  expect(JSON.parse(lines[1])).toMatchObject({ num_affected_rows: 2, num_inserted_rows: 2, version: 2 });
  expect(JSON.parse(lines[2])).toMatchObject({ num_affected_rows: 1, num_deleted_rows: 1, version: 3 });
  expect(lines[3]).toBe(`{"id":9007199254740993,"zip":"007'--"}`);
  await fails(['sql', 'SELECT ?, ?', '--param', '1=a', '--param', '3=c'], 'lacks number 2');
});

test('a failure is one line', async () => {
  const { fails } = await terminal();
  await fails(['sql', 'SELECT 1 +'], 'line 1, column 11');
  await fails(['sql', 'SELECT 1 / 0', '--format', 'arrow'], 'Division by zero');
  await fails(['sql', 'SELECT 1', '--memory-limit', 'lots'], '--memory-limit must be a size');
  await fails('sql -f missing.sql', 'missing.sql');
});

test('the shell completes names, survives errors and Ctrl-C, and remembers', async () => {
  const { catalog, folder } = await terminal();
  await catalog.createNamespace('shop');
  await catalog.createTable('shop.orders', [{ quantity: 41 }]);
  const sql = openSql(catalog);
  // Completion gives up after two seconds, and loading the engine can take longer on a busy machine.
  await sql.sql('SHOW COLUMNS IN shop.orders');
  let screen = '';
  const [keys, display] = [new PassThrough(), Object.assign(new PassThrough(), { isTTY: true, columns: 200 })];
  display.on('data', (text) => {
    screen += text;
  });
  vi.stubEnv('PENNON_HISTORY', join(folder, 'history'));
  for (const [name, stream] of [
    ['stdin', keys],
    ['stdout', display],
    ['stderr', display],
  ])
    vi.spyOn(process, name, 'get').mockReturnValue(stream);
  onTestFinished(async () => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
    await sql.close();
  });
  const type = async (text, shown) => {
    screen = '';
    for (const key of text.match(/\t|[^\t]+/g) ?? []) keys.write(key);
    await vi.waitFor(() => expect(screen).toMatch(shown), { timeout: 60_000 });
  };
  const shell = runShell(sql, 'table', new AbortController().signal);
  await type('', /lance> /);
  await type('FROM shop.or\t', /shop.orders|ders/);
  await type('\r', /\.\.\.> /);
  await type('SELECT quan\t', /tity/);
  await type(' + 1;\r', /42\n\(1 row, [\d.]+ s\)\n.*lance> /s);
  await type('USE shop; SELECT nothing;\r', /no column 'nothing'.*lance.shop> /s);
  await type('SELECT 7; SELECT sum(a.id * b.id % 7) FROM range(1000000) a, range(10000000) b;\r', /1 row/);
  await type('\x03', /cancelled.*lance.shop> /s);
  await type('help\r', /print at most N rows.*lance.shop> /s);
  await type('\\rows 2\r', /at most 2 rows/);
  await type('FROM range(1000000000000) -- endless\rSELECT id;\r', / 1\n\(the first 2 rows;/);
  await type('\x1b[A', /FROM range\(1000000000000\) SELECT id;/);
  await type('\x03', /\^C/);
  keys.write('exit\r');
  await shell;
  expect(readFileSync(join(folder, 'history'), 'utf8')).toMatch(/^FROM shop.orders SELECT quantity \+ 1;\n/);
});
