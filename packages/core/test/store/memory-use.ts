import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc') as () => void;

export async function collectGarbage() {
  // Buffers are freed a moment after the collection that finds them dead.
  for (let round = 0; round < 3; round++) {
    await nextTurn();
    gc();
  }
}

/** The bytes that are still reachable, on the heap and in buffers. */
export async function retainedBytes() {
  await collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
