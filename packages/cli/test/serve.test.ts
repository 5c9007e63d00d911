import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { terminal } from './command.js';

const KEY = 'a-key-of-16-characters';

async function serving(cli, args) {
  const child = cli.start(args);
  const log = text(child.stderr);
  const [line] = await once(child.stdout, 'data');
  const stop = async () => child.kill('SIGTERM') && { code: (await once(child, 'exit'))[0], log: await log };
  return { url: /^Listening on (http:\/\/127\.0\.0\.1:\d+)\n$/.exec(line)[1], stop };
}

it('serves the default catalog to the command itself, and ends cleanly', async () => {
  const cli = await terminal();
  await cli.catalog.createTable('t', [{ label: 'served' }]);
  const { url, stop } = await serving(cli, 'serve --port 0');
  expect(await cli.ok(`-c impl=rest -c uri=${url} scan t --format csv`)).toMatch(/^label\s+served\s+$/);
  expect(await stop()).toEqual({ code: 0, log: '' });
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

it('refuses any address but loopback without keys', async () => {
  await (await terminal()).fails('serve --host 0.0.0.0 --port 0', 'only on loopback');
});
