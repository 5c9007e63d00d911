// Distances as Lance defines them: squared L2, one minus the cosine, and one minus the dot product.

// Cosine is 1.
const L2 = 0;
const DOT = 2;

@inline
export function sumLanes(v: v128): f32 {
  const pairs = f32x4.add(v, f32x4.shuffle(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Adds the squared differences with `gaps`, and otherwise the products. */
@inline
export function addTerm(gaps: bool, sum: v128, a: v128, b: v128): v128 {
  const gap = f32x4.sub(a, b);
  return f32x4.add(sum, gaps ? f32x4.mul(gap, gap) : f32x4.mul(a, b));
}

/** Four sums at once, since each addition waits for the one before it. */
@inline
export function sumTerms(gaps: bool, a: usize, b: usize, bytes: usize): f32 {
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0;
  const end = a + bytes;
  for (; a + 64 <= end; a += 64, b += 64) {
    s0 = addTerm(gaps, s0, v128.load(a), v128.load(b));
    s1 = addTerm(gaps, s1, v128.load(a, 16), v128.load(b, 16));
    s2 = addTerm(gaps, s2, v128.load(a, 32), v128.load(b, 32));
    s3 = addTerm(gaps, s3, v128.load(a, 48), v128.load(b, 48));
  }
  for (; a + 16 <= end; a += 16, b += 16) s0 = addTerm(gaps, s0, v128.load(a), v128.load(b));
  let sum = sumLanes(f32x4.add(f32x4.add(s0, s1), f32x4.add(s2, s3)));
  for (; a < end; a += 4, b += 4) {
    const x = load<f32>(a), y = load<f32>(b);
    sum += gaps ? (x - y) * (x - y) : x * y;
  }
  return sum;
}

@inline
export function dot(a: usize, b: usize, bytes: usize): f32 {
  return sumTerms(false, a, b, bytes);
}

/** One f32 for each of `count` vectors of f32. */
export function distances(metric: i32, query: usize, vectors: usize, count: usize, dimension: usize, out: usize): void {
  const bytes = dimension * 4;
  const end = out + count * 4;
  if (metric == L2) {
    for (; out < end; out += 4, vectors += bytes) store<f32>(out, sumTerms(true, vectors, query, bytes));
  } else if (metric == DOT) {
    for (; out < end; out += 4, vectors += bytes) store<f32>(out, 1 - dot(vectors, query, bytes));
  } else {
    const queryNorm = sqrt<f32>(dot(query, query, bytes));
    for (; out < end; out += 4, vectors += bytes) {
      store<f32>(out, 1 - dot(vectors, query, bytes) / (queryNorm * sqrt<f32>(dot(vectors, vectors, bytes))));
    }
  }
}

@inline
function wideSum(gaps: bool, a: usize, b: usize, bytes: usize): f64 {
  let lanes = f64x2.splat(0);
  const end = a + bytes;
  for (; a + 16 <= end; a += 16, b += 16) {
    const x = v128.load(a), y = v128.load(b), gap = f64x2.sub(x, y);
    lanes = f64x2.add(lanes, gaps ? f64x2.mul(gap, gap) : f64x2.mul(x, y));
  }
  const sum = f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
  if (a == end) return sum;
  const x = load<f64>(a), y = load<f64>(b);
  return sum + (gaps ? (x - y) * (x - y) : x * y);
}

/** One f32 for each of `count` vectors of f64. */
export function wideDistances(metric: i32, query: usize, vectors: usize, count: usize, dimension: usize, out: usize): void {
  const bytes = dimension * 8;
  const queryNorm = sqrt<f64>(wideSum(false, query, query, bytes));
  for (const end = out + count * 4; out < end; out += 4, vectors += bytes) {
    if (metric == L2) {
      store<f32>(out, <f32>wideSum(true, vectors, query, bytes));
      continue;
    }
    const norms = metric == DOT ? 1 : queryNorm * sqrt<f64>(wideSum(false, vectors, vectors, bytes));
    store<f32>(out, <f32>(1 - wideSum(false, vectors, query, bytes) / norms));
  }
}

/** For each of `count` vectors of `bytes` bytes, in how many bits it differs from the query, as an f32. */
export function bitDistances(query: usize, vectors: usize, count: usize, bytes: usize, out: usize): void {
  const whole = bytes & ~7, tail = (<u64>1 << (<u64>(bytes & 7) << 3)) - 1;
  for (const end = out + count * 4; out < end; out += 4, vectors += bytes) {
    let bits = popcnt<u64>((load<u64>(query + whole) ^ load<u64>(vectors + whole)) & tail);
    for (let at: usize = 0; at < whole; at += 8) bits += popcnt<u64>(load<u64>(query + at) ^ load<u64>(vectors + at));
    store<f32>(out, <f32><i32>bits);
  }
}

/** Half floats to f32. Multiplying by 2^112 moves the exponent, and gets subnormal halves right too. */
export function widenHalves(halves: usize, count: usize, out: usize): void {
  for (const end = halves + count * 2; halves < end; halves += 8, out += 16) {
    const bits = v128.load16x4_u(halves);
    const magnitude = v128.and(bits, i32x4.splat(0x7fff));
    const scaled = f32x4.mul(i32x4.shl(magnitude, 13), i32x4.splat(0x77800000));
    const notFinite = v128.and(i32x4.gt_s(magnitude, i32x4.splat(0x7bff)), i32x4.splat(0x7f800000));
    v128.store(out, v128.or(v128.or(scaled, notFinite), i32x4.shl(v128.xor(bits, magnitude), 16)));
  }
}
