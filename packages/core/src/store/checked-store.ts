import { inContext, isPennonError, PennonError, throwIfAborted } from '../errors.js';
import type { WorkShare } from '../exec/work-share.js';
import { concatBytes } from '../platform/bytes.js';
import type { ObjectInfo, ObjectStore, ObjectWriter, Range, StoreCall } from './object-store.js';
import { sizeOfParts } from './parts.js';
import type { Store } from './provider.js';
import { allocateRange, checkRanges } from './ranges.js';
import { checkPath, rangePastEnd, storeClosed, writerEnded } from './store-errors.js';

/** A provider's store as the rest of core sees it: checked on both sides, counted, and with what it lacks filled in. */
export class CheckedStore implements ObjectStore {
  readonly remote: boolean;
  readonly cannotList: boolean | undefined;
  readonly moveFolder: ObjectStore['moveFolder'];
  readonly copy: ObjectStore['copy'];
  readonly isLink: ObjectStore['isLink'];
  readonly lend: ObjectStore['lend'];
  readonly #store: Store;
  readonly #work: WorkShare;
  readonly #isClosed: () => boolean;

  constructor(
    store: Store,
    readonly uriOf: (path: string) => string,
    work: WorkShare,
    isClosed: () => boolean,
    readonly shared: boolean = false,
  ) {
    this.#store = store;
    this.#work = work;
    this.#isClosed = isClosed;
    this.remote = store.remote;
    this.cannotList = store.cannotList;
    this.isLink = store.isLink?.bind(store);
    const lend = store.lend?.bind(store);
    this.lend =
      lend &&
      ((path) => {
        this.#begin(path, undefined);
        return lend(path);
      });
    const copy = store.copy?.bind(store);
    this.copy = copy && ((from, to, call) => this.#run('write', to, call, () => copy(from, to, call)));
    const move = store.moveFolder?.bind(store);
    this.moveFolder = move && ((from, to) => this.#run('move', from, undefined, () => move(from, checkPath(to))));
  }

  get listsInOrder(): boolean {
    return this.#store.listFolder !== undefined && this.#store.listsInOrder === true;
  }

  head(path: string, call?: StoreCall): Promise<ObjectInfo | undefined> {
    return this.#run('read', path, call, () => this.#store.head(path, call));
  }

  async get(path: string, call?: StoreCall): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
    const { bytes, info } = await this.#run('read', path, call, () => this.#store.get(path, call));
    return { bytes: this.#received(path, { start: 0, end: info.size }, bytes), info };
  }

  async getRanges(path: string, ranges: readonly Range[], call?: StoreCall): Promise<Uint8Array[]> {
    checkRanges(ranges, () => this.uriOf(path));
    const results = await this.#run('read', path, call, () => this.#store.getRanges(path, ranges, call));
    return ranges.map((range, index) => this.#received(path, range, results[index]));
  }

  put(path: string, bytes: Uint8Array, call?: Parameters<Store['put']>[2]): Promise<void> {
    return this.#run('write', path, call, () => {
      this.#count('bytesWritten', bytes.length);
      return this.#store.put(path, bytes, call);
    });
  }

  async createWriter(path: string, call?: StoreCall): Promise<ObjectWriter> {
    this.#begin(path, call);
    const create = this.#store.createWriter?.bind(this.#store);
    if (create === undefined) return this.#gatheringWriter(path, call);
    const writer = await this.#run('write', path, call, () => create(path, call));
    const step = (task: () => Promise<void>): Promise<void> => this.#await('write', path, call, task);
    return {
      write: (parts, onSpent) => {
        this.#count('bytesWritten', sizeOfParts(parts));
        return step(() => writer.write(parts, onSpent));
      },
      finish: () => step(() => writer.finish()),
      abort: () => step(() => writer.abort()).catch(() => {}),
    };
  }

  async *list(folder: string, call?: StoreCall & { firstPage?: number }): AsyncIterable<ObjectInfo> {
    this.#begin(folder, call);
    this.#count('storeRequests', 1);
    const prefix = folder === '' ? '' : `${folder}/`;
    try {
      for await (const info of this.#store.list(folder, call)) {
        // Vacuums and drops delete what a listing names.
        if (!info.path.startsWith(prefix)) throw new Error(`the store named ${info.path}, which is not in that folder`);
        const pause = this.#work.loop.pause();
        if (pause) await pause.then(() => this.#begin(folder, call));
        yield info;
      }
    } catch (error) {
      this.#fail('list', folder, call, error);
    }
  }

  async listFolder(
    folder: string,
    call?: StoreCall & { limit?: number },
  ): Promise<{ files: string[]; folders: string[] }> {
    const listFolder = this.#store.listFolder?.bind(this.#store);
    if (listFolder) return this.#run('list', folder, call, () => listFolder(folder, call));
    const files: string[] = [];
    const folders = new Set<string>();
    for await (const { path } of this.list(folder, call)) {
      const [name, below] = path.slice(folder === '' ? 0 : folder.length + 1).split('/', 2);
      if (below === undefined) files.push(name);
      else folders.add(name);
    }
    return { files, folders: [...folders] };
  }

  async delete(paths: readonly string[], call?: StoreCall): Promise<void> {
    if (paths.length > 0)
      await this.#run('delete', paths[0], call, () => this.#store.delete(paths.map(checkPath), call));
  }

  async deleteFolder(folder: string, call?: StoreCall): Promise<void> {
    const deleteFolder = this.#store.deleteFolder?.bind(this.#store);
    if (deleteFolder) return this.#run('delete', folder, call, () => deleteFolder(folder, call));
    const paths: string[] = [];
    for await (const { path } of this.list(folder, call)) paths.push(path);
    await this.delete(paths, call);
  }

  close(): Promise<void> {
    return this.#await('close', '', undefined, async () => this.#store.close?.());
  }

  #gatheringWriter(path: string, call: StoreCall | undefined): ObjectWriter {
    let gathered: Uint8Array[] | undefined = [];
    let mayExist = false;
    const openParts = (): Uint8Array[] => {
      this.#begin(path, call);
      if (!gathered) throw writerEnded(this.uriOf(path));
      return gathered;
    };
    return {
      write: async (parts) => {
        const open = openParts();
        for (const part of parts) open.push(part);
      },
      finish: async () => {
        const bytes = concatBytes(openParts());
        [gathered, mayExist] = [undefined, true];
        await this.put(path, bytes, { signal: call?.signal, transferred: true });
      },
      abort: async () => {
        gathered = undefined;
        if (mayExist) await this.delete([path]).catch(() => {});
      },
    };
  }

  async #run<T>(action: string, path: string, call: StoreCall | undefined, task: () => Promise<T>): Promise<T> {
    try {
      this.#begin(path, call);
      this.#count('storeRequests', 1);
      return await task();
    } catch (error) {
      return this.#fail(action, path, call, error);
    } finally {
      this.#work.usage.takeThread();
    }
  }

