import { StaticHost } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import { terminal } from './command.js';

it('scans a table at a URL', async () => {
  const { folder, catalog, run } = await terminal();
  await catalog.createTable('t', [{ name: 'Oslo' }]);
  const host = await StaticHost.start(folder);
  onTestFinished(() => host.close());
  const scan = `scan ${host.url}/t.lance --format csv`;
  expect((await run(scan)).stderr).toContain('storage.allow_http');
  expect(String((await run(`-c storage.allow_http=true ${scan}`)).stdout)).toBe('name\nOslo\n');
});
