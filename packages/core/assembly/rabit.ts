// RaBitQ. A vector less its centroid is rotated, and each value becomes a sign bit and `extra` bits of magnitude. A code
// is the signs; three floats (add, scale, error); and with extra bits, those bits and two floats (add, scale) of their
// own. A distance is weight * add + scale * (the rotated query . the code's values) + term, where the weight and the term
// depend only on the query and the centroid.
import { dot, sumLanes } from './distances';

const ROUNDS = 4;
/** How many standard deviations the error factor allows for, as in Lance. */
const DEVIATIONS: f32 = 1.9;
const SCALES_TRIED = 32;

function flipSigns(values: usize, dimension: usize, signs: usize): void {
  for (let at: usize = 0; at < dimension; at += 4, values += 16) {
    const bits = i32x4.splat(<i32>load<u8>(signs + (at >> 3)) >> <i32>(at & 4));
    const flips = v128.and(i32x4.mul(bits, i32x4(1 << 31, 1 << 30, 1 << 29, 1 << 28)), i32x4.splat(1 << 31));
    v128.store(values, v128.xor(v128.load(values), flips));
  }
}

/** Replaces each value of two halves, and its counterpart, with their sum and difference. */
@inline
function mixHalves(values: usize, halfBytes: usize): void {
  for (const end = values + halfBytes; values < end; values += 16) {
    const a = v128.load(values), b = v128.load(values + halfBytes);
    v128.store(values, f32x4.add(a, b));
    v128.store(values + halfBytes, f32x4.sub(a, b));
  }
}

/** The Walsh-Hadamard transform, times `scale`. */
function transform(values: usize, bytes: usize, scale: f32): void {
  for (let at = values; at < values + bytes; at += 16) {
    let v = f32x4.mul(v128.load(at), f32x4.splat(scale));
    v = f32x4.add(f32x4.mul(v, f32x4(1, -1, 1, -1)), f32x4.shuffle(v, v, 1, 0, 3, 2));
    v128.store(at, f32x4.add(f32x4.mul(v, f32x4(1, 1, -1, -1)), f32x4.shuffle(v, v, 2, 3, 0, 1)));
  }
  for (let half: usize = 16; half < bytes; half <<= 1) {
    for (let at = values; at < values + bytes; at += 2 * half) mixHalves(at, half);
  }
}

/** Lance's "fast" rotation, in place. The dimension is a multiple of 8, and `signs` has a bit for each value and round. */
export function rabitRotate(values: usize, dimension: usize, signs: usize): void {
  const window = <usize>1 << (31 - clz<u32>(<u32>dimension)), scale = <f32>1 / sqrt<f32>(<f32>window);
  for (let round = 0; round < ROUNDS; round++, signs += dimension >> 3) {
    flipSigns(values, dimension, signs);
    transform(values + (round & 1 ? (dimension - window) * 4 : 0), window * 4, scale);
    if (window != dimension) mixHalves(values, dimension * 2);
  }
  if (window == dimension) return;
  for (const end = values + dimension * 4; values < end; values += 16) {
    v128.store(values, f32x4.mul(v128.load(values), f32x4.splat(0.25)));
  }
}

/** Sixteen bits as bytes of all ones or zeros. */
@inline
function spreadBits(at: usize): v128 {
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128), pair = v128.load16_splat(at);
  return i8x16.eq(v128.and(i8x16.shuffle(pair, pair, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1), bits), bits);
}

