// What Pennon remembers of the record batches that it has made.
import type { LeftOut } from './data.js';

const OWN_BUFFERS = Symbol('pennon.ownBuffers');
const leftOutByBatch = new WeakMap<object, LeftOut>();

export function markAsOwn<Batch extends object>(batch: Batch, leftOut: LeftOut | undefined): Batch {
  if (leftOut) leftOutByBatch.set(batch, leftOut);
  return Object.defineProperty(batch, OWN_BUFFERS, { value: true });
}

/** Whether `toRecordBatch` made it, so that its buffers will not be reused. */
export function hasOwnBuffers(batch: object): boolean {
  return OWN_BUFFERS in batch;
}

/** Arrow cannot tell a missing value from a null, but a batch that `toRecordBatch` made remembers. */
export function leftOutOf(batch: object): LeftOut | undefined {
  return leftOutByBatch.get(batch);
}
