import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import rest from '@pennon/namespace-rest';
import { StaticHost } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import { clientsOf, keyOf, rows, serve, start, temporaryFolder } from './support.js';

const storage = { allow_http: 'true' };

it('fetches a URL only for a tenant whose locations hold it', async () => {
  const root = temporaryFolder();
  const local = await openCatalog({ impl: dir, root });
  await local.createTable('t', rows('a', 'b'));
  await local.close();
  const host = await StaticHost.start(root);
  onTestFinished(() => host.close());

  const { acme } = await serve({}, { catalog: { storage } });
  const registering = acme.call('registerTable', { location: `${host.url}/t.lance` });
  await expect(registering).rejects.toMatchObject({ code: 'PermissionDenied' });
  expect(host.requests).toEqual([]);

  const web = { keys: [keyOf('web')], catalog: { impl: dir, root: host.url, storage } };
  const { server } = await start({ tenants: { web } });
  const { call, headers } = clientsOf(server.url, 'web');
  expect(await call('countTableRows')).toBe(2);

  // This one is confined to nothing, and learns of the URL from its own catalog.
  const relay = await start({ tenants: { any: { catalog: { impl: rest, uri: server.url, headers, storage } } } });
  await expect(clientsOf(relay.server.url, 'any').call('countTableRows')).rejects.toThrow();
  expect(JSON.stringify(relay.log)).toContain('storage.allow_urls');
});
