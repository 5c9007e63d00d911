import { throwIfAborted } from '../errors.js';
import type { ObjectInfo, ObjectStore, ObjectWriter, Range, StoreCall } from './object-store.js';
import { sizeOfParts } from './parts.js';
import { allocateRange, checkRanges } from './ranges.js';
import {
  checkPath,
  objectAlreadyExists,
  objectNotFound,
  rangePastEnd,
  storeClosed,
  writerEnded,
} from './store-errors.js';

interface StoredObject {
  readonly bytes: Uint8Array;
  readonly info: ObjectInfo;
}

/** Objects held in memory until `close`. Bytes are copied on the way in and out. */
export class MemoryStore implements ObjectStore {
  readonly remote = false;
  readonly listsInOrder = false;
  /** Objects by folder, then by name. No folder here is empty. */
  readonly #folders = new Map<string, Map<string, StoredObject>>();
  #writes = 0;
  #closed = false;

  uriOf(path: string): string {
    return `memory://${path}`;
  }

  async head(path: string, call?: StoreCall): Promise<ObjectInfo | undefined> {
    this.#begin(path, call);
    return this.#find(path)?.info;
  }

  async get(path: string, call?: StoreCall): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
    const { bytes, info } = this.#read(path, call);
    return { bytes: bytes.slice(), info };
  }

  async getRanges(path: string, ranges: readonly Range[], call?: StoreCall): Promise<Uint8Array[]> {
    const last = checkRanges(ranges, this.uriOf(path));
    const { bytes } = this.#read(path, call);
    if (last.end > bytes.length) throw rangePastEnd(this.uriOf(path), last);
    return ranges.map((range) => {
      const copy = allocateRange(range);
      copy.set(bytes.subarray(range.start, range.end));
      return copy;
    });
  }

  async put(path: string, bytes: Uint8Array, call?: StoreCall & { ifAbsent?: boolean }): Promise<void> {
    this.#begin(path, call);
    if (call?.ifAbsent && this.#find(path)) throw objectAlreadyExists(this.uriOf(path));
    this.#keep(path, [bytes]);
  }

  async createWriter(path: string, call?: StoreCall): Promise<ObjectWriter> {
    this.#begin(path, call);
    let written: Uint8Array[] | undefined = [];
    let finished = false;
    const openParts = (): Uint8Array[] => {
      this.#begin(path, call);
      if (!written) throw writerEnded(this.uriOf(path));
      return written;
    };
    return {
      write: async (parts) => {
        const open = openParts();
        for (const part of parts) open.push(part);
      },
      finish: async () => {
        this.#keep(path, openParts());
        written = undefined;
        finished = true;
      },
      abort: async () => {
        written = undefined;
        if (finished) this.#remove(path);
      },
    };
  }

  async *list(folder: string, call?: StoreCall): AsyncIterable<ObjectInfo> {
    this.#begin(folder, call);
    for (const found of this.#foldersFrom(folder)) {
      for (const { info } of [...(this.#folders.get(found)?.values() ?? [])]) yield info;
    }
  }

  async listFolder(folder: string, call?: StoreCall): Promise<{ files: string[]; folders: string[] }> {
    this.#begin(folder, call);
    const prefixLength = folder === '' ? 0 : folder.length + 1;
    const below = this.#foldersFrom(folder).filter((found) => found !== folder);
    const folders = new Set(below.map((found) => found.slice(prefixLength).split('/', 1)[0]));
    return { files: [...(this.#folders.get(folder)?.keys() ?? [])], folders: [...folders] };
  }

  async delete(paths: readonly string[], call?: StoreCall): Promise<void> {
    for (const path of paths) {
      this.#begin(path, call);
      this.#remove(path);
    }
  }

  async deleteFolder(folder: string, call?: StoreCall): Promise<void> {
    this.#begin(folder, call);
    for (const found of this.#foldersFrom(folder)) this.#folders.delete(found);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#folders.clear();
  }

  #begin(path: string, call: StoreCall | undefined): void {
    if (this.#closed) throw storeClosed();
    throwIfAborted(call?.signal);
    checkPath(path);
  }

  #find(path: string): StoredObject | undefined {
    const [folder, name] = splitPath(path);
    return this.#folders.get(folder)?.get(name);
  }

  #read(path: string, call: StoreCall | undefined): StoredObject {
    this.#begin(path, call);
    const object = this.#find(path);
    if (!object) throw objectNotFound(this.uriOf(path));
    return object;
  }

  #keep(path: string, parts: readonly Uint8Array[]): void {
    const bytes = new Uint8Array(sizeOfParts(parts));
    let size = 0;
    for (const part of parts) {
      bytes.set(part, size);
      size += part.length;
    }
    const [folder, name] = splitPath(path);
    const objects = this.#folders.get(folder) ?? new Map<string, StoredObject>();
    objects.set(name, { bytes, info: { path, size, modifiedMs: Date.now(), tag: String(++this.#writes) } });
    this.#folders.set(folder, objects);
  }

  #remove(path: string): void {
    const [folder, name] = splitPath(path);
    const objects = this.#folders.get(folder);
    if (objects?.delete(name) && objects.size === 0) this.#folders.delete(folder);
  }

  /** The folder itself and all below it, where they hold objects. */
  #foldersFrom(folder: string): string[] {
    const prefix = folder === '' ? '' : `${folder}/`;
    return [...this.#folders.keys()].filter((found) => found === folder || found.startsWith(prefix));
  }
}

function splitPath(path: string): [folder: string, name: string] {
  const slash = path.lastIndexOf('/');
  return [path.slice(0, Math.max(slash, 0)), path.slice(slash + 1)];
}
