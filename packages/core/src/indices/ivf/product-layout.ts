// A file holds the product codes of a partition part by part, unless it is an old one. Two codes of four bits share a
// byte, the first in its low half. In memory they go row by row, a byte each.
import type { Yielder } from '../../exec/yielding.js';

/** How a vector is cut into parts, each of which is coded as the nearest entry of that part's codebook. */
export interface ProductShape {
  readonly parts: number;
  readonly bits: number;
}

const CODES_IN_STEP = 1 << 20;

export async function unpackCodes(
  stored: Uint8Array,
  shape: ProductShape,
  byPart: boolean,
  yielder: Yielder,
): Promise<Uint8Array> {
  const { parts, bits } = shape;
  const codes = new Uint8Array((stored.length * 8) / bits);
  const [rows, mask] = [codes.length / parts, 2 ** bits - 1];
  const [rowStride, byteStride] = byPart ? [1, rows] : [(parts * bits) / 8, 1];
  await inSteps(rows, shape, yielder, (start, end, part, byte, shift) => {
    for (let row = start; row < end; row++) {
      codes[row * parts + part] = (stored[row * rowStride + byte * byteStride] >> shift) & mask;
    }
  });
  return codes;
}

export async function packCodes(codes: Uint8Array, shape: ProductShape, yielder: Yielder): Promise<Uint8Array> {
  const { parts, bits } = shape;
  const stored = new Uint8Array((codes.length * bits) / 8);
  const rows = codes.length / parts;
  await inSteps(rows, shape, yielder, (start, end, part, byte, shift) => {
    for (let row = start; row < end; row++) stored[byte * rows + row] |= codes[row * parts + part] << shift;
  });
  return stored;
}

async function inSteps(
  rows: number,
  { parts, bits }: ProductShape,
  yielder: Yielder,
  copy: (start: number, end: number, part: number, byte: number, shift: number) => void,
): Promise<void> {
  const step = Math.ceil(CODES_IN_STEP / parts);
  for (let start = 0; start < rows; start += step) {
    if (start > 0) await yielder.step();
    const end = Math.min(rows, start + step);
    for (let part = 0; part < parts; part++) copy(start, end, part, (part * bits) >>> 3, (part * bits) & 7);
  }
}
