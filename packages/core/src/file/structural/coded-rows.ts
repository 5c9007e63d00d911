import type { Data, DataType } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { cloneData } from '../../arrow/clone.js';
import { concatData } from '../../arrow/concat.js';
import { nullData } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import type { CodedRows } from '../data-file.js';
import { expectFixed } from '../encodings/decoders.js';
import { checkCodes, codesOf, outsideDictionary } from '../encodings/dictionary.js';
import { unravel } from './levels.js';
import type { PageRows } from './page.js';
import { toArrow } from './to-arrow.js';

/** Joins `length` rows of a top-level leaf, from pages whose indices were kept. The first entry is null if a row is. */
export function codedRows(parts: readonly PageRows[], type: DataType, length: number): CodedRows {
  const validities = parts.map(({ levels }) => levels.definition && unravel([levels], 0, false).validity);
  const dictionaries: Data[] = validities.some((validity) => validity !== undefined) ? [nullData(type, 1)] : [];
  const codes = parts.length === 1 ? codesOf(expectFixed(parts[0].values)) : new Uint32Array(length);
  let [row, first] = [0, dictionaries.length];
  for (const [at, { levels, values, dictionary }] of parts.entries()) {
    if (dictionary === undefined || levels.layers.length !== 1 || levels.count !== values.length)
      throw corrupt("A page's levels do not match its values");
    const own = parts.length === 1 ? codes : codesOf(expectFixed(values));
    if (own === codes && first === 0) checkCodes(codes, dictionary.entries.length);
    else renumber(own, validities[at], dictionary.entries.length, first, codes.subarray(row));
    dictionaries.push(toArrow(dictionary.entries, type));
    row += own.length;
    first += dictionary.entries.length;
  }
  if (row !== length) throw corrupt("A page's nesting is not its column's");
  // The caller may give the entries away, and the page keeps its own.
  return { entries: cloneData(concatData(type, dictionaries)), codes };
}

function renumber(
  codes: Uint32Array,
  validity: Uint8Array | undefined,
  count: number,
  first: number,
  to: Uint32Array,
): void {
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (validity !== undefined && !getBit(validity, row)) to[row] = 0;
    else if (code < count) to[row] = first + code;
    else throw outsideDictionary();
  }
}
