// The passes over levels that a scan of nullable or nested columns spends its time in.
import { bytesOf } from '../../arrow/data.js';
import { sideSpace } from '../../wasm/side-space.js';
import { WINDOW_BYTES } from '../../wasm/workspace.js';

/** Below this, a loop beats copying to a kernel and back. */
const FEWEST_FOR_KERNEL = 256;
const WINDOW = WINDOW_BYTES / 4;

/** How many levels are at most `limit`. With `bitmap`, it also sets their bits there, which must be clear. */
export function countLevelsUpTo(levels: Uint16Array, limit: number, bitmap?: Uint8Array): number {
  let count = 0;
  if (levels.length < FEWEST_FOR_KERNEL) {
    for (let at = 0; at < levels.length; at++) {
      const bit = Number(levels[at] <= limit);
      if (bitmap !== undefined) bitmap[at >>> 3] |= bit << (at & 7);
      count += bit;
    }
    return count;
  }
  const { space, input, output } = sideSpace();
  for (let done = 0; done < levels.length; done += WINDOW) {
    const some = levels.subarray(done, done + WINDOW);
    input.set(bytesOf(some));
    count += space.kernels.markLevelsUpTo(input.byteOffset, some.length, limit, output.byteOffset);
    bitmap?.set(space.view(output.byteOffset, Math.ceil(some.length / 8)), done / 8);
  }
  return count;
}

/** Writes the positions, counted from `first`, of the levels that are above `limit`. Gives how many they are. */
export function findLevelsAbove(levels: Uint16Array, limit: number, positions: Int32Array, first = 0): number {
  let count = 0;
  if (levels.length < FEWEST_FOR_KERNEL) {
    for (let at = 0; at < levels.length; at++) if (levels[at] > limit) positions[count++] = first + at;
    return count;
  }
  const { space, input, output } = sideSpace();
  for (let done = 0; done < levels.length; done += WINDOW) {
    const some = levels.subarray(done, done + WINDOW);
    input.set(bytesOf(some));
    const found = space.kernels.findLevelsAbove(input.byteOffset, some.length, limit, first + done, output.byteOffset);
    positions.set(output.subarray(0, found), count);
    count += found;
  }
  return count;
}
