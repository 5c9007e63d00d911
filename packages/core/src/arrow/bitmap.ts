// Arrow bitmaps: bit i is bit `i % 8` of byte `i / 8`. Ranges are half-open.

export function bitmapBytes(bits: number): number {
  return Math.ceil(bits / 8);
}

/** All bits start clear. */
export function allocateBitmap(bits: number): Uint8Array {
  return new Uint8Array(bitmapBytes(bits));
}

export function getBit(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >>> 3] & (1 << (index & 7))) !== 0;
}

export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >>> 3] |= 1 << (index & 7);
}

export function clearBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >>> 3] &= ~(1 << (index & 7));
}

export function fillBits(bitmap: Uint8Array, start: number, end: number): void {
  let at = start;
  for (; at < end && (at & 7) !== 0; at++) setBit(bitmap, at);
  const wholeBytes = Math.max(end - at, 0) >>> 3;
  if (wholeBytes > 0) bitmap.fill(0xff, at >>> 3, (at >>> 3) + wholeBytes);
  for (at += wholeBytes * 8; at < end; at++) setBit(bitmap, at);
}

/** All of the first `bits` bits start set. */
export function filledBitmap(bits: number): Uint8Array {
  const bitmap = allocateBitmap(bits);
  fillBits(bitmap, 0, bits);
  return bitmap;
}

export function countSetBits(bitmap: Uint8Array, start: number, end: number): number {
  let count = 0;
  let at = start;
  for (; at < end && (at & 7) !== 0; at++) count += (bitmap[at >>> 3] >> (at & 7)) & 1;
  for (; at + 32 <= end; at += 32) {
    const byte = at >>> 3;
    count += countWordBits(
      bitmap[byte] | (bitmap[byte + 1] << 8) | (bitmap[byte + 2] << 16) | (bitmap[byte + 3] << 24),
    );
  }
  for (; at < end; at++) count += (bitmap[at >>> 3] >> (at & 7)) & 1;
  return count;
}

function countWordBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Overwrites `length` bits of `target`, and leaves its other bits as they are. */
export function copyBits(
  source: Uint8Array,
  sourceStart: number,
  target: Uint8Array,
  targetStart: number,
  length: number,
): void {
  const head = Math.min(length, -targetStart & 7);
  for (let i = 0; i < head; i++) copyBit(source, sourceStart + i, target, targetStart + i);

  const wholeBytes = (length - head) >>> 3;
  const from = (sourceStart + head) >>> 3;
  const to = (targetStart + head) >>> 3;
  const shift = (sourceStart + head) & 7;
  if (shift !== 0) {
    for (let i = 0; i < wholeBytes; i++) {
      target[to + i] = (source[from + i] >> shift) | (source[from + i + 1] << (8 - shift));
    }
  } else if (wholeBytes > 32) {
    target.set(source.subarray(from, from + wholeBytes), to);
  } else {
    for (let i = 0; i < wholeBytes; i++) target[to + i] = source[from + i];
  }

  for (let i = head + wholeBytes * 8; i < length; i++) copyBit(source, sourceStart + i, target, targetStart + i);
}

function copyBit(source: Uint8Array, from: number, target: Uint8Array, to: number): void {
  if (getBit(source, from)) setBit(target, to);
  else clearBit(target, to);
}

/** A view when `start` is on a byte boundary, so the bits after the range are unspecified. */
export function sliceBits(bitmap: Uint8Array, start: number, end: number): Uint8Array {
  if ((start & 7) === 0) return bitmap.subarray(start >>> 3, bitmapBytes(end));
  const slice = allocateBitmap(end - start);
  copyBits(bitmap, start, slice, 0, end - start);
  return slice;
}

/** Valid where both are. An absent bitmap stands for "all valid". */
export function intersectValidity(a: Uint8Array | undefined, b: Uint8Array | undefined): Uint8Array | undefined {
  if (!a || !b) return a ?? b;
  const both = new Uint8Array(Math.min(a.length, b.length));
  for (let i = 0; i < both.length; i++) both[i] = a[i] & b[i];
  return both;
}

/** The positions of the set bits among the first `length`, ascending. */
export function setBitIndices(bitmap: Uint8Array, length: number): Uint32Array {
  const indices = new Uint32Array(countSetBits(bitmap, 0, length));
  for (let i = 0, at = 0; at < indices.length; i++) {
    indices[at] = i;
    at += (bitmap[i >>> 3] >> (i & 7)) & 1;
  }
  return indices;
}
