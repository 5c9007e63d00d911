// Finds each vector's nearest centroid as the one with the least `bias - vector . centroid`, which takes one
// multiplication and one subtraction for each value. src/index/vector/assign.ts lays the centroids out: first a shift to
// take off each vector, then blocks of eight centroids, each as eight biases and then eight values for each dimension.
import { dot } from './distances';

@inline
function less(sum: v128, a: v128, b: v128): v128 {
  return f32x4.sub(sum, f32x4.mul(a, b));
}

/** `state` is, for each lane, the least score so far and its block. */
@inline
function keepLeast(low: v128, high: v128, block: v128, state: usize, scores: usize): void {
  v128.store(scores, low);
  v128.store(scores, high, 16);
  const least = f32x4.pmin(low, high), before = v128.load(state);
  v128.store(state, f32x4.pmin(before, least));
  v128.store(state, i32x4.max_u(v128.load(state, 16), v128.and(block, f32x4.lt(least, before))), 16);
}

/** Four rows against eight centroids is as many sums as there are registers for. */
function scoreFourRows(rows: usize, rowBytes: usize, model: usize, blocks: u32, states: usize, scores: usize): void {
  for (let at: usize = 0; at < 128; at += 32) {
    v128.store(states + at, f32x4.splat(Infinity));
    v128.store(states + at, i32x4.splat(0), 16);
  }
  for (let block: u32 = 0; block < blocks; block++, scores += 128) {
    let a0 = v128.load(model), a1 = v128.load(model, 16);
    let b0 = a0, b1 = a1, c0 = a0, c1 = a1, d0 = a0, d1 = a1;
    model += 32;
    let row = rows;
    const end = rows + rowBytes * 4;
    do {
      const low = v128.load(model), high = v128.load(model, 16);
      let value = v128.load32_splat(row);
      a0 = less(a0, value, low);
      a1 = less(a1, value, high);
      value = v128.load32_splat(row, 4);
      b0 = less(b0, value, low);
      b1 = less(b1, value, high);
      value = v128.load32_splat(row, 8);
      c0 = less(c0, value, low);
      c1 = less(c1, value, high);
      value = v128.load32_splat(row, 12);
      d0 = less(d0, value, low);
      d1 = less(d1, value, high);
      row += 16;
      model += 32;
    } while (row < end);
    const number = i32x4.splat(block);
    keepLeast(a0, a1, number, states, scores);
    keepLeast(b0, b1, number, states + 32, scores + 32);
    keepLeast(c0, c1, number, states + 64, scores + 64);
    keepLeast(d0, d1, number, states + 96, scores + 96);
  }
}

/**
 * Cuts each vector into `parts`, each with a model of its own, and writes a u32 for each row and part. Gives the sum of
 * the squared distances. `scratch` takes 128 bytes, 16 for each value of a part, and 128 for each block.
 */
export function assignCentroids(
  vectors: usize, count: usize, parts: usize, partSize: usize, models: usize, blocks: u32, scratch: usize, out: usize,
): f64 {
  const partBytes = partSize * 4, vectorBytes = parts * partBytes;
  const states = scratch, rows = scratch + 128, scores = rows + partBytes * 4;
  let loss: f64 = 0;
  for (let part: usize = 0; part < parts; part++, models += partBytes + <usize>blocks * (partBytes + 4) * 8) {
    for (let first: usize = 0; first < count; first += 4) {
      const present = min<usize>(4, count - first);
      for (let row: usize = 0; row < 4; row++) {
        const vector = vectors + min(first + row, count - 1) * vectorBytes + part * partBytes;
        let norm: f32 = 0;
        for (let at: usize = 0; at < partBytes; at += 4) {
          const value = load<f32>(vector + at) - load<f32>(models + at);
          store<f32>(rows + at * 4 + row * 4, value);
          norm += value * value;
        }
        if (row < present) loss += norm;
      }
      scoreFourRows(rows, partBytes, models + partBytes, blocks, states, scores);
      for (let row: usize = 0; row < present; row++) {
        const state = states + row * 32;
        let lane: usize = 0;
        for (let at: usize = 4; at < 16; at += 4) lane = select(at, lane, load<f32>(state + at) < load<f32>(state + lane));
        const block = <usize>load<u32>(state + lane, 16);
        const score = scores + block * 128 + row * 32 + lane;
        const half = select<usize>(4, 0, load<f32>(score, 16) < load<f32>(score));
        store<u32>(out + ((first + row) * parts + part) * 4, <u32>(block * 8 + half + lane / 4));
        loss += 2 * load<f32>(state + lane);
      }
    }
  }
  return loss;
}

/** Moves the vectors that are finite to the front, at length 1 if `normalize`, and lists their rows. Gives how many. */
export function keepFinite(vectors: usize, count: usize, dimension: usize, normalize: bool, rows: usize): usize {
  const bytes = dimension * 4;
  let kept: usize = 0;
  for (let row: usize = 0; row < count; row++) {
    const from = vectors + row * bytes, to = vectors + kept * bytes;
    const norm = sqrt<f32>(dot(from, from, bytes));
    if (!isFinite(norm) || (normalize && norm == 0)) continue;
    if (normalize) for (let at: usize = 0; at < bytes; at += 4) store<f32>(to + at, load<f32>(from + at) / norm);
    else if (to != from) memory.copy(to, from, bytes);
    store<u32>(rows + kept++ * 4, <u32>row);
  }
  return kept;
}
