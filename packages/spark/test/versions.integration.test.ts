import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { openSql } from '@pennon/sql';
import { useService } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import { sparkEngine } from '../src/index.js';
import { temporaryFolder, valuesOf } from './support.js';

const root = temporaryFolder();

it('has its executors read and write a branch, and follows its changes', async () => {
  const catalog = await openCatalog({ impl: dir, root, syncWrites: false });
  const spark = openSql(catalog, { engine: sparkEngine(await useService('spark')) });
  onTestFinished(() => spark.close().then(() => catalog.close()));
  const table = await catalog.createTable(
    't',
    [1, 2].map((id) => ({ id, v: 'old' })),
    { enableStableRowIds: true },
  );
  expect(await valuesOf(spark, 'SELECT count(*) FROM t')).toEqual([[2n]]);
  await spark.sql(`
    ALTER TABLE t CREATE BRANCH b; SET spark.databricks.delta.commitInfo.userMetadata = on Spark;
    INSERT INTO t.branch_b VALUES (3, 'new');
    CREATE TEMP VIEW s AS SELECT _rowaddr, 'filled' AS v FROM t.branch_b WHERE id = 2;
    ALTER TABLE t.branch_b UPDATE COLUMNS v FROM s`);
  const lastChange = `
    SELECT v, _row_last_updated_at_version, _change_type
    FROM t.branch_b LEFT JOIN (SELECT id, _change_type FROM table_changes('t.branch_b', 2) WHERE v <> 'old') USING (id)
    ORDER BY id`;
  expect(await valuesOf(spark, lastChange)).toEqual([
    ['old', 1n, null],
    ['filled', 3n, 'update_postimage'],
    ['new', 2n, 'insert'],
  ]);
  const history = await (await table.checkout({ branch: 'b' })).history();
  expect(history.map(({ properties }) => properties?.userMetadata)).toEqual([undefined, 'on Spark', 'on Spark']);
  expect(await table.version()).toBe(1);
});
