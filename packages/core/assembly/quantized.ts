// Distances from a query to the codes of an index.
import { addTerm, sumLanes } from './distances';

/** A part's row of the table has room for 256 entries, however many it uses. */
const TABLE_ROW_BYTES: usize = 1024;

@inline
function fillTable(
  gaps: bool, factor: v128, query: usize, codebook: usize, parts: usize, partBytes: usize, entryBytes: usize, table: usize,
): void {
  for (let part: usize = 0; part < parts; part++, query += partBytes, table += TABLE_ROW_BYTES) {
    for (let entry: usize = 0; entry < entryBytes; entry += 64) {
      let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0;
      for (let at: usize = 0; at < partBytes; at += 4, codebook += 64) {
        const value = v128.load32_splat(query + at);
        s0 = addTerm(gaps, s0, value, v128.load(codebook));
        s1 = addTerm(gaps, s1, value, v128.load(codebook, 16));
        s2 = addTerm(gaps, s2, value, v128.load(codebook, 32));
        s3 = addTerm(gaps, s3, value, v128.load(codebook, 48));
      }
      v128.store(table + entry, f32x4.mul(s0, factor));
      v128.store(table + entry, f32x4.mul(s1, factor), 16);
      v128.store(table + entry, f32x4.mul(s2, factor), 32);
      v128.store(table + entry, f32x4.mul(s3, factor), 48);
    }
  }
}

/**
 * The squared distance (with `gaps`) or the dot product, times `factor`, of each part of the query with each entry of
 * that part's codebook. The codebook comes in blocks of 16 entries, each with 16 values for each dimension.
 * Each part's least is taken off its entries, and the sum of those is given: no row can be nearer.
 */
export function productTable(
  gaps: bool, factor: f32, query: usize, codebook: usize, parts: usize, partSize: usize, entries: usize, table: usize,
): f32 {
  if (gaps) fillTable(true, f32x4.splat(factor), query, codebook, parts, partSize * 4, entries * 4, table);
  else fillTable(false, f32x4.splat(factor), query, codebook, parts, partSize * 4, entries * 4, table);
  let sum: f32 = 0;
  for (const last = table + parts * TABLE_ROW_BYTES; table < last; table += TABLE_ROW_BYTES) {
    const end = table + entries * 4;
    let least = v128.load(table);
    for (let at = table; at < end; at += 32) least = f32x4.pmin(least, f32x4.pmin(v128.load(at), v128.load(at, 16)));
    least = f32x4.pmin(least, f32x4.shuffle(least, least, 2, 3, 0, 1));
    least = f32x4.pmin(least, f32x4.shuffle(least, least, 1, 0, 3, 2));
    for (let at = table; at < end; at += 16) v128.store(at, f32x4.sub(v128.load(at), least));
    sum += f32x4.extract_lane(least, 0);
  }
  return sum;
}

@inline
function sumFour(table: usize, codes: usize): f32 {
  const first = load<f32>(table + (<usize>load<u8>(codes) << 2));
  const second = load<f32>(table + (<usize>load<u8>(codes, 1) << 2), 1024);
  const third = load<f32>(table + (<usize>load<u8>(codes, 2) << 2), 2048);
  return first + second + (third + load<f32>(table + (<usize>load<u8>(codes, 3) << 2), 3072));
}

/**
 * Sums `start` and each row's entries, none of which is negative. It goes over the rows four parts at a time, and
 * leaves those whose sums are past `bound`, which most soon are. Gives how many are not. `alive` has a u32 for each row.
 */
