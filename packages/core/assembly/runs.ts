// Values take `size` bytes: 1, 2, 4 or 8.

/** Lists where each run starts. Returns how many there are, or -1 if over `maxRuns`. `starts` has room for one more. */
export function findRuns(values: usize, size: u32, count: u32, maxRuns: u32, starts: usize): i32 {
  const unused = <u64>(64 - size * 8);
  let previous = ~load<u64>(values);
  let runs: u32 = 0;
  for (let index: u32 = 0; index < count; index++, values += size) {
    const value = load<u64>(values);
    store<u32>(starts + (runs << 2), index);
    runs += <u32>((value ^ previous) << unused != 0);
    if (runs > maxRuns) return -1;
    previous = value;
  }
  return runs;
}

/** Repeats each value by its one-byte length, until `count` are written or at most 255 more. False if the runs are too few. */
export function expandRuns(values: usize, size: u32, lengths: usize, runCount: u32, count: u32, output: usize): bool {
  const spread = v128.and(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7), i8x16.splat(<i8>(size - 1)));
  const end = output + count * size;
  for (let run: u32 = 0; run < runCount && output < end; run++, values += size) {
    const pattern = i8x16.swizzle(v128.load64_zero(values), spread);
    const next = output + <u32>load<u8>(lengths + run) * size;
    do {
      v128.store(output, pattern);
      v128.store(output, pattern, 16);
      v128.store(output, pattern, 32);
      v128.store(output, pattern, 48);
      output += 64;
    } while (output < next);
    output = next;
  }
  return output >= end;
}
