import { type ColumnBatch, sliceBatch, splitBatch } from '@pennon/core/internal/arrow';

/** Views of a batch, each a short step's work. */
export function* partsOf(batch: ColumnBatch, mostBytes: number, mostRows: number): Generator<ColumnBatch> {
  for (let start = 0; start < batch.length; start += mostRows)
    yield* splitBatch(sliceBatch(batch, start, Math.min(batch.length, start + mostRows)), mostBytes);
}
