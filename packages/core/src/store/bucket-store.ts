import { isPennonError, PennonError, unsupported } from '../errors.js';
import { compareBytes, encodeText } from '../platform/bytes.js';
import { randomUUID } from '../platform/crypto.js';
import type { ObjectInfo, ObjectWriter, Range, StoreCall } from './object-store.js';
import { PartedWriter } from './parted-writer.js';
import type { Store, StoreContext } from './provider.js';
import type { BucketApi, ListingPage } from './remote/bucket-api.js';
import type { Network } from './remote/network.js';
import { readRanges } from './remote/read-ranges.js';
import { mayHaveActed, NotWritten, objectNotFound } from './store-errors.js';

const MAX_PAGE = 1000;

/** For each catalog, by endpoint and bucket, whether create-only writes were found to work. */
const findings = new WeakMap<Network, Map<string, Promise<boolean>>>();

/** A whole store, made of the requests of a service such as S3. */
export function bucketStore(context: StoreContext, api: BucketApi): Store {
  return new BucketStore(context, api);
}

class BucketStore implements Store {
  readonly remote = true;
  readonly usesNetwork = true;
  readonly #context: StoreContext;
  readonly #api: BucketApi;
  #seenOutOfOrder = false;

  constructor(context: StoreContext, api: BucketApi) {
    this.#context = context;
    this.#api = api;
  }

  get listsInOrder(): boolean {
    return this.#api.listsInOrder && !this.#seenOutOfOrder;
  }

  async head(path: string, call?: StoreCall): Promise<ObjectInfo | undefined> {
    return path === '' ? undefined : this.#context.network.reads.run(() => this.#api.head(path, call?.signal));
  }

