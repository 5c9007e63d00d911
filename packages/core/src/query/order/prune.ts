import type { Data } from 'apache-arrow';
import { concatBatches, concatData } from '../../arrow/concat.js';
import { batchByteSize, type ColumnBatch } from '../../arrow/data.js';
import { takeBatch } from '../../arrow/take.js';
import type { Yielder } from '../../exec/yielding.js';
import type { ExpressionCall } from '../../expr/schedule.js';
import { hasDigits } from './digits.js';
import { FirstRows } from './first-rows.js';
import { type Direction, KEY_BYTES, keyBytesInSteps } from './key-bytes.js';

const ASCENDING: Direction = { descending: false, nullsFirst: false };
const MOST_PRUNED_ROWS = 1 << 17;
const FAIR_ROWS = 1 << 15;
const MOST_BYTES = 16 << 20;
const MOST_PARTS = 256;

/**
 * Leaves out rows that cannot be among the first `count`, and joins small batches. Each batch starts with its keys. The
 * rest keep their order, and unless they are many or wide, they are the first `count` exactly.
 */
export async function* prune(
  { work, signal }: ExpressionCall,
  batches: AsyncIterable<ColumnBatch>,
  directions: readonly Direction[],
  count: number,
): AsyncGenerator<ColumnBatch> {
  const yielder = work.yielder(signal);
  const prunes = count <= MOST_PRUNED_ROWS;
  const mostRows = prunes ? Math.max(FAIR_ROWS, 2 * count) : FAIR_ROWS;
  const mostBytes = Math.min(MOST_BYTES, work.memory.limit / 32);
  let first: FirstRows | undefined;
  const firstOf = async (batch: ColumnBatch): Promise<ColumnBatch> => {
    if (!prunes || batch.length <= count) return batch;
    first ??= new FirstRows(
      directions.map((direction, at) => (hasDigits(batch.columns[at].type) ? direction : ASCENDING)),
      yielder,
    );
    const keys: Data[] = [];
    for (const [at, direction] of directions.entries())
      keys.push(await withDigits(batch.columns[at], direction, yielder));
    return takeBatch(batch, await first.of(keys, count));
  };
  const hold = work.memory.hold('Ordering the rows');
  let [held, rows] = [[] as ColumnBatch[], 0];
  const keep = (batch: ColumnBatch): void => {
    hold.grow(batchByteSize(batch));
    held.push(batch);
    rows += batch.length;
  };
  const join = (): Promise<ColumnBatch> => {
    const joined = concatBatches(held[0].columns, held);
    [held, rows] = [[], 0];
    hold.release();
    return firstOf(joined);
  };
  try {
    for await (const batch of batches) {
      keep(await firstOf(batch));
      if (rows < mostRows && hold.bytes < mostBytes && held.length < MOST_PARTS) continue;
      const joined = await join();
      if (joined.length < mostRows && batchByteSize(joined) < mostBytes / 2) keep(joined);
      else yield joined;
    }
    if (rows > 0) yield await join();
  } finally {
    hold.release();
  }
}

async function withDigits(data: Data, direction: Direction, yielder: Yielder): Promise<Data> {
  if (hasDigits(data.type)) return data;
  const parts: Data[] = [];
  for await (const part of keyBytesInSteps([data], [direction], yielder)) parts.push(part);
  return concatData(KEY_BYTES, parts);
}
