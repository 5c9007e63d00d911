import type { Range } from '../../store/object-store.js';
import { type FixedValues, fixedValues, type VariableValues, variableValues } from '../encodings/values.js';
import type { DecodedRun } from './chunk-runs.js';
import { countValues, findRowStarts, type Layer, type Levels, sliceLevels } from './levels.js';

/**
 * Cuts decoded chunks down to `rows`, which count from the first of the `rowCount` rows that start in them.
 * Gives `undefined` if the levels do not agree with the rest.
 */
export function trimRun(
  { values, repetition, definition }: DecodedRun,
  layers: readonly Layer[],
  rows: Range,
  rowCount: number,
): { levels: Levels; values: DecodedRun['values'] } | undefined {
  const all = { layers, count: (repetition ?? definition ?? values).length, repetition, definition };
  if (repetition === undefined) {
    if (all.count !== values.length || countValues(all, 0, all.count) !== values.length) return undefined;
    return { levels: sliceLevels(all, rows), values: sliceValues(values, rows) };
  }
  const rowStarts = findRowStarts(all);
  if (rowStarts.length !== rowCount + 1) return undefined;
  const entries = { start: rowStarts[rows.start], end: rowStarts[rows.end] };
  const start = countValues(all, 0, entries.start);
  const end = start + countValues(all, entries.start, entries.end);
  if (end + countValues(all, entries.end, all.count) !== values.length) return undefined;
  return { levels: sliceLevels(all, entries), values: sliceValues(values, { start, end }) };
}

function sliceValues(values: FixedValues | VariableValues, { start, end }: Range): FixedValues | VariableValues {
  if (end - start === values.length) return values;
  if (values.kind === 'fixed') {
    const size = values.bits / 8;
    return fixedValues(end - start, values.bits, values.bytes.subarray(start * size, end * size));
  }
  const offsets = values.offsets.subarray(start, end + 1);
  const bytes = values.bytes.subarray(offsets[0], offsets[end - start]);
  for (let at = 0, base = offsets[0]; base > 0 && at < offsets.length; at++) offsets[at] -= base;
  return variableValues(offsets, bytes);
}
