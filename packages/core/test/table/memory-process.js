// Runs one job in a process of its own, and prints its result with the process's peak memory.
import impl from '../../../namespace-dir/dist/index.js';
import { openCatalog } from '../../dist/bundle/index.js';

const { job, root, count, options } = JSON.parse(process.argv[2]);
const open = (properties) => openCatalog({ impl, root, sync_writes: false, ...properties });

async function* rowsOf(make) {
  for (let id = 0; id < count; id++) yield make(id);
}

const JOBS = {
  async writeStrings(catalog) {
    const noise = Buffer.from(new Uint8Array(2 << 20).map((_, at) => 33 + ((Math.imul(at, at) >>> 7) % 90)));
    const rows = rowsOf((id) => ({ id, text: noise.toString('latin1', id, id + (1 << 20)) }));
    return (await catalog.createTable('t', rows, options)).countRows();
  },
  async writeVectors(catalog) {
    const rows = rowsOf((id) => ({ id, vector: new Float32Array(512).fill(id) }));
    return (await catalog.createTable('t', rows, options)).countRows();
  },
  /** Gives the bytes of the second column's values. */
  async scan(catalog) {
    let bytes = 0;
    for await (const { data } of (await catalog.openTable('t')).scan()) {
      const { valueOffsets, length, stride } = data.children[1];
      bytes += valueOffsets ? Number(valueOffsets[length] - valueOffsets[0]) : length * stride * 4;
    }
    return bytes;
  },
  async optimize(catalog) {
    return (await (await catalog.openTable('t')).optimize()).rowsRewritten;
  },
  /** Gives the memory in use after each 250 tables, and what the caches say that they hold. */
  async tenants() {
    const limits = { metadata_cache_size: '64KB', dataset_cache_size: '64KB' };
    const catalogs = await Promise.all(
      Array.from({ length: 50 }, (_, at) => open({ root: `${root}/${at}`, ...limits })),
    );
    const rows = [Object.fromEntries(Array.from({ length: 20 }, (_, column) => [`c${column}`, `text ${column}`]))];
    const used = [];
    for (let table = 1; table <= count; table++) {
      await (await catalogs[table % 50].createTable(`t${table}`, rows)).scan().toArray();
      if (table % 250 !== 0) continue;
      for (let pass = 0; pass < 3; pass++) await new Promise((resolve) => setImmediate(resolve, globalThis.gc()));
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      used.push(heapUsed + arrayBuffers);
    }
    await Promise.all(catalogs.map((catalog) => catalog.close()));
    return used;
  },
};

const catalog = await open();
const result = await JOBS[job](catalog).catch(({ code, message }) => ({ code, message }));
await catalog.close();
console.log(JSON.stringify({ result, peakMiB: Math.round(process.resourceUsage().maxRSS / 1024) }));