export function productDistances(
  table: usize, codes: usize, count: usize, parts: usize, start: f32, bound: f32, alive: usize, out: usize,
): usize {
  if (start > bound) return 0;
  let end = alive, part: usize = 0;
  // Rows are kept by moving `end` rather than by a branch, which would be a guess each time.
  if (parts >= 4) {
    for (let row: usize = 0, code = codes; row < count; row++, code += parts) {
      const sum = start + sumFour(table, code);
      store<f32>(out + row * 4, sum);
      store<u32>(end, <u32>row);
      end += <usize>(sum <= bound) << 2;
    }
    part = 4;
  } else {
    for (let row: usize = 0; row < count; row++, end += 4) {
      store<f32>(out + row * 4, start);
      store<u32>(end, <u32>row);
    }
  }
  while (part < parts && end > alive) {
    const four = part + 4 <= parts, entries = table + part * TABLE_ROW_BYTES, last = end;
    end = alive;
    for (let at = alive; at < last; at += 4) {
      const row = <usize>load<u32>(at), code = codes + row * parts + part;
      const more = four ? sumFour(entries, code) : load<f32>(entries + (<usize>load<u8>(code) << 2));
      const sum = load<f32>(out + row * 4) + more;
      store<f32>(out + row * 4, sum);
      store<u32>(end, <u32>row);
      end += <usize>(sum <= bound) << 2;
    }
    part += four ? 4 : 1;
  }
  return (end - alive) / 4;
}

/** The sum of one row's entries. */
@inline
export function sumEntries(table: usize, code: usize, parts: usize): f32 {
  const end = code + parts;
  let sum: f32 = 0;
  for (; code + 4 <= end; code += 4, table += 4 * TABLE_ROW_BYTES) sum += sumFour(table, code);
  for (; code < end; code++, table += TABLE_ROW_BYTES) sum += load<f32>(table + (<usize>load<u8>(code) << 2));
  return sum;
}

/** The squared distance between two rows of bytes. */
@inline
export function sumByteGaps(query: usize, code: usize, dimension: usize): f32 {
  let lanes = i32x4.splat(0), at: usize = 0;
  for (; at + 16 <= dimension; at += 16) {
    const a = v128.load(query + at), b = v128.load(code + at);
    const gaps = v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
    const even = v128.and(gaps, i16x8.splat(255)), odd = i16x8.shr_u(gaps, 8);
    lanes = i32x4.add(lanes, i32x4.add(i32x4.dot_i16x8_s(even, even), i32x4.dot_i16x8_s(odd, odd)));
  }
  let sum = sumLanes(f32x4.convert_i32x4_s(lanes));
  for (; at < dimension; at++) {
    const gap = <i32>load<u8>(query + at) - <i32>load<u8>(code + at);
    sum += <f32>(gap * gap);
  }
  return sum;
}

/** The squared distances between bytes, times `factor`. */
export function byteDistances(query: usize, codes: usize, count: usize, dimension: usize, factor: f32, out: usize): void {
  for (const last = out + count * 4; out < last; out += 4, codes += dimension) {
    store<f32>(out, sumByteGaps(query, codes, dimension) * factor);
  }
}

@inline
function floatsOfBytes(bytes: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(bytes)));
}

/** The dot product of a query of f32 with a row of bytes. */
@inline
export function sumWeightedBytes(query: usize, code: usize, dimension: usize): f32 {
  let s0 = f32x4.splat(0), s1 = s0, at: usize = 0;
  for (; at + 8 <= dimension; at += 8) {
    s0 = addTerm(false, s0, v128.load(query + at * 4), floatsOfBytes(code + at));
    s1 = addTerm(false, s1, v128.load(query + at * 4, 16), floatsOfBytes(code + at + 4));
  }
  let sum = sumLanes(f32x4.add(s0, s1));
  for (; at < dimension; at++) sum += load<f32>(query + at * 4) * <f32>load<u8>(code + at);
  return sum;
}

/** `start` plus that product, for each row. */
export function byteProducts(query: usize, codes: usize, count: usize, dimension: usize, start: f32, out: usize): void {
  for (const last = out + count * 4; out < last; out += 4, codes += dimension) {
    store<f32>(out, start + sumWeightedBytes(query, codes, dimension));
  }
}
