import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import rest, { RestClient } from '@pennon/namespace-rest';
import { tableFromArrays, tableFromJSON, tableToIPC } from 'apache-arrow';
import { onTestFinished } from 'vitest';
import { startServer } from '../src/index.js';

export const keyOf = (tenant) => `${tenant}-key-0123456789abcdef`;
export const rows = (...labels) => labels.map((label) => ({ label }));
export const labelsOf = async (table) => (await (await table).scan().toArray()).map((row) => row.label);
export const numbers = (...values) => tableFromArrays({ n: Int32Array.from(values) });
export const ipcOf = (table) => tableToIPC(Array.isArray(table) ? tableFromJSON(table) : table, 'stream');
export const valuesOf = (table) => table.toArray().map((row) => row.toJSON());

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-server-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Every file under `folder`, with its size and time. */
export function filesUnder(folder) {
  const stats = readdirSync(folder, { recursive: true }).map((name) => [name, statSync(join(folder, name))]);
  return stats.filter(([, stat]) => stat.isFile()).map(([name, { size, mtimeMs }]) => `${name} ${size} ${mtimeMs}`);
}

export async function start(options) {
  const log = [];
  const server = await startServer({ port: 0, log: (entry) => log.push(entry), ...options });
  onTestFinished(() => server.close());
  return { server, log };
}

/** A server with two tenants on disk. `extra` is added to the settings of acme. */
export async function serve(options = {}, extra = {}) {
  const folder = temporaryFolder();
  const catalogOf = (name) => ({ impl: dir, root: join(folder, name), syncWrites: false });
  const tenants = {
    acme: { keys: [keyOf('acme')], ...extra, catalog: { ...catalogOf('acme'), ...extra.catalog } },
    zenith: { keys: [keyOf('zenith')], catalog: catalogOf('zenith') },
  };
  const { server, log } = await start({ tenants, ...options });
  const [acme, zenith] = ['acme', 'zenith'].map((name) => ({
    ...clientsOf(server.url, name),
    root: join(folder, name),
    /** Past the server. */
    direct: () => open(catalogOf(name)),
  }));
  return { server, log, folder, acme, zenith };
}

export function clientsOf(uri, tenant) {
  const headers = { 'x-api-key': keyOf(tenant) };
  const client = new RestClient({ uri, headers, maxRetries: 0 });
  onTestFinished(() => client.close());
  return {
    headers,
    /** On the table `t`, unless the request has an id. */
    call: (operation, request = {}) => client.call(operation, { id: ['t'], ...request }),
    catalog: (properties = {}) => open({ impl: rest, uri, headers, syncWrites: false, ...properties }),
    async post(path, body, more = {}) {
      const response = await fetch(uri + path, {
        method: 'POST',
        body,
        headers: { ...headers, ...more },
        duplex: 'half',
      });
      return { status: response.status, ...(await response.json()) };
    },
  };
}

export async function open(properties) {
  const catalog = await openCatalog(properties);
  onTestFinished(() => catalog.close());
  return catalog;
}