  get(path: string, call?: StoreCall): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
    return this.#context.network.reads.run(() => this.#api.get(path, call?.signal));
  }

  getRanges(path: string, ranges: readonly Range[], call?: StoreCall): Promise<Uint8Array[]> {
    const uri = this.#context.uriOf(path);
    const size = async (): Promise<number> => {
      const info = await this.head(path, call);
      if (!info) throw objectNotFound(uri);
      return info.size;
    };
    const fill = (range: Range, target: Uint8Array): Promise<void> => this.#api.fill(path, range, target, call?.signal);
    return readRanges({ uri, size, fill }, ranges, this.#context.network.reads);
  }

  async put(path: string, bytes: Uint8Array, call?: StoreCall & { ifAbsent?: boolean }): Promise<void> {
    if (call?.ifAbsent && !(await this.#honoursCreateOnly(path))) {
      throw unsupported(
        `Cannot create ${this.#context.uriOf(path)} safely: the store does not honour create-only writes (If-None-Match), ` +
          'so two writers could overwrite each other. Its tables can still be read',
      );
    }
    await this.#api.put(path, bytes, call).catch((error: unknown) => {
      throw isPennonError(error) && mayHaveActed(error) === false ? new NotWritten(error) : error;
    });
  }

  async createWriter(path: string, call?: StoreCall): Promise<ObjectWriter> {
    return new PartedWriter(this.#context, this.#api, path, call?.signal);
  }

  async *list(folder: string, call?: StoreCall & { firstPage?: number }): AsyncIterable<ObjectInfo> {
    for await (const { objects } of this.#pages(folder, undefined, call?.firstPage, call)) {
      this.#seenOutOfOrder ||= !isInOrder(objects);
      yield* objects.filter(({ path }) => !path.endsWith('/'));
    }
  }

  async listFolder(
    folder: string,
    call?: StoreCall & { limit?: number },
  ): Promise<{ files: string[]; folders: string[] }> {
    const limit = (this.listsInOrder && call?.limit) || Number.POSITIVE_INFINITY;
    const start = prefixOf(folder).length;
    const files: string[] = [];
    const folders = new Set<string>();
    for await (const page of this.#pages(folder, '/', limit, call)) {
      for (const { path } of page.objects) if (path.length > start) files.push(path.slice(start));
      for (const prefix of page.prefixes) if (prefix.length > start + 1) folders.add(prefix.slice(start, -1));
      if (files.length + folders.size >= limit) break;
    }
    return { files: files.slice(0, limit), folders: [...folders] };
  }

  async copy(from: ObjectInfo, to: string, call?: StoreCall): Promise<boolean> {
    return (await this.#api.copy?.(from, to, call?.signal)) ?? false;
  }

  delete(paths: readonly string[], call?: StoreCall): Promise<void> {
    return this.#api.delete(paths, call?.signal);
  }

  async deleteFolder(folder: string, call?: StoreCall): Promise<void> {
    const emptied = folder === '' ? [] : [folder];
    for await (const { objects, folders = [] } of this.#pages(folder, undefined, undefined, call)) {
      await this.#api.delete(
        objects.map(({ path }) => path),
        call?.signal,
      );
      emptied.push(...folders);
    }
    // Each after those inside it.
    for (const path of emptied.sort().reverse()) await this.#api.removeFolder?.(path, call?.signal);
  }

  async *#pages(
    folder: string,
    delimiter: '/' | undefined,
    firstPage: number | undefined,
    call: StoreCall | undefined,
  ): AsyncIterable<ListingPage> {
    const prefix = prefixOf(folder);
    const tokens = new Set<string>();
    const wrong = (what: string): PennonError =>
      new PennonError('Io', `Cannot list ${this.#context.uriOf(folder)}: the server ${what}`);
    for (let token: string | undefined; ; ) {
      const size = Math.min(MAX_PAGE, (token === undefined && firstPage) || MAX_PAGE);
      const page = await this.#api.listPage({ folder, prefix, delimiter, size, token }, call?.signal);
      const named = [...page.objects.map(({ path }) => path), ...page.prefixes, ...(page.folders ?? [])];
      const stray = named.find((key) => !key.startsWith(prefix));
      if (stray !== undefined) throw wrong(`named ${stray}, which is not in that folder`);
      yield page;
      token = page.next;
      if (token === undefined) return;
      if (tokens.has(token)) throw wrong('repeats a page');
      tokens.add(token);
    }
  }

  async #honoursCreateOnly(path: string): Promise<boolean> {
    const { untrusted } = this.#api;
    if (untrusted === undefined) return true;
    const known = findings.get(this.#context.network) ?? new Map<string, Promise<boolean>>();
    findings.set(this.#context.network, known);
    const shared = known.get(untrusted);
    // Another caller's probe may fail for want of a right that this caller has.
    const found = shared && (await shared.catch(() => undefined));
    if (found !== undefined) return found;
    const probe = this.#probeCreateOnly(path);
    known.set(untrusted, probe);
    return probe;
  }

  /** Creates one scratch object twice, beside `path`, where the caller is known to have the right to write. */
  async #probeCreateOnly(path: string): Promise<boolean> {
    const scratch = `${path.slice(0, path.lastIndexOf('/') + 1)}.tmp_${randomUUID()}`;
    let written = false;
    try {
      await this.#api.put(scratch, new Uint8Array(1), { ifAbsent: true });
      written = true;
      await this.#api.put(scratch, new Uint8Array(1), { ifAbsent: true });
      return false;
    } catch (error) {
      if (isPennonError(error, 'Unsupported')) return false;
      if (!isPennonError(error)) throw error;
      // Whatever became of the scratch object, the caller's own was not sent.
      if (error.code !== 'ObjectAlreadyExists') throw new NotWritten(error);
      written = true;
      return true;
    } finally {
      // A writer need not have the right to delete.
      if (written) await this.#api.delete([scratch], undefined).catch(() => {});
    }
  }
}

function prefixOf(folder: string): string {
  return folder === '' ? '' : `${folder}/`;
}

/** Stores order keys by their UTF-8 bytes, which is not quite how JavaScript orders text. */
function isInOrder(objects: readonly ObjectInfo[]): boolean {
  return objects.every(({ path }, at) => {
    const before = objects[at - 1]?.path ?? '';
    return before <= path || compareBytes(encodeText(before), encodeText(path)) <= 0;
  });
}
