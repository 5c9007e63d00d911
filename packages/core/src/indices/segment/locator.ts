import { readDeletions } from '../../commit/deletions.js';
import type { Snapshot } from '../../commit/snapshot.js';
import { type TableFiles, uriOf } from '../../commit/table-files.js';
import { mapInSteps } from '../../exec/map-in-steps.js';
import { FragmentReader } from '../../read/fragment-reader.js';
import { positionOf } from '../../read/positions.js';
import type { RowMoves } from './row-moves.js';
import type { SegmentFiles } from './segment-files.js';

/** The part of an index that one set of files holds. */
export interface Segment<Content = unknown> {
  readonly files: SegmentFiles;
  readonly content: Content;
  /** What it answers for, as indices into the snapshot's fragments. No other segment of the index has them. */
  readonly fragments: readonly number[];
  locator(): Promise<Locator>;
}

/** Finds the rows that an index names, within some of the fragments of one version. */
export interface Locator {
  /** The position of the row with these halves of an id, or -1 if it is deleted or not in those fragments. */
  find(low: number, high: number): number;
  readonly retainedBytes: number;
}

const FRAGMENT_OVERHEAD = 120;

/** `fragments` are indices into the snapshot's. */
export async function locateByAddress(
  files: TableFiles,
  snapshot: Snapshot,
  fragments: readonly number[],
  moves: RowMoves,
): Promise<Locator> {
  const entries = await mapInSteps(fragments, files.work.yielder(), async (index) => {
    const fragment = snapshot.fragments[index];
    const deleted = await readDeletions(files, snapshot, fragment);
    return [fragment.id, { first: positionOf(index, 0), rows: fragment.physicalRows, deleted }] as const;
  });
  return addressLocator(new Map(entries), moves);
}

/** Apart from its caller, so that what is cached holds no store. */
function addressLocator(
  byId: ReadonlyMap<number, { first: number; rows: number; deleted: Uint32Array }>,
  moves: RowMoves,
): Locator {
  return {
    find(low, high) {
      let offset = low;
      let id = high;
      for (let move = moves.get(id); move !== undefined; move = moves.get(id)) {
        const skipped = countBelow(move.leftBehind, offset);
        if (offset >= move.rows || move.leftBehind[skipped] === offset) return -1;
        const row = move.rowsBefore + offset - skipped;
        const target = countBelow(move.targetStarts, row + 1) - 1;
        offset = row - move.targetStarts[target];
        id = move.targetIds[target];
      }
      const fragment = byId.get(id);
      if (fragment === undefined || offset >= fragment.rows) return -1;
      const { deleted } = fragment;
      return deleted.length > 0 && deleted[countBelow(deleted, offset)] === offset ? -1 : fragment.first + offset;
    },
    retainedBytes: [...byId.values()].reduce((sum, { deleted }) => sum + FRAGMENT_OVERHEAD + deleted.byteLength, 0),
  };
}

/** Live rows whose ids, and whose places, each follow one another. */
interface IdRun {
  readonly id: number;
  readonly place: number;
  length: number;
}

const RUN_BYTES = 64;

export async function locateByStableId(
  files: TableFiles,
  snapshot: Snapshot,
  fragments: readonly number[],
): Promise<Locator> {
  const runs: IdRun[] = [];
  const yielder = files.work.yielder();
  const readers = await mapInSteps(fragments, yielder, (index) =>
    FragmentReader.open(files, snapshot, snapshot.fragments[index], []),
  );
  for (const [at, reader] of readers.entries()) {
    const { id, files: stored, deletionFile } = reader.fragment;
    const key = `${uriOf(files.root)}#id-runs:${id}:${stored[0]?.path}:${deletionFile?.id}`;
    const load = async (): Promise<IdRun[]> => runsOf(await reader.rowIds(), reader.deleted);
    for (const run of await files.cache.load(key, load, ({ length }) => length * RUN_BYTES)) {
      runs.push({ id: run.id, place: positionOf(fragments[at], run.place), length: run.length });
    }
    await yielder.step();
  }
  runs.sort((a, b) => a.id - b.id);
  const column = (name: keyof IdRun): Float64Array => new Float64Array(runs.map((run) => run[name]));
  return stableLocator(column('id'), column('place'), column('length'));
}

function stableLocator(ids: Float64Array, positions: Float64Array, lengths: Float64Array): Locator {
  return {
    find(low, high) {
      const id = high * 2 ** 32 + low;
      const run = countBelow(ids, id + 1) - 1;
      return run >= 0 && id - ids[run] < lengths[run] ? positions[run] + (id - ids[run]) : -1;
    },
    retainedBytes: 3 * ids.byteLength,
  };
}

function runsOf(ids: Float64Array, deleted: Uint32Array): IdRun[] {
  const runs: IdRun[] = [];
  let run: IdRun | undefined;
  for (let row = 0, next = 0; row < ids.length; row++) {
    if (next < deleted.length && deleted[next] === row) {
      next++;
      run = undefined;
    } else if (run !== undefined && run.id + run.length === ids[row]) {
      run.length++;
    } else {
      run = { id: ids[row], place: row, length: 1 };
      runs.push(run);
    }
  }
  return runs;
}

export function countBelow(ascending: Uint32Array | Float64Array, value: number): number {
  let low = 0;
  for (let high = ascending.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
