import { corrupt } from '../../errors.js';
import { allocate, copyBytes, type FixedValues, fixedValues } from './values.js';

/** Joins columns, each of whole bytes, into rows. One column is given back with no copy. */
export function interleave(columns: readonly FixedValues[]): FixedValues {
  if (columns.length === 1) return columns[0];
  const { length } = columns[0];
  const rowSize = columns.reduce((sum, { bits }) => sum + bits / 8, 0);
  const output = allocate(length * rowSize);
  let within = 0;
  for (const { bits, bytes } of columns) {
    const size = bits / 8;
    for (let row = 0; row < length; row++)
      copyBytes(bytes, row * size, (row + 1) * size, output, row * rowSize + within);
    within += size;
  }
  return fixedValues(length, rowSize * 8, output);
}

/** The reverse of `interleave`. */
export function separate(rows: FixedValues, widths: readonly number[]): FixedValues[] {
  if (widths.some((bits) => bits % 8 !== 0) || widths.reduce((sum, bits) => sum + bits, 0) !== rows.bits) {
    throw corrupt(`Values of ${rows.bits} bits cannot be split into parts of ${widths.join(', ')} bits`);
  }
  if (widths.length === 1) return [rows];
  const rowSize = rows.bits / 8;
  let within = 0;
  return widths.map((bits) => {
    const size = bits / 8;
    const output = allocate(rows.length * size);
    for (let row = 0, from = within; row < rows.length; row++, from += rowSize) {
      copyBytes(rows.bytes, from, from + size, output, row * size);
    }
    within += size;
    return fixedValues(rows.length, bits, output);
  });
}
