import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { openSql } from '@pennon/sql';
import { startService } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import { openSpark, sparkEngine } from '../src/index.js';
import { failureOf, rowsOf, temporaryFolder } from './support.js';

const root = temporaryFolder();

it('refuses Spark 3.5 by its version, before it runs or writes anything', async () => {
  const [spark, catalog] = await Promise.all([startService('spark3'), openCatalog({ impl: dir, root })]);
  onTestFinished(() => catalog.close().finally(spark.stop));
  const table = await catalog.createTable('t', [{ id: 1 }]);
  await table.append([{ id: 2 }]);
  const session = await openSql(catalog, { engine: sparkEngine(spark.address) });
  const cluster = openSpark(spark.address);
  onTestFinished(async () => void (await Promise.all([session.close(), cluster.close()])));
  const calls = [
    () => rowsOf(session, 'SELECT * FROM t'),
    () => rowsOf(session, 'INSERT INTO t VALUES (3)'),
    () => cluster.optimize(table),
  ];
  for (const call of calls) {
    const { code, message } = await failureOf(call());
    expect([code, message]).toEqual(['Unsupported', expect.stringMatching(/is 3\.5\.7, and Pennon needs 4\.0/)]);
  }
  expect(await table.version()).toBe(2);
});
