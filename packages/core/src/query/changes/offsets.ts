import type { Fragment } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { MemoryHold } from '../../exec/memory.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Picked } from './types.js';

/** What the work on one commit runs with. */
export interface DiffCall {
  readonly files: TableFiles;
  readonly signal: AbortSignal | undefined;
  readonly yielder: Yielder;
  /** Released once the commit's rows have been read. */
  readonly hold: MemoryHold;
}

export async function pick(call: DiffCall, picked: Picked, fragment: Fragment, offsets: Uint32Array): Promise<void> {
  call.hold.grow(offsets.byteLength);
  if (offsets.length > 0) picked.set(fragment, offsets);
  await call.yielder.step();
}

export function offsetsWhere(offsets: Uint32Array, passes: (offset: number, at: number) => boolean): Uint32Array {
  const kept = new Uint32Array(offsets.length);
  let count = 0;
  for (let at = 0; at < offsets.length; at++) if (passes(offsets[at], at)) kept[count++] = offsets[at];
  return kept.slice(0, count);
}

/** Of two ascending lists. */
export function without(offsets: Uint32Array, others: Uint32Array): Uint32Array {
  if (others.length === 0) return offsets;
  let next = 0;
  return offsetsWhere(offsets, (offset) => {
    while (next < others.length && others[next] < offset) next++;
    return others[next] !== offset;
  });
}

export function liveOffsets({ physicalRows }: Fragment, deleted: Uint32Array): Uint32Array {
  const all = new Uint32Array(physicalRows);
  for (let offset = 0; offset < physicalRows; offset++) all[offset] = offset;
  return without(all, deleted);
}
