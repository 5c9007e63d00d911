import { WINDOW_BYTES, Workspace } from '../wasm/workspace.js';

/** Offsets that read as plain numbers, so that loops need no BigInt. Doubles are used only past 32 bits. */
export type Offsets = Int32Array | Float64Array;

/** Below this, a loop beats copying to a kernel and back. */
const FEWEST_FOR_KERNEL = 1024;
const WINDOW = WINDOW_BYTES / 4;

/** A workspace of its own, since callers may be in the middle of using the shared one. */
let kept: { readonly space: Workspace; readonly input: Int32Array; readonly output: Int32Array } | undefined;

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
  kept ??= openSpace();
  const { space, input, output } = kept;
  for (let done = 0; done < count; done += WINDOW) {
    const length = Math.min(WINDOW, count - done);
    input.set(offsets.subarray(done, done + length + 1));
    if (!space.kernels.shiftOffsets(input.byteOffset, length, shift, output.byteOffset)) return false;
    target?.set(output.subarray(0, length), at + done);
  }
  return true;
}

function openSpace(): NonNullable<typeof kept> {
  const space = Workspace.own(2 * WINDOW_BYTES);
  const region = (): Int32Array => new Int32Array(space.bytes.buffer, space.allocate(WINDOW_BYTES + 4), WINDOW + 1);
  return { space, input: region(), output: region() };
}
