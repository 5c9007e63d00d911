import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { newSession } from './support.js';

async function withTable(options, properties) {
  const session = await newSession(options, properties);
  await session.run(`
    CREATE NAMESPACE db; USE db;
    CREATE TABLE t (id INT, v STRING) TBLPROPERTIES ('enable_stable_row_ids' = 'true');
    INSERT INTO t VALUES (1, 'a'), (2, 'b'); INSERT INTO t VALUES (3, 'c')`);
  const ids = async (from) => (await session.rows(`SELECT id FROM ${from} ORDER BY id`)).flat();
  const objects = async (text, call) => (await session.run(text, call)).toArray();
  return { ...session, ids, objects };
}

it("creates, lists and drops tags and branches in Lance Spark's words", async () => {
  const { rows, objects, ids, fails } = await withTable();
  expect(await objects('ALTER TABLE t CREATE TAG `1.0` AS OF VERSION 2')).toEqual([{ name: '1.0' }]);
  await rows(`
    ALTER TABLE t CREATE BRANCH a AS OF TAG \`1.0\`; INSERT INTO t.branch_a VALUES (7, 'g');
    ALTER TABLE t CREATE BRANCH \`x/y\` AS OF BRANCH a; ALTER TABLE t CREATE TAG early AS OF BRANCH a VERSION 2;
    ALTER TABLE t CREATE TAG IF NOT EXISTS early AS OF VERSION 99; ALTER TABLE t CREATE BRANCH IF NOT EXISTS a`);
  const [time, size] = [
    expect.toSatisfy((seconds) => Math.abs(Number(seconds) - Date.now() / 1000) < 600),
    expect.any(Number),
  ];
  expect(await objects('SHOW TAGS FROM t')).toEqual([
    { name: '1.0', branch: null, version: 2n, created_at: time, updated_at: time, manifest_size: size },
    { name: 'early', branch: 'a', version: 2n, created_at: time, updated_at: time, manifest_size: size },
  ]);
  expect(await objects('SHOW BRANCH IN db.t')).toEqual([
    { name: 'a', parent_branch: null, parent_version: 2n, created_at: time, manifest_size: size },
    { name: 'x/y', parent_branch: 'a', parent_version: 3n, created_at: time, manifest_size: size },
  ]);
  expect(await ids("t VERSION AS OF '1.0'")).toEqual([1, 2]);
  expect(await ids('db.t.`branch_x/y`')).toEqual([1, 2, 7]);
  expect(await ids("t WITH (branch = 'a', version = 2)")).toEqual([1, 2]);
  expect(await fails('ALTER TABLE t CREATE TAG early')).toMatch(/TableTagAlreadyExists/);
  expect(await fails('ALTER TABLE t CREATE BRANCH IF NOT EXISTS b AS OF VERSION 99')).toMatch(/no version 99/);
  expect(await fails('ALTER TABLE t DROP BRANCH a')).toMatch(/First drop branch 'x\/y', tag 'early'/);
  await rows('ALTER TABLE t DROP TAG early; ALTER TABLE t DROP BRANCH `x/y`; ALTER TABLE t DROP BRANCH a');
  expect(await rows('ALTER TABLE t DROP TAG IF EXISTS early; ALTER TABLE t DROP BRANCH IF EXISTS a')).toEqual([['a']]);
  expect(await fails('TABLE t.branch_a')).toMatch(/has no branch 'a'/);
  expect(await fails('TABLE nothing.branch_a')).toMatch(/TableNotFound/);
});

it('changes a branch with any statement, and publishes it with a merge', async () => {
  const { rows, ids } = await withTable({}, { use_namespace_insert: 'true' });
  await rows(`
    ALTER TABLE t CREATE BRANCH audit; INSERT INTO t.branch_audit VALUES (4, 'd');
    UPDATE t.branch_audit SET v = 'B' WHERE id = 2; DELETE FROM t.branch_audit WHERE id = 1;
    OPTIMIZE t.branch_audit; VACUUM t.branch_audit WITH (retain_versions = 1)`);
  expect(await ids('t')).toEqual([1, 2, 3]);
  await rows(`MERGE INTO t USING t.branch_audit s ON t.id = s.id
    WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT * WHEN NOT MATCHED BY SOURCE THEN DELETE`);
  await rows('ALTER TABLE t DROP BRANCH audit');
  expect(await rows('SELECT * FROM t ORDER BY id')).toEqual([
    [2, 'B'],
    [3, 'c'],
    [4, 'd'],
  ]);
});

it('restores by version, tag, time and parameter', async () => {
  const { run, rows, ids, objects } = await withTable();
  await rows('ALTER TABLE t CREATE TAG good');
  const result = await run('RESTORE TABLE t TO VERSION AS OF 2');
  expect(result.change).toEqual({ version: 4 });
  expect(await result.toArray()).toMatchObject([
    { num_of_files_after_restore: 1n, num_removed_files: 1n, num_restored_files: 0n },
  ]);
  await rows("RESTORE t VERSION AS OF 'good'");
  expect(await ids('t')).toEqual([1, 2, 3]);
  await rows('RESTORE t TO VERSION AS OF ?', { params: [1] });
  expect(await ids('t')).toEqual([]);
  const { timestamp } = (await objects('DESCRIBE HISTORY t LIMIT 3')).at(-1);
  await rows('RESTORE t TO TIMESTAMP AS OF :time', { params: { time: timestamp } });
  expect(await ids('t')).toEqual([1, 2]);
});