/** Extra bits come in blocks of 64 values, whose layout differs with their width. This is one run of 16 of them. */
@inline
function extraRun(block: usize, run: i32, extra: i32): v128 {
  if (extra == 0) return i8x16.splat(0);
  if (extra == 1) return v128.and(spreadBits(block + 2 * run), i8x16.splat(1));
  if (extra == 8) return v128.load(block + 16 * run);
  let low: v128;
  if (extra == 4) {
    const packed = load<u64>(block + 8 * run);
    return v128.and(i64x2(packed, packed >> 4), i8x16.splat(15));
  } else if (extra < 4) low = v128.and(i16x8.shr_u(v128.load(block), 2 * run), i8x16.splat(3));
  else if (extra == 5) low = v128.and(i16x8.shr_u(v128.load(block + 16 * (run >> 1)), 4 * (run & 1)), i8x16.splat(15));
  else if (run < 3) low = v128.and(v128.load(block + 16 * run), i8x16.splat(63));
  else {
    low = v128.or(i8x16.shr_u(v128.load(block), 6), i8x16.shl(i8x16.shr_u(v128.load(block, 16), 6), 2));
    low = v128.or(low, i8x16.shl(i8x16.shr_u(v128.load(block, 32), 6), 4));
  }
  if ((extra & 1) == 0) return low;
  const tops = load<u64>(block + 8 * (extra - 1)) >> (2 * run);
  return v128.or(low, i16x8.shl(v128.and(i64x2(tops, tops >> 1), i8x16.splat(1)), extra - 1));
}

@inline
function addBits(at: usize, bits: i32): void {
  store<u8>(at, load<u8>(at) | bits);
}

/** The inverse of `extraRun`, for one value. */
function putExtra(block: usize, place: i32, value: i32, extra: i32): void {
  const run = place >> 4, lane = place & 15;
  if (extra == 1) addBits(block + (place >> 3), value << (place & 7));
  else if (extra == 8) addBits(block + place, value);
  else if (extra == 4) addBits(block + 8 * run + (lane & 7), value << (4 * (lane >> 3)));
  else if (extra < 4) addBits(block + lane, (value & 3) << (2 * run));
  else if (extra == 5) addBits(block + 16 * (run >> 1) + lane, (value & 15) << (4 * (run & 1)));
  else if (run < 3) addBits(block + place, value & 63);
  else for (let piece = 0; piece < 3; piece++) addBits(block + 16 * piece + lane, ((value >> (2 * piece)) & 3) << 6);
  if (extra > 1 && extra & 1) addBits(block + 8 * (extra - 1) + (lane & 7), (value >> (extra - 1)) << (2 * run + (lane >> 3)));
}

@inline
function extraBytesOf(dimension: usize, extra: i32): usize {
  return ((dimension + 63) >> 6) * 8 * extra;
}

@inline
function addProducts(sum: v128, eight: v128, vector: usize): v128 {
  const low = f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(eight)), v128.load(vector));
  return f32x4.add(sum, f32x4.add(low, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(eight)), v128.load(vector, 16))));
}

/** A code's values are its sign and extra bits as one number, less the middle of their range. `vector` ends in 8 zeros. */
function productWith(vector: usize, code: usize, dimension: usize, extra: i32): f32 {
  const extras = code + (dimension >> 3) + 12, negative = i16x8.shl(i16x8.splat(1), extra);
  let s0 = f32x4.splat(0), s1 = s0;
  for (let at: usize = 0; at < dimension; at += 16, vector += 64) {
    const signs = spreadBits(code + (at >> 3)), bits = extraRun(extras + (at >> 6) * 8 * extra, <i32>(at >> 4) & 3, extra);
    const low = i16x8.sub(i16x8.extend_low_i8x16_u(bits), v128.andnot(negative, i16x8.extend_low_i8x16_s(signs)));
    const high = i16x8.sub(i16x8.extend_high_i8x16_u(bits), v128.andnot(negative, i16x8.extend_high_i8x16_s(signs)));
    // Twice each value, which is odd and so whole.
    s0 = addProducts(s0, v128.or(i16x8.shl(low, 1), i16x8.splat(1)), vector);
    s1 = addProducts(s1, v128.or(i16x8.shl(high, 1), i16x8.splat(1)), vector + 32);
  }
  return sumLanes(f32x4.add(s0, s1)) / 2;
}

/** A code's distance by all its bits, but for the term of the query. The query is rotated, and ends in 8 zeros. */
export function rabitDistance(query: usize, code: usize, dimension: usize, extra: i32, weight: f32): f32 {
  const factors = code + (dimension >> 3) + (extra == 0 ? 0 : 12 + extraBytesOf(dimension, extra));
  return weight * load<f32>(factors) + load<f32>(factors, 4) * productWith(query, code, dimension, extra);
}

