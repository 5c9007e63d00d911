// A Roaring bitmap is a list of containers, each for the values that share their upper 16 bits. Builds make and copy
// containers whole, which the library cannot do without going through every value.
import { fillBits, setBitIndices } from '../../arrow/bitmap.js';
import { bytesOf } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import { viewOf } from '../../file/bytes.js';

/** With more values than this, a container is a bitmap. Otherwise it lists them. */
export const MOST_LISTED = 4096;
export const BITMAP_BYTES = 8192;

const PLAIN_COOKIE = 12_346;
const RUN_COOKIE = 12_347;

export interface Container {
  /** The upper half of its ids, and the upper 16 bits of their lower half. */
  readonly high: number;
  readonly key: number;
  readonly count: number;
  readonly bytes: Uint8Array;
}

export function containerBytesFor(count: number): number {
  return count > MOST_LISTED ? BITMAP_BYTES : 2 * count;
}

/** The bitmap that `bytes` starts with: how long it is, and its containers, with any runs spelt out. */
export function readContainers(bytes: Uint8Array, high: number): { length: number; containers(): Container[] } {
  const view = viewOf(bytes);
  const word = (at: number): number => {
    if (at + 2 > bytes.length) throw corrupt('A bitmap of an index is cut short');
    return view.getUint16(at, true);
  };
  const hasRuns = word(0) === RUN_COOKIE;
  if (!hasRuns && word(0) !== PLAIN_COOKIE) throw corrupt('A bitmap of an index is damaged');
  const size = hasRuns ? word(2) + 1 : word(4) + word(6) * 2 ** 16;
  const headers = hasRuns ? 4 + Math.ceil(size / 8) : 8;
  let length = headers + size * (hasRuns && size < 4 ? 4 : 8);
  const stored: (Container & { isRuns: boolean })[] = [];
  for (let at = 0; at < size; at++) {
    const [key, count] = [word(headers + 4 * at), word(headers + 4 * at + 2) + 1];
    const isRuns = hasRuns && (bytes[4 + (at >>> 3)] & (1 << (at & 7))) !== 0;
    const end = length + (isRuns ? 2 + 4 * word(length) : containerBytesFor(count));
    word(end - 2);
    stored.push({ high, key, count, isRuns, bytes: bytes.subarray(length, end) });
    length = end;
  }
  return { length, containers: () => stored.map((each) => (each.isRuns ? withoutRuns(each) : each)) };
}

function withoutRuns(container: Container): Container {
  const [view, bitmap] = [viewOf(container.bytes), new Uint8Array(BITMAP_BYTES)];
  for (let at = 2; at < container.bytes.length; at += 4) {
    const start = view.getUint16(at, true);
    fillBits(bitmap, start, Math.min(8 * BITMAP_BYTES, start + view.getUint16(at + 2, true) + 1));
  }
  const values = setBitIndices(bitmap, 8 * BITMAP_BYTES);
  return {
    ...container,
    count: values.length,
    bytes: values.length > MOST_LISTED ? bitmap : bytesOf(Uint16Array.from(values)),
  };
}

/** A Roaring tree map: a count of 64 bits, and for each upper half, that half and a bitmap. `containers` are ascending. */
export function treeMapOf(containers: readonly Container[]): Uint8Array {
  const starts = containers.flatMap(({ high }, at) => (high === containers[at - 1]?.high ? [] : [at]));
  const bytes = new Uint8Array(containers.reduce((sum, each) => sum + 8 + each.bytes.length, 8 + 12 * starts.length));
  const view = viewOf(bytes);
  view.setUint32(0, starts.length, true);
  let next = 8;
  for (const [at, start] of starts.entries()) {
    const [size, first] = [(starts[at + 1] ?? containers.length) - start, next + 4];
    view.setUint32(next, containers[start].high, true);
    view.setUint32(first, PLAIN_COOKIE, true);
    view.setUint32(first + 4, size, true);
    next = first + 8 + 8 * size;
    for (let place = 0; place < size; place++) {
      const container = containers[start + place];
      view.setUint16(first + 8 + 4 * place, container.key, true);
      view.setUint16(first + 10 + 4 * place, container.count - 1, true);
      view.setUint32(first + 8 + 4 * (size + place), next - first, true);
      bytes.set(container.bytes, next);
      next += container.bytes.length;
    }
  }
  return bytes;
}

/** Of containers with one key and no value in common. Lists may be in any order, and come out ascending. */
export function joinContainers(parts: readonly Container[]): Container {
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  if (parts.length === 1 && count > MOST_LISTED) return parts[0];
  const bytes = new Uint8Array(containerBytesFor(count));
  if (count > MOST_LISTED) for (const part of parts) setBits(bytes, part);
  else {
    for (let at = 0, next = 0; at < parts.length; next += parts[at++].bytes.length) bytes.set(parts[at].bytes, next);
    const values = new Uint16Array(bytes.buffer);
    let ascending = 1;
    while (ascending < count && values[ascending - 1] < values[ascending]) ascending++;
    if (ascending < count) values.sort();
  }
  return { ...parts[0], count, bytes };
}

function setBits(bitmap: Uint8Array, { count, bytes }: Container): void {
  if (count > MOST_LISTED) for (let at = 0; at < BITMAP_BYTES; at++) bitmap[at] |= bytes[at];
  else
    for (let at = 0; at < bytes.length; at += 2)
      bitmap[(bytes[at + 1] << 5) | (bytes[at] >>> 3)] |= 1 << (bytes[at] & 7);
}

/**
 * The bitmap of the lower halves of some ids, where they ascend, share their upper half and are few enough for a list.
 * A build may have millions of such sets, and for each the library would cost several times as much.
 */
export function shortBitmapOf(ids: Uint32Array, start: number, end: number): Uint8Array | undefined {
  if (end - start > MOST_LISTED) return undefined;
  let size = 1;
  for (let at = 2 * start + 2; at < 2 * end; at += 2) {
    if (ids[at] <= ids[at - 2] || ids[at + 1] !== ids[at - 1]) return undefined;
    if (ids[at] >>> 16 !== ids[at - 2] >>> 16) size++;
  }
  const words = new Uint16Array(4 + 4 * size + end - start);
  [words[0], words[2]] = [PLAIN_COOKIE, size];
  for (let row = start, next = 4 + 4 * size, header = 2; row < end; row++) {
    const low = ids[2 * row];
    if (row > start && low >>> 16 === words[header]) words[header + 1]++;
    else {
      header += 2;
      words[header] = low >>> 16;
      words[header + 2 * size] = 2 * next;
    }
    words[next++] = low;
  }
  return bytesOf(words);
}