it("describes the history, with the session's commit properties", async () => {
  const { rows, objects, fails } = await withTable();
  await rows(`
    SET spark.databricks.delta.commitInfo.userMetadata = ticket 7; SET spark.sql.lance.commit_properties = '{"job":"fix"}';
    MERGE INTO t USING (VALUES (1), (9)) s(id) ON t.id = s.id WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT (id) VALUES (s.id);
    CREATE TABLE history AS SELECT 1 AS n; RESET; MERGE INTO t USING (VALUES (2)) s(id) ON t.id = s.id WHEN MATCHED THEN DELETE`);
  const [last, merge, ...earlier] = await objects('DESCRIBE HISTORY t');
  expect(last).toMatchObject({ version: 5n, operation: 'MERGE', userMetadata: null, numRows: 2n });
  expect(Object.fromEntries(merge.operationMetrics)).toEqual({
    numInsertedRows: '1',
    numUpdatedRows: '0',
    numDeletedRows: '1',
  });
  expect(Object.fromEntries(merge.properties)).toEqual({ job: 'fix', userMetadata: 'ticket 7' });
  expect(earlier.map(({ operation }) => operation)).toEqual(['WRITE', 'WRITE', 'CREATE TABLE']);
  expect(await objects('DESC HISTORY history')).toMatchObject([{ userMetadata: 'ticket 7' }]);
  expect(await rows('DESCRIBE history')).toEqual([['n', 'int', null]]);
  expect(await fails('SET spark.sql.lance.commit_properties = job')).toMatch(/JSON object/);
});

it('makes shallow clones, and says what they borrow', async () => {
  const { rows, objects, ids, fails } = await withTable({ allowPaths: true });
  const [source] = await objects('DESCRIBE DETAIL t');
  expect(source).toMatchObject({ format: 'lance', numFiles: 2n, numRows: 3n, version: 3n, borrowsFrom: [] });
  expect(await objects('CREATE TABLE c SHALLOW CLONE t')).toMatchObject([
    { source_table_size: source.sizeInBytes, num_copied_files: 0n },
  ]);
  await rows(`CREATE TABLE IF NOT EXISTS c SHALLOW CLONE t VERSION AS OF 1; DELETE FROM c WHERE id = 1;
    CREATE TABLE d SHALLOW CLONE t VERSION AS OF 2 LOCATION '${dirname(source.location)}/elsewhere'`);
  expect([await ids('c'), await ids('d')]).toEqual([
    [2, 3],
    [1, 2],
  ]);
  expect(await objects('DESCRIBE DETAIL c')).toMatchObject([{ borrowsFrom: [source.location], numDeletedRows: 1n }]);
  expect(await fails('CREATE TABLE c SHALLOW CLONE t')).toMatch(/TableAlreadyExists/);
  expect(await fails('CREATE TABLE e DEEP CLONE t')).toMatch(/Unsupported: A deep clone/);
  await rows('DROP TABLE c PURGE');
  expect(await ids('t')).toEqual([1, 2, 3]);
});

describe('the change feed', () => {
  it('is a table function, and the row versions are hidden columns', async () => {
    const { rows, objects } = await withTable();
    await rows("UPDATE t SET v = 'B' WHERE id = 2; OPTIMIZE t; DELETE FROM t WHERE id = 1");
    const changes = "SELECT _commit_version, _change_type, v, _rowid FROM table_changes('db.t', 3) ORDER BY 1, 2 DESC";
    expect((await rows(changes)).map(String)).toEqual([
      '3,insert,c,2',
      '4,update_preimage,b,1',
      '4,update_postimage,B,1',
      '6,delete,a,0',
    ]);
    expect(Object.keys((await objects("SELECT * FROM table_changes('t', 3, 3)"))[0])).toEqual([
      'id',
      'v',
      '_change_type',
      '_commit_version',
      '_commit_timestamp',
    ]);
    expect(
      await rows(
        "SELECT count(*) FROM table_changes('t', '2001-01-01', current_timestamp()) c WHERE c._change_type = 'insert'",
      ),
    ).toEqual([[3n]]);
    expect(await rows('SELECT *, _row_created_at_version FROM t WHERE _row_last_updated_at_version > 3')).toEqual([
      [2, 'B', 2n],
    ]);
  });

  it('names what is wrong with its arguments', async () => {
    const { fails } = await withTable();
    for (const args of ["'t'", "'t', NULL", '1, 2', "'t', 1, 2, 3"])
      expect(await fails(`SELECT * FROM table_changes(${args})`)).toMatch(/table_changes takes a table's name/);
    expect(await fails("SELECT * FROM table_changes('t', 1, 9)")).toMatch(/no version 9/);
    expect(await fails("SELECT * FROM table_changes('t', 1.5)")).toMatch(/InvalidInput/);
  });
});
