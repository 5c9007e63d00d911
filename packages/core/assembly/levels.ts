// Passes over the 16-bit repetition or definition levels of a page.

/** One bit for each of the 16 levels from `index` on: whether it is at most `limit`. Those from `count` on give 0. */
@inline
function atMost(levels: usize, index: u32, count: u32, limit: v128): u32 {
  const at = levels + (index << 1);
  const bits = i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.le_u(v128.load(at), limit), i16x8.le_u(v128.load(at, 16), limit)));
  return bits & inRange(index, count);
}

@inline
function inRange(index: u32, count: u32): u32 {
  return (1 << min<u32>(16, count - index)) - 1;
}

/** Writes a bitmap of the levels that are at most `limit`, and returns how many they are. */
export function markLevelsUpTo(levels: usize, count: u32, limit: u32, bitmap: usize): u32 {
  const limits = i16x8.splat(<i16>limit);
  let marked: u32 = 0;
  for (let index: u32 = 0; index < count; index += 16) {
    const bits = atMost(levels, index, count, limits);
    store<u16>(bitmap + (index >> 3), bits);
    marked += popcnt(bits);
  }
  return marked;
}

/** Lists the positions, counted from `first`, of the levels that are above `limit`. Returns how many they are. */
export function findLevelsAbove(levels: usize, count: u32, limit: u32, first: u32, positions: usize): u32 {
  const limits = i16x8.splat(<i16>limit);
  let next = positions;
  for (let index: u32 = 0; index < count; index += 16) {
    for (let bits = atMost(levels, index, count, limits) ^ inRange(index, count); bits != 0; bits &= bits - 1) {
      store<u32>(next, first + index + ctz(bits));
      next += 4;
    }
  }
  return <u32>(next - positions) >> 2;
}
