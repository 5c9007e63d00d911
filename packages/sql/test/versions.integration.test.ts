import { createBucket, runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { newSession, tempFolder } from './support.js';

const HELPERS = `
import datetime
def ids(table):
    table.validate()
    return sorted(table.to_table(columns=['id'])['id'].to_pylist())
`;
const python = (code, input) => runPython(HELPERS + code.replace(/^ {4}/gm, ''), input);

it('writes tags, branches, restores, clones and commit properties that Lance reads and goes on with', async () => {
  const { catalog, rows } = await newSession();
  await rows(`
    CREATE TABLE t (id INT, v STRING, b BINARY)
      TBLPROPERTIES ('enable_stable_row_ids' = 'true', 'b.lance.encoding' = 'blob', 'file_format_version' = '2.2');
    INSERT INTO t VALUES (1, 'a', X'01'), (2, 'b', CAST(repeat('x', 100000) AS BINARY)), (3, 'c', NULL);
    ALTER TABLE t CREATE INDEX by_id USING btree (id); DELETE FROM t WHERE id = 3;
    ALTER TABLE t CREATE TAG \`v1.0\`; ALTER TABLE t CREATE BRANCH \`team/été\`;
    INSERT INTO t.\`branch_team/été\` VALUES (4, 'd', NULL);
    ALTER TABLE t CREATE TAG aside AS OF BRANCH \`team/été\`; ALTER TABLE t CREATE BRANCH child AS OF TAG aside;
    DELETE FROM t.branch_child WHERE id = 1; OPTIMIZE t.branch_child;
    ALTER TABLE t CREATE BRANCH gone; ALTER TABLE t DROP BRANCH gone;
    CREATE TABLE c SHALLOW CLONE t VERSION AS OF 'aside'; UPDATE c SET id = 10 WHERE id = 1;
    SET spark.sql.lance.commit_properties = '{"job":"fix"}';
    RESTORE t TO VERSION AS OF 1; VACUUM t WITH (retain_versions = 1, delete_unverified = true)`);
  const paths = [(await catalog.openTable('t')).location, (await catalog.openTable('c')).location];
  const read = await python(
    `
    t, c = lance.dataset(input[0]), lance.dataset(input[1])
    team = t.checkout_version(('team/été', None))
    result = {
      'branches': {name: [each['parent_branch'], each['parent_version'], len(each['branch_identifier'])] for name, each in t.branches.list().items()},
      'ids': [ids(each) for each in (t, t.checkout_version('v1.0'), t.checkout_version('aside'), t.checkout_version(('child', None)), c)],
      'indexed': 'ScalarIndexQuery' in team.scanner(filter='id = 2').explain_plan() and team.count_rows('id = 2'),
      'blob': len(team.take_blobs('b', indices=[1])[0].read()),
      'job': t.read_transaction(t.version).transaction_properties['job'],
    }
    team.delete('id = 2')
    team.cleanup_old_versions(datetime.timedelta(0), delete_unverified=True, error_if_tagged_old_versions=False)
    t.cleanup_old_versions(datetime.timedelta(0), delete_unverified=True, error_if_tagged_old_versions=False)
    t.create_branch('theirs', 'aside')
    t.branches.delete('child')`,
    paths,
  );
  expect(read).toEqual({
    branches: { 'team/été': [null, 4, 1], child: ['team/été', 5, 2] },
    ids: [[], [1, 2], [1, 2, 4], [2, 4], [2, 4, 10]],
    indexed: 1,
    blob: 100_000,
    job: 'fix',
  });
  expect((await rows('SHOW BRANCHES IN t')).map(([name]) => name)).toEqual(['team/été', 'theirs']);
  expect(await rows('SELECT id FROM t.`branch_team/été`')).toEqual([[1], [4]]);
  await rows('DELETE FROM t.branch_theirs WHERE id = 4');
  expect(await rows('SELECT id, length(b) FROM t.branch_theirs')).toEqual([
    [1, 1],
    [2, 100_000],
  ]);
  expect(await python("result = ids(lance.dataset(input).checkout_version(('theirs', None)))", paths[0])).toEqual([
    1, 2,
  ]);
});

it('shares branches and clones with Lance on S3', async () => {
  const { properties, storage } = await createBucket();
  const { catalog, rows } = await newSession({}, properties);
  await rows(`
    CREATE TABLE t AS SELECT 1 AS id; ALTER TABLE t CREATE BRANCH \`a/b\`; ALTER TABLE t CREATE BRANCH a;
    INSERT INTO t.\`branch_a/b\` VALUES (2); ALTER TABLE t DROP BRANCH a; CREATE TABLE c SHALLOW CLONE t.\`branch_a/b\``);
  const paths = [(await catalog.openTable('t')).location, (await catalog.openTable('c')).location];
  const code = `
    t, c = [lance.dataset(path, storage_options=input['storage']) for path in input['paths']]
    result = [list(t.branches.list()), ids(t.checkout_version(('a/b', None))), ids(c)]`;
  expect(await python(code, { paths, storage })).toEqual([['a/b'], [1, 2], [1, 2]]);
});

it("gives Lance's own commits a feed and a history, and marks rows as Lance does", async () => {
  const { rows, run } = await newSession({ allowPaths: true });
  const path = `${tempFolder()}/t.lance`;
  await python(
    `
    rows = lambda ids, v: pa.table({'id': pa.array(ids, pa.int32()), 'v': [v] * len(ids), 'w': [0] * len(ids)})
    t = lance.write_dataset(rows([1, 2, 3, 4], 'a'), input, enable_stable_row_ids=True, max_rows_per_file=2, transaction_properties={'by': 'lance'})
    t.merge_insert('id').when_matched_update_all().when_not_matched_insert_all().when_not_matched_by_source_delete('id = 1').execute(rows([2, 5], 'b'))
    t.update({'v': "'c'"}, 'id = 3')
    t.optimize.compact_files()
    t.delete('id = 4')
    t.merge_insert('id').when_matched_update_all().execute(rows([5], 'd').drop(['w']))
    result = None`,
    path,
  );
  const t = `lance.\`${path}\``;
  await rows(
    `CREATE TEMP VIEW s AS SELECT _rowaddr, 'e' AS v FROM ${t} WHERE id = 2; ALTER TABLE ${t} UPDATE COLUMNS v FROM s`,
  );
  const feed = await rows('SELECT _commit_version, _change_type, id, v FROM table_changes(?, 2)', { params: [t] });
  expect(feed.map((row) => row.join(' '))).toEqual([
    ...['2 delete 1 a', '2 update_preimage 2 a', '2 update_postimage 2 b', '2 insert 5 b'],
    ...['3 update_preimage 3 a', '3 update_postimage 3 c', '6 delete 4 a'],
    ...['7 update_preimage 5 b', '7 update_postimage 5 d', '8 update_preimage 2 b', '8 update_postimage 2 e'],
  ]);
  const history = (await (await run(`DESCRIBE HISTORY ${t}`)).toArray()).reverse();
  expect(history.slice(0, 6).map((each) => [each.operation, ...each.operationMetrics.values()].join(' '))).toEqual([
    ...['CREATE TABLE 4 0 0', 'MERGE 1 1 1', 'UPDATE 0 1 0', 'OPTIMIZE 0 0 0', 'OPTIMIZE 0 0 0', 'DELETE 0 0 1'],
  ]);
  expect(history[0].properties.get('by')).toBe('lance');
  const ours = await rows(
    `SELECT id, int(_row_created_at_version), int(_row_last_updated_at_version) FROM ${t} ORDER BY id`,
  );
  expect(ours).toEqual([
    [2, 1, 8],
    [3, 1, 3],
    [5, 2, 7],
  ]);
  const theirs = await python(
    `
    t = lance.dataset(input)
    columns = ['id', '_row_created_at_version', '_row_last_updated_at_version']
    result = [sorted(list(row.values()) for row in t.to_table(columns=columns).to_pylist()), t.delta(7).get_updated_rows().read_all()['id'].to_pylist()]`,
    path,
  );
  expect(theirs).toEqual([ours, [2]]);
});
