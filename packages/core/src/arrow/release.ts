import { MessageChannel } from 'node:worker_threads';

const SMALLEST_BYTES = 1 << 20;
/** A read may start a few bytes into its buffer, to keep its alignment. */
const SLACK_BYTES = 8;

/**
 * Frees a large array that nothing will use again, if it has its buffer to itself. Left to the collector, every 64 MB
 * of them would cost a full collection, and each next one fresh pages from the operating system.
 */
export function release({ buffer, byteLength }: ArrayBufferView): void {
  if (byteLength < SMALLEST_BYTES || buffer.byteLength - byteLength > SLACK_BYTES) return;
  if (!(buffer instanceof ArrayBuffer)) return;
  // A closed port takes what is transferred through it, and drops it.
  const { port1 } = new MessageChannel();
  port1.close();
  port1.postMessage(undefined, [buffer]);
}
