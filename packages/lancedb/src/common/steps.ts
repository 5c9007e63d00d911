import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 8;
const ITEMS_BETWEEN_LOOKS = 256;

/** Visits the numbers below `count`, and lets other work run every few milliseconds. */
export async function inSteps(count: number, visit: (index: number) => void): Promise<void> {
  let since = count > ITEMS_BETWEEN_LOOKS ? performance.now() : 0;
  for (let index = 0; index < count; ) {
    visit(index++);
    if (index % ITEMS_BETWEEN_LOOKS !== 0 || index === count || performance.now() - since < SLICE_MS) continue;
    await setImmediate();
    since = performance.now();
  }
}
