// Computes an expression's column.
import type { Data } from 'apache-arrow';
import { concatData } from '../../arrow/concat.js';
import { byteSizeOf } from '../../arrow/data.js';
import { sliceData } from '../../arrow/slice.js';
import { splitBatch } from '../../arrow/split.js';
import { takeData } from '../../arrow/take.js';
import { pastMemoryLimit } from '../../exec/memory.js';
import type { Bound } from '../bound.js';
import { errorAt } from '../syntax/source.js';
import { Failure, type Value } from '../values/value.js';
import { deferredAmong } from '../vectorised/load.js';
import { canUnload, unload } from '../vectorised/unload.js';
import { sizeOfValue } from '../weight.js';
import { evaluatorOf } from './evaluate.js';
import { programOf } from './program.js';
import type { Scope } from './scope.js';
import { firstRows } from './selection.js';
import { Windows } from './windows.js';
import { toData } from './write.js';

export interface ResultLimits {
  readonly mostBytes: number;
  /** The catalog's. A row that alone is larger is refused before it is stored. */
  readonly memoryLimit: number;
}

export const NO_LIMITS: ResultLimits = { mostBytes: Number.POSITIVE_INFINITY, memoryLimit: Number.POSITIVE_INFINITY };
const LONGEST_ROW = 1 << 28;

/** Gives the first `length` rows, or about as many as `mostBytes` holds and one at least. */
export type Computer = (scope: Scope, length: number, limits: ResultLimits) => Data;

export function computerOf(sql: string, tree: Bound): Computer {
  const { type } = tree;
  const program = canUnload(type) ? programOf(tree) : undefined;
  const byValue = (scope: Scope, rows: Uint32Array, limits: ResultLimits): Data =>
    toData(type, valuesOf(sql, tree, scope, rows, limits));
  if (program === undefined) return (scope, length, limits) => byValue(scope, firstRows(length), limits);
  const windows = new Windows(program);

  /** The first of `rows`, and at least one. */
  const partOf = (scope: Scope, rows: Uint32Array, limits: ResultLimits): Data => {
    const found = windows.next(scope, rows, (frame, slots) => ({
      data: unload(frame, type, slots),
      deferred: deferredAmong(frame, slots).slice(),
    }));
    if (found === undefined) return byValue(scope, rows.subarray(0, 1), limits);
    const { data, deferred } = found;
    if (byteSizeOf(data) > limits.memoryLimit) return byValue(scope, rows.subarray(0, data.length), limits);
    const own = deferred.map((at) => rows[at]);
    const whole = own.length === 0 ? data : patched(data, deferred, byValue(scope, own, limits));
    if (byteSizeOf(whole) <= limits.mostBytes) return whole;
    const [fitting] = splitBatch({ length: whole.length, columns: [whole] }, limits.mostBytes);
    return sliceData(whole, 0, Math.min(fitting.length + 1, whole.length));
  };

  return (scope, length, { mostBytes, memoryLimit }) => {
    const [rows, parts] = [firstRows(length), [] as Data[]];
    for (let done = 0, left = mostBytes; done < length && left >= 0; ) {
      const part = partOf(scope, rows.subarray(done), { mostBytes: left, memoryLimit });
      parts.push(part);
      done += part.length;
      left -= byteSizeOf(part);
    }
    return parts.length === 0 ? toData(type, []) : concatData(type, parts);
  };
}

/** Puts `values` at `places`. It ends before the first place that has none. */
function patched(data: Data, places: Uint32Array, values: Data): Data {
  const order = firstRows(places[values.length] ?? data.length).slice();
  for (let at = 0; at < values.length; at++) order[places[at]] = data.length + at;
  return takeData(concatData(data.type, [data, values]), order);
}

/** By the per-value definitions. Stops after the row that takes the result past `mostBytes`. */
export function valuesOf(sql: string, tree: Bound, scope: Scope, rows: Uint32Array, limits: ResultLimits): Value[] {
  const evaluate = evaluatorOf(tree, scope);
  const values: Value[] = [];
  for (let bytes = 0; values.length < rows.length && bytes <= limits.mostBytes; ) {
    const outcome = evaluate(rows[values.length]);
    if (outcome instanceof Failure) throw errorAt(sql, outcome.at ?? 0, outcome.message);
    const size = sizeOfValue(outcome);
    if (size > limits.memoryLimit) throw pastMemoryLimit("One row of an expression's result", size, limits.memoryLimit);
    if (size > LONGEST_ROW) throw errorAt(sql, 0, 'One row of the result is over 256 MiB', 'ResourceExhausted');
    bytes += size;
    values.push(outcome);
  }
  return values;
}
