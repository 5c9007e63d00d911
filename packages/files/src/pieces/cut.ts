import { Declined } from '../kernels/declined.js';
import { Heap } from '../kernels/heap.js';
import type { TextCursor } from './cursor.js';
import type { Syntax } from './parsed.js';
import { setDialect } from './split.js';

/** Whole rows, in a buffer of their own. */
export interface Cut {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Within the content. */
  readonly start: number;
  readonly isLast: boolean;
  /** All that follows the array of rows, if this piece ends it. */
  readonly rest?: Uint8Array;
}

/** Where the first row starts, if these first bytes of the content show it. */
export type FindStart = (head: Uint8Array) => number | undefined;

/** A longer row is more likely a quote that was never closed, which the general readers report. */
const LONGEST_PIECE = 32 << 20;
const LONGEST_REST = 1 << 18;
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
  cursor: TextCursor,
  syntax: Syntax,
  findStart: FindStart,
  buffers: Buffers,
): AsyncGenerator<Cut> {
  let buffer = buffers.take();
  let [start, filled, isInRows] = [0, 0, false];
  try {
    for (;;) {
      filled += await cursor.fill(buffer.subarray(filled), start + filled);
      const isAtEnd = filled < buffer.length;
      const bytes = buffer.subarray(0, filled);
      const first: number | undefined = isInRows ? 0 : findStart(bytes);
      const whole = first === undefined ? 0 : wholeRows(bytes.subarray(first), syntax, isAtEnd);
      const end = (first ?? 0) + Math.abs(whole);
      const isLast = isAtEnd || whole < 0;
      if ((isLast && first === undefined) || filled - end >= LONGEST_PIECE) throw new Declined();
      const rest = whole < 0 ? await restAfter(cursor, bytes.subarray(end), start + filled) : undefined;
      if (!isLast) {
        buffer = buffers.take(Math.max(buffers.size, 2 * (filled - end)));
        buffer.set(bytes.subarray(end));
      }
      if (first !== undefined && (isLast || end > first))
        yield { bytes: bytes.subarray(first, end), start: start + first, isLast, rest };
      if (isLast) return;
      [start, filled, isInRows] = [start + end, filled - end, first !== undefined];
    }
  } finally {
    await cursor.close();
  }
}

async function restAfter(cursor: TextCursor, held: Uint8Array, position: number): Promise<Uint8Array> {
  const more = Buffer.allocUnsafeSlow(LONGEST_REST);
  const length = await cursor.fill(more, position);
  if (length === more.length) throw new Declined();
  return Buffer.concat([held, more.subarray(0, length)]);
}

/** How many of the bytes are whole rows. Negative if those end their array. */
function wholeRows(bytes: Uint8Array, syntax: Syntax, isAtEnd: boolean): number {
  if (isAtEnd && !(syntax.format === 'json' && syntax.inArray)) return bytes.length;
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
