// Buffers that leave and enter a thread's books by way of message ports, which is the only way that Node 20 has.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { allocateUnzeroed } from './bytes.js';

/** With a large heap, the collector takes a step of marking for each buffer that it learns of. */
const MOST_MS = 10;

let closedPort: MessagePort | undefined;

/** Frees them now, and leaves them empty. A closed port takes what is transferred through it, and drops it. */
export function freeBuffers(buffers: readonly ArrayBuffer[]): void {
  if (buffers.length === 0) return;
  if (closedPort === undefined) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, [...buffers]);
}

/** Up to `count` untouched buffers, which the collector learns of all at once: each waits in a port until the last is made. */
export function allocateAtOnce(count: number, size: number): ArrayBuffer[] {
  const { port1, port2 } = new MessageChannel();
  try {
    for (let made = 0; made < count; made++) {
      const buffer = allocateUnzeroed(size);
      port1.postMessage(buffer, [buffer]);
    }
    const buffers: ArrayBuffer[] = [];
    const deadline = performance.now() + MOST_MS;
    while (buffers.length < count && performance.now() < deadline) buffers.push(receiveMessageOnPort(port2)?.message);
    return buffers;
  } catch {
    // Address space is short.
    return [];
  } finally {
    port1.close();
  }
}
