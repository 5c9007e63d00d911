import type { Data } from 'apache-arrow';
import { bytesOf, fixedWidthData } from '../arrow/data.js';
import type { SystemColumn } from './columns.js';
import { type RowSet, rowCountOf } from './row-set.js';

/** A row's address is its fragment's id above its offset. That is its id too, unless `stableIds` gives one, or a version. */
export function systemData(column: SystemColumn, fragmentId: number, rows: RowSet, stableIds?: Float64Array): Data {
  const length = rowCountOf(rows);
  const { type } = column.field;
  if (column.system === '_fragid')
    return fixedWidthData(type, length, bytesOf(new Int32Array(length).fill(fragmentId)));
  const halves = new Uint32Array(length * 2);
  for (let index = 0; index < length; index++) {
    const offset = rows.offsets === undefined ? rows.span.start + index : rows.offsets[index];
    halves[index * 2] = stableIds === undefined ? offset : stableIds[offset];
    halves[index * 2 + 1] = stableIds === undefined ? fragmentId : stableIds[offset] / 2 ** 32;
  }
  return fixedWidthData(type, length, bytesOf(halves));
}
