import { corrupt } from '../errors.js';
import { allocateUnzeroed } from '../platform/bytes.js';
import type { Range } from './object-store.js';
import { rangePastEnd } from './store-errors.js';

/** When nearby ranges of an object are fetched by one read. */
export interface Coalescing {
  /** Ranges no further apart than this share a read. */
  readonly maxGap: number;
  /** A read stops taking in further ranges at this size. */
  readonly maxBytes: number;
}

/** The reads that cover some ranges. */
interface ReadPlan {
  /** In ascending order of `start`. */
  readonly spans: readonly Range[];
  /** For each range, the index of the span that holds it. An empty range has none. */
  readonly spanOf: readonly number[];
}

/** Groups ranges into as few reads as the limits allow. */
export function planReads(ranges: readonly Range[], { maxGap, maxBytes }: Coalescing): ReadPlan {
  const spans: { start: number; end: number }[] = [];
  const spanOf = new Array<number>(ranges.length).fill(-1);
  const order = ascendingOrder(ranges);
  let span: { start: number; end: number } | undefined;
  for (let position = 0; position < ranges.length; position++) {
    const index = order ? order[position] : position;
    const { start, end } = ranges[index];
    if (start === end) continue;
    if (span && (end <= span.end || (start - span.end <= maxGap && end - span.start <= maxBytes))) {
      span.end = Math.max(span.end, end);
    } else {
      span = { start, end };
      spans.push(span);
    }
    spanOf[index] = spans.length - 1;
  }
  return { spans, spanOf };
}

/** Each range as a view of its span's buffer. */
export function viewRanges(ranges: readonly Range[], plan: ReadPlan, buffers: readonly Uint8Array[]): Uint8Array[] {
  return ranges.map((range, index) => {
    const span = plan.spanOf[index];
    if (span < 0) return allocateRange(range);
    const offset = range.start - plan.spans[span].start;
    return buffers[span].subarray(offset, offset + range.end - range.start);
  });
}

/** Unzeroed memory of its own, aligned as the range is in its object. */
export function allocateRange({ start, end }: Range): Uint8Array {
  const shift = start % 8;
  return new Uint8Array(allocateUnzeroed(shift + end - start), shift, end - start);
}

/** Cuts a range so that its pieces can be read side by side. */
export function splitRange({ start, end }: Range, pieceBytes: number): Range[] {
  const pieces: Range[] = [];
  for (let at = start; at < end; at += pieceBytes) pieces.push({ start: at, end: Math.min(end, at + pieceBytes) });
  return pieces;
}

/** Ranges come from file metadata, so a nonsensical one means a damaged file. */
export function checkRanges(ranges: readonly Range[], uri: () => string): void {
  for (const { start, end } of ranges) {
    if (!Number.isSafeInteger(start) || !Number.isSafeInteger(end) || start < 0 || end < start) {
      throw corrupt(`${uri()} cannot hold bytes ${start} to ${end}`);
    }
  }
}

/** Throws `CorruptData` if a range ends past an object of `size` bytes. */
export function checkWithin(ranges: readonly Range[], size: number, uri: string): void {
  for (const range of ranges) if (range.end > size) throw rangePastEnd(uri, range);
}

/** Undefined when the ranges are in order already. */
function ascendingOrder(ranges: readonly Range[]): number[] | undefined {
  if (ranges.every((range, index) => index === 0 || ranges[index - 1].start <= range.start)) return undefined;
  return ranges.map((_, index) => index).sort((a, b) => ranges[a].start - ranges[b].start);
}
