import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { run } from './scenario.js';

/** Kept from one request to the next, with its caches. */
let kept;

async function searchKept({ url, text }) {
  kept ??= await openCatalog({ impl: dir, root: 'memory://', storage: { allow_http: 'true' } });
  return (await (await kept.openPath(url)).search({ text, columns: ['id'] }).toArray()).map(({ id }) => id);
}

export default {
  async fetch(request) {
    const [part, settings] = await request.json();
    return Response.json(await (part === 'kept' ? searchKept(settings) : run(part, settings)));
  },
};
