// Lance's own client sends the same requests to Lance's server and to ours.
import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { ipcOf, labelsOf, rows, serve, temporaryFolder } from './support.js';

it("answers for types, metadata, branches and transactions as Lance's server does", async () => {
  const { server, acme } = await serve();
  const script = `
import io, socket, lance.namespace as ns, lance_namespace as spec
def session(client):
    t = dict(id=['t'])
    types = [pa.timestamp('ns', 'Europe/Oslo'), pa.timestamp('s'), pa.timestamp('us', '+01:00'), pa.duration('ms'), pa.time32('ms'), pa.decimal128(9, 2), pa.list_(pa.timestamp('ms', 'UTC'))]
    rows = pa.table({f'c{at}': pa.array([None], each) for at, each in enumerate(types)}).replace_schema_metadata({'kept': '1'})
    sink = io.BytesIO()
    with pa.ipc.new_stream(sink, rows.schema) as writer: writer.write(rows)
    client.create_table(spec.CreateTableRequest(**t), sink.getvalue())
    yield client.describe_table(spec.DescribeTableRequest(**t, load_detailed_metadata=True)).var_schema.to_dict()
    yield client.update_table_schema_metadata(spec.UpdateTableSchemaMetadataRequest(**t, metadata={'id': 'x'})).metadata
    described = client.describe_transaction(spec.DescribeTransactionRequest(id=['t', '2']))
    by_uuid = client.describe_transaction(spec.DescribeTransactionRequest(id=['t', described.properties.pop('uuid')]))
    yield [described.status, described.properties, by_uuid.properties['version']]
    yield type(client.analyze_table_query_plan(spec.AnalyzeTableQueryPlanRequest.from_dict(dict(t, k=1, vector={})))).__name__
    create = lambda: client.create_table_branch(spec.CreateTableBranchRequest(**t, name='side', from_version=1))
    delete = lambda: client.delete_table_branch(spec.DeleteTableBranchRequest(**t, name='side'))
    for call in [create, create, delete, delete]:
        try: call()
        except Exception as error: yield type(error).__name__
        yield {name: each.parent_version for name, each in client.list_table_branches(spec.ListTableBranchesRequest(**t)).branches.items()}
with socket.socket() as probe:
    probe.bind(('127.0.0.1', 0))
    port = probe.getsockname()[1]
with ns.RestAdapter('dir', {'root': input['root']}, host='127.0.0.1', port=port):
    theirs = list(session(ns.RestNamespace(uri=f'http://127.0.0.1:{port}')))
result = [theirs, list(session(ns.RestNamespace(uri=input['uri'], **{'headers.x-api-key': input['key']})))]`;
  const [theirs, ours] = await runPython(script, {
    uri: server.url,
    key: acme.headers['x-api-key'],
    root: temporaryFolder(),
  });
  expect(ours).toEqual(theirs);
  expect(ours[0].fields[0].type.type).toBe('timestamp:ns:Europe/Oslo');
});

it('writes to a branch by every route, and leaves the main one alone', async () => {
  const { acme } = await serve();
  await acme.call('createTable', { data: ipcOf(rows('a', 'b')) });
  await acme.call('createTableBranch', { name: 'side' });
  const onBranch = (operation, request) => acme.call(operation, { branch: 'side', ...request });
  await onBranch('insertIntoTable', { data: ipcOf(rows('c')) });
  await onBranch('mergeInsertIntoTable', { data: ipcOf(rows('d')), on: 'label', when_not_matched_insert_all: true });
  await onBranch('deleteFromTable', { predicate: "label = 'a'" });
  await onBranch('updateTable', { predicate: "label = 'd'", updates: [['label', "'e'"]] });
  await onBranch('alterTableAddColumns', { new_columns: ['n', 'gone'].map((name) => ({ name, expression: '1' })) });
  await onBranch('alterTableAlterColumns', { alterations: [{ path: 'n', data_type: 'decimal:128:9:2' }] });
  await onBranch('alterTableDropColumns', { columns: ['gone'] });
  await onBranch('createTableIndex', { column: 'n', index_type: 'btree' });
  await onBranch('dropTableIndex', { index_name: 'n_idx' });
  expect(await onBranch('updateTableSchemaMetadata', { metadata: { branch: 'x' } })).toEqual({ branch: 'x' });
  const updates = [{ path: 'N', metadata: { unit: 'm', none: null } }];
  expect(await onBranch('updateFieldMetadata', { updates })).toEqual({ version: 12, fields: { N: { unit: 'm' } } });
  await onBranch('restoreTable', { version: 5 });
  expect(await onBranch('batchDeleteTableVersions', { ranges: [{ start_version: 2, end_version: 4 }] })).toEqual({
    deleted_count: 2,
  });
  const direct = await acme.direct();
  expect(await labelsOf(direct.openTable('t', { branch: 'side' }))).toEqual(['b', 'c', 'e']);
  expect([await labelsOf(direct.openTable('t')), await (await direct.openTable('t')).version()]).toEqual([
    ['a', 'b'],
    1,
  ]);
  await expect(acme.call('insertIntoTable', { branch: 'nope', data: ipcOf(rows('x')) })).rejects.toThrow(
    'has no branch',
  );
});

it('takes a batch of one operation, and refuses more by name', async () => {
  const { acme } = await serve();
  const batch = (...operations) => acme.call('batchCommitTables', { id: undefined, operations });
  const { results } = await batch({ declare_table: { id: ['a'] }, deregister_table: null });
  expect(results).toMatchObject([{ declare_table: { location: expect.stringContaining(acme.root) } }]);
  await expect(batch({ deregister_table: { id: ['a'] } }, { declare_table: { id: ['b'] } })).rejects.toMatchObject({
    code: 'Unsupported',
  });
  expect(await acme.call('listTables', { id: [] })).toEqual({ tables: ['a'] });
  const entries = [{ id: ['a'], version: 1, manifest_path: 'elsewhere' }];
  await expect(acme.call('batchCreateTableVersions', { id: undefined, entries })).rejects.toThrow(
    'must be a staged file',
  );
  await acme.call('createTable', { data: ipcOf(rows('a')) });
  await expect(acme.call('describeTransaction', { id: ['t', '9'] })).rejects.toMatchObject({
    code: 'TransactionNotFound',
  });
});
