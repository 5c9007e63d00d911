// Stream `b` holds byte `b` of every value. Widths of four and eight bytes go 16 values at a time, in steps that each
// interleave (or take apart) two vectors; the rest goes byte by byte.

@inline
function zipLow(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

@inline
function zipHigh(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Each round rotates the bits of every byte's index by one, so enough rounds transpose in either direction. */
@inline
function rotateFour(from: usize, fromStep: usize, to: usize, toStep: usize, rounds: i32): void {
  let a = v128.load(from), b = v128.load(from + fromStep);
  let c = v128.load(from + 2 * fromStep), d = v128.load(from + 3 * fromStep);
  for (let round = 0; round < rounds; round++) {
    const oldA = a, oldB = b;
    a = zipLow(oldA, c);
    b = zipHigh(oldA, c);
    c = zipLow(oldB, d);
    d = zipHigh(oldB, d);
  }
  v128.store(to, a);
  v128.store(to + toStep, b);
  v128.store(to + 2 * toStep, c);
  v128.store(to + 3 * toStep, d);
}

@inline
function rotateEight(from: usize, fromStep: usize, to: usize, toStep: usize, rounds: i32): void {
  let a = v128.load(from), b = v128.load(from + fromStep);
  let c = v128.load(from + 2 * fromStep), d = v128.load(from + 3 * fromStep);
  let e = v128.load(from + 4 * fromStep), f = v128.load(from + 5 * fromStep);
  let g = v128.load(from + 6 * fromStep), h = v128.load(from + 7 * fromStep);
  for (let round = 0; round < rounds; round++) {
    const oldA = a, oldB = b, oldC = c, oldD = d;
    a = zipLow(oldA, e);
    b = zipHigh(oldA, e);
    c = zipLow(oldB, f);
    d = zipHigh(oldB, f);
    e = zipLow(oldC, g);
    f = zipHigh(oldC, g);
    g = zipLow(oldD, h);
    h = zipHigh(oldD, h);
  }
  v128.store(to, a);
  v128.store(to + toStep, b);
  v128.store(to + 2 * toStep, c);
  v128.store(to + 3 * toStep, d);
  v128.store(to + 4 * toStep, e);
  v128.store(to + 5 * toStep, f);
  v128.store(to + 6 * toStep, g);
  v128.store(to + 7 * toStep, h);
}

export function splitStreams(values: usize, count: usize, width: usize, streams: usize): void {
  let i: usize = 0;
  if (width == 4) for (; i + 16 <= count; i += 16) rotateFour(values + i * 4, 16, streams + i, count, 4);
  if (width == 8) for (; i + 16 <= count; i += 16) rotateEight(values + i * 8, 16, streams + i, count, 4);
  for (; i < count; i++) {
    for (let b: usize = 0; b < width; b++) store<u8>(streams + b * count + i, load<u8>(values + i * width + b));
  }
}

export function joinStreams(streams: usize, count: usize, width: usize, values: usize): void {
  let i: usize = 0;
  if (width == 4) for (; i + 16 <= count; i += 16) rotateFour(streams + i, count, values + i * 4, 16, 2);
  if (width == 8) for (; i + 16 <= count; i += 16) rotateEight(streams + i, count, values + i * 8, 16, 3);
  for (; i < count; i++) {
    for (let b: usize = 0; b < width; b++) store<u8>(values + i * width + b, load<u8>(streams + b * count + i));
  }
}
