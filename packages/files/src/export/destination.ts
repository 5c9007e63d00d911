// An export is written under a hidden name, and takes its place only when it is whole.
import { constants } from 'node:fs';
import { access, realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { invalidInput, joinPath, type StorePath } from '@pennon/core/adapter';
import type { StorePool } from '@pennon/core/internal';
import { entriesOf, isLocal, parentOf, type Spot, TableFinder } from '../locate/folder.js';
import { kindOf, tableAmong, UNFINISHED_MARKER } from '../locate/kinds.js';
import { RECEIPT } from '../locate/receipt.js';
import { promote, promoteAll, STAGING, swap, writeObject } from './moves.js';
import type { ExportPlan } from './options.js';

export interface Destination {
  /** `name` is that within a folder. */
  write(name: string, chunks: AsyncIterable<Uint8Array>, onBytes: (bytes: number) => void): Promise<void>;
  /** It is not cancelled halfway. */
  publish(receipt: Uint8Array): Promise<void>;
  /** Removes whatever is still hidden. */
  cleanUp(): Promise<void>;
}

interface Request {
  readonly spot: Spot;
  readonly stores: StorePool;
  readonly plan: ExportPlan;
  readonly id: string;
}

/** Hive's files have no extension. */
const DATA_FILE = /(?:\.(?:parquet|csv|tsv|txt|jsonl?|ndjson|arrow|feather|orc|avro)(?:\.\w+)?|(?:^|\/)[^./]+)$/i;

export async function fileDestination(request: Request): Promise<Destination> {
  const { spot, plan, id } = request;
  const { store, path } = await withoutLink(spot);
  const call = { signal: plan.signal };
  await refuseWithinTable(request, parentOf({ store, path }));
  const { files, folders } = await store.listFolder(path, { ...call, limit: 1 });
  if (files.length + folders.length > 0) throw invalidInput(`${spot.name} is a folder. End its name with a slash`);
  const exists = async (): Promise<boolean> => {
    const info = await store.head(path, call);
    if (info && !plan.overwrite) throw invalidInput(`${spot.name} exists. --overwrite replaces it`);
    return info !== undefined;
  };
  // An upload appears whole by itself, but one that is given up may take the older object with it.
  const staged = (await exists()) || store.moveFolder ? hiddenBeside({ store, path }, id) : path;
  return {
    write: (_, chunks, onBytes) => writeObject({ store, path: staged }, chunks, onBytes, call),
    async publish() {
      if (staged === path) return;
      // Only a disk's rename replaces a file.
      if ((await exists()) && store.moveFolder && !isLocal(spot)) await swap(store, staged, path, `${staged}-old`);
      else await promote(store, staged, path);
    },
    cleanUp: () => store.delete(staged === path ? [] : [staged]),
  };
}

export async function folderDestination(request: Request): Promise<Destination> {
  const { spot, plan, id } = request;
  const folder = await withoutLink(spot);
  const { store, path } = folder;
  const call = { signal: plan.signal };
  const file = path === '' ? undefined : await store.head(path, call);
  if (file && (file.size > 0 || isLocal(spot))) throw invalidInput(`${spot.name} is a file, not a folder`);
  await replacedFiles(request, folder);
  await refuseWithinTable(request, folder);
  const isSwapped = await canSwap(request, folder);
  const staged = isSwapped ? hiddenBeside(folder, id) : joinPath(path, `${STAGING}${id}`);
  const names: string[] = [];
  return {
    write(name, chunks, onBytes) {
      names.push(name);
      return writeObject({ store, path: joinPath(staged, name) }, chunks, onBytes, call);
    },
    async publish(receipt) {
      const old = await replacedFiles(request, folder);
      if (!isSwapped) return promoteAll(folder, staged, { names, old, receipt });
      await store.put(joinPath(staged, RECEIPT), receipt, call);
      await swap(store, staged, path, `${staged}-old`);
    },
    cleanUp: () => store.deleteFolder(staged),
  };
}

function hiddenBeside(target: StorePath, id: string): string {
  return joinPath(parentOf(target).path, `${STAGING}${id}`);
}

/** A rename would replace the link, where its owner means what it leads to. */
async function withoutLink(spot: Spot): Promise<StorePath> {
  const { store, path } = spot;
  if (!store.isLink?.(path)) return spot;
  const real = await realpath(store.uriOf(path)).catch(() => undefined);
  return real === undefined ? spot : { store, path: real.replaceAll('\\', '/').replace(/^\//, '') };
}

/** Not if the folder is the working one or a mount, or the one above it is not ours to write in. */
async function canSwap({ stores }: Request, folder: StorePath): Promise<boolean> {
  const { store, path } = folder;
  if (!store.moveFolder || path === '') return false;
  try {
    stores.allowed?.check(store.uriOf(parentOf(folder).path));
    const name = store.uriOf(path);
    const found = isLocal(folder) && (await stat(name).catch(() => undefined));
    if (!found) return true;
    await access(dirname(name), constants.W_OK);
    return found.dev === (await stat(dirname(name))).dev && (await realpath(name)) !== process.cwd();
  } catch {
    return false;
  }
}

async function refuseWithinTable({ spot, stores, plan }: Request, folder: StorePath): Promise<void> {
  const table = await new TableFinder(stores, plan.signal).around(folder);
  if (table) throw invalidInput(`${spot.name} is within the table ${table.root}, where nothing is exported`);
}

/** What the folder holds. A slip in its name must not delete a table, or anything that no export would have made. */
async function replacedFiles({ spot, plan }: Request, folder: StorePath): Promise<string[]> {
  const old: string[] = [];
  for await (const { path } of entriesOf(folder, plan.signal)) {
    if (path.startsWith(STAGING)) continue;
    if (!plan.overwrite) throw invalidInput(`${spot.name} is not empty. --overwrite replaces its files`);
    const table = path === UNFINISHED_MARKER ? undefined : tableAmong(spot.name, path);
    if (table) throw invalidInput(`${spot.name} is not replaced, since ${table.root} is a table`);
    const isOutput =
      path.startsWith('_temporary/') ||
      path === UNFINISHED_MARKER ||
      (kindOf(path) === 'data'
        ? DATA_FILE.test(path) || /[^/]\/$/.test(path)
        : kindOf(path) === 'bookkeeping' && !path.includes('.git'));
    if (!isOutput) throw invalidInput(`${spot.name} is not replaced, since it holds ${path}, which is no data file`);
    old.push(path);
  }
  return old;
}
