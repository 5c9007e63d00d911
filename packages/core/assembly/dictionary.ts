// A column here is `bytes` with either `offsets` (one more than its values) or, if that address is 0, values of `size` bytes.

/** An entry of a table under construction: its first 16 bytes, padded with zeros, then its length and its address. */
const ENTRY_BYTES: u32 = 32;

/** The `length` bytes at `address`, of at most 16, with zeros after them. */
@inline
function head(address: usize, length: u32): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(address), i8x16.lt_s(places, i8x16.splat(<i8>min<u32>(length, 16))));
}

@inline
function mix(hash: u64, piece: v128): u64 {
  const low = (hash ^ i64x2.extract_lane(piece, 0)) * 0x9e3779b97f4a7c15;
  return (low ^ (low >> 32) ^ i64x2.extract_lane(piece, 1)) * 0xd6e8feb86659fd93;
}

@inline
function sameTail(first: usize, second: usize, length: u32): bool {
  let at: u32 = 16;
  while (at < length && !v128.any_true(v128.xor(head(first + at, length - at), head(second + at, length - at)))) at += 16;
  return at >= length;
}

/**
 * Numbers the distinct values in order of first use, into `codes`, and lists the first row of each. Returns how many there
 * are, or -1 if over `maxEntries`. `slots` has room for 2^`slotBits` addresses, and `entries` for 32 bytes an entry.
 */
export function numberValues(
  bytes: usize, offsets: usize, size: u32, count: u32,
  slots: usize, slotBits: u32, entries: usize, maxEntries: u32, codes: usize, firstRows: usize,
): i32 {
  const mask = (1 << slotBits) - 1;
  let found: u32 = 0;
  memory.fill(slots, 0, 4 << slotBits);
  for (let row: u32 = 0; row < count; row++) {
    const start = offsets ? load<u32>(offsets + (row << 2)) : row * size;
    const length = offsets ? load<u32>(offsets + (row << 2), 4) - start : size;
    const value = bytes + start;
    const first = head(value, length);
    let hash = mix(<u64>length << 56, first);
    for (let at: u32 = 16; at < length; at += 16) hash = mix(hash ^ (hash >> 32), head(value + at, length - at));

    let slot = <u32>(hash >> <u64>(64 - slotBits));
    let entry = <usize>load<u32>(slots + (slot << 2));
    while (entry != 0) {
      const differs = <u32>v128.any_true(v128.xor(first, v128.load(entry))) | (length ^ load<u32>(entry, 16));
      if (differs == 0 && sameTail(value, load<u32>(entry, 20), length)) break;
      slot = (slot + 1) & mask;
      entry = load<u32>(slots + (slot << 2));
    }
    if (entry == 0) {
      if (found == maxEntries) return -1;
      entry = entries + found * ENTRY_BYTES;
      v128.store(entry, first);
      store<u32>(entry, length, 16);
      store<u32>(entry, value, 20);
      store<u32>(slots + (slot << 2), entry);
      store<u32>(firstRows + (found++ << 2), row);
    }
    store<u32>(codes + (row << 2), (entry - entries) / ENTRY_BYTES);
  }
  return found;
}

/** Writes where each looked-up value will end. Returns the last end, or -1 if a code is not below `entryCount`. */
export function lookUpEnds(offsets: usize, entryCount: u32, codes: usize, count: u32, ends: usize): f64 {
  let end: u64 = 0;
  for (let at: usize = 0; at < <usize>count << 2; at += 4) {
    const code = load<u32>(codes + at);
    if (code >= entryCount) return -1;
    end += load<u32>(offsets + (code << 2), 4) - load<u32>(offsets + (code << 2));
    store<u32>(ends + at, <u32>end);
  }
  return <f64>end;
}

/** Copies the entry of each code, end to end. `lookUpEnds` has checked the codes. */
export function lookUpVariable(bytes: usize, offsets: usize, codes: usize, count: u32, output: usize): void {
  for (const last = codes + (count << 2); codes < last; codes += 4) {
    const slot = offsets + (load<u32>(codes) << 2);
    const start = load<u32>(slot);
    const length = load<u32>(slot, 4) - start;
    const entry = bytes + start;
    // Copying too much is cheaper than a branch on the length, which the processor could not predict.
    v128.store(output, v128.load(entry));
    v128.store(output, v128.load(entry, 16), 16);
    for (let at: u32 = 32; at < length; at += 16) v128.store(output + at, v128.load(entry + at));
    output += length;
  }
}

/** The same for entries of `size` bytes. False if a code is not below `entryCount`. */
export function lookUpFixed(bytes: usize, size: u32, entryCount: u32, codes: usize, count: u32, output: usize): bool {
  const last = codes + (count << 2);
  if (size > 16) {
    for (; codes < last; codes += 4, output += size) {
      if (load<u32>(codes) >= entryCount) return false;
      memory.copy(output, bytes + load<u32>(codes) * size, size);
    }
    return true;
  }
  for (; codes < last; codes += 4, output += size) {
    const code = load<u32>(codes);
    if (code >= entryCount) return false;
    v128.store(output, v128.load(bytes + code * size));
  }
  return true;
}

/** The highest of `count` 32-bit codes. */
export function highestCode(codes: usize, count: u32): f64 {
  const end = codes + (count << 2);
  memory.fill(end, 0, 16);
  let highest = i32x4.splat(0);
  for (; codes < end; codes += 16) highest = i32x4.max_u(highest, v128.load(codes));
  const first = max<u32>(i32x4.extract_lane(highest, 0), i32x4.extract_lane(highest, 1));
  return <f64>max<u32>(first, max<u32>(i32x4.extract_lane(highest, 2), i32x4.extract_lane(highest, 3)));
}

/** Lists the rows, counted from `firstRow`, whose code has a verdict of 1. The codes have been checked. Returns how many. */
export function selectCodes(codes: usize, count: u32, verdicts: usize, firstRow: u32, output: usize): u32 {
  const start = output;
  for (let row: u32 = 0; row < count; row += 64) {
    // Verdicts are gathered before any row is stored, so that no load waits for a store.
    let passed: u64 = 0;
    for (let at: u32 = 0, length = min<u32>(64, count - row); at < length; at++)
      passed |= <u64>load<u8>(verdicts + load<u32>(codes + ((row + at) << 2))) << <u64>at;
    for (; passed != 0; passed &= passed - 1, output += 4) store<u32>(output, firstRow + row + <u32>ctz(passed));
  }
  return <u32>(output - start) >> 2;
}
