import { LRUCache } from 'lru-cache';
import {
  type HttpResponse,
  isPennonError,
  type ObjectInfo,
  objectNotFound,
  PennonError,
  type Range,
  rangePastEnd,
  readRanges,
  requestPolicyOf,
  type Store,
  type StoreCall,
  type StoreContext,
  unsupported,
} from '../kit.js';
import {
  FIRST_BYTES,
  fillFrom,
  firstBytesOf,
  infoOf,
  isFetchFailure,
  isPage,
  type Outcome,
  readUpTo,
  statedLengthOf,
} from './answers.js';
import { Host } from './host.js';
import type { HTTP_SETTINGS } from './settings.js';

/** The reader may be on a phone's link, where unwanted bytes cost more than requests do. */
const LARGEST_GAP_BYTES = 8 << 10;
/** The most that is held of files that had to be fetched whole. */
const WHOLE_BYTES = 128 << 20;

type Signal = AbortSignal | undefined;

export async function openHttpStore(context: StoreContext<typeof HTTP_SETTINGS>): Promise<Store> {
  const settings = await context.settings();
  if (!settings.allowUrls)
    throw new PennonError(
      'PermissionDenied',
      'This catalog reads no https:// or http:// location (storage.allow_urls)',
    );
  return new HttpStore(new Host(context, requestPolicyOf(settings), settings.allowHttp));
}

/** The files of a web server, which can be read but neither listed nor written. */
class HttpStore implements Store {
  readonly remote = true;
  readonly usesNetwork = true;
  readonly cannotList = true;
  readonly #host: Host;
  /** Those that the server does not give by ranges. */
  readonly #wholeFiles = new LRUCache<string, Uint8Array>({
    maxSize: WHOLE_BYTES,
    sizeCalculation: ({ length }) => Math.max(1, length),
  });
  readonly #downloads = new Map<string, Promise<Uint8Array>>();

  constructor(host: Host) {
    this.#host = host;
  }

  head(path: string, { signal }: StoreCall = {}): Promise<ObjectInfo | undefined> {
    return this.#describe(path, signal).catch((error: unknown) => {
      if (isPennonError(error, 'ObjectNotFound')) return undefined;
      throw error;
    });
  }

  get(path: string, { signal }: StoreCall = {}): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
    return this.#host.ask(path, { signal }, async (response) => {
      const bytes = (statedLengthOf(response) ?? 0) > WHOLE_BYTES ? undefined : await readUpTo(response, WHOLE_BYTES);
      if (bytes === undefined || bytes.length > WHOLE_BYTES) {
        const remedy = 'Use a server that honours Range, and does not compress what it sends';
        throw unsupported(`it is over ${WHOLE_BYTES >> 20} MiB, which is too much to fetch whole. ${remedy}`);
      }
      this.#refusePage(path, bytes);
      return { bytes, info: infoOf(path, bytes.length, bytes, response) };
    });
  }

  getRanges(path: string, ranges: readonly Range[], { signal }: StoreCall = {}): Promise<Uint8Array[]> {
    const file = {
      uri: this.#host.uriOf(path),
      largestGap: LARGEST_GAP_BYTES,
      size: async () => (await this.#describe(path, signal)).size,
      fill: (range: Range, target: Uint8Array) => this.#fill(path, range, target, signal),
    };
    return readRanges(file, ranges, this.#host.network.reads);
  }

  list(folder: string): never {
    const remedy = 'Open a table by its URL, and a version by its number or its tag';
    throw unsupported(`This needs a listing of ${this.#host.uriOf(folder)}, which HTTP does not give. ${remedy}`);
  }

  put(path: string): never {
    throw unsupported(`Cannot change ${this.#host.uriOf(path)}: a table that is read over HTTP is read-only`);
  }

  createWriter(path: string): never {
    return this.put(path);
  }

  delete([path]: readonly string[]): never {
    return this.put(path);
  }

  /** A HEAD would not show a page that stands in for a missing file, and may state a compressed size. */
  async #describe(path: string, signal: Signal): Promise<ObjectInfo> {
    const { start, size, response } =
      (await this.#byRange(path, { start: 0, end: FIRST_BYTES }, signal, firstBytesOf)) ?? {};
    if (start === undefined || response === undefined) return (await this.get(path, { signal })).info;
    this.#refusePage(path, start);
    // Asking for a range keeps a browser from offering compression.
    const length = async (answer: HttpResponse): Promise<number | undefined> => statedLengthOf(answer);
    const known = size ?? (await this.#host.ask(path, { method: 'HEAD', range: '0-', signal }, length));
    return known === undefined ? (await this.get(path, { signal })).info : infoOf(path, known, start, response);
  }

  async #fill(path: string, range: Range, target: Uint8Array, signal: Signal): Promise<void> {
    if (!this.#wholeFiles.has(path) && !this.#downloads.has(path)) {
      const read = async (response: HttpResponse): Promise<{ outcome: Outcome; isHtml?: boolean }> => ({
        outcome: await fillFrom(response, range, target),
        isHtml: response.headers['content-type']?.includes('html'),
      });
      const { outcome, isHtml } = (await this.#byRange(path, range, signal, read)) ?? {};
      // The range may be one of a page that stands in for the file.
      const info = outcome === 'short' || isHtml ? await this.#describe(path, signal) : undefined;
      if (info !== undefined && range.end > info.size) throw rangePastEnd(this.#host.uriOf(path), range);
      if (outcome === 'filled') return;
    }
    const whole = this.#wholeFiles.get(path) ?? (await this.#download(path));
    if (range.end > whole.length) throw rangePastEnd(this.#host.uriOf(path), range);
    target.set(whole.subarray(range.start, range.end));
  }

  /** Gives nothing where only requests with a range fail: a browser drops a compressed range without saying why. */
  async #byRange<T>(
    path: string,
    { start, end }: Range,
    signal: Signal,
    read: (response: HttpResponse) => Promise<T>,
  ): Promise<T | undefined> {
    const ask = (): Promise<T> => this.#host.ask(path, { range: `${start}-${end - 1}`, signal }, read);
    try {
      return await ask();
    } catch (error) {
      if (!isFetchFailure(error)) throw error;
    }
    await this.#host.ask(path, { method: 'HEAD', signal }, async () => {});
    return ask().catch((error: unknown) => {
      if (isFetchFailure(error)) return undefined;
      throw error;
    });
  }

  /** It takes no signal, since other reads may wait for it too. */
  #download(path: string): Promise<Uint8Array> {
    const download =
      this.#downloads.get(path) ??
      this.get(path)
        .then(({ bytes }) => {
          this.#wholeFiles.set(path, bytes);
          return bytes;
        })
        .finally(() => this.#downloads.delete(path));
    this.#downloads.set(path, download);
    return download;
  }

  #refusePage(path: string, start: Uint8Array): void {
    if (!isPage(start) || /\.(?:html?|xml|svg|vue|md)$/i.test(path)) return;
    const { message } = objectNotFound(this.#host.uriOf(path));
    throw new PennonError('ObjectNotFound', `${message}: the server answers with a web page in its place`);
  }
}
