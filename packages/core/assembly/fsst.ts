// Both directions work on a window of a column's bytes. `ends` lists where values end inside the window, as positions
// in the whole input (the window starts at `inputBase`), and is rewritten to positions in the whole output (where this
// window's output starts at `outputBase`). Both return the bytes written, or -1 for bad input.

export const ESCAPE: u32 = 255;

// A symbol table is 256 symbols of eight bytes, then their 256 lengths.
export const LENGTHS: usize = 2048;
export const TABLE_BYTES: usize = LENGTHS + 256;

@inline
function emit(table: usize, code: usize, output: usize): usize {
  store<u64>(output, load<u64>(table + (code << 3)));
  return output + load<u8>(table + code, LENGTHS);
}

/**
 * Decodes straight through the ends of values, which spares a mispredicted branch for each. `marks` (four bytes a code,
 * and four more) notes where each code's output starts, so that the ends can be looked up afterwards.
 */
export function fsstDecode(
  table: usize, symbolCount: u32, marks: usize,
  input: usize, length: u32, inputBase: u32, ends: usize, endCount: u32, output: usize, outputBase: u32,
): i32 {
  const firstUnused = i8x16.splat(<i8>symbolCount);
  const end = input + length;
  let mark = marks;
  let to = output;
  while (input < end) {
    let plain = <usize>ctz(i8x16.bitmask(i8x16.ge_u(v128.load(input), firstUnused)) | 0x10000);
    plain = min(plain, end - input);
    const stopped = plain < 16;
    for (; plain >= 4; plain -= 4) {
      store<u32>(mark, to, 0);
      to = emit(table, load<u8>(input, 0), to);
      store<u32>(mark, to, 4);
      to = emit(table, load<u8>(input, 1), to);
      store<u32>(mark, to, 8);
      to = emit(table, load<u8>(input, 2), to);
      store<u32>(mark, to, 12);
      to = emit(table, load<u8>(input, 3), to);
      input += 4;
      mark += 16;
    }
    if (!stopped) continue;
    for (; plain > 0; plain--) {
      store<u32>(mark, to);
      to = emit(table, load<u8>(input++), to);
      mark += 4;
    }
    if (input == end) break;
    if (load<u8>(input) != ESCAPE || input + 1 == end) return -1;
    store<u32>(mark, to);
    store<u32>(mark, 0, 4); // No value may end between an escape and its byte.
    store<u8>(to++, load<u8>(input, 1));
    input += 2;
    mark += 8;
  }
  store<u32>(mark, to);

  let previous: u32 = 0;
  for (const last = ends + (endCount << 2); ends < last; ends += 4) {
    const position = load<u32>(ends) - inputBase;
    if (position < previous || position > length) return -1;
    const address = load<u32>(marks + (position << 2));
    if (address == 0) return -1;
    store<u32>(ends, address - <u32>output + outputBase);
    previous = position;
  }
  return <i32>(to - output);
}

// A matcher finds the longest symbol at a position in three tables: one-byte symbols by their byte, two-byte symbols by
// their pair, and longer ones by a hash of their first three bytes. A slot is the symbol, its mask, and its match: its
// length above its code.
const SLOT_BITS: u32 = 11;
const SLOT_BYTES: usize = 24;
const BY_BYTE: usize = 0;
const BY_PAIR: usize = 256;
const SLOTS: usize = BY_PAIR + 65536;
const MATCHER_BYTES: usize = SLOTS + (SLOT_BYTES << SLOT_BITS);

@inline
function slotOf(matcher: usize, word: u32): usize {
  return matcher + <usize>((word * 0x3779b100) >>> (32 - SLOT_BITS)) * SLOT_BYTES;
}

export function fsstMatcherBytes(): usize {
  return MATCHER_BYTES;
}

/** With every bit set, each short code is the escape, and each slot is too long to match. */
export function clearMatcher(matcher: usize): void {
  memory.fill(matcher, 0xff, MATCHER_BYTES);
}

/** The bytes of `word` past `length` are zero. False if its slot is taken. */
export function addSymbol(matcher: usize, word: u64, length: u32, code: u32): bool {
  if (length <= 2) {
    store<u8>(matcher + (length == 1 ? BY_BYTE : BY_PAIR) + <usize>word, code);
    return true;
  }
  const slot = slotOf(matcher, <u32>word);
  if (load<i32>(slot, SLOTS + 16) != -1) return false;
  store<u64>(slot, word, SLOTS);
  store<u64>(slot, u64.MAX_VALUE >> (64 - 8 * length), SLOTS + 8);
  store<u32>(slot, (length << 8) | code, SLOTS + 16);
  return true;
}

/** `a` where `mask` is all ones, `b` where it is zero. V8 turns `select` into a branch, which text would mispredict. */
@inline
function blend(a: u32, b: u32, mask: u32): u32 {
  return b ^ ((a ^ b) & mask);
}

