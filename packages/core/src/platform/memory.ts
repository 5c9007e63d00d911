import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';

/** The bytes that this process may use: the machine's, or its container's limit. */
export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);
}

/** Less than this cannot be what fills a heap, and asking costs more than a small read. */
const NEGLIGIBLE_BYTES = 16 << 20;

/** Part of the heap's limit that lasting objects cannot use. */
const YOUNG_GENERATION_BYTES = 48 << 20;

/** Whether work that holds about `held` bytes of objects would end the process by making `more`. */
export function wouldOverflowHeap(held: number, more: number): boolean {
  if (held < NEGLIGIBLE_BYTES) return false;
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  // What is used includes garbage, so the work's own share must be large too.
  return held > limit / 4 && used + more > 0.8 * limit - YOUNG_GENERATION_BYTES;
}

export function whenCollected<Held>(
  callback: (held: Held) => void,
): Pick<FinalizationRegistry<Held>, 'register' | 'unregister'> {
  return new FinalizationRegistry(callback);
}
