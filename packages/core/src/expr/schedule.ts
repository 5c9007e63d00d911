// Chooses where an expression runs. Little work is done at once, and more in steps. A worker gets what no step would be
// short enough for, since it can be ended in the middle of a row, and what is long enough to repay copying its rows.
import type { Data } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import { onFirstUse } from '../exec/on-first-use.js';
import type { Compiled, Expression, Predicate } from './compile.js';
import { evaluateInSteps, rowNanosOf, STEP_NANOS, selectInSteps } from './in-steps.js';
import type { ExpressionCall } from './on-worker.js';

const LONG_NANOS = 50 * STEP_NANOS;
const loadOnWorker = onFirstUse(() => import('./on-worker.js'));

export type { ExpressionCall };

/** What `predicate.select` gives. */
export async function selectRows(
  call: ExpressionCall,
  predicate: Predicate,
  batch: ColumnBatch,
  candidates?: Uint32Array,
): Promise<Uint32Array> {
  const rows = candidates?.length ?? batch.length;
  if (rows === 0) return new Uint32Array(0);
  const rowNanos = rowNanosHere(predicate, batch, rows);
  if (rowNanos === undefined) return (await loadOnWorker()).selectOnWorker(call, predicate, batch, candidates);
  const yielder = call.work.yielder(call.signal);
  await yielder.step();
  if (rowNanos * rows <= STEP_NANOS) return predicate.select(batch, candidates);
  return selectInSteps(predicate, batch, candidates, { rowNanos, yielder });
}

/** The values of the first rows of `batch`: of one at least, and of all if they take no more than `mostBytes`. */
export async function evaluateRows(
  call: ExpressionCall,
  expression: Expression,
  batch: ColumnBatch,
  mostBytes: number,
): Promise<Data> {
  if (expression.isBareColumn) return expression.evaluate(batch);
  const limits = { mostBytes, memoryLimit: call.work.memory.limit };
  const rowNanos = rowNanosHere(expression, batch, batch.length);
  if (rowNanos === undefined) return (await loadOnWorker()).evaluateOnWorker(call, expression, batch, limits);
  return evaluateInSteps(expression, batch, limits, { rowNanos, yielder: call.work.yielder(call.signal) });
}

/** `undefined` where the rows are for a worker. */
function rowNanosHere(compiled: Compiled, batch: ColumnBatch, rows: number): number | undefined {
  if (compiled.isLarge) return undefined;
  const rowNanos = rowNanosOf(compiled, batch);
  return rowNanos <= STEP_NANOS && rowNanos * rows <= LONG_NANOS ? rowNanos : undefined;
}
