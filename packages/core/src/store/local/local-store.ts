import { type Dirent, readdirSync, type Stats, statSync } from 'node:fs';
import { mkdir, readdir, rename, rm, unlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import {
  checkWithin,
  invalidInput,
  joinPath,
  type LentFile,
  type ObjectInfo,
  type ObjectWriter,
  type Range,
  type Store,
  type StoreCall,
  type StoreContext,
  settleAll,
  storeClosed,
  throwIfAborted,
} from '../kit.js';
import { FileWriter } from './file-writer.js';
import { NewFiles } from './new-files.js';
import { OpenFile, OpenFiles } from './open-files.js';
import { putFile } from './put-file.js';
import { RangeReader } from './range-reader.js';
import { linkTargetOf } from './real-path.js';
import { fileError, isMissing } from './system-errors.js';

/** On Windows a path begins with its drive. */
const ROOT = process.platform === 'win32' ? '' : '/';
/** A folder that takes up no more than this, a thousand names or so, is listed on this thread. */
const SMALL_FOLDER_BYTES = 64 << 10;
const DELETES_AT_ONCE = 64;

/** What the system calls the local store's `path`. */
export function fileAt(path: string): string {
  return ROOT + path;
}

/** This machine's file system. A path is the absolute one, without its leading slash. */
export class LocalStore implements Store {
  readonly remote = false;
  readonly #context: StoreContext;
  readonly #openFiles = new OpenFiles();
  readonly #newFiles: NewFiles;
  readonly #reader: RangeReader;
  #closed = false;

  constructor(context: StoreContext) {
    this.#context = context;
    this.#newFiles = new NewFiles(context.catalog.syncWrites);
    this.#reader = new RangeReader(context);
  }

  head(path: string, call?: StoreCall): Promise<ObjectInfo | undefined> {
    return this.#run('read', path, call, (file) => {
      const stats = statIfPresent(file);
      return stats && !stats.isDirectory() ? infoOf(path, stats) : undefined;
    });
  }

  get(path: string, call?: StoreCall): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
    return this.#run('read', path, call, async (name) => {
      // Opened anew, since this object may have been replaced.
      const file = new OpenFile(name);
      try {
        const [bytes] = await this.#reader.read(file, [{ start: 0, end: file.stats.size }], call?.signal);
        return { bytes, info: infoOf(path, file.stats) };
      } finally {
        file.release();
      }
    });
  }

  getRanges(path: string, ranges: readonly Range[], call?: StoreCall): Promise<Uint8Array[]> {
    return this.#runUnguarded('read', path, call, async (name) => {
      const file = this.#acquire(name);
      try {
        checkWithin(ranges, file.stats.size, name);
        return await this.#reader.read(file, ranges, call?.signal);
      } finally {
        file.release();
      }
    });
  }

  lend(path: string): LentFile {
    try {
      const file = this.#acquire(fileAt(path));
      return { descriptor: file.descriptor, size: file.stats.size, release: () => file.release() };
    } catch (error) {
      throw fileError('read', fileAt(path), error);
    }
  }

  put(path: string, bytes: Uint8Array, call?: StoreCall & { ifAbsent?: boolean }): Promise<void> {
    return this.#run('write', path, call, async (file) => {
      await putFile(this.#newFiles, file, bytes, call?.ifAbsent ?? false);
      this.#openFiles.forget(file);
    });
  }

  createWriter(path: string, call?: StoreCall): Promise<ObjectWriter> {
    return this.#run('write', path, call, (file) => {
      this.#openFiles.forget(file);
      return new FileWriter(file, this.#newFiles, call?.signal);
    });
  }

  async *list(folder: string, call?: StoreCall): AsyncIterable<ObjectInfo> {
    for (const entry of await this.#run('list', folder, call, readFolder)) {
      const path = joinPath(folder, entry.name);
      // A link to a folder is not followed: it may loop, or lead to files that are not this table's to delete.
      if (entry.isDirectory()) yield* this.list(path, call);
      else {
        const info = await this.head(path, call);
        if (info) yield info;
      }
    }
  }

  listFolder(folder: string, call?: StoreCall): Promise<{ files: string[]; folders: string[] }> {
    return this.#run('list', folder, call, async (name) => {
      const files: string[] = [];
      const folders: string[] = [];
      for (const entry of await readFolder(name)) {
        const target = entry.isSymbolicLink() ? statIfPresent(`${name}/${entry.name}`) : entry;
        if (target) (target.isDirectory() ? folders : files).push(entry.name);
      }
      return { files, folders };
    });
  }

  async delete(paths: readonly string[], call?: StoreCall): Promise<void> {
    for (let start = 0; start < paths.length; start += DELETES_AT_ONCE) {
      await settleAll(paths.slice(start, start + DELETES_AT_ONCE).map((path) => this.#deleteFile(path, call)));
    }
  }

  deleteFolder(folder: string, call?: StoreCall): Promise<void> {
    return this.#run('delete', folder, call, async (name) => {
      if (folder === '') throw invalidInput('Refusing to delete the root of the file system');
      if (!statIfPresent(name)?.isDirectory()) return;
      this.#openFiles.clear();
      await rm(name, { recursive: true, force: true, maxRetries: 3, retryDelay: 10 });
      this.#openFiles.clear();
    });
  }

  moveFolder(from: string, to: string): Promise<void> {
    return this.#run('move', from, undefined, async (name) => {
      const target = fileAt(to);
      this.#context.checkFile(target);
      await mkdir(dirname(target), { recursive: true });
      await rename(name, target);
      this.#openFiles.clear();
      if (this.#newFiles.syncWrites) await this.#newFiles.syncName(target);
    });
  }

  isLink(path: string): boolean {
    return linkTargetOf(fileAt(path)) !== undefined;
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#openFiles.clear();
  }

  #acquire(name: string): OpenFile {
    // A file that is open has passed the guard, and no link can change what it is.
    if (!this.#openFiles.has(name)) this.#context.checkFile(name);
    return this.#openFiles.acquire(name);
  }

  #deleteFile(path: string, call: StoreCall | undefined): Promise<void> {
    return this.#run('delete', path, call, async (file) => {
      this.#openFiles.forget(file);
      await unlink(file).catch(ignoreMissing);
      this.#openFiles.forget(file);
    });
  }

  #run<T>(
    action: string,
    path: string,
    call: StoreCall | undefined,
    task: (file: string) => T | Promise<T>,
  ): Promise<T> {
    return this.#runUnguarded(action, path, call, (file) => {
      this.#context.checkFile(file);
      return task(file);
    });
  }

  async #runUnguarded<T>(
    action: string,
    path: string,
    call: StoreCall | undefined,
    task: (file: string) => T | Promise<T>,
  ): Promise<T> {
    const pause = this.#context.pause();
    if (pause) await pause;
    if (this.#closed) throw storeClosed();
    throwIfAborted(call?.signal);
    const file = fileAt(path);
    try {
      return await task(file);
    } catch (error) {
      throw fileError(action, file, error);
    }
  }
}

function infoOf(path: string, { size, mtimeMs, ino }: Stats): ObjectInfo {
  return { path, size, modifiedMs: Math.floor(mtimeMs), tag: `${ino}-${mtimeMs}-${size}` };
}

function statIfPresent(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    return ignoreMissing(error);
  }
}

async function readFolder(folder: string): Promise<Dirent[]> {
  const stats = statIfPresent(folder);
  if (!stats?.isDirectory()) return [];
  try {
    const options = { withFileTypes: true } as const;
    return stats.size <= SMALL_FOLDER_BYTES ? readdirSync(folder, options) : await readdir(folder, options);
  } catch (error) {
    return ignoreMissing(error) ?? [];
  }
}

function ignoreMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
  return undefined;
}
