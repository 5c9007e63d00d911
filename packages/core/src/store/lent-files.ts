import { readDescriptor } from '../platform/descriptors.js';
import type { LentFile, Range } from './object-store.js';
import { allocateRange, type Coalescing, checkRanges, checkWithin, planReads, viewRanges } from './ranges.js';
import { rangePastEnd } from './store-errors.js';

const COALESCING: Coalescing = { maxGap: 8192, maxBytes: 16 << 20 };

/** As `ObjectStore.getRanges`, on the thread that was lent the file. It holds that thread until it is done. */
export function readLentRanges(
  { descriptor, size }: Omit<LentFile, 'release'>,
  uri: string,
  ranges: readonly Range[],
): Uint8Array[] {
  checkRanges(ranges, () => uri);
  checkWithin(ranges, size, uri);
  const plan = planReads(ranges, COALESCING);
  const buffers = plan.spans.map(allocateRange);
  for (const [at, span] of plan.spans.entries())
    if (!readDescriptor(descriptor, buffers[at], span.start, uri)) throw rangePastEnd(uri, span);
  return viewRanges(ranges, plan, buffers);
}
