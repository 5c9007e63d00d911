// Forms of a column that take fewer bytes than Arrow's plain one.
import { type Data, type DataType, Dictionary, Uint8, Uint16 } from 'apache-arrow';
import { bytesOf, dictionaryData, fixedWidthData } from '../../arrow/data.js';
import type { PlainData } from '../../arrow/plain-data.js';
import { takeData } from '../../arrow/take.js';
import { unscaled, unscaledTypeOf } from '../../arrow/unscaled.js';
import type { CodedRows } from '../../file/data-file.js';
import { type RowSet, rowCountOf } from '../../read/row-set.js';

export const MOST_ENTRIES: number = 1 << 16;

/** `rows`, from the codes of their whole span. They stay coded unless they are fewer than twice the entries. */
export function pickCoded({ entries, codes }: CodedRows, rows: RowSet): Data {
  const length = rowCountOf(rows);
  if (length < 2 * entries.length) return unscaled(takeData(entries, pickCodes(codes, rows, new Uint32Array(length))));
  const values = unscaled(entries);
  const type = codedTypeOf(values.type, values.length);
  const picked = pickCodes(codes, rows, new type.indices.ArrayType(length) as Uint8Array | Uint16Array);
  return dictionaryData(type, fixedWidthData(type.indices, length, bytesOf(picked)), values);
}

function pickCodes<Codes extends Uint8Array | Uint16Array | Uint32Array>(
  codes: Uint32Array,
  { span, offsets }: RowSet,
  picked: Codes,
): Codes {
  const { start } = span;
  if (offsets === undefined) picked.set(codes);
  else for (let at = 0; at < offsets.length; at++) picked[at] = codes[offsets[at] - start];
  return picked;
}

function codedTypeOf(type: DataType, entries: number): Dictionary {
  return new Dictionary(type, entries <= 256 ? new Uint8() : new Uint16(), 0);
}

/** The type of what `unscaled` or `pickCoded` has made of a column of type `stored`, which is no dictionary. */
export function compactTypeOf(stored: DataType, { dictionary }: PlainData): DataType {
  const type = unscaledTypeOf(stored) ?? stored;
  return dictionary === undefined ? type : codedTypeOf(type, dictionary.length);
}
