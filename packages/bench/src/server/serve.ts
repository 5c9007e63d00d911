// Pennon's server in a process of its own. Its argument is the catalog's properties, as JSON.
import dir from '@pennon/namespace-dir';
import { startServer } from '@pennon/server';

const catalog = { impl: dir, ...JSON.parse(process.argv[2]) };
const { url } = await startServer({ port: 0, tenants: { only: { catalog } } });
process.once('disconnect', () => process.exit());
process.send?.(url);