  async #await<T>(action: string, path: string, call: StoreCall | undefined, task: () => Promise<T>): Promise<T> {
    try {
      return await task();
    } catch (error) {
      return this.#fail(action, path, call, error);
    } finally {
      this.#work.usage.takeThread();
    }
  }

  #begin(path: string, call: StoreCall | undefined): void {
    if (this.#isClosed()) throw storeClosed();
    throwIfAborted(call?.signal);
    checkPath(path);
  }

  #fail(action: string, path: string, call: StoreCall | undefined, error: unknown): never {
    if (isPennonError(error)) throw error;
    throwIfAborted(call?.signal);
    throw inContext(`Cannot ${action} ${this.uriOf(path)}`, error, 'Io');
  }

  #count(what: 'storeRequests' | 'bytesRead' | 'bytesWritten', amount: number): void {
    if (!this.#store.usesNetwork) this.#work.usage[what] += amount;
  }

  /** Gives a plain `Uint8Array`, aligned as the range is in its object. */
  #received(path: string, range: Range, bytes: Uint8Array | undefined): Uint8Array {
    const length = range.end - range.start;
    if (!ArrayBuffer.isView(bytes) || bytes.length > length)
      throw new PennonError('Io', `The store did not give bytes ${range.start} to ${range.end} of ${this.uriOf(path)}`);
    if (bytes.length < length) throw rangePastEnd(this.uriOf(path), range);
    this.#count('bytesRead', length);
    if (bytes.byteOffset % 8 === range.start % 8)
      return bytes.constructor === Uint8Array ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset, length);
    const aligned = allocateRange(range);
    aligned.set(bytes);
    return aligned;
  }
}
