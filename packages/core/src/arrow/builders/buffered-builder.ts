import { Builder } from './builder.js';

const MIN_CAPACITY = 64;
const EMPTY = new ArrayBuffer(0);

/** A builder with a growing buffer, which is handed over to the column without a copy. New space is zero. */
export abstract class BufferedBuilder extends Builder {
  protected used = 0;
  private buffer = EMPTY;
  private capacity = 0;
  /** Batches tend to be alike, so the next buffer starts at the size that the last one needed. */
  private expected = MIN_CAPACITY;

  /** Called with each new buffer, to make the typed views that values are written through. */
  protected abstract bind(buffer: ArrayBuffer): void;

  /** Makes room for `size` more bytes, without using them. */
  protected reserve(size: number): void {
    if (this.used + size > this.capacity) this.grow(this.used + size);
  }

  protected use(size: number): void {
    this.reserve(size);
    this.used += size;
    this.state.bytes += size;
  }

  protected takeBytes(slack = 0): Uint8Array {
    const bytes = new Uint8Array(this.buffer, 0, this.used);
    const isMostlyEmpty = this.used * 1.5 + MIN_CAPACITY < this.capacity;
    this.expected = Math.max(this.used * (1 + slack), MIN_CAPACITY);
    this.used = 0;
    this.capacity = 0;
    this.buffer = EMPTY;
    this.bind(EMPTY);
    return isMostlyEmpty ? bytes.slice() : bytes;
  }

  private grow(needed: number): void {
    this.capacity = Math.ceil(Math.max(needed, this.capacity * 2, this.expected) / 8) * 8;
    const grown = new ArrayBuffer(this.capacity);
    if (this.used > 0) new Uint8Array(grown).set(new Uint8Array(this.buffer, 0, this.used));
    this.buffer = grown;
    this.bind(grown);
  }
}
