// Reads damaged tables with the built package. It runs on a thread of its own, so that a hang can be ended.
import { parentPort, workerData } from 'node:worker_threads';
import { CatalogCaches } from '../../../dist/cache/catalog-caches.js';
import { RecentVersions } from '../../../dist/commit/recent-versions.js';
import { OpenCalls } from '../../../dist/exec/open-calls.js';
import { WorkShare } from '../../../dist/exec/work-share.js';
import { StorePool } from '../../../dist/store/store-pool.js';
import { openTable } from '../../../dist/table/open.js';
import { mutate } from './mutate.js';

/** The tables take some kilobytes each. */
const MAX_ALLOCATION = 128 * 2 ** 20;
const { tables, first, count, progress } = workerData;
const work = new WorkShare();
let problems = [];

function checkAllocation(bytes) {
  // No array can be larger than 4 GiB, so asking for one costs nothing.
  if (!(bytes > MAX_ALLOCATION && bytes <= 2 ** 32)) return;
  const error = new RangeError(`An allocation of ${bytes} bytes`);
  problems.push(error.stack);
  throw error;
}

for (const name of Object.getOwnPropertyNames(globalThis).filter((each) => /^(\w+\d+Array|ArrayBuffer)$/.test(each))) {
  globalThis[name] = new Proxy(globalThis[name], {
    construct(Type, given, target) {
      if (typeof given[0] === 'number') checkAllocation(given[0] * (Type.BYTES_PER_ELEMENT ?? 1));
      return Reflect.construct(Type, given, target === globalThis[name] ? Type : target);
    },
  });
}
for (const name of ['alloc', 'allocUnsafe', 'allocUnsafeSlow']) {
  const allocate = Buffer[name];
  Buffer[name] = (size, ...rest) => checkAllocation(size) ?? allocate(size, ...rest);
}

function checkPath(path) {
  if (!/^t(\/|$)/.test(path) || /(^|[/\\])\.\.([/\\]|$)/.test(path)) problems.push(`The path ${path} is outside`);
}

/** One store that holds `files` in the folder `t`, and notes any call that goes elsewhere. */
async function storesOf(files) {
  const { store } = await new StorePool({ storage: {}, hadoop: {} }).resolve('memory://t');
  for (const [path, bytes] of files) await store.put(path, bytes);
  for (const method of ['head', 'get', 'getRanges']) {
    const call = store[method].bind(store);
    store[method] = (path, ...rest) => checkPath(path) ?? call(path, ...rest);
  }
  return { resolve: async (uri) => ({ store, path: uri.replace('memory://', '') }) };
}

async function readEveryWay(files, rows) {
  const caches = new CatalogCaches({ indexCacheSize: 0, metadataCacheSize: 1e7, datasetCacheSize: 1e6 });
  const table = await openTable(
    { stores: await storesOf(files), caches, work, calls: new OpenCalls(), recentVersions: new RecentVersions(0) },
    { uri: 'memory://t', name: 't' },
  );
  // Each goes on whatever became of the others, and the first failure stands for all.
  const outcomes = await Promise.allSettled([
    table.scan({ blobs: 'bytes' }).toArrow(),
    table.take([0, 1, rows >> 1, rows - 1]),
    table.scan({ offset: rows >> 2, limit: 40 }).toArray(),
    table.scan({ columns: ['_rowid'], limit: 5 }).toArrow(),
    table.describe(),
    table.history(),
  ]);
  const errors = outcomes.flatMap(({ reason }) => reason ?? []);
  if (errors.length > 0) throw errors.find((error) => !isExpected(error)) ?? errors[0];
}

function isExpected(error) {
  return error.name === 'PennonError' && error.code !== 'Internal';
}

const outcomes = {};
const failures = [];
for (let input = first; input < first + count; input++) {
  Atomics.store(progress, 0, input);
  let state = input;
  const random = (limit) => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return Math.floor(((Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32) * limit);
  };
  const { name, files, targets, rows } = tables[random(tables.length)];
  const target = targets[random(targets.length)];
  const damaged = new Map(files).set(target, mutate(target, files.get(target), random));
  const error = await readEveryWay(damaged, rows).catch((thrown) => thrown);
  if (error && !isExpected(error)) problems.push((error.cause ?? error).stack);
  if (problems.length > 0) failures.push(`Input ${input} (${name}, ${target}): ${problems[0]}`);
  problems = [];
  outcomes[error?.code ?? 'read'] = (outcomes[error?.code ?? 'read'] ?? 0) + 1;
}
parentPort.postMessage({ outcomes, failures });
