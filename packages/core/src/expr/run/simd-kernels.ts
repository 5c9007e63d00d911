import { bytesOf } from '../../arrow/data.js';
import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';

/** Below this, copying into the workspace costs more than SIMD saves. */
const FEWEST_ROWS = 64;

/** Whether ascending rows are many, with no gap. */
export function isLongRun(rows: Uint32Array): boolean {
  return rows.length >= FEWEST_ROWS && rows[rows.length - 1] - rows[0] === rows.length - 1;
}

/** `selectInt32` and `selectInt64` for a long run of rows. `bounds` holds the words of the lowest value, then of the span. */
export function selectInRun(
  words: Int32Array,
  bounds: Int32Array,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  const size = bounds.byteLength / 2;
  const space = Workspace.open(2 * WINDOW_BYTES + bounds.byteLength);
  const [from, to] = [space.allocate(WINDOW_BYTES), space.allocate(WINDOW_BYTES)];
  const boundsAt = space.copyIn(bytesOf(bounds));
  const bytes = bytesOf(words);
  const end = rows[0] + rows.length;
  let count = 0;
  for (let row = rows[0]; row < end; row += WINDOW_BYTES / size) {
    const length = Math.min(WINDOW_BYTES / size, end - row);
    space.bytes.set(bytes.subarray(row * size, (row + length) * size), from);
    const kept = space.kernels.selectInRange(from, length, size, row, boundsAt, flip, to);
    out.set(new Uint32Array(space.bytes.buffer, to, kept), count);
    count += kept;
  }
  return count;
}
