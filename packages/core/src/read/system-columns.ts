import type { Data } from 'apache-arrow';
import { bytesOf, fixedWidthData } from '../arrow/data.js';
import { allocateUnzeroed } from '../platform/bytes.js';
import type { SystemColumn } from './columns.js';
import { type RowSet, rowCountOf } from './row-set.js';

/** A row's address is its fragment's id above its offset. That is its id too, unless `stableIds` gives one, or a version. */
export function systemData(column: SystemColumn, fragmentId: number, rows: RowSet, stableIds?: Float64Array): Data {
  const length = rowCountOf(rows);
  const { type } = column.field;
  if (column.system === '_fragid')
    return fixedWidthData(type, length, bytesOf(new Int32Array(length).fill(fragmentId)));
  const halves = stableIds === undefined ? addressesOf(fragmentId, rows) : pickIds(stableIds, rows);
  return fixedWidthData(type, length, bytesOf(halves));
}

function addressesOf(fragmentId: number, rows: RowSet): Uint32Array {
  const [{ offsets }, { start }, length] = [rows, rows.span, rowCountOf(rows)];
  const halves = new Uint32Array(allocateUnzeroed(8 * length)).fill(fragmentId);
  if (offsets === undefined) for (let index = 0; index < length; index++) halves[2 * index] = start + index;
  else for (let index = 0; index < length; index++) halves[2 * index] = offsets[index];
  return halves;
}

function pickIds(ids: Float64Array, rows: RowSet): Uint32Array {
  const [{ offsets }, { start }, length] = [rows, rows.span, rowCountOf(rows)];
  const halves = new Uint32Array(2 * length);
  for (let index = 0; index < length; index++) {
    const id = ids[offsets === undefined ? start + index : offsets[index]];
    halves[2 * index] = id;
    halves[2 * index + 1] = id / 2 ** 32;
  }
  return halves;
}
