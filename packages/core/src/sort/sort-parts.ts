import type { Executor } from '../exec/executor.js';
import { compareRows, joinByNullness, type Order, type Rows } from './rows.js';
import { buffersOfRows, sortTask } from './sort-task.js';

const ROWS_SAMPLED = 16;

export interface SortCall {
  readonly order: Order;
  readonly executor: Executor;
  readonly signal: AbortSignal | undefined;
}

/** The parts' rows, sorted stably: the nulls, if there are any, and then the others. */
export async function sortParts(parts: readonly Rows[], { order, executor, signal }: SortCall): Promise<Rows[]> {
  const joined = joinByNullness(parts);
  const rows = joined[joined.length - 1];
  if (rows.areNull || rows.length === 1) return joined;
  return joined.with(-1, await executor.run(sortTask, { rows, order }, { signal, transfer: buffersOfRows(rows) }));
}

/** Whether a few rows from all over the parts ascend. Then most likely all do, which takes less to check than a hop. */
export function seemsSorted(parts: readonly Rows[], order: Order): boolean {
  const sample = parts.flatMap((part) => {
    const count = part.areNull ? 0 : Math.min(part.length, Math.ceil(ROWS_SAMPLED / parts.length));
    return Array.from({ length: count }, (_, at) => [part, Math.floor((at * part.length) / count)] as const);
  });
  return sample.every((row, at) => at === 0 || compareRows(order, ...sample[at - 1], ...row) < 0);
}
