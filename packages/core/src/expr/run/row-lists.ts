// Passes over ascending lists of rows. Long and dense ones go to WebAssembly, which is several times as fast at them.
import { bytesOf } from '../../arrow/data.js';
import { Workspace } from '../../wasm/workspace.js';

const FEWEST_ROWS = 256;
/** Past this, the bitmap of their span would be larger than the rows. */
const MOST_SPAN_PER_ROW = 32;

/** Keeps the rows whose bit is set, or with `flip` 1 clear. `out` may be `rows`. */
export function selectBits(bits: Uint8Array, flip: number, rows: Uint32Array, out: Uint32Array): number {
  if (isDense(rows))
    return keepByBits(rows, flip, out, (space, at, firstRow, size) =>
      space.bytes.set(bits.subarray(firstRow / 8, firstRow / 8 + size), at),
    );
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    out[count] = row;
    count += ((bits[row >>> 3] >>> (row & 7)) & 1) ^ flip;
  }
  return count;
}

/** Keeps the rows that are not among `removed`, which is a subset of them. */
export function selectOthers(removed: Uint32Array, rows: Uint32Array, out: Uint32Array): number {
  if (isDense(rows)) {
    return keepByBits(rows, 1, out, (space, at, firstRow, size) => {
      space.bytes.fill(0, at, at + size);
      space.kernels.markRows(space.copyIn(bytesOf(removed)), removed.length, at, firstRow);
    });
  }
  let count = 0;
  for (let i = 0, next = 0; i < rows.length; i++) {
    if (next < removed.length && rows[i] === removed[next]) next++;
    else out[count++] = rows[i];
  }
  return count;
}

function isDense(rows: Uint32Array): boolean {
  return rows.length >= FEWEST_ROWS && rows[rows.length - 1] - rows[0] < rows.length * MOST_SPAN_PER_ROW;
}

/** `putBits` writes `size` bytes of bits at `at`, and has room for another list of rows. */
function keepByBits(
  rows: Uint32Array,
  flip: number,
  out: Uint32Array,
  putBits: (space: Workspace, at: number, firstRow: number, size: number) => void,
): number {
  const firstRow = rows[0] - (rows[0] % 8);
  const size = Math.ceil((rows[rows.length - 1] + 1 - firstRow) / 8);
  const space = Workspace.open(size + 2 * rows.byteLength);
  const [bitsAt, rowsAt] = [space.allocate(size), space.copyIn(bytesOf(rows))];
  putBits(space, bitsAt, firstRow, size);
  const count = space.kernels.keepByBits(rowsAt, rows.length, bitsAt, firstRow, flip);
  bytesOf(out).set(space.view(rowsAt, 4 * count));
  return count;
}
