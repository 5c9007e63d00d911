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

test('a failure is one line', async () => {
  const { fails } = await terminal();
  await fails(['sql', 'SELECT 1 +'], 'line 1, column 11');
  await fails(['sql', 'SELECT 1 / 0', '--format', 'arrow'], 'Division by zero');
  await fails(['sql', 'SELECT 1', '--memory-limit', 'lots'], 'memoryLimit must be a size');
  await fails('sql -f missing.sql', 'missing.sql');
});

test('the shell completes names, survives errors and Ctrl-C, and remembers', async () => {
  const { catalog, folder } = await terminal();
  await catalog.createNamespace('shop');
  await catalog.createTable('shop.orders', [{ quantity: 41 }]);
  const sql = openSql(catalog);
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
  keys.write('exit\r');
  await shell;
  expect(readFileSync(join(folder, 'history'), 'utf8')).toMatch(/^FROM shop.orders\nSELECT quantity \+ 1;\n/);
});
