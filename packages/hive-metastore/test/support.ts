import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openCatalog } from '@pennon/core';
import { TcpProxy, useService } from '@pennon/test-infra';
import { onTestFinished } from 'vitest';
import * as api from '../src/api.js';
import { MetastoreClient } from '../src/client.js';
import { clientConfigOf } from '../src/config.js';
import { defineHiveAdapter } from '../src/index.js';
import { Lookups } from '../src/lookups.js';
import { Names } from '../src/names.js';
import { newTable } from '../src/objects.js';

export const hive2 = defineHiveAdapter('hive2', 1);
export const hive3 = defineHiveAdapter('hive3', 2);
export const uniqueName = () => `t_${randomBytes(6).toString('hex')}`;
export const labelsOf = async (table) => (await (await table).scan().toArray()).map((row) => row.label);
export const codeOf = (call) => call.then(() => 'ok').catch((error) => error.code);

/** Keys below `hadoop.hive.metastore.` */
export const metastore = (settings) =>
  Object.fromEntries(Object.entries(settings).map(([key, value]) => [`hadoop.hive.metastore.${key}`, value]));

export const QUICK_RETRIES = metastore({ 'client.connect.retry.delay': '1ms' });

export function temporaryRoot() {
  const root = mkdtempSync(join(tmpdir(), 'pennon-hive-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  return root;
}

export async function open(uris, properties = {}) {
  const defaults = { impl: hive2, root: temporaryRoot(), syncWrites: false, ...QUICK_RETRIES };
  const catalog = await openCatalog({ ...defaults, ...metastore({ uris }), ...properties });
  onTestFinished(() => catalog.close());
  return catalog;
}

export async function proxyTo(address) {
  const proxy = await TcpProxy.start(address);
  onTestFinished(() => proxy.close());
  return proxy;
}

/** A server of the test's own, which does whatever `serve` does with a connection. */
export async function fakeServer(serve) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    serve(socket);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  onTestFinished(close);
  return { uri: `thrift://127.0.0.1:${(server.address() as AddressInfo).port}`, close };
}

/** The address of a server that has stopped. */
export async function stoppedServer() {
  const { uri, close } = await fakeServer(() => {});
  close();
  return uri;
}

/** The metastore without the adapter, as another engine would use it. */
export async function direct(uri) {
  const client = new MetastoreClient(await clientConfigOf({ uri, clientPoolSize: 1 }, {}));
  onTestFinished(() => client.close());
  const lookups = new Lookups(client);
  const nameOf = (id) => new Names(id.length - 1).table(id);
  return {
    client,
    table: (id) => lookups.table(nameOf(id), {}),
    create: (id, location, changes) =>
      client.call(api.createTable, { table: { ...newTable(nameOf(id), location, 'other'), ...changes } }, {}),
  };
}

/** What the test kit needs to know of a metastore. `place` gives the root, and any other properties. */
export function backendOn(service, place = async () => ({ root: temporaryRoot(), syncWrites: false })) {
  const at = (uris) => ({ ...QUICK_RETRIES, ...metastore({ uris }) });
  const answering = async (answer) => at((await fakeServer((socket) => socket.end(answer))).uri);
  const outage = (code, properties) => ({
    code,
    properties: async () => ({ ...(await place()), ...(await properties()) }),
  });
  return {
    foldsCase: true,
    inserts: true,
    sharesDrops: true,
    properties: async () => ({ ...(await place()), ...at(await useService(service)) }),
    async createForeignTable(id) {
      const other = await direct(await useService(service));
      await other.create(id, temporaryRoot(), { parameters: { EXTERNAL: 'TRUE', table_type: 'ICEBERG' } });
      return { stillExists: async () => (await other.table(id)) !== undefined };
    },
    outages: {
      'a server that is down': outage('ServiceUnavailable', async () => at(await stoppedServer())),
      'an HTML 404': outage('Io', () => answering('HTTP/1.1 404 Not Found\r\n\r\n<html>Not here</html>')),
    },
  };
}
