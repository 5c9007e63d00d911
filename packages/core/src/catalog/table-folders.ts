import { loadIpc, loadRecordBatches } from '../arrow/on-demand.js';
import { VERSIONS_FOLDER } from '../commit/manifest-directory.js';
import { isMemWalFolder } from '../commit/mem-wal.js';
import { DATA_FOLDER } from '../commit/table-files.js';
import { inContext } from '../errors.js';
import { settleAll } from '../exec/limiter.js';
import type { TableEnvironment } from '../handle/context.js';
import { randomHex } from '../platform/crypto.js';
import { joinPath, type StorePath } from '../store/object-store.js';
import { createTable, openTable, tableExistsAt } from '../table/open.js';
import { warn } from '../warnings.js';
import { formatId } from './identifier.js';
import type { NamespaceCall, ObjectId } from './namespace.js';
import { tolerating } from './namespace-errors.js';

/** Marks the folder of a table that is declared, and may have no version yet. */
export const RESERVED_MARKER = '.lance-reserved';
/** Marks a `name.lance` folder that is no longer the table of that name. */
export const DEREGISTERED_MARKER = '.lance-deregistered';

const LANCE_FOLDERS = [
  'data',
  '_deletions',
  '_indices',
  '_transactions',
  '_alter_transactions',
  '_refs',
  '_blobs',
  'tree',
];
/** A stream's checkpoint that outlived its table would stop the next stream into that name. */
const CONTENT_FOLDERS = [...LANCE_FOLDERS, '_streams'];
const LANCE_FILES = [RESERVED_MARKER, DEREGISTERED_MARKER, '_latest.manifest'];
const LONGEST_FOLDER_LABEL = 120;

/** A new folder name in Lance's style, `<8 hex digits>_<id>`. The id only helps people, so odd characters are replaced. */
export function newFolderName(id: ObjectId): string {
  const label = id.join('$').replace(/[^\w$-]/gu, '_');
  return `${randomHex(4)}_${label.slice(0, LONGEST_FOLDER_LABEL)}`;
}

/** What adapters do to table folders, done the same way for all of them. A location is a URI or a local path. */
export class TableFolders {
  private readonly environment: TableEnvironment;

  /** @internal */
  constructor(environment: TableEnvironment) {
    this.environment = environment;
  }

  /** `location` in the one spelling that Pennon gives it, absolute and fit to compare. */
  async normalize(location: string): Promise<string> {
    const { store, path } = await this.environment.stores.resolve(location);
    return store.uriOf(path);
  }

  /** A location under `folder` that no table has had, so that no dropped, renamed or half-made one can be in the way. */
  async newLocation(folder: string, id: ObjectId): Promise<string> {
    const { store, path } = await this.environment.stores.resolve(folder);
    return store.uriOf(joinPath(path, newFolderName(id)));
  }

  /** Whether `location` is one of `others`, however they are spelled. */
  async isAmong(location: string, others: Iterable<string | undefined>): Promise<boolean> {
    const wanted = await this.normalize(location);
    const lastStep = (uri: string): string => uri.replace(/\/+$/, '').replace(/^.*[/\\]/s, '');
    for (const other of others) {
      // Most differ in their last step, which spares opening a store for each.
      if (!other || (lastStep(other) !== lastStep(wanted) && !`${other}${wanted}`.includes('%'))) continue;
      const normal = await tolerating(['Unsupported', 'InvalidInput', 'PermissionDenied'], this.normalize(other));
      if (normal === wanted) return true;
    }
    return false;
  }

  /** Whether a version of a Lance table is there. */
  holdsTable(location: string): Promise<boolean> {
    return tableExistsAt(this.environment, location);
  }

  /** The body of `insertIntoTable`. The first insert into a declared table gives it its columns. */
  async insert(id: ObjectId, location: string, rows: Uint8Array, { signal }: NamespaceCall): Promise<void> {
    const [{ decodeIpc }, { toRecordBatch }] = await Promise.all([loadIpc(), loadRecordBatches()]);
    const { schema, batches } = await decodeIpc(rows);
    const input = batches.length > 0 ? batches.map((batch) => toRecordBatch(schema, batch)) : schema;
    const place = { uri: location, name: formatId(id) };
    const table = await tolerating(['TableNotFound'], openTable(this.environment, place, { signal }));
    const options = { signal, writeMode: 'append', useNamespaceInsert: false } as const;
    if (table !== undefined) {
      await table.append(input, options);
    } else if (!(await tolerating(['TableAlreadyExists'], createTable(this.environment, place, input, options)))) {
      await (await openTable(this.environment, place, { signal })).append(input, options);
    }
  }

  /**
   * Deletes what Lance keeps in a table's folder, and the folder if that was all. Anything else in it stays, and so does
   * a folder that is no Lance table, because a catalog entry can point anywhere. Of a symbolic link, only the link goes.
   */
  async purge(location: string): Promise<void> {
    try {
      await this.deleteLanceFiles(location);
    } catch (error) {
      const failure = inContext(`The table is dropped, but files remain in ${location}`, error, 'Io');
      throw Object.assign(failure, { retryable: false });
    }
  }

  private async deleteLanceFiles(location: string): Promise<void> {
    const { store, path } = await this.environment.stores.resolve(location);
    const { files, folders } = await store.listFolder(path);
    const markers = files.filter((name) => LANCE_FILES.includes(name));
    const hasVersions = folders.includes(VERSIONS_FOLDER);
    if (!hasVersions && markers.length === 0) return;
    if (store.isLink?.(path)) return store.delete([path]);
    const data = { store, path: joinPath(path, DATA_FOLDER) };
    const keepsData = folders.includes(DATA_FOLDER) && (await holdsAnyTable(data));
    if (keepsData) warn(this.environment, `${store.uriOf(data.path)} is not deleted, since another table is in it`);
    const content = folders.filter((name) => isContentFolder(name) && !(keepsData && name === DATA_FOLDER));
    await settleAll(content.map((name) => store.deleteFolder(joinPath(path, name))));
    // Versions and markers go last: while they are there, no new table moves into the folder.
    if (hasVersions) await store.deleteFolder(joinPath(path, VERSIONS_FOLDER));
    const onlyLance = markers.length + content.length + Number(hasVersions) === files.length + folders.length;
    if (onlyLance && path !== '') await store.deleteFolder(path);
    else await store.delete(markers.map((name) => joinPath(path, name)));
  }
}

function isContentFolder(name: string): boolean {
  return CONTENT_FOLDERS.includes(name) || isMemWalFolder(name);
}

async function holdsAnyTable({ store, path: folder }: StorePath): Promise<boolean> {
  // On a disk, a listing of files costs a call for each, and a folder of nothing else is the rule.
  if (!store.remote && (await store.listFolder(folder)).folders.length === 0) return false;
  for await (const { path } of store.list(folder)) {
    if (path.includes(`/${VERSIONS_FOLDER}/`, folder.length)) return true;
  }
  return false;
}
