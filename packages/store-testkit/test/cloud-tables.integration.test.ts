import { fileURLToPath } from 'node:url';
import glue from '@pennon/namespace-glue';
import hive2 from '@pennon/namespace-hive2';
import hive3 from '@pennon/namespace-hive3';
import rest from '@pennon/namespace-rest';
import { startServer } from '@pennon/server';
import { runPython, useService } from '@pennon/test-infra';
import { describe, expect, onTestFinished, test } from 'vitest';
import { KEY_AND_VALUE, linesIn, linesOf, runWriters } from '../../core/test/table/processes.js';
import { AZURE, GOOGLE, listAll, open, storeOf } from './cloud-support.js';

const BUILT_STORES = ['azure', 'gcs'].map((name) =>
  fileURLToPath(new URL(`../../store-${name}/dist/index.js`, import.meta.url)),
);

const ADAPTERS = {
  dir: async (place) => place,
  glue: async (place) => ({
    ...place,
    ...{ impl: glue, endpoint: await useService('glue'), region: 'us-east-1' },
    ...{ access_key_id: 'test', secret_access_key: 'test' },
  }),
  hive2: async (place) => ({ ...place, impl: hive2, uri: await useService('hive2') }),
  hive3: async (place) => ({ ...place, impl: hive3, uri: await useService('hive3'), parent: 'hive' }),
  // The client has only what the server vends.
  async rest(place, vended) {
    const key = 'a-key-of-the-tenant-0123456789';
    const tenant = { keys: [key], catalog: { impl: 'dir', ...place }, storageOptions: vended };
    const server = await startServer({ port: 0, tenants: { tenant }, log: () => {} });
    onTestFinished(() => server.close());
    return { impl: rest, uri: server.url, headers: { 'x-api-key': key } };
  },
};

describe.each([AZURE, GOOGLE])('$name', (cloud) => {
  test.each(Object.keys(ADAPTERS))('holds the tables of %s', async (name) => {
    const { root: bucket, endpoint, storage } = await cloud.create();
    // Hadoop knows Azure only in this form.
    const root = `${bucket.replace(/^az:(.*)/, 'abfss:$1@devstoreaccount1.dfs.core.windows.net')}/lake`;
    const vended = { ...cloud.via(endpoint), ...cloud.secret(0), allow_http: 'true' };
    const catalog = await open(await ADAPTERS[name]({ root, storage }, vended));
    const db = `db_${crypto.randomUUID().slice(0, 8)}`;
    await catalog.createNamespace(db);
    await (await catalog.createTable([db, 'a'], [{ id: 1 }])).append([{ id: 2 }]);
    await catalog.renameTable([db, 'a'], [db, 'b']);
    const table = await catalog.openTable([db, 'b']);
    expect(table.location.startsWith(`${root}/`)).toBe(true);
    expect(await table.scan().toArray()).toEqual([{ id: 1 }, { id: 2 }]);
    await catalog.dropTable([db, 'b']);
    const left = await listAll(await storeOf({ root, storage }), 'lake');
    expect(left.filter(({ path }) => !path.includes('__manifest/'))).toEqual([]);
  });

  // Lance writes to Google by the XML API, which fake-gcs-server lacks.
  const engines = ['pennon', 'pennon', ...(cloud === AZURE ? ['lance', 'lance'] : ['pennon'])];

  test(`loses and doubles nothing among the processes ${engines}, and pylance reads the result`, async () => {
    const { root, storage, properties } = await cloud.create();
    const table = await (await open(properties)).createPath(`${root}/t.lance`, KEY_AND_VALUE);
    const model = await runWriters(engines, { location: table.location, storage, stores: BUILT_STORES, rounds: 2 });
    await table.optimize();
    await table.vacuum({ retainVersions: 1 });
    expect(await linesIn(table)).toEqual(linesOf(model));
    const code = `
      table = lance.dataset(input["uri"], storage_options=input["storage"])
      if input["writes"]: table = lance.write_dataset(table.to_table(), input["uri"], mode="overwrite", storage_options=input["storage"])
      result = [[row["key"], row["value"]] for row in table.to_table().to_pylist()]`;
    expect(linesOf(await runPython(code, { uri: table.location, storage, writes: cloud === AZURE }))).toEqual(
      linesOf(model),
    );
    expect(await linesIn(table)).toEqual(linesOf(model));
  });
});
