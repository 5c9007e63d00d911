import {
  type AdapterContext,
  formatId,
  joinPath,
  type NamespaceCall,
  type ObjectId,
  PennonError,
  runAhead,
  type StorePath,
  tolerating,
} from '@pennon/core/adapter';
import { folderOf } from './entries.js';
import { whileLocked } from './folder-lock.js';
import { existsSync, IS_WINDOWS, isAbsolute } from './host.js';
import {
  DEREGISTERED_MARKER,
  FIRST_MANIFEST,
  MANIFEST_FOLDER,
  RESERVED_MARKER,
  VERSIONS_FOLDER,
} from './lance-names.js';
import { bytesOf } from './text.js';

const FLAT_SUFFIX = '.lance';
const PROBES_IN_FLIGHT = 32;
/** What file systems allow in one name. */
const LONGEST_NAME_BYTES = 255;
/** Some stores drop empty objects. */
const MARKER_CONTENT = bytesOf('reserved');
const RESERVED_CHARACTERS = IS_WINDOWS ? /[/\\:*?"<>|]/ : /[/\\]/;

/** What a `name.lance` folder holds: nothing that counts, a table (perhaps only declared), or a deregistered one. */
type FlatState = 'free' | 'table' | 'deregistered';

/** The `name.lance` folder of a table in the root namespace, if its name can be a folder's. */
export function flatFolderOf(id: ObjectId): string | undefined {
  if (id.length !== 1 || RESERVED_CHARACTERS.test(id[0])) return undefined;
  const folder = id[0] + FLAT_SUFFIX;
  return bytesOf(folder).length <= LONGEST_NAME_BYTES ? folder : undefined;
}

/** Whether Lance would take `folder` for a table of the root namespace. */
export function isFlatFolder(folder: string): boolean {
  return folder.endsWith(FLAT_SUFFIX) && folder !== FLAT_SUFFIX && !folder.includes('/');
}

export function flatNameOf(folder: string): string {
  return folder.slice(0, -FLAT_SUFFIX.length);
}

/** The folders under a catalog's root. A `folder` is relative to the root. */
export class RootFolder {
  /** The root's path, where it is on a disk. */
  private readonly diskPath: string | undefined;

  constructor(
    private readonly root: StorePath,
    private readonly context: AdapterContext,
  ) {
    const uri = root.store.uriOf(root.path);
    this.diskPath = isAbsolute(uri) ? uri : undefined;
  }

  /** `folder` comes from `__manifest`, which is not trusted to stay inside the root. */
  locationOf(id: ObjectId, folder: string): string {
    if (isTableFolder(folder)) return this.root.store.uriOf(this.pathOf(folder));
    const message = `Table ${formatId(id)} has a location that is not a folder under the catalog's root. Deregister it`;
    throw new PennonError('InvalidTableState', message);
  }

  /** `location` is a URI or an absolute path under the root, or a path relative to it. */
  async folderAt(location: string): Promise<string> {
    const root = this.root.store.uriOf(this.root.path).replace(/\/?$/, '/');
    let folder = folderOf({ location });
    if (isAbsolute(location) || /^[a-z][a-z\d+.-]+:\//i.test(location)) {
      const { store, path } = await this.context.resolve(location);
      folder = store.uriOf(path).startsWith(root) ? folderOf({ location: path.slice(this.root.path.length) }) : '';
    }
    if (isTableFolder(folder)) return folder;
    throw new PennonError('InvalidInput', `A directory catalog registers only folders under its root, ${root}`);
  }

  async flatFolders({ signal }: NamespaceCall): Promise<string[]> {
    return (await this.root.store.listFolder(this.root.path, { signal })).folders.filter(isFlatFolder);
  }

  async isEmpty(folder: string, { signal }: NamespaceCall): Promise<boolean> {
    if (this.isOnDisk(folder, VERSIONS_FOLDER)) return false;
    if (this.root.store.cannotList) return !(await this.holdsVersion(folder));
    const { files, folders } = await this.root.store.listFolder(this.pathOf(folder), { signal });
    return files.length + folders.length === 0;
  }

  /** A folder with data files but no version is what a failed create leaves, and is free. */
  async stateOf(folder: string, { signal }: NamespaceCall): Promise<FlatState> {
    if (this.isOnDisk(folder, FIRST_MANIFEST) && !this.isOnDisk(folder, DEREGISTERED_MARKER)) return 'table';
    if (this.root.store.cannotList) {
      const marking = this.root.store.head(this.pathOf(folder, DEREGISTERED_MARKER), { signal });
      const [marker, isTable] = await Promise.all([marking, this.holdsVersion(folder)]);
      return marker ? 'deregistered' : isTable ? 'table' : 'free';
    }
    const { files, folders } = await this.root.store.listFolder(this.pathOf(folder), { signal });
    if (files.includes(DEREGISTERED_MARKER)) return 'deregistered';
    if (files.includes(RESERVED_MARKER)) return 'table';
    return folders.length > 0 && (await this.holdsVersion(folder)) ? 'table' : 'free';
  }

  /** Those of `folders` that are tables. On a disk, a folder of versions is proof enough, and far cheaper to find. */
  async tablesAmong(folders: readonly string[], call: NamespaceCall): Promise<string[]> {
    const [tables, doubtful]: string[][] = [[], []];
    for (const folder of folders) {
      await this.context.pause(call);
      const plain = this.isOnDisk(folder, VERSIONS_FOLDER) && !this.isOnDisk(folder, DEREGISTERED_MARKER);
      (plain ? tables : doubtful).push(folder);
    }
    const probe = async (folder: string): Promise<string | undefined> =>
      (await this.stateOf(folder, call)) === 'table' ? folder : undefined;
    for await (const folder of runAhead(doubtful, probe, (underWay) => underWay.length < PROBES_IN_FLIGHT)) {
      if (folder !== undefined) tables.push(folder);
    }
    return tables;
  }

  holdsVersion(folder: string): Promise<boolean> {
    return this.context.folders.holdsTable(this.root.store.uriOf(this.pathOf(folder)));
  }

  whileLocked<T>(folder: string, call: NamespaceCall, work: () => Promise<T>): Promise<T> {
    return whileLocked(this.root, folder, call, work);
  }

  isLink(folder: string): boolean {
    return this.root.store.isLink?.(this.pathOf(folder)) ?? false;
  }

  /** Of racing callers, exactly one gets true. */
  async mark(folder: string, marker: string): Promise<boolean> {
    const put = this.root.store.put(this.pathOf(folder, marker), MARKER_CONTENT, { ifAbsent: true });
    return (
      (await tolerating(
        ['ObjectAlreadyExists'],
        put.then(() => true),
      )) ?? false
    );
  }

  /** Marks a `name.lance` folder as deregistered. */
  async retire(folder: string): Promise<void> {
    if (!(await this.mark(folder, DEREGISTERED_MARKER))) return;
    const { files, folders } = await this.root.store.listFolder(this.pathOf(folder));
    // The table was already gone, so the marker made the folder anew.
    if (files.length + folders.length === 1) await this.purge(folder);
  }

  unmark(folder: string, marker: string): Promise<void> {
    return this.root.store.delete([this.pathOf(folder, marker)]);
  }

  /** A folder that is not a table's to have is left alone. */
  async purge(folder: string): Promise<void> {
    if (isTableFolder(folder)) await this.context.folders.purge(this.root.store.uriOf(this.pathOf(folder)));
  }

  /** A shortcut past listing the folder. It is false on any store but a disk. */
  private isOnDisk(folder: string, name: string): boolean {
    return this.diskPath !== undefined && existsSync(`${this.diskPath}/${folder}/${name}`);
  }

  private pathOf(...names: string[]): string {
    return joinPath(this.root.path, ...names);
  }
}

function isTableFolder(folder: string): boolean {
  const steps = folder.split(/[/\\]/);
  return (
    folder !== '' && steps[0] !== MANIFEST_FOLDER && !steps.includes('..') && !/^[a-z][a-z\d+.-]+:$/i.test(steps[0])
  );
}
