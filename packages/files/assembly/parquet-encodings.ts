// Parquet's encodings. Each decoder gives values of one width, side by side and without nulls. A byte array is given as
// its address and its length. None reads or writes past the counts that it is given, whatever the page holds.
import { allocate, copyRoughly } from './heap';
import { decline } from './host';

const SPAN: u32 = 8;

let cursor: usize = 0;

function takeVarint(end: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, more = true; more; shift += 7) {
    if (cursor >= end || shift > 63) decline();
    value |= (<u64>load<u8>(cursor) & 127) << shift;
    more = load<u8>(cursor++) > 127;
  }
  return value;
}

function takeSigned(end: usize): u64 {
  const value = takeVarint(end);
  return (value >> 1) ^ (0 - (value & 1));
}

/** Writers pad their last run: most to 8 values, DuckDB to 256. */
const PADDING: u64 = 1024;

/** The hybrid of runs and bit-packing. Every value must be below `limit`. */
function decodeRuns<T>(at: usize, end: usize, bits: u32, count: u32, limit: u32, to: usize): void {
  if (bits > 32 || at > end) decline();
  const mask = (<u64>1 << bits) - 1;
  let most: u32 = 0;
  cursor = at;
  for (let left = count; left > 0; ) {
    const header = takeVarint(end);
    const stated = header & 1 ? (header >> 1) * 8 : header >> 1;
    if (header >> 32 || stated > <u64>left + PADDING) decline();
    const length = min(<u32>stated, left), from = cursor;
    if ((header & 1 ? (<u64>length * bits + 7) >> 3 : <u64>((bits + 7) >> 3)) > <u64>(end - from)) decline();
    if (header & 1) {
      for (let done: u32 = 0, bit: u64 = 0; done < length; done++, bit += bits) {
        const value = <u32>((load<u64>(from + <usize>(bit >> 3)) >> (bit & 7)) & mask);
        most = max(most, value);
        store<T>(to + done * sizeof<T>(), <T>value);
      }
      cursor += <usize>(stated >> 3) * bits;
    } else {
      const value = <u32>(load<u64>(from) & ((<u64>1 << ((bits + 7) & ~7)) - 1));
      most = max(most, value);
      const repeated = sizeof<T>() == 1 ? i8x16.splat(<i8>value) : i32x4.splat(value);
      for (let done: usize = 0; done < length * sizeof<T>(); done += 16) v128.store(to + done, repeated);
      cursor += (bits + 7) >> 3;
    }
    to += length * sizeof<T>();
    left -= length;
  }
  if (count > 0 && most >= limit) decline();
}

/** Levels, or booleans, as a byte each. Gives how many are `most`. */
export function decodeLevels(at: usize, end: usize, most: u32, count: u32, to: usize): u32 {
  decodeRuns<u8>(at, end, 32 - clz(most), count, most + 1, to);
  let found: u32 = 0;
  for (let done: u32 = 0; done < count; done += 16) {
    const equal = i8x16.bitmask(i8x16.eq(v128.load(to + done), i8x16.splat(<i8>most)));
    found += popcnt(count - done < 16 ? equal & ((1 << (count - done)) - 1) : equal);
  }
  return found;
}

export function decodeBits(at: usize, end: usize, count: u32, to: usize): void {
  if ((count + 7) >> 3 > end - at) decline();
  for (let done: u32 = 0; done < count; done++) store<u8>(to + done, (load<u8>(at + (done >> 3)) >> (<u8>done & 7)) & 1);
}

export function decodeByteArrays(at: usize, end: usize, count: u32, to: usize): void {
  for (const last = to + count * SPAN; to < last; to += SPAN) {
    const length = load<u32>(at);
    at += 4;
    if (at > end || length > end - at) decline();
    store<u32>(to, at);
    store<u32>(to, length, 4);
    at += length;
  }
}

