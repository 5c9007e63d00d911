// From Parquet's levels and physical values to Arrow's buffers.
import { copyRoughly, setBit } from './heap';
import { decline } from './host';

const SPAN: u32 = 8;

/** The first entry from `from` on that starts a row, or `count`. */
export function nextRow(repetitions: usize, from: u32, count: u32): u32 {
  while (from < count && load<u8>(repetitions + from) != 0) from++;
  return from;
}

export function countLevel(levels: usize, count: u32, level: u32): u32 {
  let found: u32 = 0;
  for (let at: u32 = 0; at < count; at++) found += u32(load<u8>(levels + at) == level);
  return found;
}

/**
 * One layer of a nested column, inside `depth` lists. It has a slot for each entry that starts an item of the nearest list
 * and is defined to `slotLevel`, and that is present if it is defined to `level`. With `offsets`, it is itself a list.
 * Gives the number of slots.
 */
export function buildLayer(
  definitions: usize, repetitions: usize, count: u32, depth: u32, slotLevel: u32, level: u32, present: usize, offsets: usize,
): u32 {
  if (!repetitions) {
    for (let at: u32 = 0; at < count; at += 16) {
      store<u16>(present + (at >> 3), i8x16.bitmask(i8x16.ge_u(v128.load(definitions + at), i8x16.splat(<i8>level))));
    }
    if (count & 7) store<u8>(present + (count >> 3), load<u8>(present + (count >> 3)) & ((1 << (<u8>count & 7)) - 1));
    return count;
  }
  let slots: u32 = 0, items: u32 = 0;
  for (let at: u32 = 0; at < count; at++) {
    const definition = <u32>load<u8>(definitions + at), repetition = <u32>load<u8>(repetitions + at);
    if (repetition <= depth && definition >= slotLevel) {
      if (definition >= level) setBit(present, slots);
      if (offsets) store<u32>(offsets + (slots << 2), items);
      slots++;
    }
    items += u32(repetition <= depth + 1 && definition > level);
  }
  if (offsets) store<u32>(offsets + (slots << 2), items);
  return slots;
}

@inline
function isSet(bits: usize, index: u32): bool {
  return <bool>((load<u8>(bits + (index >> 3)) >> (<u8>index & 7)) & 1);
}

/** Gives each slot that is not present zeros. */
export function spread(from: usize, width: u32, present: usize, slots: u32, to: usize): void {
  for (let slot: u32 = 0; slot < slots; slot++, to += width) {
    if (isSet(present, slot)) {
      copyRoughly(to, from, width);
      from += width;
    } else for (let done: u32 = 0; done < width; done += 16) v128.store(to + done, i32x4.splat(0));
  }
}

export function packBits(from: usize, count: u32, to: usize): void {
  memory.fill(from + count, 0, 16);
  for (let at: u32 = 0; at < count; at += 16) store<u16>(to + (at >> 3), i8x16.bitmask(i8x16.shl(v128.load(from + at), 7)));
}

/** Cuts integers of 4 or 8 bytes short, or extends their sign. */
export function resizeIntegers(from: usize, width: u32, count: u32, to: usize, newWidth: u32): void {
  for (let done: u32 = 0; done < count; done++, from += width, to += newWidth) {
    const value = width == 4 ? <i64>load<i32>(from) : load<i64>(from);
    store<i64>(to, value);
    for (let at: u32 = 8; at < newWidth; at += 8) store<i64>(to + at, value >> 63);
  }
}

/** Decimals are stored with their highest byte first. A `width` of 0 stands for byte arrays. */
export function readBigEndian(from: usize, width: u32, count: u32, to: usize, newWidth: u32): void {
  for (let done: u32 = 0; done < count; done++, to += newWidth) {
    const start = width ? from + done * width : <usize>load<u32>(from + done * SPAN);
    const length = width ? width : load<u32>(from + done * SPAN, 4);
    if (length == 0 || length > newWidth) decline();
    const high = bswap(load<i64>(start));
    for (let at: u32 = 0; at < newWidth; at += 8) store<i64>(to + at, high >> 63);
    if (length <= 8) store<i64>(to, high >> (64 - length * 8));
    else for (let at: u32 = 0; at < length; at++) store<u8>(to + at, load<u8>(start + length - 1 - at));
  }
}

/** Nanoseconds of the day, and then the Julian day. */
export function readInt96(from: usize, count: u32, to: usize, nanosPerUnit: i32): void {
  const perDay = 86400000000000 / <i64>nanosPerUnit;
  for (let done: u32 = 0; done < count; done++, from += 12, to += 8) {
    const nanos = load<i64>(from), days = <i64>load<i32>(from, 8) - 2440588;
    if (<u64>nanos >= 86400000000000 || nanos % nanosPerUnit != 0 || abs(days) >= i64.MAX_VALUE / perDay) decline();
    store<i64>(to, days * perDay + nanos / nanosPerUnit);
  }
}

export function spanBytes(spans: usize, count: u32): f64 {
  let total: u64 = 0;
  for (let done: u32 = 0; done < count; done++) total += load<u32>(spans + done * SPAN, 4);
  return <f64>total;
}

/** Gives whether any value starts within a UTF-8 character. */
export function joinSpans(spans: usize, count: u32, offsets: usize, output: usize): bool {
  let size: u32 = 0, splits: u32 = 0;
  store<u32>(offsets, 0);
  for (let done: u32 = 0; done < count; done++, spans += SPAN) {
    const from = load<u32>(spans), length = load<u32>(spans, 4);
    copyRoughly(output + size, from, length);
    splits |= u32(length != 0) & u32((load<u8>(from) & 0xc0) == 0x80);
    size += length;
    store<u32>(offsets + (done << 2), size, 4);
  }
  return <bool>splits;
}
