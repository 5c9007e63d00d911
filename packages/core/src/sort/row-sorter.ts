import { type Data, DataType } from 'apache-arrow';
import { getBit, setBitIndices } from '../arrow/bitmap.js';
import { byteSizeOf, validityOf } from '../arrow/data.js';
import { decodeDictionary } from '../arrow/dictionary.js';
import { longestRowOf } from '../arrow/longest.js';
import { sliceData } from '../arrow/slice.js';
import { takeData } from '../arrow/take.js';
import { DATA_FOLDER, discard, type TableFiles } from '../commit/table-files.js';
import type { MemoryHold } from '../exec/memory.js';
import { runAhead } from '../exec/run-ahead.js';
import type { Yielder } from '../exec/yielding.js';
import { randomUUID } from '../platform/crypto.js';
import { byteValuesOf, orderOf } from './byte-values.js';
import { followOneAnother, mergeStretches, type Run, roundsOf } from './merge-runs.js';
import { endWithin, ID_BYTES, nullRows, type Order, type Rows, rowsOf, sizeOf, sliceRows } from './rows.js';
import { seemsSorted, sortParts } from './sort-parts.js';
import { MOST_ROWS_IN_TASK } from './sort-task.js';
import { SortedBlock } from './sorted-block.js';
import { type SpilledRun, writeRun } from './spilled-run.js';

/** The reserve has room for a block of this many runs. With memory to spare, more are merged at once. */
const RUNS_IN_RESERVE = 16;
const MOST_SPILLED_AT_ONCE = 64;
/** With more, a round of the merge would take only a few rows from each. */
const MOST_HELD_RUNS = 512;
const MOST_RESERVED_BYTES = 32 << 20;
const MOST_TASK_BYTES = 2 << 20;

/**
 * Sorts values stably, each with 64 bits that go with it. Short runs are sorted on the workers as the rows come, and then
 * merged there. What the catalog's memory has no room for is put aside in the table's folder, under names that a vacuum
 * collects should the process die. Call `close` in a `finally`.
 */
export class RowSorter {
  readonly #files: TableFiles;
  readonly #type: DataType;
  readonly #order: Order;
  readonly #signal: AbortSignal | undefined;
  readonly #yielder: Yielder;
  readonly #hold: MemoryHold;
  /** What it takes even where others want the memory: with less, runs would be too short to be worth writing. */
  readonly #reservedBytes: number;
  readonly #taskBytes: number;
  /** Enough to keep the workers busy. */
  readonly #mostTasks: number;
  readonly #spilled: SpilledRun[] = [];
  readonly #held: Promise<Rows[]>[] = [];
  #sortedBytes = 0;
  #open = { parts: [] as Rows[], rows: 0, bytes: 0 };

  /** `type` is no dictionary, though the values may be one. `purpose` is for `MemoryBudget.hold`. */
  constructor(files: TableFiles, type: DataType, purpose: string, signal: AbortSignal | undefined) {
    this.#files = files;
    this.#type = type;
    this.#order = orderOf(type);
    this.#signal = signal;
    this.#yielder = files.work.yielder(signal);
    this.#hold = files.work.memory.hold(purpose);
    this.#reservedBytes = Math.min(MOST_RESERVED_BYTES, files.work.memory.limit / 32);
    this.#taskBytes = Math.min(MOST_TASK_BYTES, this.#reservedBytes / 2);
    this.#mostTasks = 2 * files.work.onWorkers.width;
  }