/** What to multiply the magnitudes by, so that rounding them down turns the vector least. */
function bestScale(values: usize, dimension: usize, extra: i32): f32 {
  const end = values + dimension * 4, levels = <f32>(1 << extra), top = f32x4.splat(levels - 1);
  let largest: f32 = 0, best: f32 = 0, bestFit: f32 = 0;
  for (let at = values; at < end; at += 4) largest = max(largest, abs(load<f32>(at)));
  for (let tried = 0; tried < SCALES_TRIED && largest > 0; tried++) {
    const scale = (<f32>0.8 * levels + (<f32>0.2 * levels + 9) * <f32>tried / <f32>SCALES_TRIED) / largest;
    let along = f32x4.splat(0), squares = along;
    for (let at = values; at < end; at += 16) {
      const size = f32x4.abs(v128.load(at));
      const rounded = f32x4.add(f32x4.pmin(f32x4.floor(f32x4.mul(size, f32x4.splat(scale))), top), f32x4.splat(0.5));
      along = f32x4.add(along, f32x4.mul(size, rounded));
      squares = f32x4.add(squares, f32x4.mul(rounded, rounded));
    }
    const fit = sumLanes(along) / sqrt<f32>(sumLanes(squares));
    if (fit <= bestFit) continue;
    bestFit = fit;
    best = scale;
  }
  return best;
}

/** Writes the add and scale factors. Gives the product of the residual with its code. */
function putFactors(at: usize, residual: usize, centroid: usize, code: usize, dimension: usize, extra: i32, byDot: bool): f32 {
  const squares = dot(residual, residual, dimension * 4), along = productWith(residual, code, dimension, extra);
  const scale: f32 = along == 0 ? 0 : (byDot ? -squares : -2 * squares) / along;
  const base: f32 = byDot ? 1 - dot(residual, centroid, dimension * 4) : squares;
  store<f32>(at, base - scale * productWith(centroid, code, dimension, extra));
  store<f32>(at, scale, 4);
  return along;
}

/** Codes `count` vectors, each with the centroid that `centroids` has for it. `scratch` takes two vectors and 64 bytes. */
export function rabitEncode(
  vectors: usize, centroids: usize, count: usize, dimension: usize, extra: i32, byDot: bool, signs: usize, scratch: usize, out: usize,
): void {
  const bytes = dimension * 4, residual = scratch, centroid = scratch + bytes + 32, most = (1 << extra) - 1;
  const extrasAt = (dimension >> 3) + 12, codeBytes = extrasAt + (extra == 0 ? 0 : extraBytesOf(dimension, extra) + 8);
  memory.fill(scratch, 0, 2 * bytes + 64);
  memory.fill(out, 0, count * codeBytes);
  for (const end = vectors + count * bytes; vectors < end; vectors += bytes, centroids += bytes, out += codeBytes) {
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(centroid + at, v128.load(centroids + at));
      v128.store(residual + at, f32x4.sub(v128.load(vectors + at), v128.load(centroids + at)));
    }
    rabitRotate(residual, dimension, signs);
    rabitRotate(centroid, dimension, signs);
    const scale: f32 = extra == 0 ? 0 : bestScale(residual, dimension, extra);
    for (let at: usize = 0; at < dimension; at++) {
      const value = load<f32>(residual + at * 4), isPositive = reinterpret<i32>(value) >= 0;
      addBits(out + (at >> 3), <i32>isPositive << <i32>(at & 7));
      if (extra == 0) continue;
      const size = min(<i32>(abs(value) * scale), most);
      putExtra(out + extrasAt + (at >> 6) * 8 * extra, <i32>at & 63, isPositive ? size : most - size, extra);
    }
    const along = putFactors(out + extrasAt - 12, residual, centroid, out, dimension, 0, byDot);
    if (extra > 0) putFactors(out + codeBytes - 8, residual, centroid, out, dimension, extra, byDot);
    if (along == 0) continue;
    const squares = dot(residual, residual, bytes), slant = (squares / along) * (<f32>dimension / 4 / along) - 1;
    const error = DEVIATIONS * sqrt<f32>(squares * max<f32>(slant, 0) / <f32>(dimension - 1));
    store<f32>(out + extrasAt - 4, byDot ? error : 2 * error);
  }
}

