// An LZ4 block is a list of sequences: a token with two 4-bit lengths, literal bytes, then a copy of earlier output.

const MIN_MATCH: usize = 4;
const MAX_DISTANCE: usize = 65535;
// The format asks that a block ends in five literals, and that its last match starts 12 bytes before its end.
const LAST_LITERALS: usize = 5;
const LAST_MATCH_START: usize = 12;
const HASH_BITS: u64 = 12;

/** Copies whole vectors, so it may write up to 16 bytes too many. */
@inline
function copyRoughly(to: usize, from: usize, length: usize): void {
  let done: usize = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    done += 16;
  } while (done < length);
}

@inline
function copyMatch(to: usize, distance: usize, length: usize): void {
  let done: usize = 0;
  // A short period is written out until it repeats at a distance that a vector fits in.
  if (distance < 16) {
    const period = distance;
    while (distance < 16) distance += period;
    for (const head = min(length, distance); done < head; done++) store<u8>(to + done, load<u8>(to + done - period));
    if (done == length) return;
  }
  copyRoughly(to + done, to + done - distance, length - done);
}

/** Returns the bytes written, or -1 for a damaged block. Matches may reach back as far as the address `history`. */
export function lz4Decode(input: usize, length: usize, output: usize, capacity: usize, history: usize): i32 {
  const end = input + length;
  const limit = output + capacity;
  let to = output;
  while (input < end) {
    const token = <usize>load<u8>(input++);
    let literals = token >> 4;
    for (let more = literals == 15; more; ) {
      if (input == end || literals > capacity) return -1;
      literals += load<u8>(input);
      more = load<u8>(input++) == 255;
    }
    if (literals > end - input || literals > limit - to) return -1;
    copyRoughly(to, input, literals);
    input += literals;
    to += literals;
    if (input == end) return <i32>(to - output);

    if (end - input < 2) return -1;
    const distance = <usize>load<u16>(input);
    input += 2;
    let matched = (token & 15) + MIN_MATCH;
    for (let more = (token & 15) == 15; more; ) {
      if (input == end || matched > capacity) return -1;
      matched += load<u8>(input);
      more = load<u8>(input++) == 255;
    }
    if (distance == 0 || distance > to - history || matched > limit - to) return -1;
    copyMatch(to, distance, matched);
    to += matched;
  }
  return -1;
}

/** Writes what a token's four bits could not hold of `length`. */
@inline
function writeLongLength(to: usize, length: usize): usize {
  if (length < 15) return to;
  for (length -= 15; length >= 255; length -= 255) store<u8>(to++, 255);
  store<u8>(to, <u8>length);
  return to + 1;
}

@inline
function writeLiterals(to: usize, from: usize, length: usize, matchNibble: usize): usize {
  store<u8>(to, <u8>((min<usize>(length, 15) << 4) | matchNibble));
  to = writeLongLength(to + 1, length);
  copyRoughly(to, from, length);
  return to + length;
}

@inline
function commonLength(a: usize, b: usize, limit: usize): usize {
  let length: usize = 0;
  while (length < limit) {
    const difference = load<u64>(a + length) ^ load<u64>(b + length);
    if (difference != 0) return min(limit, length + <usize>(ctz(difference) >> 3));
    length += 8;
  }
  return limit;
}

@inline
function slotOf(table: usize, at: usize): usize {
  return table + (<usize>(((load<u64>(at) << 24) * 0x9e3779b185ebca87) >> (64 - HASH_BITS)) << 2);
}

/** `table` is 16 KiB of scratch. Returns the bytes written. */
export function lz4Encode(input: usize, length: usize, table: usize, output: usize): i32 {
  memory.fill(table, 0, 4 << <usize>HASH_BITS);
  const end = input + length;
  let pending = input;
  let to = output;
  let misses: usize = 0;
  for (let at = input + 1; at + LAST_MATCH_START <= end; ) {
    const slot = slotOf(table, at);
    let earlier = input + load<u32>(slot);
    store<u32>(slot, at - input);
    if (at - earlier > MAX_DISTANCE || load<u32>(earlier) != load<u32>(at)) {
      at += 1 + (misses++ >> 6); // Hurries through data that does not compress.
      continue;
    }
    while (at > pending && earlier > input && load<u8>(at - 1) == load<u8>(earlier - 1)) {
      at--;
      earlier--;
    }
    const extra = commonLength(at + MIN_MATCH, earlier + MIN_MATCH, end - LAST_LITERALS - at - MIN_MATCH);
    to = writeLiterals(to, pending, at - pending, min<usize>(extra, 15));
    store<u16>(to, <u16>(at - earlier));
    to = writeLongLength(to + 2, extra);
    at += MIN_MATCH + extra;
    store<u32>(slotOf(table, at - 2), at - 2 - input);
    pending = at;
    misses = 0;
  }
  return <i32>(writeLiterals(to, pending, end - pending, 0) - output);
}

const PRIME_1: u32 = 2654435761;
const PRIME_2: u32 = 2246822519;
const PRIME_3: u32 = 3266489917;
const PRIME_4: u32 = 668265263;
const PRIME_5: u32 = 374761393;

@inline
function mixLane(lane: u32, word: u32): u32 {
  return rotl<u32>(lane + word * PRIME_2, 13) * PRIME_1;
}

/** The checksum of LZ4 frames: XXH32 with a seed of zero. */
export function xxhash32(at: usize, length: u32): i32 {
  const end = at + length;
  let hash = PRIME_5;
  if (length >= 16) {
    let a = PRIME_1 + PRIME_2, b = PRIME_2, c: u32 = 0, d = <u32>0 - PRIME_1;
    for (; at + 16 <= end; at += 16) {
      a = mixLane(a, load<u32>(at));
      b = mixLane(b, load<u32>(at, 4));
      c = mixLane(c, load<u32>(at, 8));
      d = mixLane(d, load<u32>(at, 12));
    }
    hash = rotl<u32>(a, 1) + rotl<u32>(b, 7) + rotl<u32>(c, 12) + rotl<u32>(d, 18);
  }
  hash += length;
  for (; at + 4 <= end; at += 4) hash = rotl<u32>(hash + load<u32>(at) * PRIME_3, 17) * PRIME_4;
  for (; at < end; at++) hash = rotl<u32>(hash + <u32>load<u8>(at) * PRIME_5, 11) * PRIME_1;
  hash = (hash ^ (hash >> 15)) * PRIME_2;
  hash = (hash ^ (hash >> 13)) * PRIME_3;
  return hash ^ (hash >> 16);
}
