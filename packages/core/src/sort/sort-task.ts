import type { Task } from '../exec/executor.js';
import { Workspace } from '../wasm/workspace.js';
import { ORDERS, type Order, type Rows, sizeOf } from './rows.js';

/** The kernel numbers rows in 16 bits. So many sort within the processor's cache, and in a few milliseconds where there are no workers. */
export const MOST_ROWS_IN_TASK: number = 1 << 16;

/** Sorts what `joinRows` gave, stably and in place. */
export const sortTask: Task<{ readonly rows: Rows; readonly order: Order }, Rows> = {
  name: 'sort',
  run({ rows, order }) {
    const { length, bytes, width, offsets, ids } = rows;
    const scratchBytes = Workspace.open(0).kernels.sortScratchBytes(length);
    const space = Workspace.open(2 * sizeOf(rows) + scratchBytes);
    const arrays = [bytes, offsets, ids].map((each) => each && new Uint8Array(each.buffer));
    const [bytesAt, offsetsAt, idsAt] = arrays.map((each) => (each ? space.copyIn(each) : 0));
    const out = arrays.map((each) => space.allocate(each?.length ?? 0));
    const [scratch, kind] = [space.allocate(scratchBytes), ORDERS.indexOf(order)];
    if (space.kernels.sortRows(bytesAt, offsetsAt, width, idsAt, length, kind, scratch, out[0], out[1], out[2]))
      for (const [at, each] of arrays.entries()) each?.set(space.view(out[at], each.length));
    return rows;
  },
  buffersOf: buffersOfRows,
};

export function buffersOfRows({ bytes, offsets, ids }: Rows): ArrayBuffer[] {
  return [bytes, offsets, ids].flatMap((each) => (each ? [each.buffer as ArrayBuffer] : []));
}
