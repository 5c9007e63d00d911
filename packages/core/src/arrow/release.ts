import { freeBuffers } from '../platform/buffers.js';

const SMALLEST_BYTES = 1 << 15;
/** A read may start a few bytes into its buffer, to keep its alignment. */
const SLACK_BYTES = 8;

/**
 * Frees large arrays that nothing will use again, those that have their buffers to themselves. Left to the collector,
 * every 64 MB of them would cost a full collection, and each next one fresh pages from the operating system.
 */
export function release(...arrays: ArrayBufferView[]): void {
  if (arrays.every(isShort)) return;
  const whole = arrays.filter((array) => !isShort(array) && array.buffer.byteLength <= array.byteLength + SLACK_BYTES);
  freeBuffers([...new Set(whole.map(({ buffer }) => buffer))].filter((buffer) => buffer instanceof ArrayBuffer));
}

function isShort({ byteLength }: ArrayBufferView): boolean {
  return byteLength < SMALLEST_BYTES;
}

/** For a thread's own temporary arrays, which nothing else can view: frees the buffers of `spent` that `kept` do not use. */
export function releaseAllBut(spent: readonly ArrayBufferView[], kept: readonly ArrayBufferView[]): void {
  if (spent.every(isShort)) return;
  const buffers = new Set(spent.filter((array) => !isShort(array)).map(({ buffer }) => buffer));
  for (const { buffer } of kept) buffers.delete(buffer);
  freeBuffers([...buffers].filter((buffer) => buffer instanceof ArrayBuffer));
}
