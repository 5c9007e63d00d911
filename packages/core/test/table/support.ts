import { readdirSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Field, Int32, Schema, Utf8 } from 'apache-arrow';
import { onTestFinished } from 'vitest';
import { openCatalog } from '../../src/index.js';
import { contextOf } from '../../src/table/table.js';
import { temporaryFolder } from '../store/support.js';

export { failure } from '../store/support.js';

export const ID_AND_TEXT = new Schema([new Field('id', new Int32(), true), new Field('text', new Utf8(), true)]);

/** Closed when the test ends. Two catalogs share nothing, so each stands for a process of its own. */
export async function testCatalog(properties = {}) {
  const catalog = await openCatalog({ impl: 'dir', root: 'memory://lake', sync_writes: false, ...properties });
  onTestFinished(() => catalog.close());
  return catalog;
}

export const tablePath = () => join(temporaryFolder(), 't.lance');

export async function newTable(rows, options = {}, properties = {}) {
  const catalog = await testCatalog(properties);
  return catalog.createPath(tablePath(), rows, options);
}

/** A table of `rowsFrom(0, count)`. */
export const numberedTable = (count, options = {}) => newTable(rowsFrom(0, count), { schema: ID_AND_TEXT, ...options });

/** The same table, as another process sees it. */
export const reopen = async (table, options = {}) => (await testCatalog()).openPath(table.location, options);

export const range = (start, end) => Array.from({ length: end - start }, (_, index) => start + index);
export const rowsFrom = (start, end) => range(start, end).map((id) => ({ id, text: `row ${id}` }));
export const rowsIn = (table, options = {}) => table.scan(options).toArray();
export const columnIn = async (table, name, options = {}) =>
  (await rowsIn(table, { columns: [name], ...options })).map((row) => row[name]);
export const idsIn = (table, options = {}) => columnIn(table, 'id', options);
export const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

export async function fragmentSizes(table) {
  return (await contextOf(table).log.latest()).snapshot.fragments.map(({ physicalRows }) => physicalRows);
}

/** The paths under a folder, from that folder, sorted. */
export function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map((entry) => relative(folder, join(entry.parentPath, entry.name))).sort();
}

export const bytesIn = (folder) => filesIn(folder).reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);

const STORE_CALLS = ['head', 'get', 'getRanges', 'put', 'createWriter', 'listFolder', 'delete', 'deleteFolder'];

/**
 * Runs every call to the table's store, and to the writers that it makes, through `around(call, proceed)`.
 * Gives a function that ends this.
 */
export function interceptStore(table, around) {
  const { store } = contextOf(table).log.files.root;
  const wrap = (target, method, path?) => {
    const real = target[method].bind(target);
    target[method] = async (...args) => {
      const result = await around({ method, path: path ?? args[0], args }, () => real(...args));
      if (method === 'createWriter') for (const name of ['write', 'finish']) wrap(result, name, args[0]);
      return result;
    };
  };
  for (const method of STORE_CALLS) wrap(store, method);
  // Workers would read a lent file unseen, and whether they are running depends on the tests before this one.
  const { lend } = store;
  store.lend = undefined;
  const list = store.list.bind(store);
  store.list = async function* (...args) {
    yield* await around({ method: 'list', path: args[0], args }, async () => list(...args));
  };
  return () => {
    store.lend = lend;
    for (const method of [...STORE_CALLS, 'list']) delete store[method];
  };
}

export const isCommit = ({ method, path }) => method === 'put' && path.endsWith('.manifest');

/** Holds back the table's next matching store call until `meanwhile` has run. */
export function before(table, matches, meanwhile) {
  let pending = true;
  return interceptStore(table, async (call, proceed) => {
    if (pending && matches(call)) {
      pending = false;
      await meanwhile();
    }
    return proceed();
  });
}

/** Has other work hold most of the memory that a sort could use. Gives what is held beside that. */
export function crowdMemory(table) {
  const { memory } = contextOf(table).log.files.work;
  const hold = memory.hold('Other work');
  hold.grow(0.4 * memory.limit);
  return () => memory.held - hold.bytes;
}

/** Follows the files that sorts put aside from now on. */
export function watchSpills(table) {
  let written = 0;
  interceptStore(table, ({ method, path }, proceed) => {
    if (method === 'createWriter' && path.includes('/.tmp_')) written++;
    return proceed();
  });
  return { written: () => written, left: () => filesIn(table.location).filter((path) => path.includes('.tmp_')) };
}
