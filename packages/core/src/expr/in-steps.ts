// Runs a compiled expression on this thread, a few rows at a time.

import type { Data } from 'apache-arrow';
import { concatData } from '../arrow/concat.js';
import { byteSizeOf, type ColumnBatch } from '../arrow/data.js';
import { longestRowOf } from '../arrow/longest.js';
import { release } from '../arrow/release.js';
import { shiftOffsets } from '../arrow/shift-offsets.js';
import { sliceBatch } from '../arrow/slice.js';
import type { Yielder } from '../exec/yielding.js';
import { allocateUnzeroed } from '../platform/bytes.js';
import type { Compiled, Expression, Predicate, ResultLimits } from './compile.js';
import { isKind } from './values/types.js';
import { weigh } from './weight.js';

/** By the bounds of `weigh`, which most rows stay far below. */
export const STEP_NANOS = 8_000_000;
const STORING_NANOS = 100;
/** A step that took less makes the next one longer. */
const SHORT_STEP_MS = 4;
/** The bounds allow for the per-value definitions, and a kernel is about this many times as fast. */
const KERNEL_SPEED_UP = 16;

/** The most that one row of `batch` can take. */
export function rowNanosOf({ tree, inputs }: Compiled, batch: ColumnBatch): number {
  const widths: number[] = [];
  const widthOf = (at: number): number => {
    widths[at] ??= longestRowOf(batch.columns[at]);
    return widths[at];
  };
  const { nanos, bytes } = weigh(tree, ({ field }) => widthOf(inputs.indexOf(field)));
  return isKind(tree.type, 'boolean') ? nanos + 1 : nanos + bytes + STORING_NANOS;
}

/** For steps that adapt: a guess at what a row of `batch` takes, which costs no pass over it. */
export function likelyRowNanosOf({ tree, inputs }: Compiled, batch: ColumnBatch): number {
  const meanWidthOf = (at: number): number => byteSizeOf(batch.columns[at]) / Math.max(batch.length, 1);
  return 1 + weigh(tree, ({ field }) => meanWidthOf(inputs.indexOf(field))).nanos / KERNEL_SPEED_UP;
}

interface Stepping {
  readonly rowNanos: number;
  readonly yielder: Yielder;
  /** Whether steps go by the time that they take. That is quicker where the bound is far too high, and gives no promise. */
  readonly adapts?: boolean;
}

/** Calls `step` for one run of `count` items after another, until it gives false. */
async function eachStep(
  count: number,
  { rowNanos, yielder, adapts }: Stepping,
  step: (start: number, end: number) => boolean,
): Promise<void> {
  let size = Math.floor(STEP_NANOS / rowNanos) || 1;
  for (let start = 0; start < count; ) {
    if (start > 0) await yielder.step();
    const [end, began] = [Math.min(count, start + size), performance.now()];
    if (!step(start, end)) return;
    if (adapts) size = performance.now() - began < SHORT_STEP_MS ? size * 2 : Math.ceil(size * 0.75);
    start = end;
  }
}

export async function selectInSteps(
  predicate: Predicate,
  batch: ColumnBatch,
  candidates: Uint32Array | undefined,
  stepping: Stepping,
): Promise<Uint32Array> {
  const count = candidates?.length ?? batch.length;
  if (count * stepping.rowNanos <= STEP_NANOS) return predicate.select(batch, candidates);
  const passed = new Uint32Array(allocateUnzeroed(4 * count));
  let length = 0;
  await eachStep(count, stepping, (start, end) => {
    const [first, last] = candidates ? [candidates[start], candidates[end - 1]] : [start, end - 1];
    const own = candidates && shifted(candidates.subarray(start, end), -first, new Uint32Array(end - start));
    const some = predicate.select(sliceBatch(batch, first, last + 1), own);
    length += shifted(some, first, passed.subarray(length, length + some.length)).length;
    return true;
  });
  if (2 * length >= count) return passed.subarray(0, length);
  const few = passed.slice(0, length);
  release(passed);
  return few;
}

/** Writes ascending `rows` to `target`, with `by` added. */
function shifted(rows: Uint32Array, by: number, target: Uint32Array): Uint32Array {
  if (rows.length === 0) return target;
  const signed = ({ buffer, byteOffset, length }: Uint32Array): Int32Array =>
    new Int32Array(buffer, byteOffset, length);
  target[0] = rows[0] + by;
  shiftOffsets(signed(rows), by, signed(target));
  return target;
}

/** Like `Expression.evaluate`, it may give only the first rows. */
export async function evaluateInSteps(
  expression: Expression,
  batch: ColumnBatch,
  limits: ResultLimits,
  stepping: Stepping,
): Promise<Data> {
  const parts: Data[] = [];
  let { mostBytes } = limits;
  await eachStep(batch.length, stepping, (start, end) => {
    const part = expression.evaluate(sliceBatch(batch, start, end), { ...limits, mostBytes });
    parts.push(part);
    mostBytes -= byteSizeOf(part);
    return part.length === end - start && mostBytes >= 0;
  });
  return parts.length === 1 ? parts[0] : concatData(expression.type, parts);
}
