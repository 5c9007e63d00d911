// In memory a code is a row of each column, end to end. A file packs the sign bits of a partition in blocks of 32 rows, for
// lookups by SIMD, and holds those of the rows after the last whole block byte by byte.
import { Field, Float32 } from 'apache-arrow';
import type { Yielder } from '../../../exec/yielding.js';
import { copyBytes } from '../../../file/encodings/values.js';
import { byteCodeField, widthOf } from '../code-windows.js';
import type { CodeLayout } from '../quantizer.js';

export const BLOCK_ROWS = 32;
/** The add, scale and error factors that follow the signs. */
const FACTORS = 3;
const BYTES_IN_STEP = 1 << 18;

/** `isPacked` is how the signs are read. They are always written packed. */
export function rabitLayout(dimension: number, bits: number, isPacked: boolean): CodeLayout {
  const factor = (name: string): Field => new Field(name, new Float32(), true);
  const extraBytes = Math.ceil(dimension / 64) * 8 * (bits - 1);
  const columns = [
    byteCodeField('_rabit_codes', dimension / 8),
    ...['__add_factors', '__scale_factors', '__error_factors'].map(factor),
    ...(bits === 1
      ? []
      : [byteCodeField('__blocked_ex_codes', extraBytes), factor('__add_factors_ex'), factor('__scale_factors_ex')]),
  ];
  const widths = columns.map(widthOf);
  const [signBytes, codeBytes] = [widths[0], widths.reduce((sum, width) => sum + width)];
  /** Calls `copy` with each row's place in a column, and in the codes. */
  const eachValue = (
    start: number,
    end: number,
    copy: (column: number, stored: number, held: number) => void,
  ): void => {
    for (let column = 0, offset = 0; column < widths.length; offset += widths[column++]) {
      for (let row = start; row < end; row++) copy(column, row * widths[column], row * codeBytes + offset);
    }
  };
  return {
    columns,
    async pack(codes, yielder) {
      const rows = codes.length / codeBytes;
      const stored = widths.map((width) => new Uint8Array(rows * width));
      await eachBlock(rows, codeBytes, yielder, (start, end) => {
        eachValue(start, end, (column, to, from) => copyBytes(codes, from, from + widths[column], stored[column], to));
        const signs = stored[0].subarray(start * signBytes, end * signBytes).fill(0);
        if (end - start === BLOCK_ROWS) return packSigns(codes, start, end, codeBytes, signs);
        for (let at = 0, count = end - start; at < signs.length; at++)
          signs[at] = codes[(start + (at % count)) * codeBytes + Math.floor(at / count)];
      });
      return stored;
    },
    async unpack(stored, yielder) {
      const rows = stored[0].length / signBytes;
      const codes = new Uint8Array(rows * codeBytes);
      await eachBlock(rows, codeBytes, yielder, (start, end) => {
        eachValue(start, end, (column, from, to) => copyBytes(stored[column], from, from + widths[column], codes, to));
        if (!isPacked) return;
        const signs = stored[0].subarray(start * signBytes, end * signBytes);
        if (end - start === BLOCK_ROWS) return unpackSigns(signs, start, codeBytes, codes);
        for (let at = 0, count = end - start; at < signs.length; at++)
          codes[(start + (at % count)) * codeBytes + Math.floor(at / count)] = signs[at];
      });
      return codes;
    },
  };
}

export function sketchBlockBytes(dimension: number): number {
  return BLOCK_ROWS * (dimension / 8 + 4 * FACTORS);
}

/** Blocks for `rabitBounds`, in assembly/rabit.ts. The last is filled up with rows whose factors are NaN. */
export async function sketchOf(
  codes: Uint8Array,
  dimension: number,
  codeBytes: number,
  yielder: Yielder,
): Promise<Uint8Array> {
  const [rows, signBytes, blockBytes] = [codes.length / codeBytes, dimension / 8, sketchBlockBytes(dimension)];
  const sketch = new Uint8Array(Math.ceil(rows / BLOCK_ROWS) * blockBytes);
  await eachBlock(rows, codeBytes, yielder, (start, end) => {
    const [block, factors] = [sketch.subarray((start / BLOCK_ROWS) * blockBytes), BLOCK_ROWS * signBytes];
    packSigns(codes, start, end, codeBytes, block.subarray(0, factors));
    block.fill(255, factors, blockBytes);
    for (let row = start; row < end; row++) {
      for (let factor = 0, from = row * codeBytes + signBytes; factor < FACTORS; factor++, from += 4)
        copyBytes(codes, from, from + 4, block, factors + 4 * (factor * BLOCK_ROWS + row - start));
    }
  });
  return sketch;
}

/** Every four signs take 16 bytes. Rows 0 to 7 are in the even ones and 8 to 15 in the odd, and the next 16 in their high halves. */
function laneOf(row: number): number {
  return ((row & 7) << 1) | ((row >> 3) & 1);
}

function packSigns(codes: Uint8Array, start: number, end: number, codeBytes: number, block: Uint8Array): void {
  for (let row = 0; row < end - start; row++) {
    const shift = (row >> 4) * 4;
    for (let from = (start + row) * codeBytes, to = laneOf(row); to < block.length; from++, to += BLOCK_ROWS) {
      block[to] |= (codes[from] & 15) << shift;
      block[to + 16] |= (codes[from] >> 4) << shift;
    }
  }
}

function unpackSigns(block: Uint8Array, start: number, codeBytes: number, codes: Uint8Array): void {
  for (let row = 0; row < BLOCK_ROWS; row++) {
    const shift = (row >> 4) * 4;
    for (let to = (start + row) * codeBytes, from = laneOf(row); from < block.length; to++, from += BLOCK_ROWS)
      codes[to] = ((block[from] >> shift) & 15) | ((block[from + 16] >> shift) << 4);
  }
}

async function eachBlock(
  rows: number,
  codeBytes: number,
  yielder: Yielder,
  work: (start: number, end: number) => void,
): Promise<void> {
  const rowsInStep = BLOCK_ROWS * Math.ceil(BYTES_IN_STEP / BLOCK_ROWS / codeBytes);
  for (let start = 0; start < rows; start += BLOCK_ROWS) {
    if (start % rowsInStep === 0) await yielder.step();
    work(start, Math.min(rows, start + BLOCK_ROWS));
  }
}
