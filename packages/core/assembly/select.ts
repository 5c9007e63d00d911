/** One bit for each of four values: whether `value - low`, wrapped and signed, is above `span`. */
@inline
function outsideOfFour<T>(at: usize, low: v128, span: v128): i32 {
  const first = v128.bitmask<T>(v128.gt<T>(v128.sub<T>(v128.load(at), low), span));
  if (sizeof<T>() == 4) return first;
  return first | (v128.bitmask<T>(v128.gt<T>(v128.sub<T>(v128.load(at, 16), low), span)) << 2);
}

function selectOf<T>(values: usize, count: i32, firstRow: i32, bounds: usize, flip: i32, out: usize): i32 {
  // With their top bits flipped, unsigned numbers compare as signed ones.
  const topBit = v128.shl<T>(v128.splat<T>(1), <i32>sizeof<T>() * 8 - 1);
  const low = v128.xor(v128.load_splat<T>(bounds), topBit);
  const span = v128.xor(v128.load_splat<T>(bounds + sizeof<T>()), topBit);
  const toKept = flip ? 0 : 15;
  let next = out;
  for (let index = 0; index < count; index += 4) {
    let kept = outsideOfFour<T>(values + <usize>index * sizeof<T>(), low, span) ^ toKept;
    if (kept == 0) continue;
    if (count - index < 4) kept &= (1 << (count - index)) - 1;
    for (let lane = 0; lane < 4; lane++) {
      store<i32>(next, firstRow + index + lane);
      next += <usize>((kept >> lane) & 1) << 2;
    }
  }
  return <i32>((next - out) >> 2);
}

/**
 * Lists the rows, counted from `firstRow`, whose integers of `size` bytes are inside a range, or with `flip` 1 outside it.
 * `bounds` holds the range's lowest value, then its span. Gives the count of rows.
 */
export function selectInRange(
  values: usize,
  count: i32,
  size: i32,
  firstRow: i32,
  bounds: usize,
  flip: i32,
  out: usize,
): i32 {
  if (size == 4) return selectOf<i32>(values, count, firstRow, bounds, flip, out);
  return selectOf<i64>(values, count, firstRow, bounds, flip, out);
}
