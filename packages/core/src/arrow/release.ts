import { freeBuffers } from '../platform/bytes.js';

const SMALLEST_BYTES = 1 << 17;
/** A read may start a few bytes into its buffer, to keep its alignment. */
const SLACK_BYTES = 8;

/**
 * Frees large arrays that nothing will use again, those that have their buffers to themselves. Left to the collector,
 * every 64 MB of them would cost a full collection, and each next one fresh pages from the operating system.
 */
export function release(...arrays: ArrayBufferView[]): void {
  const whole = arrays.filter(
    ({ buffer, byteLength }) => byteLength >= SMALLEST_BYTES && buffer.byteLength - byteLength <= SLACK_BYTES,
  );
  const buffers = [...new Set(whole.map(({ buffer }) => buffer))].filter((buffer) => buffer instanceof ArrayBuffer);
  freeBuffers(buffers);
}

/** Frees `spent`, but for the arrays that share a buffer with one of `kept`. */
export function releaseAllBut(spent: readonly ArrayBufferView[], kept: readonly ArrayBufferView[]): void {
  const inUse = new Set(kept.map(({ buffer }) => buffer));
  release(...spent.filter(({ buffer, byteLength }) => byteLength >= SMALLEST_BYTES && !inUse.has(buffer)));
}