/**
 * For each four values of the query, and each four sign bits, the sizes of the values whose signs agree, summed in a
 * byte. Gives the unit of those, which is such that a code's sum fits 16 bits.
 */
export function rabitTables(query: usize, dimension: usize, tables: usize): f32 {
  const end = query + dimension * 4;
  let widest = f32.MIN_NORMAL_VALUE * 255;
  for (let at = query; at < end; at += 16) widest = max(widest, sumLanes(f32x4.abs(v128.load(at))));
  const unit = widest / <f32>min<usize>(255, 65535 / (dimension >> 2));
  for (; query < end; query += 16) {
    const values = v128.load(query);
    for (let bits = 0; bits < 16; bits++, tables++) {
      const flips = v128.and(i32x4.mul(i32x4.splat(~bits), i32x4(1 << 31, 1 << 30, 1 << 29, 1 << 28)), i32x4.splat(1 << 31));
      store<u8>(tables, <i32>nearest<f32>(sumLanes(f32x4.pmax(v128.xor(values, flips), f32x4.splat(0))) / unit));
    }
  }
  return unit;
}

/** Of four rows, by their sums. `terms` are as for `rabitBounds`. Gives which are within the bound. */
@inline
function boundFour(sums: v128, factors: usize, terms: usize, out: usize): v128 {
  const product = f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(sums), v128.load32_splat(terms)), v128.load32_splat(terms, 4));
  const base = f32x4.add(f32x4.mul(v128.load(factors), v128.load32_splat(terms, 20)), v128.load32_splat(terms, 8));
  const estimate = f32x4.add(base, f32x4.mul(v128.load(factors, 128), product));
  const least = f32x4.sub(estimate, f32x4.mul(v128.load(factors, 256), v128.load32_splat(terms, 12)));
  v128.store(out, least);
  return f32x4.le(least, v128.load32_splat(terms, 16));
}

/** Of sixteen rows. `both` has summed the first eight in its low bytes and the others in its high ones, `odd` only those. */
function boundSixteen(both: v128, odd: v128, factors: usize, terms: usize, out: usize): v128 {
  const even = i16x8.sub(both, i16x8.shl(odd, 8));
  let within = boundFour(i32x4.extend_low_i16x8_u(even), factors, terms, out);
  within = v128.or(within, boundFour(i32x4.extend_high_i16x8_u(even), factors + 16, terms, out + 16));
  within = v128.or(within, boundFour(i32x4.extend_low_i16x8_u(odd), factors + 32, terms, out + 32));
  return v128.or(within, boundFour(i32x4.extend_high_i16x8_u(odd), factors + 48, terms, out + 48));
}

/**
 * The least distance that each row is likely to have, by its signs alone. A block has the signs of 32 rows as Lance packs
 * them, and then 32 of each factor. `terms` are six floats: the tables' unit, what to add to a sum of them, the query's
 * term, what to multiply errors by, a bound, and the weight. Gives whether any row is within the bound.
 */
export function rabitBounds(tables: usize, blocks: usize, count: usize, dimension: usize, terms: usize, out: usize): bool {
  const nibble = i8x16.splat(15);
  let within = i32x4.splat(0);
  for (const last = out + count * 128; out < last; out += 128, blocks += 384) {
    let first = i16x8.splat(0), firstOdd = first, second = first, secondOdd = first;
    for (let table = tables, end = blocks + dimension * 4; blocks < end; blocks += 16, table += 16) {
      const signs = v128.load(blocks), entries = v128.load(table);
      const low = i8x16.swizzle(entries, v128.and(signs, nibble));
      const high = i8x16.swizzle(entries, v128.and(i16x8.shr_u(signs, 4), nibble));
      first = i16x8.add(first, low);
      firstOdd = i16x8.add(firstOdd, i16x8.shr_u(low, 8));
      second = i16x8.add(second, high);
      secondOdd = i16x8.add(secondOdd, i16x8.shr_u(high, 8));
    }
    within = v128.or(within, boundSixteen(first, firstOdd, blocks, terms, out));
    within = v128.or(within, boundSixteen(second, secondOdd, blocks + 64, terms, out + 64));
  }
  return v128.any_true(within);
}