/** The match of the longest symbol that `word` starts with, of at most `left` bytes. */
@inline
function longestMatch(matcher: usize, word: u64, left: u32): u32 {
  const pairCode = <u32>load<u8>(matcher + (<u32>word & 0xffff), BY_PAIR);
  const isPair = <u32>(pairCode != ESCAPE) & <u32>(left > 1);
  const short = blend(pairCode | 0x200, <u32>load<u8>(matcher + (<u32>word & 0xff), BY_BYTE) | 0x100, 0 - isPair);
  const slot = slotOf(matcher, <u32>word);
  const long = load<u32>(slot, SLOTS + 16);
  const isLong = <u32>((word & load<u64>(slot, SLOTS + 8)) == load<u64>(slot, SLOTS)) & <u32>(long >> 8 <= left);
  return blend(long, short, 0 - isLong);
}

/** Encodes one symbol, and returns its match. `marks` is biased, to be indexed by input address. */
@inline
function step(matcher: usize, input: usize, roomDistance: usize, marks: usize, output: usize): u32 {
  const word = load<u64>(input);
  const match = longestMatch(matcher, word, load<u8>(input + roomDistance));
  store<u32>(marks + (input << 2), output);
  store<u8>(output, match);
  store<u8>(output, word, 1); // Only stays if the code is the escape.
  return match;
}

@inline
function codeBytes(match: u32): usize {
  return 1 + <usize>(((match & 0xff) + 1) >> 8);
}

function finishLane(matcher: usize, input: usize, end: usize, roomDistance: usize, marks: usize, output: usize): usize {
  while (input < end) {
    const match = step(matcher, input, roomDistance, marks, output);
    input += match >> 8;
    output += codeBytes(match);
  }
  return output;
}

/** Notes how many bytes, up to eight, lie between each of the eight positions before `end` and it. */
@inline
function limitRoom(end: usize): void {
  const countdown = i8x16(8, 7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  v128.store64_lane(end - 8, i8x16.min_u(v128.load64_zero(end - 8), countdown), 0);
}

/**
 * Each symbol has to wait for the length of the one before, so the window is cut in four lanes that advance together.
 * `room` (a byte for each of the input's, and eight more) says how long a symbol may be at each position, and `marks` is
 * as for decoding. `output` needs twice the input's length, and 64 bytes more.
 */
export function fsstEncode(
  matcher: usize, room: usize, marks: usize,
  input: usize, length: u32, inputBase: u32, ends: usize, endCount: u32, output: usize, outputBase: u32,
): i32 {
  const lastEnd = ends + (endCount << 2);
  const laneLength = <usize>length >> 2;
  room += 8;
  memory.fill(room, 8, length);
  for (let at = ends, previous: u32 = 0; at < lastEnd; at += 4) {
    const position = load<u32>(at) - inputBase;
    if (position < previous || position > length) return -1;
    limitRoom(room + position);
    previous = position;
  }
  for (let lane: usize = 1; lane < 4; lane++) limitRoom(room + lane * laneLength);
  limitRoom(room + length);

  const distance = room - input;
  const biased = marks - (input << 2);
  const spacing = (laneLength << 1) + 8;
  let a = input, b = a + laneLength, c = b + laneLength, d = c + laneLength;
  const aEnd = b, bEnd = c, cEnd = d, dEnd = input + length;
  let aTo = output, bTo = aTo + spacing, cTo = bTo + spacing, dTo = cTo + spacing;
  for (let steps: usize = 1; steps > 0; ) {
    steps = min(min(aEnd - a, bEnd - b), min(cEnd - c, dEnd - d)) >> 3;
    for (let left = steps; left > 0; left--) {
      let match = step(matcher, a, distance, biased, aTo);
      a += match >> 8;
      aTo += codeBytes(match);
      match = step(matcher, b, distance, biased, bTo);
      b += match >> 8;
      bTo += codeBytes(match);
      match = step(matcher, c, distance, biased, cTo);
      c += match >> 8;
      cTo += codeBytes(match);
      match = step(matcher, d, distance, biased, dTo);
      d += match >> 8;
      dTo += codeBytes(match);
    }
  }

  // Finishes each lane, moves it up to the one before, and looks up the ends that lie in it.
  let written: usize = 0;
  for (let lane: usize = 0; lane < 4; lane++) {
    const from = lane == 0 ? a : lane == 1 ? b : lane == 2 ? c : d;
    const to = lane == 0 ? aTo : lane == 1 ? bTo : lane == 2 ? cTo : dTo;
    const limit = lane == 3 ? <usize>length : (lane + 1) * laneLength;
    const start = output + lane * spacing;
    const size = finishLane(matcher, from, input + limit, distance, biased, to) - start;
    memory.copy(output + written, start, size);
    for (; ends < lastEnd && load<u32>(ends) - inputBase < <u32>limit; ends += 4) {
      const address = load<u32>(marks + ((load<u32>(ends) - inputBase) << 2));
      store<u32>(ends, address - <u32>start + <u32>written + outputBase);
    }
    written += size;
  }
  for (; ends < lastEnd; ends += 4) store<u32>(ends, <u32>written + outputBase);
  return <i32>written;
}