export function decodeIndices(at: usize, end: usize, count: u32, entries: usize, entryCount: u32, width: u32, to: usize): void {
  if (count == 0) return;
  const codes = allocate(<f64>count * 4), last = codes + (count << 2);
  decodeRuns<u32>(at + 1, end, load<u8>(at), count, entryCount, codes);
  if (width == 4) for (at = codes; at < last; at += 4, to += 4) store<u32>(to, load<u32>(entries + (load<u32>(at) << 2)));
  else if (width == 8) for (at = codes; at < last; at += 4, to += 8) store<u64>(to, load<u64>(entries + (load<u32>(at) << 3)));
  else for (at = codes; at < last; at += 4, to += width) copyRoughly(to, entries + load<u32>(at) * width, width);
}

export function decodeSplitBytes(at: usize, end: usize, count: u32, width: u32, to: usize): void {
  if (<u64>count * width != <u64>(end - at)) decline();
  for (let byte: u32 = 0; byte < width; byte++) {
    for (let done: u32 = 0; done < count; done++) store<u8>(to + done * width + byte, load<u8>(at++));
  }
}

/** Gives the address after the last block. */
export function decodeDeltas(at: usize, end: usize, count: u32, width: u32, to: usize): usize {
  cursor = at;
  const blockSize = takeVarint(end), parts = takeVarint(end);
  if (takeVarint(end) != <u64>count || parts == 0 || blockSize == 0 || blockSize > 1 << 20 || parts > blockSize) decline();
  if (blockSize % (parts * 8) != 0) decline();
  const partSize = <u32>(blockSize / parts);
  let value = takeSigned(end);
  store<u64>(to, value);
  for (let done: u32 = 1; done < count; ) {
    const least = takeSigned(end), widths = cursor;
    cursor += <usize>parts;
    for (let part: u32 = 0; part < <u32>parts && done < count; part++) {
      if (cursor > end) decline();
      const bits = <u32>load<u8>(widths + part), length = min(partSize, count - done);
      if (bits > 64 || (length * bits + 7) >> 3 > end - cursor) decline();
      const mask = bits == 64 ? u64.MAX_VALUE : (<u64>1 << bits) - 1;
      for (let bit: u32 = 0, last = done + length; done < last; done++, bit += bits) {
        const from = cursor + (bit >> 3), shift = <u64>(bit & 7);
        value += least + (((load<u64>(from) >> shift) | ((<u64>load<u8>(from, 8) << 1) << (63 - shift))) & mask);
        store<u64>(to + done * width, value);
      }
      cursor += (partSize >> 3) * bits;
    }
  }
  return cursor;
}

export function decodeDeltaLengths(at: usize, end: usize, count: u32, to: usize): void {
  at = decodeDeltas(at, end, count, SPAN, to);
  for (const last = to + count * SPAN; to < last; to += SPAN) {
    const length = load<u32>(to);
    if (at > end || length > end - at) decline();
    store<u32>(to, at);
    store<u32>(to, length, 4);
    at += length;
  }
}

/** Each value is some of the start of the one before, and then bytes of its own. */
export function decodePrefixed(at: usize, end: usize, count: u32, to: usize): void {
  const prefixes = allocate(<f64>count * 4);
  decodeDeltaLengths(decodeDeltas(at, end, count, 4, prefixes), end, count, to);
  let total: f64 = 0;
  for (let done: u32 = 0; done < count; done++) total += <f64>load<u32>(prefixes + (done << 2)) + load<u32>(to + done * SPAN, 4);
  let next = allocate(total), previous = next;
  for (let done: u32 = 0; done < count; done++, to += SPAN) {
    const shared = load<u32>(prefixes + (done << 2)), own = load<u32>(to, 4);
    if (shared > next - previous) decline();
    copyRoughly(next, previous, shared);
    copyRoughly(next + shared, load<u32>(to), own);
    store<u32>(to, next);
    store<u32>(to, shared + own, 4);
    previous = next;
    next += shared + own;
  }
}
