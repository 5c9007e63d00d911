import { randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import glue from '@pennon/namespace-glue';
import hive2 from '@pennon/namespace-hive2';
import { createBucket, runPython, useService } from '@pennon/test-infra';
import { describe, expect, it } from 'vitest';
import { keyOf, labelsOf, open, rows, serve, valuesOf } from './support.js';

const CLIENT = `
    import lance_namespace as spec
    from lance.namespace import RestNamespace
    client = RestNamespace(uri=input["uri"], **{"headers.x-api-key": input["key"]})
    id = input["id"]
    named = dict(namespace_client=client, table_id=id)`;

const python = ({ url }, id, code) => runPython(CLIENT + code, { uri: url, key: keyOf('acme'), id });

const CREATE_APPEND_READ = `
    client.create_namespace(spec.CreateNamespaceRequest(id=id[:-1]))
    lance.write_dataset(pa.table({"label": ["created"]}), mode="create", **named)
    lance.write_dataset(pa.table({"label": ["appended"]}), mode="append", **named)
    result = lance.dataset(**named).to_table()["label"].to_pylist()`;

it.each([false, true])('lets pylance create, append and read, with managedVersions %s', async (managedVersions) => {
  const { server, acme, log } = await serve({}, { managedVersions });
  const id = ['shop', 'a b+é'];
  expect(await python(server, id, CREATE_APPEND_READ)).toEqual(['created', 'appended']);
  expect(log.filter(({ operation }) => operation === 'createTableVersion')).toHaveLength(managedVersions ? 2 : 0);
  await (await (await acme.catalog()).openTable(id)).append(rows('ours'));
  const counts = await python(
    server,
    id,
    '\n    result = [lance.dataset(**named, version=v).count_rows() for v in (1, 3)]',
  );
  expect(counts).toEqual([1, 3]);
});

it("answers the calls of Lance's client in the forms that it expects", async () => {
  const { server, acme } = await serve();
  const code = `
    def ipc(keys, **options):
        table = pa.table({"k": keys, "vector": pa.array([[k, 1] for k in keys], pa.list_(pa.float32(), 2))})
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            writer.write_table(table)
        return sink.getvalue().to_pybytes()
    def call(name, *data, model=None, **fields):
        request = getattr(spec, (model or name.title().replace("_", "")) + "Request")(id=id, **fields)
        return getattr(client, name)(request, *data)
    def query(**fields):
        answer = call("query_table", **fields)
        return pa.ipc.open_file(getattr(answer, "data", answer)).read_all()["k"].to_pylist()
    call("create_table", ipc([1, 2]))
    call("insert_into_table", ipc([3], compression="zstd"))
    merged = call("merge_insert_into_table", ipc([3, 4]), on=["k"], when_matched_update_all=True, when_not_matched_insert_all=True)
    updated = call("update_table", predicate="k = 1", updates=[["k", "k + 10"]])
    call("delete_from_table", predicate="k = 2")
    call("alter_table_add_columns", new_columns=[dict(name="twice", expression="k * 2")])
    call("alter_table_alter_columns", alterations=[dict(path="twice", rename="more")])
    call("create_table_tag", tag="first", version=1)
    call("create_table_scalar_index", model="CreateTableIndex", column="k", index_type="BTREE")
    result = dict(
        changed=[merged.num_updated_rows, merged.num_inserted_rows, updated.updated_rows],
        scanned=query(k=10, vector={}),
        nearest=query(k=1, vector=dict(single_vector=[4.0, 1.0])),
        columns=[field.name for field in call("describe_table", load_detailed_metadata=True).var_schema.fields],
        tags=list(call("list_table_tags").tags),
        indices=[index.index_name for index in call("list_table_indices").indexes],
        indexed=call("describe_table_index_stats", index_name="k_idx").num_indexed_rows,
        rows=call("get_table_stats").num_rows,
    )
    call("drop_table_index", index_name="k_idx")
    call("alter_table_drop_columns", columns=["more"])
    call("restore_table", version=1)
    lance.dataset(**named).create_branch("dev")
    result["branches"] = list(call("list_table_branches").branches)
    try:
        call("create_table", ipc([1]))
    except Exception as error:
        result["error"] = type(error).__name__`;
  expect(await python(server, ['t'], code)).toEqual({
    changed: [1, 1, 1],
    scanned: [3, 4, 11],
    nearest: [4],
    columns: ['k', 'vector', 'more'],
    tags: ['first'],
    indices: ['k_idx'],
    indexed: 3,
    rows: 3,
    branches: ['dev'],
    error: 'TableAlreadyExistsError',
  });
  await acme.call('deleteFromTable', { predicate: 'true' });
  expect([await acme.call('countTableRows'), await acme.call('countTableRows', { branch: 'dev' })]).toEqual([0, 2]);
});

it('holds a compressed batch to max_batch_size, whatever size it claims', async () => {
  const { acme } = await serve({ maxBatchSize: '100k' });
  const streams = await runPython<string[]>(`
    result = []
    table = pa.table({"n": pa.array([0] * 500_000, pa.int64())})
    for codec in ("zstd", "lz4"):
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as writer:
            writer.write_table(table)
        result.append(sink.getvalue().to_pybytes().hex())`);
  for (const stream of streams.map((hex) => Buffer.from(hex, 'hex'))) {
    expect(stream.length).toBeLessThan(50_000);
    expect(await acme.post('/v1/table/t/create', stream)).toMatchObject({ status: 413 });
    stream.writeBigInt64LE(8n, stream.indexOf(Buffer.from(BigInt64Array.of(4_000_000n).buffer)));
    expect(await acme.post('/v1/table/t/create', stream)).toMatchObject({
      status: 400,
      error: expect.not.stringContaining('4000000'),
    });
  }
});

it("follows no base path or blob URI out of a tenant's root", async () => {
  const { acme, zenith } = await serve();
  const { location } = await (await zenith.direct()).createTable('secret', rows('secret'));
  const own = await (await acme.direct()).createTable('own', rows('own'));
  const file = join(zenith.root, 'secret.bin');
  writeFileSync(file, 'secret');
  await runPython(
    `
    lance.dataset(input["location"]).shallow_clone(input["root"] + "/clone.lance", 1)
    lance.dataset(input["own"]).shallow_clone(input["root"] + "/own_clone.lance", 1)
    blobs = pa.table({"blob": lance.blob_array(["file://" + input["file"]])})
    lance.write_dataset(blobs, input["root"] + "/blobs.lance", data_storage_version="2.2", allow_external_blob_outside_bases=True)`,
    { location, own: own.location, file, root: acme.root },
  );
  const query = (name) => acme.call('queryTable', { id: [name], k: 0, vector: {} });
  expect(valuesOf(await query('own_clone'))).toEqual(rows('own'));
  // Without the server's confinement, both tables give the other tenant's bytes.
  const unconfined = await acme.direct();
  expect(await labelsOf(unconfined.openTable('clone'))).toEqual(['secret']);
  const [{ blob }] = await (await unconfined.openTable('blobs')).scan({ blobs: 'bytes' }).toArray();
  expect(Buffer.from(blob).toString()).toBe('secret');
  for (const name of ['clone', 'blobs']) await expect(query(name)).rejects.toMatchObject({ code: 'PermissionDenied' });

  await acme.call('declareTable');
  const [from, to] = ['clone', 't'].map((name) => join(acme.root, `${name}.lance`, '_versions'));
  mkdirSync(to);
  cpSync(
    join(
      from,
      readdirSync(from).find((name) => name.endsWith('.manifest')),
    ),
    join(to, 'staged'),
  );
  const commit = acme.call('createTableVersion', { version: 1, manifest_path: join(to, 'staged') });
  await expect(commit).rejects.toMatchObject({ code: 'PermissionDenied' });
});

describe('other catalogs behind the server', () => {
  const newName = () => `db_${randomBytes(6).toString('hex')}`;

  it('lets pylance reach Glue, with its rows in S3', async () => {
    const { properties, storage } = await createBucket();
    const account = { region: 'us-east-1', access_key_id: 'test', secret_access_key: 'server-secret' };
    const catalog = { impl: glue, ...account, endpoint: await useService('glue'), ...properties };
    const storageOptions = { ...storage, access_key_id: 'tenant', secret_access_key: 'tenant-secret' };
    const { server } = await serve({}, { catalog, storageOptions });
    const id = [newName(), 't'];
    expect(await python(server, id, CREATE_APPEND_READ)).toEqual(['created', 'appended']);
    expect(await labelsOf((await open(catalog)).openTable(id))).toEqual(['created', 'appended']);
  });

  it("lets pylance reach Hive, and keeps it from the metastore's other tables", async () => {
    const catalog = { impl: hive2, 'hadoop.hive.metastore.uris': await useService('hive2') };
    const { server, acme, zenith } = await serve({}, { catalog });
    const id = [newName(), 't'];
    expect(await python(server, id, CREATE_APPEND_READ)).toEqual(['created', 'appended']);
    const hive = await open({ ...catalog, root: zenith.root });
    expect(await labelsOf(hive.openTable(id))).toEqual(['created', 'appended']);

    const theirs = [newName(), 't'];
    await hive.createNamespace([theirs[0]]);
    await hive.createTable(theirs, rows('theirs'));
    for (const operation of ['describeTable', 'countTableRows', 'dropTable', 'deregisterTable']) {
      await expect(acme.call(operation, { id: theirs })).rejects.toMatchObject({ code: 'PermissionDenied' });
    }
    const cascade = acme.call('dropNamespace', { id: [theirs[0]], behavior: 'cascade' });
    await expect(cascade).rejects.toMatchObject({ code: 'PermissionDenied' });
    expect(await labelsOf(hive.openTable(theirs))).toEqual(['theirs']);
  });
});
