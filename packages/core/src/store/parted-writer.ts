import { abortError, inContext, isPennonError, PennonError } from '../errors.js';
import { concatBytes } from '../platform/bytes.js';
import { allowManyListeners } from '../platform/event-loop.js';
import type { ObjectWriter } from './object-store.js';
import { splitParts } from './parts.js';
import type { StoreContext } from './provider.js';
import type { BucketApi, PartRules, PartUpload } from './remote/bucket-api.js';
import { writerEnded } from './store-errors.js';

/** Sends an object in one request if it fits in the first part, and else in parts, side by side. */
export class PartedWriter implements ObjectWriter {
  readonly #context: StoreContext;
  readonly #api: BucketApi;
  readonly #path: string;
  readonly #rules: PartRules;
  readonly #signal: AbortSignal | undefined;
  readonly #cancel = new AbortController();
  /** None of these rejects: an error goes to `#failure`. */
  readonly #running = new Set<Promise<void>>();
  #buffered: Uint8Array[] = [];
  #bufferedBytes = 0;
  #parts = 0;
  #upload: Promise<PartUpload> | undefined;
  #failure: PennonError | undefined;
  #ended = false;
  #mayExist = false;
  #aborting: Promise<void> | undefined;

  constructor(context: StoreContext, api: BucketApi, path: string, signal: AbortSignal | undefined) {
    this.#rules = api.partRules(context.catalog.initialUploadSize);
    this.#context = context;
    this.#api = api;
    this.#path = path;
    this.#signal = signal;
    allowManyListeners(signal);
    signal?.addEventListener('abort', this.#onAbort);
  }

  write(parts: readonly Uint8Array[]): Promise<void> {
    return this.#step(async () => {
      for (const part of parts) {
        this.#buffered.push(part);
        this.#bufferedBytes += part.length;
      }
      while (this.#bufferedBytes > this.#partSize() && !this.#failure) await this.#startPart(this.#partSize());
    });
  }

  finish(): Promise<void> {
    return this.#step(async () => {
      this.#ended = true;
      if (this.#upload) {
        await this.#startPart(this.#bufferedBytes);
        await Promise.all(this.#running);
      }
      await this.#track(this.#publish());
      if (!this.#failure) this.#release();
    });
  }

  abort(): Promise<void> {
    this.#fail(writerEnded(this.#context.uriOf(this.#path)));
    this.#aborting ??= this.#cleanUp();
    return this.#aborting;
  }

  /** A failed upload is aborted at once, since its parts are billed until then. */
  async #step(work: () => Promise<void>): Promise<void> {
    if (this.#ended && !this.#failure) throw writerEnded(this.#context.uriOf(this.#path));
    if (!this.#failure) await work().catch((error: unknown) => this.#fail(error));
    const failure = this.#failure;
    if (!failure) return;
    await this.abort();
    throw failure;
  }

  #partSize(): number {
    return this.#rules.sizeOf(this.#parts);
  }

  /** Resolves once the part is in flight, which is what holds back a fast producer. */
  async #startPart(size: number): Promise<void> {
    const { network } = this.#context;
    const { maxParts, oneByOne } = this.#rules;
    if (this.#parts === maxParts) {
      throw new PennonError(
        'ResourceExhausted',
        `${this.#path} needs over ${maxParts} parts. Raise initial_upload_size`,
      );
    }
    const [pieces, rest] = splitParts(this.#buffered, size);
    const index = this.#parts++;
    const isLast = this.#ended;
    this.#buffered = rest;
    this.#bufferedBytes -= size;
    network.writers.add(this);
    this.#upload ??= this.#api.beginUpload(this.#path);
    const upload = await this.#upload;
    if (oneByOne) await Promise.all(this.#running);
    await new Promise<void>((started) => {
      const send = async (): Promise<void> => {
        started();
        if (!this.#failure) await upload.sendPart(index, concatBytes(pieces.splice(0)), this.#cancel.signal, isLast);
      };
      void this.#track(network.uploads.run(send));
    });
  }

  async #publish(): Promise<void> {
    const upload = await this.#upload;
    if (this.#failure) return;
    const { signal } = this.#cancel;
    this.#mayExist = true;
    if (upload) await upload.complete(signal);
    else await this.#api.put(this.#path, concatBytes(this.#buffered.splice(0)), { signal });
  }

  #track(task: Promise<void>): Promise<void> {
    const tracked = task.catch((error: unknown) => this.#fail(error)).finally(() => this.#running.delete(tracked));
    this.#running.add(tracked);
    return tracked;
  }

  #fail(error: unknown): void {
    this.#failure ??= isPennonError(error)
      ? error
      : inContext(`Cannot write ${this.#context.uriOf(this.#path)}`, error);
    this.#cancel.abort();
  }

  readonly #onAbort = (): void => {
    if (this.#signal) this.#fail(abortError(this.#signal));
  };

  async #cleanUp(): Promise<void> {
    this.#buffered = [];
    await Promise.all(this.#running);
    await Promise.allSettled([this.#upload?.then((upload) => upload.abort())]);
    if (this.#mayExist) await Promise.allSettled([this.#api.delete([this.#path], undefined)]);
    this.#release();
  }

  #release(): void {
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.#context.network.writers.delete(this);
  }
}
