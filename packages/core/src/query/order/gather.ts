import type { Data } from 'apache-arrow';
import { concatData } from '../../arrow/concat.js';
import type { ColumnBatch } from '../../arrow/data.js';
import { takeData } from '../../arrow/take.js';
import type { Yielder } from '../../exec/yielding.js';

/** Rows from several batches. `ids` has two numbers for each: its row, then its batch. */
export async function gather(
  batches: readonly ColumnBatch[],
  ids: Uint32Array,
  yielder: Yielder,
): Promise<ColumnBatch> {
  const length = ids.length / 2;
  const starts = new Uint32Array(batches.length + 1);
  for (let at = 0; at < length; at++) starts[ids[2 * at + 1] + 1]++;
  for (let batch = 0; batch < batches.length; batch++) starts[batch + 1] += starts[batch];
  const [rows, places, next] = [new Uint32Array(length), new Uint32Array(length), starts.slice()];
  for (let at = 0; at < length; at++) {
    places[at] = next[ids[2 * at + 1]]++;
    rows[places[at]] = ids[2 * at];
  }
  const shares = batches
    .map((batch, at) => ({ batch, rows: rows.subarray(starts[at], starts[at + 1]) }))
    .filter((share) => share.rows.length > 0);
  const columns: Data[] = [];
  for (const [at, { type }] of shares[0].batch.columns.entries()) {
    const parts = shares.map((share) => takeData(share.batch.columns[at], share.rows));
    columns.push(parts.length === 1 ? parts[0] : takeData(concatData(type, parts), places));
    await yielder.step();
  }
  return { length, columns };
}
