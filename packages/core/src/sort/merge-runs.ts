// Runs are merged in rounds. Each takes, from every run, the rows up to one value, and no later round has a lesser row.
// So rounds are independent: each is sorted by itself, on any worker, and they only have to be given out in order.
import { compareRows, endOfEquals, joinByNullness, type Order, type Rows, sizeOf, sliceRows } from './rows.js';
import { MOST_ROWS_IN_TASK } from './sort-task.js';

const MOST_STRETCHES = 512;
const SHORTEST_STRETCH = 64;

/** Sorted rows, in blocks. */
export interface Run {
  readonly blockCount: number;
  read(block: number): Rows | Promise<Rows>;
}

interface Cursor {
  readonly run: Run;
  block: number;
  rows: Rows;
  at: number;
}

/** Each round's parts are in the order of their runs, so a stable sort keeps equal values in that order too. */
export async function* roundsOf(runs: readonly Run[], order: Order, mostBytes: number): AsyncGenerator<Rows[]> {
  let cursors: Cursor[] = [];
  for (const run of runs) if (run.blockCount > 0) cursors.push({ run, block: 0, rows: await run.read(0), at: 0 });
  // How far a round may reach into one run. It follows how much the runs overlap.
  let reach = Math.ceil(MOST_ROWS_IN_TASK / runs.length);
  while (cursors.length > 0) {
    const ends = endsOfRound(cursors, order, reach);
    const rows = cursors.reduce((sum, { at }, index) => sum + ends[index] - at, 0);
    const bytes = cursors.reduce((sum, cursor, index) => sum + sizeOf(cursor.rows, cursor.at, ends[index]), 0);
    const fullness = Math.max(rows / MOST_ROWS_IN_TASK, bytes / mostBytes);
    const fits = fullness <= 1 || reach === 1;
    const scaled = reach * Math.min(4, 0.9 / fullness);
    reach = Math.max(1, Math.min(MOST_ROWS_IN_TASK, Math.floor(scaled)));
    if (!fits) continue;
    const parts = cursors.flatMap(({ rows, at }, index) =>
      ends[index] > at ? [sliceRows(rows, at, ends[index])] : [],
    );
    if (parts.length === 1) reach = MOST_ROWS_IN_TASK;
    yield parts;
    for (const [index, cursor] of cursors.entries()) {
      cursor.at = ends[index];
      if (cursor.at < cursor.rows.length || ++cursor.block === cursor.run.blockCount) continue;
      cursor.rows = await cursor.run.read(cursor.block);
      cursor.at = 0;
    }
    cursors = cursors.filter(({ block, run }) => block < run.blockCount);
  }
}

/** Whether sorted parts need only be put end to end. */
export function followOneAnother(parts: readonly Rows[], order: Order): boolean {
  return parts.every(
    (part, at) => at === 0 || compareRows(order, parts[at - 1], parts[at - 1].length - 1, part, 0) <= 0,
  );
}

/** Merges sorted parts by their stretches of equal values, unless those are too many for that to be quick. */
export function mergeStretches(parts: readonly Rows[], order: Order): Rows[] | undefined {
  const most = Math.min(MOST_STRETCHES, parts.reduce((sum, part) => sum + part.length, 0) / SHORTEST_STRETCH);
  const stretches: [Rows, number, number][] = [];
  for (const part of parts) {
    for (let start = 0, end = 0; start < part.length; start = end) {
      end = endOfEquals(part, start);
      if (stretches.push([part, start, end]) > most) return undefined;
    }
  }
  stretches.sort(([a, rowA], [b, rowB]) => compareRows(order, a, rowA, b, rowB));
  return joinByNullness(stretches.map((stretch) => sliceRows(...stretch)));
}

/** The round ends at the least of the rows that it can reach last. With a reach of one, it has just that row. */
function endsOfRound(cursors: readonly Cursor[], order: Order, reach: number): number[] {
  const ends = cursors.map(({ rows, at }) => Math.min(rows.length, at + reach));
  let least = -1;
  for (const [index, { run, block, rows }] of cursors.entries()) {
    if (reach > 1 && ends[index] === rows.length && block === run.blockCount - 1) continue;
    if (least < 0 || compareRows(order, rows, ends[index] - 1, cursors[least].rows, ends[least] - 1) < 0) least = index;
  }
  if (least < 0) return ends;
  const [boundRows, bound] = [cursors[least].rows, ends[least] - 1];
  return cursors.map(({ rows, at }, index) => {
    let [low, high] = [index === least ? ends[index] : at, ends[index]];
    // The first row is tried first, since runs often do not overlap at all.
    for (let middle = low; low < high; middle = (low + high) >>> 1) {
      if ((compareRows(order, rows, middle, boundRows, bound) || index - least) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  });
}
