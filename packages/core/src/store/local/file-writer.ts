import { closeSync, fdatasync } from 'node:fs';
import { unlink } from 'node:fs/promises';
import { promisify } from 'node:util';
import { type ObjectWriter, type PennonError, settleAll, throwIfAborted, writerEnded } from '../kit.js';
import type { NewFiles } from './new-files.js';
import { fileError } from './system-errors.js';
import { SMALL_WRITE_BYTES, writeParts } from './write-parts.js';

/** The producer waits once this much is queued behind the write in flight. */
const MAX_QUEUED_BYTES = 8 << 20;
/** The disk starts on the data after this much, so that `finish` has little left to wait for. */
const EARLY_SYNC_BYTES = 16 << 20;

const syncData = promisify(fdatasync);

/** Streams one new file. One write is in flight at a time, while the producer makes the next. */
export class FileWriter implements ObjectWriter {
  #descriptor: number | undefined;
  #queued: Uint8Array[] = [];
  #queuedBytes = 0;
  #onSpent: (() => void)[] = [];
  #unsyncedBytes = 0;
  // Neither of these rejects: an error goes to `failure`, for the next call to throw.
  #writing: Promise<void> | undefined;
  #syncing: Promise<void> | undefined;
  #failure: PennonError | undefined;
  #ended = false;
  readonly #file: string;
  readonly #files: NewFiles;
  readonly #signal: AbortSignal | undefined;

  constructor(file: string, files: NewFiles, signal: AbortSignal | undefined) {
    this.#file = file;
    this.#files = files;
    this.#signal = signal;
    this.#descriptor = files.create(file);
  }

  async write(parts: readonly Uint8Array[], onSpent?: () => void): Promise<void> {
    this.#checkOpen();
    if (onSpent) this.#onSpent.push(onSpent);
    for (const part of parts) {
      if (part.length > 0) this.#queued.push(part);
      this.#queuedBytes += part.length;
    }
    this.#writeQueued(SMALL_WRITE_BYTES);
    while (this.#writing && this.#queuedBytes >= MAX_QUEUED_BYTES) await this.#writing;
    if (this.#failure) throw this.#failure;
  }

  async finish(): Promise<void> {
    this.#checkOpen();
    this.#ended = true;
    do {
      this.#writeQueued(0);
      await this.#writing;
    } while (this.#writing || (this.#queuedBytes > 0 && !this.#failure));
    if (this.#files.syncWrites && !this.#failure) {
      this.#syncing = this.#record(settleAll([this.#syncFile(this.#syncing), this.#files.syncName(this.#file)]));
    }
    await this.#release();
    if (this.#failure) throw this.#failure;
  }

  async abort(): Promise<void> {
    this.#ended = true;
    this.#failure ??= writerEnded(this.#file);
    this.#queued = [];
    await this.#release();
    // Freeing the pages of a large file takes long, so it is left to the thread pool.
    await unlink(this.#file).catch(() => {});
  }

  #checkOpen(): void {
    if (this.#failure) throw this.#failure;
    if (this.#ended) throw writerEnded(this.#file);
    throwIfAborted(this.#signal);
  }

  /** Starts a write if none is in flight and more than `minBytes` wait. */
  #writeQueued(minBytes: number): void {
    if (this.#writing || this.#failure || this.#queuedBytes <= minBytes || this.#descriptor === undefined) return;
    const written = this.#record(writeParts(this.#descriptor, this.#queued));
    this.#unsyncedBytes += this.#queuedBytes;
    this.#queued = [];
    this.#queuedBytes = 0;
    const onSpent = this.#onSpent.splice(0);
    this.#writing = written.then(() => {
      for (const tell of onSpent) tell();
      this.#writing = undefined;
      this.#syncEarly();
      this.#writeQueued(SMALL_WRITE_BYTES);
    });
  }

  #syncEarly(): void {
    if (!this.#files.syncWrites || this.#ended || this.#syncing || this.#unsyncedBytes < EARLY_SYNC_BYTES) return;
    this.#unsyncedBytes = 0;
    this.#syncing = this.#record(this.#syncFile()).then(() => {
      if (!this.#ended) this.#syncing = undefined;
    });
  }

  async #syncFile(earlier?: Promise<void>): Promise<void> {
    if (earlier) await earlier;
    if (this.#descriptor !== undefined) await syncData(this.#descriptor);
  }

  /** The descriptor's number may be reused at once, so nothing may still be running on it. */
  async #release(): Promise<void> {
    await this.#writing;
    await this.#syncing;
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    try {
      if (descriptor !== undefined) closeSync(descriptor);
    } catch (error) {
      this.#fail(error);
    }
  }

  async #record(task: Promise<unknown>): Promise<void> {
    await task.catch((error: unknown) => this.#fail(error));
  }

  #fail(error: unknown): void {
    this.#failure ??= fileError('write', this.#file, error);
  }
}
