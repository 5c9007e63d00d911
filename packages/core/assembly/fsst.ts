// Both directions work on a window of a column's bytes. `ends` lists where values end inside the window, as positions
// in the whole input (the window starts at `inputBase`), and is rewritten to positions in the whole output (where this
// window's output starts at `outputBase`). Both return the bytes written, or -1 for bad input.

const ESCAPE: u32 = 255;

// A symbol table is 256 symbols of eight bytes, then their 256 lengths.
const LENGTHS: usize = 2048;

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
// their pair, and longer ones by a hash of their first three bytes. A slot is the symbol, its mask, code and length.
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
export function fsstClearMatcher(matcher: usize): void {
  memory.fill(matcher, 0xff, MATCHER_BYTES);
}

/** Adds the eight bytes at `symbol`, of which those past `length` are zero. False if its slot is taken. */
export function fsstAddSymbol(matcher: usize, symbol: usize, length: u32, code: u32): bool {
  const word = load<u64>(symbol);
  if (length <= 2) {
    store<u8>(matcher + (length == 1 ? BY_BYTE : BY_PAIR) + <usize>word, code);
    return true;
  }
  const slot = slotOf(matcher, <u32>word);
  if (load<u32>(slot, SLOTS + 20) <= 8) return false;
  store<u64>(slot, word, SLOTS);
  store<u64>(slot, u64.MAX_VALUE >> (64 - 8 * length), SLOTS + 8);
  store<u32>(slot, code, SLOTS + 16);
  store<u32>(slot, length, SLOTS + 20);
  return true;
}

function encodeValue(matcher: usize, input: usize, end: usize, output: usize): usize {
  while (input < end) {
    const word = load<u64>(input);
    const left = <u32>(end - input);
    const pairCode = <u32>load<u8>(matcher + (<u32>word & 0xffff), BY_PAIR);
    const isPair = (<u32>(pairCode != ESCAPE) & <u32>(left > 1)) as u32;
    const shortCode = select<u32>(pairCode, load<u8>(matcher + (<u32>word & 0xff), BY_BYTE), isPair);

    const slot = slotOf(matcher, <u32>word);
    const longLength = load<u32>(slot, SLOTS + 20);
    const isLong = <u32>((word & load<u64>(slot, SLOTS + 8)) == load<u64>(slot, SLOTS)) & <u32>(longLength <= left);
    const code = select<u32>(load<u32>(slot, SLOTS + 16), shortCode, isLong);

    // The byte after the code only stays if the code is the escape.
    store<u16>(output, code | (<u32>word << 8));
    output += 1 + <usize>(code == ESCAPE);
    input += select<u32>(longLength, 1 + isPair, isLong);
  }
  return output;
}

export function fsstEncode(
  matcher: usize,
  input: usize, length: u32, inputBase: u32, ends: usize, endCount: u32, output: usize, outputBase: u32,
): i32 {
  let to = output;
  let previous: u32 = 0;
  for (const last = ends + (endCount << 2); ends < last; ends += 4) {
    const position = load<u32>(ends) - inputBase;
    if (position < previous || position > length) return -1;
    to = encodeValue(matcher, input + previous, input + position, to);
    store<u32>(ends, to - output + outputBase);
    previous = position;
  }
  return <i32>(encodeValue(matcher, input + previous, input + length, to) - output);
}
