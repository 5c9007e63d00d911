import { shiftOffsets } from '../../arrow/shift-offsets.js';
import type { Range } from '../../store/object-store.js';
import {
  allocate,
  allocateOffsets,
  copyBytes,
  type FixedValues,
  fixedValues,
  type VariableValues,
  variableValues,
} from '../encodings/values.js';
import { totalLength } from '../page-rows.js';
import type { DecodedRun } from './chunk-runs.js';
import { countValues, findRowStarts, joinLevels, type Layer, type Levels } from './levels.js';

type Scalars = DecodedRun['values'];

/**
 * Cuts decoded chunks down to `rows`, which count from the first of the `rowCount` rows that start in them.
 * Gives `undefined` if the levels do not agree with the rest.
 */
export function trimRun(
  { values, repetition, definition }: DecodedRun,
  layers: readonly Layer[],
  rows: readonly Range[],
  rowCount: number,
): { levels: Levels; values: Scalars } | undefined {
  const all = { layers, count: (repetition ?? definition ?? values).length, repetition, definition };
  if (countValues(all, 0, all.count) !== values.length) return undefined;
  if (repetition === undefined) {
    return all.count === values.length
      ? { levels: pickLevels(all, rows), values: pickValues(values, rows) }
      : undefined;
  }
  const rowStarts = findRowStarts(all);
  if (rowStarts.length !== rowCount + 1) return undefined;
  const entries = rows.map(({ start, end }) => ({ start: rowStarts[start], end: rowStarts[end] }));
  const places = all.count === values.length ? entries : valuesIn(all, entries);
  return { levels: pickLevels(all, entries), values: pickValues(values, places) };
}

function valuesIn(levels: Levels, entries: readonly Range[]): Range[] {
  let [entry, value] = [0, 0];
  return entries.map(({ start, end }) => {
    const first = value + countValues(levels, entry, start);
    value = first + countValues(levels, start, end);
    entry = end;
    return { start: first, end: value };
  });
}

function pickLevels(levels: Levels, entries: readonly Range[]): Levels {
  if (!levels.repetition && !levels.definition) return { ...levels, count: totalLength(entries) };
  return joinLevels(
    levels.layers,
    entries.map(({ start, end }) => ({ levels, start, end })),
  );
}

function pickValues(values: Scalars, ranges: readonly Range[]): Scalars {
  if (ranges.length === 1) return sliceValues(values, ranges[0]);
  return values.kind === 'fixed' ? pickFixed(values, ranges) : pickVariable(values, ranges);
}

function pickFixed({ bits, bytes }: FixedValues, ranges: readonly Range[]): FixedValues {
  const [length, size] = [totalLength(ranges), bits / 8];
  const picked = allocate(length * size);
  let at = 0;
  for (const { start, end } of ranges) {
    copyBytes(bytes, start * size, end * size, picked, at);
    at += (end - start) * size;
  }
  return fixedValues(length, bits, picked);
}

function pickVariable({ offsets, bytes }: VariableValues, ranges: readonly Range[]): VariableValues {
  const ends = allocateOffsets(totalLength(ranges));
  const picked = allocate(ranges.reduce((size, { start, end }) => size + offsets[end] - offsets[start], 0));
  let count = 0;
  for (const { start, end } of ranges) {
    const shift = ends[count] - offsets[start];
    copyBytes(bytes, offsets[start], offsets[end], picked, ends[count]);
    for (let at = start; at < end; at++) ends[++count] = offsets[at + 1] + shift;
  }
  return variableValues(ends, picked);
}

function sliceValues(values: Scalars, { start, end }: Range): Scalars {
  if (end - start === values.length) return values;
  if (values.kind === 'fixed') {
    const size = values.bits / 8;
    return fixedValues(end - start, values.bits, values.bytes.subarray(start * size, end * size));
  }
  const offsets = values.offsets.subarray(start, end + 1);
  const [first, last] = [offsets[0], offsets[end - start]];
  if (first === 0) return variableValues(offsets, values.bytes.subarray(0, last));
  const shifted = allocateOffsets(end - start);
  shiftOffsets(offsets, -first, shifted);
  return variableValues(shifted, values.bytes.subarray(first, last));
}
