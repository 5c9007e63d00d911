// FastLanes treats a block of 1,024 values as rows of 128 bytes, and packs each lane (column) on its own. Every step
// therefore does the same to a whole row, which is eight vectors.

const ROW_BYTES: usize = 128;

/** Where row `row` starts among the plain values. Groups of eight rows come in bit-reversed order. */
@inline
function rowOffset<T>(row: i32): usize {
  const group = (0x73516240 >>> ((row >> 3) << 2)) & 7;
  return <usize>(group * 16 + (row & 7) * 128) * sizeof<T>();
}

@inline
function lowBitsMask<T>(bits: i32): v128 {
  return v128.splat<T>(<T>(u64.MAX_VALUE >> (64 - bits)));
}

@inline
function extract<T>(from: usize, to: usize, shift: i32, mask: v128): void {
  v128.store(to, v128.and(v128.shr<T>(v128.load(from), shift), mask));
}

@inline
function extractAcross<T>(from: usize, to: usize, shift: i32, mask: v128): void {
  const low = v128.shr<T>(v128.load(from), shift);
  const high = v128.shl<T>(v128.load(from, ROW_BYTES), <i32>sizeof<T>() * 8 - shift);
  v128.store(to, v128.and(v128.or(low, high), mask));
}

function unpack<T>(packed: usize, width: i32, values: usize): void {
  const bits = <i32>sizeof<T>() * 8;
  const mask = lowBitsMask<T>(width);
  for (let row = 0; row < bits; row++) {
    const from = packed + (<usize>(row * width) / <usize>bits) * ROW_BYTES;
    const to = values + rowOffset<T>(row);
    const shift = (row * width) & (bits - 1);
    if (shift + width <= bits) {
      for (let at: usize = 0; at < ROW_BYTES; at += 32) {
        extract<T>(from + at, to + at, shift, mask);
        extract<T>(from + at + 16, to + at + 16, shift, mask);
      }
    } else {
      for (let at: usize = 0; at < ROW_BYTES; at += 32) {
        extractAcross<T>(from + at, to + at, shift, mask);
        extractAcross<T>(from + at + 16, to + at + 16, shift, mask);
      }
    }
  }
}

function pack<T>(values: usize, width: i32, packed: usize): void {
  const bits = <i32>sizeof<T>() * 8;
  const mask = lowBitsMask<T>(width);
  for (let row = 0; row < bits; row++) {
    const from = values + rowOffset<T>(row);
    const to = packed + (<usize>(row * width) / <usize>bits) * ROW_BYTES;
    const shift = (row * width) & (bits - 1);
    for (let at: usize = 0; at < ROW_BYTES; at += 16) {
      const value = v128.and(v128.load(from + at), mask);
      v128.store(to + at, shift == 0 ? value : v128.or(v128.load(to + at), v128.shl<T>(value, shift)));
      if (shift + width > bits) v128.store(to + at, v128.shr<T>(value, bits - shift), ROW_BYTES);
    }
  }
}

export function unpackBlocks(packed: usize, blocks: i32, valueBits: i32, width: i32, values: usize): void {
  for (; blocks > 0; blocks--) {
    if (width == 0) memory.fill(values, 0, <usize>valueBits * ROW_BYTES);
    else if (valueBits == 64) unpack<u64>(packed, width, values);
    else if (valueBits == 32) unpack<u32>(packed, width, values);
    else if (valueBits == 16) unpack<u16>(packed, width, values);
    else unpack<u8>(packed, width, values);
    packed += <usize>width * ROW_BYTES;
    values += <usize>valueBits * ROW_BYTES;
  }
}

export function packBlocks(values: usize, blocks: i32, valueBits: i32, width: i32, packed: usize): void {
  for (; blocks > 0; blocks--) {
    if (valueBits == 64) pack<u64>(values, width, packed);
    else if (valueBits == 32) pack<u32>(values, width, packed);
    else if (valueBits == 16) pack<u16>(values, width, packed);
    else pack<u8>(values, width, packed);
    packed += <usize>width * ROW_BYTES;
    values += <usize>valueBits * ROW_BYTES;
  }
}

/** The position of the highest bit that any value sets. */
export function requiredBits(values: usize, byteLength: usize, valueBits: i32): i32 {
  const end = values + byteLength;
  memory.fill(end, 0, 64);
  let seen = i64x2.splat(0);
  for (; values < end; values += 64) {
    const first = v128.or(v128.load(values), v128.load(values, 16));
    seen = v128.or(seen, v128.or(first, v128.or(v128.load(values, 32), v128.load(values, 48))));
  }
  let folded = <u64>(i64x2.extract_lane(seen, 0) | i64x2.extract_lane(seen, 1));
  for (let half = 32; half >= valueBits; half >>= 1) folded = (folded | (folded >> half)) & (u64.MAX_VALUE >> (64 - half));
  return 64 - <i32>clz(folded);
}
