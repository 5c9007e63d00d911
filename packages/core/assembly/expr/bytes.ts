// What the kernels do to one text. All may read, and `append` may write, up to 15 bytes past its end.

/** Gives the end of the copy. For short texts this beats `memory.copy`, which is a call out of the module. */
@inline
export function append(to: usize, start: usize, end: usize): usize {
  let at: usize = 0;
  do {
    v128.store(to + at, v128.load(start + at));
    at += 16;
  } while (start + at < end);
  return to + end - start;
}

/** The bits of the first `length` of 16 lanes. */
@inline
export function lanesOf(length: usize): i32 {
  return (1 << <i32>min<usize>(length, 16)) - 1;
}

/** The offset of the first byte that differs, or at least `length` if none does. */
@inline
function firstDifference(a: usize, b: usize, length: usize): usize {
  let at: usize = 0;
  let lane = 0;
  do {
    lane = ctz(i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at))) | 0x10000);
    at += lane;
  } while (lane == 16 && at < length);
  return at;
}

@inline
export function sameBytes(a: usize, b: usize, length: usize): bool {
  return firstDifference(a, b, length) >= length;
}

@inline
export function orderOfBytes(a: usize, aEnd: usize, b: usize, bEnd: usize): i32 {
  const shared = min(aEnd - a, bEnd - b);
  const at = firstDifference(a, b, shared);
  return at < shared ? <i32>load<u8>(a + at) - <i32>load<u8>(b + at) : <i32>(aEnd - a) - <i32>(bEnd - b);
}

/** Where `part` first is, or 0. Four of its bytes are tried at 16 places at once, so that few places need a look. */
@inline
export function find(start: usize, end: usize, part: usize, length: usize): usize {
  if (length == 0) return start;
  if (end - start < length) return 0;
  const stop = end - length + 1;
  const last = length - 1;
  const second = (length + 1) >> 2;
  const third = last - second;
  const a = v128.load8_splat(part);
  const b = v128.load8_splat(part + second);
  const c = v128.load8_splat(part + third);
  const d = v128.load8_splat(part + last);
  for (let at = start; at < stop; at += 16) {
    const outer = v128.and(i8x16.eq(v128.load(at), a), i8x16.eq(v128.load(at + last), d));
    const inner = v128.and(i8x16.eq(v128.load(at + second), b), i8x16.eq(v128.load(at + third), c));
    for (let places = i8x16.bitmask(v128.and(outer, inner)); places != 0; places &= places - 1) {
      const place = at + ctz(places);
      if (place >= stop) return 0;
      if (length <= 4 || sameBytes(place, part, length)) return place;
    }
  }
  return 0;
}

@inline
export function continuesCharacter(at: usize): bool {
  return load<i8>(at) < -64;
}

@inline
export function nextCharacter(at: usize, end: usize): usize {
  do at++;
  while (at < end && continuesCharacter(at));
  return at;
}

@inline
export function previousCharacter(start: usize, at: usize): usize {
  do at--;
  while (at > start && continuesCharacter(at));
  return at;
}

/** The bits of those of 16 bytes that begin a character. */
@inline
function characterStarts(at: usize): i32 {
  return i8x16.bitmask(i8x16.gt_s(v128.load(at), i8x16.splat(-65)));
}

@inline
export function countCharacters(start: usize, end: usize): i32 {
  let count = 0;
  for (let at = start; at < end; at += 16) count += popcnt(characterStarts(at) & lanesOf(end - at));
  return count;
}

/** Where the character after the first `count` begins, or `end`. */
@inline
export function skipCharacters(start: usize, end: usize, count: i64): usize {
  if (count <= 0) return start;
  for (let at = start; at < end; at += 16) {
    let starts = characterStarts(at);
    if (count < popcnt(starts)) {
      const ascii = (2 << <i32>count) - 1;
      if ((starts & ascii) == ascii) return min(at + <usize>count, end);
      for (; count > 0; count--) starts &= starts - 1;
      return min(at + ctz(starts), end);
    }
    count -= popcnt(starts);
  }
  return end;
}

/** Where the last `count` characters begin, or `start`. */
@inline
export function skipBack(start: usize, end: usize, count: u64): usize {
  for (; count > 0 && end > start; count--) end = previousCharacter(start, end);
  return end;
}

@inline
export function codePointAt(at: usize): u32 {
  const first = <u32>load<u8>(at);
  if (first < 0x80) return first;
  const second = <u32>load<u8>(at, 1) & 63;
  if (first < 0xe0) return ((first & 31) << 6) | second;
  const third = <u32>load<u8>(at, 2) & 63;
  if (first < 0xf0) return ((first & 15) << 12) | (second << 6) | third;
  return ((first & 7) << 18) | (second << 12) | (third << 6) | (<u32>load<u8>(at, 3) & 63);
}

export function appendCodePoint(to: usize, code: u32): usize {
  const length: u32 = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  for (let at = length - 1; at > 0; at--) {
    store<u8>(to + at, 0x80 | (code & 63));
    code >>= 6;
  }
  store<u8>(to, length == 1 ? code : (0xf00 >> length) | code);
  return to + length;
}
