import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { RestClient } from '@pennon/namespace-rest';
import { createCertificate } from '@pennon/test-infra';
import { expect, it, onTestFinished, vi } from 'vitest';
import { terminal } from './command.js';

const KEY = 'a-key-of-16-characters';

async function serving(cli, args) {
  const child = cli.start(args);
  const log = text(child.stderr);
  const [line] = await once(child.stdout, 'data');
  const stop = async () => child.kill('SIGTERM') && { code: (await once(child, 'exit'))[0], log: await log };
  return { url: /^Listening on (https?:\/\/127\.0\.0\.1:\d+)\n$/.exec(line)[1], stop, child };
}

it('serves the default catalog to the command itself, and ends cleanly', async () => {
  const cli = await terminal();
  await cli.catalog.createTable('t', [{ label: 'served' }]);
  const { url, stop } = await serving(cli, 'serve --port 0');
  expect(await cli.ok(`-c impl=rest -c uri=${url} scan t --format csv`)).toMatch(/^label\s+served\s+$/);
  expect(await stop()).toEqual({ code: 0, log: '' });
});

it('takes a Ctrl-C that npx repeats for one, and ends at once on a later one', async () => {
  const { url, child } = await serving(await terminal(), 'serve --port 0');
  const headers = { expect: '100-continue', 'content-type': 'application/json' };
  const unfinished = request(`${url}/v1/namespace/n/create`, { method: 'POST', headers }).on('error', () => {});
  await once(unfinished, 'continue');
  const exit = once(child, 'exit');
  for (const wait of [30, 600]) {
    child.kill('SIGINT');
    await sleep(wait);
  }
  expect([child.exitCode, child.signalCode]).toEqual([null, null]);
  await vi.waitUntil(() => !child.kill('SIGINT'), { interval: 100, timeout: 10_000 });
  expect(await exit).toEqual([null, 'SIGINT']);
});

it('serves the tenants of a config file, and logs requests without their keys', async () => {
  const cli = await terminal();
  cli.write(
    'tenants.json',
    JSON.stringify({ port: 0, tenants: { acme: { keys: [KEY], catalog: { impl: 'dir', root: 'acme' } } } }),
  );
  const { url, stop } = await serving(cli, '--config tenants.json serve --log-requests');
  for (const headers of [{ 'x-api-key': KEY }, {}]) await (await fetch(`${url}/v1/table`, { headers })).text();
  const { log } = await stop();
  expect(log.trim().split('\n').map(JSON.parse)).toMatchObject([
    { tenant: 'acme', operation: 'listAllTables', status: 200 },
    { status: 401 },
  ]);
  expect(log).not.toContain(KEY);
  await cli.fails('--config tenants.json -c root=other serve', 'cannot go with a file of tenants');
});

it('speaks TLS, and reloads its file when that changes, or on SIGHUP', async () => {
  const cli = await terminal();
  const { cert, key } = createCertificate(cli.folder);
  const withKey = (each) =>
    JSON.stringify({ tenants: { acme: { keys: [each], catalog: { impl: 'dir', root: 'acme' } } } });
  cli.write('tenants.json', withKey(KEY));
  const { url, stop, child } = await serving(
    cli,
    `--config tenants.json serve --port 0 --tls-cert ${cert} --tls-key ${key}`,
  );
  const lines = [];
  child.stderr.on('data', (chunk) => lines.push(...String(chunk).trim().split('\n').map(JSON.parse)));
  const listWith = (each) => {
    const client = new RestClient({ uri: url, tlsCaCert: cert, headers: { 'x-api-key': each } });
    onTestFinished(() => client.close());
    return client.call('listAllTables', {});
  };
  const logged = (entry) => vi.waitFor(() => expect(lines.splice(0).at(-1)).toMatchObject(entry), 60_000);
  cli.write('tenants.json', '{"tenants":');
  await logged({ error: expect.stringContaining('goes on as it was') });
  expect(await listWith(KEY)).toEqual({ tables: [] });
  cli.write('tenants.json', withKey(`new-${KEY}`));
  await logged({ operation: 'reload', tenants: 1 });
  await expect(listWith(KEY)).rejects.toMatchObject({ code: 'Unauthenticated' });
  child.kill('SIGHUP');
  await logged({ operation: 'reload', tenants: 1 });
  expect(await listWith(`new-${KEY}`)).toEqual({ tables: [] });
  expect((await stop()).code).toBe(0);
});

it('refuses any address but loopback without keys', async () => {
  await (await terminal()).fails('serve --host 0.0.0.0 --port 0', 'only on loopback');
});
