import { decline } from './host';

/** Kernels work in whole vectors, so they may touch this much past the end of a region. */
const SLACK: usize = 64;
const LIMIT: f64 = 0x7f000000;

let top: usize = 0;
let limit: f64 = LIMIT;

export function resetHeap(most: f64): void {
  top = (__heap_base + 31) & ~15;
  limit = min(most, LIMIT);
}

export function heapTop(): usize {
  return top;
}

/** Frees all that was allocated since `heapTop` gave `mark`. */
export function freeFrom(mark: usize): void {
  top = mark;
}

/** The size is a float, so that a product of counts from a damaged file cannot wrap around. */
export function allocate(size: f64): usize {
  if (!(size >= 0 && <f64>top + size < limit)) decline();
  const start = top;
  top = (start + <usize>size + SLACK + 15) & ~15;
  const lacking = <i32>(top >> 16) + 1 - memory.size();
  if (lacking > 0 && memory.grow(max(lacking, memory.size())) < 0 && memory.grow(lacking) < 0) decline();
  return start;
}

export function allocateZeros(size: f64): usize {
  const start = allocate(size);
  memory.fill(start, 0, <usize>size);
  return start;
}

/** May write up to 16 bytes too many. */
@inline
export function copyRoughly(to: usize, from: usize, length: usize): void {
  let done: usize = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    done += 16;
  } while (done < length);
}

@inline
export function sameBytes(a: usize, b: usize, length: usize): bool {
  for (; length > 16; length -= 16, a += 16, b += 16) {
    if (v128.any_true(v128.xor(v128.load(a), v128.load(b)))) return false;
  }
  return <usize>ctz(i8x16.bitmask(i8x16.ne(v128.load(a), v128.load(b)))) >= length;
}

/** The next of three bytes. One of them must come. */
@inline
export function findAny(at: usize, a: v128, b: v128, c: v128): usize {
  let found = 0;
  for (; ; at += 16) {
    const bytes = v128.load(at);
    found = i8x16.bitmask(v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), i8x16.eq(bytes, c)));
    if (found) break;
  }
  return at + ctz(found);
}

@inline
export function setBit(bits: usize, index: u32): void {
  store<u8>(bits + (index >> 3), load<u8>(bits + (index >> 3)) | (1 << (<u8>index & 7)));
}

@inline
export function digitAt(at: usize): u32 {
  return <u32>load<u8>(at) - 48;
}
