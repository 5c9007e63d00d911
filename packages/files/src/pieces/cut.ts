import { Declined } from '../kernels/declined.js';
import { Heap } from '../kernels/heap.js';
import type { Content } from '../source.js';
import type { Syntax } from './parsed.js';
import { setDialect } from './split.js';

/** Whole rows, in a buffer of their own. */
export interface Cut {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Within the content. */
  readonly start: number;
  readonly isLast: boolean;
}

/** Where the first row starts, if these first bytes of the content show it. */
export type FindStart = (head: Uint8Array) => number | undefined;

/** A longer row is more likely a quote that was never closed, which the general readers report. */
const LONGEST_PIECE = 32 << 20;
const [LINE_FEED, OPEN_OBJECT, CLOSE_OBJECT] = [0x0a, 0x7b, 0x7d];

/** Buffers that have been to a worker and back. A new one would cost a page fault for every 4 KiB. */
export class Buffers {
  readonly #spare: ArrayBuffer[] = [];

  constructor(readonly size: number) {}

  take(length: number = this.size): Uint8Array<ArrayBuffer> {
    const spare = length <= this.size ? this.#spare.pop() : undefined;
    return new Uint8Array(spare ?? Buffer.allocUnsafeSlow(Math.max(length, this.size)).buffer, 0, length);
  }

  giveBack({ buffer }: Uint8Array<ArrayBuffer>): void {
    if (buffer.byteLength === this.size) this.#spare.push(buffer);
  }
}

/** Cuts the content between rows. Parsing checks that each piece ends where a row does. */
export async function* cutPieces(
  content: Content,
  syntax: Syntax,
  findStart: FindStart,
  buffers: Buffers,
): AsyncGenerator<Cut> {
  let buffer = buffers.take();
  let filled = 0;
  let start: number | undefined;
  const skipHead = (): void => {
    start = findStart(buffer.subarray(0, filled));
    if (start === undefined) return;
    buffer.copyWithin(0, start, filled);
    filled -= start;
  };
  for await (const chunk of content()) {
    for (let at = 0; at < chunk.length; ) {
      if (filled === buffer.length && start === undefined) skipHead();
      if (filled === buffer.length) {
        const whole = start === undefined ? 0 : wholeRows(buffer, syntax);
        const [full, rest] = [buffer, buffer.subarray(whole)];
        if (rest.length >= LONGEST_PIECE) throw new Declined();
        buffer = buffers.take(Math.max(buffers.size, 2 * rest.length));
        buffer.set(rest);
        filled = rest.length;
        if (start !== undefined && whole > 0) {
          yield { bytes: full.subarray(0, whole), start, isLast: false };
          start += whole;
        }
      }
      const part = chunk.subarray(at, at + buffer.length - filled);
      buffer.set(part, filled);
      filled += part.length;
      at += part.length;
    }
  }
  if (start === undefined) skipHead();
  if (start === undefined) throw new Declined();
  yield { bytes: buffer.subarray(0, filled), start, isLast: true };
}

function wholeRows(bytes: Uint8Array, syntax: Syntax): number {
  const lineEnd = syntax.format === 'json' && !syntax.inArray ? lastJsonLineEnd(bytes) : 0;
  if (lineEnd > 0) return lineEnd;
  const heap = Heap.borrow(Number.POSITIVE_INFINITY);
  const start = heap.copyIn(bytes);
  const end = start + bytes.length;
  if (syntax.format === 'csv') setDialect(heap, syntax);
  const { wholeCsvRows, wholeJsonRows } = heap.kernels;
  const whole = syntax.format === 'csv' ? wholeCsvRows(start, end) : wholeJsonRows(start, end, syntax.inArray);
  heap.release();
  return whole;
}

/** No string holds a line end, and only at the top level does one object follow another without a comma. */
function lastJsonLineEnd(bytes: Uint8Array): number {
  const at = bytes.lastIndexOf(LINE_FEED, -2);
  const endsObject = bytes[at - 1] === CLOSE_OBJECT || (bytes[at - 1] === 13 && bytes[at - 2] === CLOSE_OBJECT);
  return endsObject && bytes[at + 1] === OPEN_OBJECT ? at + 1 : 0;
}

/** Fills each buffer with the content from `start` on. Calls must move forwards. */
export class ContentCursor {
  #chunks: AsyncIterator<Uint8Array> | undefined;
  #chunk: Uint8Array = new Uint8Array(0);
  #chunkStart = 0;

  /** With `readRange`, what lies between the calls is not read at all. */
  constructor(
    private readonly content: Content,
    private readonly readRange: ((start: number, end: number) => Promise<Uint8Array>) | undefined,
  ) {}

  async fill(buffer: Uint8Array, start: number): Promise<void> {
    if (this.readRange) return buffer.set(await this.readRange(start, start + buffer.length));
    this.#chunks ??= this.content()[Symbol.asyncIterator]();
    for (let filled = 0; filled < buffer.length; ) {
      const at = start + filled - this.#chunkStart;
      const part = this.#chunk.subarray(at, at + buffer.length - filled);
      buffer.set(part, filled);
      filled += part.length;
      if (filled === buffer.length) return;
      const next = await this.#chunks.next();
      if (next.done) throw new Error('it changed while it was being read');
      this.#chunkStart += this.#chunk.length;
      this.#chunk = next.value;
    }
  }

  async close(): Promise<void> {
    await this.#chunks?.return?.();
  }
}
