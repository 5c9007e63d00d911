import { sideSpace } from '../wasm/side-space.js';
import { WINDOW_BYTES } from '../wasm/workspace.js';

/** Offsets that read as plain numbers, so that loops need no BigInt. Doubles are used only past 32 bits. */
export type Offsets = Int32Array | Float64Array;

/** Below this, a loop beats copying to a kernel and back. */
const FEWEST_FOR_KERNEL = 1024;
const WINDOW = WINDOW_BYTES / 4;

/**
 * Writes all but the first of `offsets` to `target`, from `at` on, with `shift` added. With no target it only checks.
 * False if they go backwards, and then what was written is of no use.
 */
export function shiftOffsets(offsets: Offsets, shift: number, target?: Offsets, at = 1): boolean {
  const count = offsets.length - 1;
  if (count < FEWEST_FOR_KERNEL || !(offsets instanceof Int32Array) || target instanceof Float64Array) {
    for (let from = 1; from <= count; from++) {
      if (offsets[from] < offsets[from - 1]) return false;
      if (target !== undefined) target[at + from - 1] = offsets[from] + shift;
    }
    return true;
  }
  const { space, input, output } = sideSpace();
  for (let done = 0; done < count; done += WINDOW) {
    const length = Math.min(WINDOW, count - done);
    input.set(new Uint8Array(offsets.buffer, offsets.byteOffset + 4 * done, 4 * (length + 1)));
    if (!space.kernels.shiftOffsets(input.byteOffset, length, shift, output.byteOffset)) return false;
    target?.set(output.subarray(0, length), at + done);
  }
  return true;
}
