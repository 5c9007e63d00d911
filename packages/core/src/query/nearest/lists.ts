import type { Data } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { castData } from '../../arrow/cast.js';
import { validityOf } from '../../arrow/data.js';
import { offsetsOf } from '../../arrow/offsets.js';
import { countLiveRows } from '../../commit/snapshot.js';
import { invalidInput } from '../../errors.js';
import { pathAsSql } from '../../expr/names.js';
import type { FragmentRows } from '../../read/scan-batches.js';
import { listOf } from './column.js';
import type { NearestQuery } from './query.js';

/** The part's lists as vectors of the query's dimension. A row of another length has no distance, so it is an error. */
export function vectorsOfLists(
  { snapshot, column, type, isMultivector }: NearestQuery,
  { reader, rows }: FragmentRows,
  lists: Data,
): Data {
  const { name } = column.field;
  if (isMultivector) return castData(lists, listOf(type), { column: name, firstRow: rows.span.start });
  const [offsets, validity] = [offsetsOf(lists), validityOf(lists)];
  for (let row = 0; row < lists.length; row++) {
    const length = offsets[row + 1] - offsets[row];
    if (length === type.listSize || (validity && !getBit(validity, row))) continue;
    const { fragment, deleted } = reader;
    const offset = rows.offsets?.[row] ?? rows.span.start + row;
    const index = snapshot.fragments.findIndex(({ id }) => id === fragment.id);
    const number =
      countLiveRows(snapshot.fragments.slice(0, index)) + offset - deleted.filter((gone) => gone < offset).length;
    const address = (BigInt(fragment.id) << 32n) + BigInt(offset);
    throw invalidInput(
      `The query vector has dimension ${type.listSize}, and column '${name}' has ${length} in row ${number} (_rowaddr ${address}). ` +
        `If that row is at fault, mend it, or pass over it with the filter array_length(${pathAsSql(name)}) = ${type.listSize}`,
    );
  }
  return castData(lists, type, { column: name, firstRow: rows.span.start });
}
