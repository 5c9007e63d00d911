import type { Limiter } from '../../exec/limiter.js';
import type { Range } from '../object-store.js';
import { allocateRange, type Coalescing, checkWithin, planReads, splitRange, viewRanges } from '../ranges.js';

interface RemoteObject {
  readonly uri: string;
  /** Ranges no further apart than this share a request. Default: 256 KiB. */
  readonly largestGap?: number;
  /** Throws `ObjectNotFound`. */
  size(): Promise<number>;
  /** Fills `target` with the range, or throws. */
  fill(range: Range, target: Uint8Array): Promise<void>;
}

const PIECE_BYTES = 16 << 20;
/** A request costs about as much time as half a megabyte of transfer; a smaller gap wastes less memory. */
const COALESCING: Coalescing = { maxGap: 256 << 10, maxBytes: PIECE_BYTES };
/** A damaged file can name any range, so a longer one is checked against the object before memory is set aside. */
const UNCHECKED_BYTES = 128 << 20;

/** Merges nearby ranges, cuts long ones, and reads the pieces side by side. */
export async function readRanges(
  object: RemoteObject,
  ranges: readonly Range[],
  reads: Limiter,
): Promise<Uint8Array[]> {
  const plan = planReads(ranges, { ...COALESCING, maxGap: object.largestGap ?? COALESCING.maxGap });
  const total = plan.spans.reduce((sum, span) => sum + span.end - span.start, 0);
  if (total > UNCHECKED_BYTES) checkWithin(ranges, await object.size(), object.uri);
  const buffers = plan.spans.map(allocateRange);
  let failed = false;
  const fill = async (piece: Range, target: Uint8Array): Promise<void> => {
    try {
      if (!failed) await object.fill(piece, target);
    } catch (error) {
      failed = true;
      throw error;
    }
  };
  const pieces = plan.spans.flatMap((span, index) =>
    splitRange(span, PIECE_BYTES).map((piece) =>
      reads.run(() => fill(piece, buffers[index].subarray(piece.start - span.start, piece.end - span.start))),
    ),
  );
  await Promise.all(pieces);
  return viewRanges(ranges, plan, buffers);
}
