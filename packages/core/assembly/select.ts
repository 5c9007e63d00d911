/** One bit for each of four values: whether `value - low`, wrapped and signed, is above `span`. */
@inline
function outsideOfFour<T>(at: usize, low: v128, span: v128): i32 {
  const first = v128.bitmask<T>(v128.gt<T>(v128.sub<T>(v128.load(at), low), span));
  if (sizeof<T>() == 4) return first;
  return first | (v128.bitmask<T>(v128.gt<T>(v128.sub<T>(v128.load(at, 16), low), span)) << 2);
}

/** Lists those of four rows from `row` on that have their bit in `kept`, but none past the `left` that there are. */
@inline
function keepOfFour(kept: i32, left: i32, row: i32, next: usize): usize {
  if (kept == 0) return next;
  if (left < 4) kept &= (1 << left) - 1;
  for (let lane = 0; lane < 4; lane++) {
    store<i32>(next, row + lane);
    next += <usize>((kept >> lane) & 1) << 2;
  }
  return next;
}

function selectOf<T>(values: usize, count: i32, firstRow: i32, bounds: usize, flip: i32, out: usize): i32 {
  // With their top bits flipped, unsigned numbers compare as signed ones.
  const topBit = v128.shl<T>(v128.splat<T>(1), <i32>sizeof<T>() * 8 - 1);
  const low = v128.xor(v128.load_splat<T>(bounds), topBit);
  const span = v128.xor(v128.load_splat<T>(bounds + sizeof<T>()), topBit);
  const toKept = flip ? 0 : 15;
  let next = out;
  for (let index = 0; index < count; index += 4) {
    const kept = outsideOfFour<T>(values + <usize>index * sizeof<T>(), low, span) ^ toKept;
    next = keepOfFour(kept, count - index, firstRow + index, next);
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

/** As `selectInRange`, for floats of `size` bytes from `low` to `high`. A NaN is in no range. */
export function selectFloats(values: usize, count: i32, size: i32, firstRow: i32, low: f64, high: f64, flip: i32, out: usize): i32 {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const toKept = flip ? 15 : 0;
  let next = out;
  for (let index = 0; index < count; index += 4) {
    const at = values + <usize>(index * size);
    const a = size == 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
    const b = size == 8 ? v128.load(at, 16) : f64x2.promote_low_f32x4(v128.load64_zero(at, 8));
    const first = i64x2.bitmask(v128.and(f64x2.ge(a, lows), f64x2.le(a, highs)));
    const second = i64x2.bitmask(v128.and(f64x2.ge(b, lows), f64x2.le(b, highs)));
    next = keepOfFour((first | (second << 2)) ^ toKept, count - index, firstRow + index, next);
  }
  return <i32>((next - out) >> 2);
}

/**
 * Lists the rows whose bytes are less than, equal to or greater than the `length` at `value`, as bits 0, 1 and 2 of
 * `accepted` say. The first of their 32-bit `offsets` stands for `bytes`.
 */
export function selectTexts(
  bytes: usize, offsets: usize, count: u32, firstRow: u32, value: usize, length: u32, accepted: u32, out: usize,
): i32 {
  let next = out;
  for (let row: u32 = 0; row < count; row++) {
    const size = load<u32>(offsets + (row << 2), 4) - load<u32>(offsets + (row << 2));
    const shared = min(size, length);
    let same: u32 = 0;
    let step: u32 = 16;
    while (step == 16 && same < shared) {
      step = ctz(~i8x16.bitmask(i8x16.eq(v128.load(bytes + same), v128.load(value + same))));
      same += step;
    }
    const sign = same < shared ? <i32>load<u8>(bytes + same) - <i32>load<u8>(value + same) : <i32>(size - length);
    store<u32>(next, firstRow + row);
    next += ((accepted >> (<u32>(sign >= 0) + <u32>(sign > 0))) & 1) << 2;
    bytes += size;
  }
  return <i32>((next - out) >> 2);
}

/** Lists the rows whose hash names a set bit of `sieve`, which has `mask + 1` bits. */
export function selectHashes(hashes: usize, count: u32, firstRow: u32, sieve: usize, mask: u32, out: usize): i32 {
  let next = out;
  for (let row: u32 = 0; row < count; row++) {
    const bit = load<u32>(hashes + (row << 2)) & mask;
    store<u32>(next, firstRow + row);
    next += ((<u32>load<u8>(sieve + (bit >> 3)) >> (bit & 7)) & 1) << 2;
  }
  return <i32>((next - out) >> 2);
}

/** Keeps, in place, the `rows` whose bit is set, or with `flip` 1 clear. `bits` starts with the bit of `firstRow`. */
export function keepByBits(rows: usize, count: u32, bits: usize, firstRow: u32, flip: u32): i32 {
  let next = rows;
  for (let at = rows, end = rows + (count << 2); at < end; at += 4) {
    const row = load<u32>(at);
    store<u32>(next, row);
    next += (((<u32>load<u8>(bits + ((row - firstRow) >> 3)) >> (row & 7)) & 1) ^ flip) << 2;
  }
  return <i32>((next - rows) >> 2);
}

/** Sets the bits of `rows`, which ascend. As above, `firstRow` is a multiple of 8. */
export function markRows(rows: usize, count: u32, bits: usize, firstRow: u32): void {
  let place: u32 = 0;
  let word: u32 = 0;
  for (const end = rows + (count << 2); rows < end; rows += 4) {
    const bit = load<u32>(rows) - firstRow;
    // The word stays in a register, since loading what was just stored would be the slowest step.
    word = (word & (0 - <u32>(bit >> 5 == place))) | (1 << bit);
    place = bit >> 5;
    store<u32>(bits + (place << 2), word);
  }
}
