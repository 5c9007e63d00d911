import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';

const catalog = await openCatalog({ impl: dir, root: 'memory://', storage: { allow_http: 'true' } });
const table = await catalog.openPath(new URLSearchParams(location.search).get('table'));
document.title = `rows: ${(await table.scan({ where: 'id > 5990', limit: 3 }).toArray()).map(({ id }) => id)}`;
