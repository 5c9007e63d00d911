import { releaseAllBut } from '../arrow/release.js';
import type { LoopShare } from '../exec/yielding.js';
import { COMMON_LOOP_SHARE } from '../exec/yielding.js';
import type { ObjectWriter, Range } from '../store/object-store.js';

/** Lance's readers check that the buffers of a 2.x file start at a multiple of this. */
export const BUFFER_ALIGNMENT = 64;
const PADDING = new Uint8Array(BUFFER_ALIGNMENT);
const SMALLEST_WRITE = 1 << 20;

/** A file being written: knows its position, and gathers small pieces into large writes without copying them. */
export class FileOutput {
  readonly #writer: ObjectWriter;
  readonly #loop: LoopShare;
  #queued: Uint8Array[] = [];
  #owned: Uint8Array[] = [];
  #position = 0;
  #sent = 0;

  constructor(writer: ObjectWriter, loop: LoopShare = COMMON_LOOP_SHARE) {
    this.#loop = loop;
    this.#writer = writer;
  }

  get position(): number {
    return this.#position;
  }

  /** Queues `parts` as one run of bytes, padded to start at a multiple of `alignment`. They must not change afterwards. */
  append(parts: Uint8Array | readonly Uint8Array[], alignment = 1): Range {
    const excess = this.#position % alignment;
    if (excess > 0) this.#queue(PADDING.subarray(0, alignment - excess));
    const start = this.#position;
    for (const part of ArrayBuffer.isView(parts) ? [parts] : parts) this.#queue(part);
    return { start, end: this.#position };
  }

  /** Says that nothing else uses the buffers of `parts`, which have been appended. They are freed once they are written. */
  takeOver(parts: readonly Uint8Array[]): void {
    for (const part of parts) this.#owned.push(part);
  }

  /** Hands the queue to the store once it is large. Awaiting this after each page bounds memory, and lets other work run. */
  async drain(): Promise<void> {
    if (this.#position - this.#sent >= SMALLEST_WRITE) await this.#send();
    await this.#loop.pause();
  }

  async finish(): Promise<void> {
    await this.#send();
    await this.#writer.finish();
  }

  abort(): Promise<void> {
    this.#queued = [];
    return this.#writer.abort();
  }

  #queue(part: Uint8Array): void {
    if (part.length === 0) return;
    this.#queued.push(part);
    this.#position += part.length;
  }

  #send(): Promise<void> {
    const parts = this.#queued;
    this.#queued = [];
    this.#sent = this.#position;
    const owned = this.#owned.splice(0);
    return this.#writer.write(parts, owned.length === 0 ? undefined : () => releaseAllBut(owned, []));
  }
}
