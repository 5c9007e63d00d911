import type { Data } from 'apache-arrow';
import { concatData } from '../arrow/concat.js';
import type { ColumnBatch } from '../arrow/data.js';
import { selectIndices } from '../arrow/selection.js';
import { takeSelection } from '../arrow/take.js';
import { liveRowsOf, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { invalidInput } from '../errors.js';
import { mapInSteps } from '../exec/map-in-steps.js';
import type { Range } from '../store/object-store.js';
import type { Column } from './columns.js';
import { FragmentReader } from './fragment-reader.js';
import { positionOf } from './positions.js';
import { firstWhere, offsetOfLiveRow, rowSetOf } from './row-set.js';
import { readFragmentRows } from './scan-batches.js';

export type RowNumbers = ArrayLike<number | bigint>;

/** Weighing so few would cost a good part of what reading them does. */
export const FEW_ROWS = 128;
/** So many parts of columns are joined in one step. */
const FEW_PIECES = 256;
const rowEndsBySnapshot = new WeakMap<Snapshot, Float64Array>();

/** For each fragment, how many live rows the table has up to its end. */
function rowEndsOf(snapshot: Snapshot): Float64Array {
  let ends = rowEndsBySnapshot.get(snapshot);
  if (ends === undefined) {
    let rows = 0;
    ends = Float64Array.from(snapshot.fragments, (fragment) => {
      rows += liveRowsOf(fragment);
      return rows;
    });
    rowEndsBySnapshot.set(snapshot, ends);
  }
  return ends;
}

/** The rows at these places in a full scan, in the order asked for. */
export function takeRows(
  files: TableFiles,
  snapshot: Snapshot,
  columns: readonly Column[],
  numbers: Float64Array,
): Promise<ColumnBatch> {
  return takeNumbered(files, snapshot, columns, numbers, { ends: rowEndsOf(snapshot), offsetOf: offsetOfLiveRow });
}

/** The rows at these positions, deleted or not, in the order asked for. */
export function takePositions(
  files: TableFiles,
  snapshot: Snapshot,
  columns: readonly Column[],
  positions: Float64Array,
): Promise<ColumnBatch> {
  const ends = Float64Array.from(snapshot.fragments, (_, index) => positionOf(index + 1, 0));
  return takeNumbered(files, snapshot, columns, positions, { ends, offsetOf: (offset) => offset });
}

interface Numbering {
  /** For each fragment, the first number past it. */
  readonly ends: Float64Array;
  offsetOf(numberInFragment: number, deleted: Uint32Array): number;
}

/** Which of the distinct rows are in the fragment at `index`. */
interface AskedRows extends Range {
  readonly index: number;
}

/** Each row is read once, however often it is named. */
async function takeNumbered(
  files: TableFiles,
  snapshot: Snapshot,
  columns: readonly Column[],
  asked: Float64Array,
  { ends, offsetOf }: Numbering,
): Promise<ColumnBatch> {
  const ascending = isAscending(asked);
  const distinct = ascending ? asked : withoutRepeats(asked.toSorted());
  const hold = asked.length > FEW_ROWS ? files.work.memory.hold(`Taking ${asked.length} rows`) : undefined;
  const yielder = files.work.yielder();
  const readFrom = async ({ index, start, end }: AskedRows): Promise<ColumnBatch> => {
    const reader = await FragmentReader.open(files, snapshot, snapshot.fragments[index], columns);
    const firstRow = index === 0 ? 0 : ends[index - 1];
    const offsets = new Uint32Array(end - start);
    for (let i = start; i < end; i++) offsets[i - start] = offsetOf(distinct[i] - firstRow, reader.deleted);
    const wanted = rowSetOf(offsets);
    if (hold !== undefined) {
      // A row that is named twice is copied twice.
      const share = ((offsets.length / (wanted.span.end - wanted.span.start)) * asked.length) / distinct.length;
      hold.grow((await reader.estimateInSteps(columns, wanted.span)) * share);
      await yielder.step();
    }
    return await readFragmentRows({ reader, rows: wanted, bytes: 0 }, columns);
  };
  const shares = sharesOf(distinct, ends);
  let parts: ColumnBatch[];
  if (hold !== undefined) parts = await mapInSteps(shares, yielder, readFrom).finally(() => hold.release());
  else parts = shares.length === 1 ? [await readFrom(shares[0])] : await Promise.all(shares.map(readFrom));
  if (parts.length === 1 && ascending) return parts[0];
  const order = ascending ? undefined : selectIndices(placesAmong(distinct, asked), distinct.length);
  const joined = ({ field }: Column, at: number): Data => {
    const data =
      parts.length === 1
        ? parts[0].columns[at]
        : concatData(
            field.type,
            parts.map((part) => part.columns[at]),
          );
    return order === undefined ? data : takeSelection(data, order);
  };
  const isSmall = parts.length * columns.length <= FEW_PIECES;
  return {
    length: asked.length,
    columns: isSmall ? columns.map(joined) : await mapInSteps(columns, yielder, joined, 1),
  };
}

function isAscending(rows: Float64Array): boolean {
  for (let at = 1; at < rows.length; at++) if (rows[at] <= rows[at - 1]) return false;
  return true;
}

function withoutRepeats(sorted: Float64Array): Float64Array {
  let count = 1;
  for (let at = 1; at < sorted.length; at++) if (sorted[at] !== sorted[count - 1]) sorted[count++] = sorted[at];
  return count === sorted.length ? sorted : sorted.subarray(0, count);
}

function sharesOf(distinct: Float64Array, ends: Float64Array): AskedRows[] {
  const shares: AskedRows[] = [];
  for (let start = 0; start < distinct.length; ) {
    const index = firstWhere(ends.length, (at) => ends[at] > distinct[start]);
    const end = firstWhere(distinct.length, (at) => distinct[at] >= ends[index]);
    shares.push({ index, start, end });
    start = end;
  }
  return shares;
}

function placesAmong(distinct: Float64Array, asked: Float64Array): Uint32Array {
  const places = new Uint32Array(asked.length);
  for (let at = 0; at < asked.length; at++)
    places[at] = firstWhere(distinct.length, (each) => distinct[each] >= asked[at]);
  return places;
}

export function checkedRowNumbers(numbers: RowNumbers, snapshot: Snapshot): Float64Array {
  const rowCount = rowEndsOf(snapshot).at(-1) ?? 0;
  if (typeof numbers !== 'object' || typeof numbers?.length !== 'number')
    throw invalidInput('take needs an array of row numbers');
  const checked = new Float64Array(numbers.length);
  for (let index = 0; index < numbers.length; index++) {
    const given = numbers[index];
    const row = typeof given === 'bigint' ? Number(given) : given;
    if (!Number.isInteger(row) || row < 0 || row >= rowCount) {
      throw invalidInput(`There is no row ${String(given)}: the table has ${rowCount} rows, counted from 0`);
    }
    checked[index] = row;
  }
  return checked;
}
