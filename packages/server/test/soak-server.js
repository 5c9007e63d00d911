// The server of the soak test, in a process of its own so that its memory can be told from the test's.
import { once } from 'node:events';
import dir from '@pennon/namespace-dir';
import { startServer } from '@pennon/server';

const [options] = await once(process, 'message');
for (const { catalog } of Object.values(options.tenants)) catalog.impl = dir;
const server = await startServer(options);
process.on('message', () => {
  globalThis.gc();
  process.send(process.memoryUsage());
});
process.on('disconnect', () => server.close());
process.send(server.url);
