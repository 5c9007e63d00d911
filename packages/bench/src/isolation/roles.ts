// The processes of one measurement. Each is started by main.ts with its role, and reports through its IPC channel.
import { once } from 'node:events';
import { setPriority } from 'node:os';
import { openCatalog } from '@pennon/core';
import { startServer, type TenantOptions } from '@pennon/server';
import { tableToIPC } from 'apache-arrow';
import { keyOf, propertiesOf, type TenantName } from './lake.js';
import { LOADS, ROWS_IN_A_WRITE, saturate } from './loads.js';
import { type Measured, p99Of, watchLoop } from './probe.js';
import { post } from './requests.js';

const [role, folder, loadName, argument] = process.argv.slice(2);
const load = LOADS[loadName];
// It must not go on working if the process that started it has failed.
process.once('disconnect', () => process.exit());
const told = (): Promise<unknown> => once(process, 'message');
const tell = (message: object): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));

async function bothTenants(seconds: number): Promise<Measured> {
  const [busy, quiet] = [
    await openCatalog(propertiesOf(folder, 'busy')),
    await openCatalog(propertiesOf(folder, 'quiet')),
  ];
  const table = await quiet.openTable('docs');
  const read = (id: number): Promise<unknown> =>
    table.scan({ where: 'id = ?', params: [id], columns: ['id', 'title'] }).toArray();
  const aloneMs = await p99Of(read, seconds / 2);
  const [stop, longestWait] = [new AbortController(), watchLoop()];
  const working = saturate(() => load.call(busy, stop.signal).then(() => 'answered'), stop.signal);
  const besideMs = await p99Of(read, seconds);
  stop.abort();
  const outcomes = await working;
  await Promise.all([busy.close(), quiet.close()]);
  return { aloneMs, besideMs, longestWaitMs: longestWait(), outcomes };
}

async function server(): Promise<object> {
  const tenant = (name: TenantName): TenantOptions => ({ keys: [keyOf(name)], catalog: propertiesOf(folder, name) });
  const running = await startServer({ port: 0, tenants: { busy: tenant('busy'), quiet: tenant('quiet') } });
  await tell({ url: running.url });
  await told();
  const longestWait = watchLoop();
  await told();
  const longestWaitMs = longestWait();
  await running.close();
  return { longestWaitMs };
}

async function busyClient(url: string): Promise<object> {
  const { path, body } = load.request ?? { path: '', body: {} };
  const catalog = await openCatalog(propertiesOf(folder, 'busy'));
  const rows = tableToIPC(await (await catalog.openTable('docs')).scan({ limit: ROWS_IN_A_WRITE }).toArrow());
  await catalog.close();
  // A real client has a machine of its own, and takes no core from the server or from the other tenant's client.
  setPriority(19);
  await tell({});
  await told();
  const stop = new AbortController();
  void told().then(() => stop.abort());
  const send = async (): Promise<string> => {
    const status = await post(url, 'busy', path, body === 'rows' ? rows : body, stop.signal);
    return status === 200 ? 'answered' : `status ${status}`;
  };
  return saturate(send, stop.signal);
}

if (role === 'both') await tell(await bothTenants(Number(argument)));
else await tell(await (role === 'server' ? server() : busyClient(argument)));
process.disconnect();
