import { close, closeSync, fstatSync, openSync, type Stats } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { objectNotFound } from '../kit.js';
import { hasSystemCode, isMissing } from './system-errors.js';

const MAX_OPEN_FILES = 64;
/** Also bounds how long a file that another process deleted keeps its disk space, and can still be read. */
const KEEP_OPEN_MS = 1000;

/** A descriptor for reading. It closes when its last holder releases it. */
export class OpenFile {
  readonly descriptor: number;
  readonly stats: Stats;
  #holders = 1;

  constructor(readonly name: string) {
    try {
      this.descriptor = openSync(name, 'r');
    } catch (error) {
      throw isMissing(error) ? objectNotFound(name) : error;
    }
    try {
      this.stats = fstatSync(this.descriptor);
      if (this.stats.isDirectory()) throw objectNotFound(name);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders > 0) return;
    try {
      // The last close of a deleted file frees its pages, which for a large one takes a tenth of a second.
      if (fstatSync(this.descriptor).nlink === 0) close(this.descriptor, () => {});
      else closeSync(this.descriptor);
    } catch {
      // Nothing was written, so nothing is lost; and this may run in a timer, where an error would end the process.
    }
  }
}

/** Keeps recently read files open. The cache is one holder of each, so eviction never cuts a read short. */
export class OpenFiles {
  readonly #files = new LRUCache<string, OpenFile>({ max: MAX_OPEN_FILES, dispose: (file) => file.release() });
  #timer: NodeJS.Timeout | undefined;

  /** The caller must release the result. */
  acquire(name: string): OpenFile {
    return (this.#files.get(name) ?? this.#open(name)).hold();
  }

  has(name: string): boolean {
    return this.#files.has(name);
  }

  forget(name: string): void {
    this.#files.delete(name);
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#files.clear();
  }

  #open(name: string): OpenFile {
    let file: OpenFile;
    try {
      file = new OpenFile(name);
    } catch (error) {
      if (!hasSystemCode(error, 'EMFILE', 'ENFILE')) throw error;
      this.clear();
      file = new OpenFile(name);
    }
    this.#files.set(name, file);
    this.#timer ??= setTimeout(() => this.clear(), KEEP_OPEN_MS).unref();
    return file;
  }
}