  /** `ids` has two halves for each value. Neither may change afterwards. */
  async add(values: Data, ids: Uint32Array): Promise<void> {
    const isCoded = DataType.isDictionary(values.type);
    const rowBytes = isCoded ? longestRowOf(values) : byteSizeOf(values) / values.length;
    const step = Math.min(MOST_ROWS_IN_TASK, Math.ceil(this.#taskBytes / (rowBytes + ID_BYTES)));
    for (let start = 0; start < values.length; start += step) {
      const end = Math.min(values.length, start + step);
      const part = isCoded ? decodeDictionary(sliceData(values, start, end)) : sliceData(values, start, end);
      for (const rows of nullsApart(part, ids.subarray(2 * start, 2 * end))) await this.#addRows(rows);
      await this.#yielder.step();
    }
  }

  /** Ascending, with nulls first. It can be read once. */
  async *sorted(): AsyncGenerator<SortedBlock> {
    let before: Rows | undefined;
    for await (const rows of this.#spilled.length === 0 ? this.#mergeHeld() : this.#mergeAllSpilled()) {
      yield new SortedBlock(this.#type, rows, before);
      before = rows;
    }
  }

  /** It never fails. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#held.splice(0));
    this.#hold.release();
    await discard(this.#spilled.splice(0).map(({ location }) => location));
  }

  async #addRows(rows: Rows): Promise<void> {
    for (let start = 0, end = 0; start < rows.length; start = end) {
      const room = this.#taskBytes - this.#open.bytes;
      end = Math.min(endWithin(rows, start, room), start + MOST_ROWS_IN_TASK - this.#open.rows);
      const bytes = sizeOf(rows, start, end);
      await this.#makeRoom(bytes);
      const open = this.#open;
      open.parts.push(sliceRows(rows, start, end));
      open.rows += end - start;
      open.bytes += bytes;
      if (end === rows.length && open.rows < MOST_ROWS_IN_TASK && bytes < room) return;
      this.#closeRun();
      await this.#held.at(-1 - this.#mostTasks);
      await this.#yielder.step();
    }
  }

  async #makeRoom(bytes: number): Promise<void> {
    const hold = this.#hold;
    if (hold.bytes > 0 && hold.bytes + bytes > this.#reservedBytes) {
      if (this.#held.length < MOST_HELD_RUNS && hold.tryGrow(bytes)) return;
      await this.#spill();
    }
    hold.grow(bytes);
  }

  #closeRun(): void {
    const { parts } = this.#open;
    if (parts.length === 0) return;
    this.#open = { parts: [], rows: 0, bytes: 0 };
    const run = this.#sort(parts, seemsSorted(parts, this.#order));
    // Its failure is met when its rows are wanted.
    run.catch(() => {});
    this.#held.push(run);
  }

  #sort(parts: readonly Rows[], isQuick = false): Promise<Rows[]> {
    const { work } = this.#files;
    const bytes = parts.reduce((sum, part) => sum + sizeOf(part), 0);
    this.#sortedBytes += bytes;
    const executor = !isQuick && work.prefersWorkers(bytes, this.#sortedBytes) ? work.onWorkers : work.inSteps;
    return sortParts(parts, { order: this.#order, executor, signal: this.#signal });
  }

  async #spill(): Promise<void> {
    this.#spilled.push(await this.#write(this.#mergeHeld()));
    this.#hold.release();
  }

  #write(sorted: AsyncIterable<Rows>): Promise<SpilledRun> {
    const location = this.#files.at(DATA_FOLDER, `.tmp_${randomUUID()}`);
    const blockBytes = this.#reservedBytes / RUNS_IN_RESERVE;
    return writeRun(sorted, { location, blockBytes, loop: this.#files.work.loop, signal: this.#signal });
  }

  async *#mergeHeld(): AsyncGenerator<Rows> {
    this.#closeRun();
    const runs = await Promise.all(this.#held.splice(0));
    if (runs.length === 1) return yield* runs[0];
    // A block is read once, and the merge alone holds it from then on.
    yield* this.#merge(runs.map((blocks) => ({ blockCount: blocks.length, read: () => blocks.splice(0, 1)[0] })));
  }

  async *#mergeAllSpilled(): AsyncGenerator<Rows> {
    await this.#spill();
    const runs = this.#spilled;
    // Only neighbours are merged, which keeps equal values in their order.
    for (let at = 0; runs.length > this.#countFitting(0); at = at + 2 < runs.length ? at + 1 : 0) {
      const excess = runs.length - this.#countFitting(0);
      const some = runs.slice(at, at + Math.min(this.#countFitting(at), excess + 1));
      runs.splice(at, some.length, await this.#write(this.#mergeSpilled(some)));
      await discard(some.map(({ location }) => location));
    }
    yield* this.#mergeSpilled(runs);
  }

  /** How many runs from `first` on can be merged at once. Long values make it fewer. */
  #countFitting(first: number): number {
    const { limit, held } = this.#files.work.memory;
    const room = Math.max(this.#reservedBytes, (limit / 2 - held) / 2);
    let bytes = 0;
    const fitting = this.#spilled.slice(first, first + MOST_SPILLED_AT_ONCE).filter((run) => {
      bytes += run.largestBlock;
      return bytes <= room;
    });
    return Math.max(2, fitting.length);
  }

  async *#mergeSpilled(runs: readonly SpilledRun[]): AsyncGenerator<Rows> {
    this.#hold.grow(runs.reduce((sum, run) => sum + run.largestBlock, 0));
    yield* this.#merge(runs);
    this.#hold.release();
  }

  async *#merge(runs: readonly Run[]): AsyncGenerator<Rows> {
    const sort = async (parts: Rows[]): Promise<Rows[]> =>
      followOneAnother(parts, this.#order) ? parts : (mergeStretches(parts, this.#order) ?? this.#sort(parts));
    const mostRounds = Math.min(this.#mostTasks, Math.floor(this.#reservedBytes / this.#taskBytes));
    const roundBytes = runs.length > 1 ? mostRounds * this.#taskBytes : 0;
    this.#hold.grow(roundBytes);
    const rounds = roundsOf(runs, this.#order, this.#taskBytes);
    for await (const round of runAhead(rounds, sort, (underWay) => underWay.length < mostRounds)) {
      for (const rows of round) {
        yield rows;
        await this.#yielder.step();
      }
    }
    this.#hold.shrink(roundBytes);
  }
}

function nullsApart(values: Data, ids: Uint32Array): Rows[] {
  if (DataType.isNull(values.type) || values.nullCount === values.length) return [nullRows(ids)];
  const validity = validityOf(values);
  if (validity === undefined) return [rowsOf(byteValuesOf(values), ids)];
  const present = setBitIndices(validity, values.length);
  // The ids of the nulls, and then those of the others.
  const parted = new Uint32Array(ids.length);
  const middle = ids.length - 2 * present.length;
  for (let row = 0, nextNull = 0, next = middle; row < values.length; row++) {
    const isNull = !getBit(validity, row);
    const at = isNull ? nextNull : next;
    parted[at] = ids[2 * row];
    parted[at + 1] = ids[2 * row + 1];
    if (isNull) nextNull += 2;
    else next += 2;
  }
  return [
    nullRows(parted.subarray(0, middle)),
    rowsOf(byteValuesOf(takeData(values, present)), parted.subarray(middle)),
  ];
}
