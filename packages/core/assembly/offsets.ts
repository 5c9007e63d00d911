/** Writes all but the first of `count + 1` 32-bit offsets, with `shift` added. False if they go backwards. */
export function shiftOffsets(offsets: usize, count: u32, shift: i32, output: usize): bool {
  const added = i32x4.splat(shift);
  let backwards = i32x4.splat(0);
  let at: usize = 0;
  for (; at + 16 <= <usize>count << 2; at += 16) {
    const ends = v128.load(offsets + at, 4);
    backwards = v128.or(backwards, i32x4.lt_s(ends, v128.load(offsets + at)));
    v128.store(output + at, i32x4.add(ends, added));
  }
  for (; at < <usize>count << 2; at += 4) {
    const end = load<i32>(offsets + at, 4);
    if (end < load<i32>(offsets + at)) return false;
    store<i32>(output + at, end + shift);
  }
  return !v128.any_true(backwards);
}
