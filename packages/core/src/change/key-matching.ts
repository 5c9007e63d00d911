// Two ways to find the source rows of each row of a table: look its key up, or sort the keys of both together.
import { type Data, Type } from 'apache-arrow';
import { getBit } from '../arrow/bitmap.js';
import { cloneData } from '../arrow/clone.js';
import { byteSizeOf } from '../arrow/data.js';
import type { TableFiles } from '../commit/table-files.js';
import type { MemoryHold } from '../exec/memory.js';
import type { Yielder } from '../exec/yielding.js';
import { type Column, project } from '../read/columns.js';
import { RowSorter } from '../sort/row-sorter.js';
import type { SortedBlock } from '../sort/sorted-block.js';
import { KeyFilter } from './key-filter.js';
import { KeyTable, MOST_PARTS, TABLE_BYTES_PER_KEY } from './key-table.js';
import { joinedKeys, joinedTypeOf, type Keys, keysIn, sameKeyType, touchInSteps } from './merge-keys.js';
import type { SpooledRows } from './spooled-rows.js';
import type { TableRows } from './table-rows.js';

export const MERGE_PURPOSE = 'Merging';
/** Beyond this, the table is so far past the processor's cache that a sort on all cores does as well. */
const MOST_IN_TABLE = 1 << 23;
/** The objects around one column of a part. */
const PART_BYTES = 600;
const MOST_IN_SENT_FILTER = 1 << 20;
const MOST_SENT_FILTER_BYTES = 1 << 19;
const FILTER_BYTES_PER_KEY = 16;
const MOST_FILTER_BYTES = 1 << 27;
const PAIRS_AT_ONCE = 1 << 14;

type TableReader = (filter: KeyFilter | undefined) => AsyncIterable<TableRows>;
/** It ends the visits by giving a failure. */
type RepeatVisitor = (earlier: number, later: number) => Promise<never> | undefined;

/** Pairs of a row of the table and a source row with its key. Those of one position come together, in the source's order. */
export interface Matches {
  readonly positions: number[];
  readonly sourceRows: number[];
}

/** The keys of a merge's source. They stay in memory if they are few enough. Call `release` in a `finally`. */
export class SourceKeys {
  /** Whether `match` has come upon a key that several source rows have. */
  metRepeats = false;
  readonly #files: TableFiles;
  readonly #signal: AbortSignal | undefined;
  readonly #yielder: Yielder;
  readonly #hold: MemoryHold;
  #rows = 0;
  #held: Keys[] | undefined = [];
  #table: KeyTable | undefined;
  #filter: KeyFilter | undefined;

  constructor(files: TableFiles, signal: AbortSignal | undefined) {
    this.#files = files;
    this.#signal = signal;
    this.#yielder = files.work.yielder(signal);
    this.#hold = files.work.memory.hold(MERGE_PURPOSE);
  }

  async add(columns: Data[]): Promise<void> {
    this.#rows += columns[0].length;
    if (this.#rows > MOST_IN_TABLE) this.release();
    if (this.#held === undefined) return;
    // A view would keep its whole batch.
    for (const [keys] of keysIn(columns, cloneData)) {
      if (this.#held === undefined) return;
      const bytes = keys.columns.reduce(
        (sum, data) => sum + byteSizeOf(data) + PART_BYTES,
        keys.length * TABLE_BYTES_PER_KEY,
      );
      // A small merge must not sort a large table just because others are busy.
      if (this.#hold.bytes + bytes <= this.#files.work.memory.limit / 32) this.#hold.grow(bytes);
      else if (!this.#hold.tryGrow(bytes)) return this.release();
      if (this.#held.push(keys) > MOST_PARTS) return this.release();
      await this.#yielder.step();
    }
  }

  release(): void {
    this.#held = this.#table = this.#filter = undefined;
    this.#hold.release();
  }

  /** `source` has all the rows that were added. `columns` are the table's key columns. */
  async *match(source: SpooledRows, columns: readonly Column[], table: TableReader): AsyncGenerator<Matches> {
    const names = columns.map(({ field }) => field.name);
    const given = project(source.schema, names).columns;
    // Where they differ, one side has only nulls.
    if (!columns.every(({ field }, at) => sameKeyType(field.type, given[at].field.type))) return;
    if (this.#held === undefined) return yield* this.#sortTogether(source, given, table);
    this.#table ??= await KeyTable.of(this.#held, this.#yielder);
    this.metRepeats = this.#table.hasRepeats;
    this.#filter ??= await this.#filterOf(this.#held);
    yield* this.#lookUp(this.#table, table(this.#filter));
  }

  /** Visits each source row that has the key of an earlier one, with the latest of those. */
  async forEachRepeat(source: SpooledRows, names: readonly string[], visit: RepeatVisitor): Promise<void> {
    const given = project(source.schema, names).columns;
    if (given.some(({ field }) => field.type.typeId === Type.Null)) return;
    if (this.#held === undefined) return this.#sortAlone(source, given, visit);
    this.#table ??= await KeyTable.of(this.#held, this.#yielder);
    const table = this.#table;
    for (let row = 0; table.hasRepeats && row < this.#rows; row++) {
      if (row % PAIRS_AT_ONCE === 0) await this.#yielder.step();
      const failure = table.rowAfter(row) >= 0 && visit(row, table.rowAfter(row));
      if (failure) return failure;
    }
  }

  async #sortAlone(source: SpooledRows, given: readonly Column[], visit: RepeatVisitor): Promise<void> {
    const sorter = this.#sorterOf(given);
    try {
      let rows = 0;
      for await (const batch of source.scan(given)) {
        for (const [keys, start] of keysIn(batch.columns)) {
          const all = new Uint32Array(keys.length).map((_, row) => row);
          const whole = all.filter((row) => !keys.validity || getBit(keys.validity, row));
          const numbers = Float64Array.from(whole, (row) => rows + start + row);
          await sorter.add(joinedKeys(keys, whole), new Uint32Array(numbers.buffer));
          await this.#yielder.step();
        }
        rows += batch.length;
      }
      let earlier = -1;
      for await (const block of sorter.sorted()) {
        const numbers = new Float64Array(block.ids().buffer);
        for (let row = 0; row < block.length; earlier = numbers[row++]) {
          const failure = earlier >= 0 && block.repeats(row) && visit(earlier, numbers[row]);
          if (failure) return await failure;
        }
      }
    } finally {
      await sorter.close();
    }
  }

  #sorterOf(given: readonly Column[]): RowSorter {
    return new RowSorter(this.#files, joinedTypeOf(given.map(({ field }) => field.type)), MERGE_PURPOSE, this.#signal);
  }

  /** For the workers. With more keys than this, it would let too many rows pass, or cost too much to send. */
  async #filterOf(parts: readonly Keys[]): Promise<KeyFilter | undefined> {
    if (this.#rows > MOST_IN_SENT_FILTER) return undefined;
    const filter = KeyFilter.within(Math.min(MOST_SENT_FILTER_BYTES, FILTER_BYTES_PER_KEY * this.#rows));
    for (const keys of parts) {
      filter.add(keys);
      await this.#yielder.step();
    }
    return filter;
  }

  async *#lookUp(known: KeyTable, table: AsyncIterable<TableRows>): AsyncGenerator<Matches> {
    const pairs = new Pairs();
    for await (const { batch, positionOf } of table) {
      for (const [keys, start] of keysIn(batch.columns)) {
        const found = known.find(keys);
        for (let at = 0; at < found.length; at += 2) {
          for (let code = found[at + 1]; code !== 0; code = known.after(code))
            if (pairs.add(positionOf(start + found[at]), known.sourceRowOf(code))) yield pairs.take();
        }
        await this.#yielder.step();
      }
    }
    yield pairs.take();
  }

  /** Source rows go in first, under negative numbers. So among equal keys they come before the table's rows. */
  async *#sortTogether(source: SpooledRows, given: readonly Column[], table: TableReader): AsyncGenerator<Matches> {
    const sorter = this.#sorterOf(given);
    const { memory } = this.#files.work;
    const filterBytes = Math.ceil(Math.min(4 * this.#rows, memory.limit / 16, MOST_FILTER_BYTES));
    const hold = memory.hold(MERGE_PURPOSE);
    try {
      // The filter keeps most rows of a much larger table out of the sort.
      hold.grow(filterBytes);
      const filter = KeyFilter.within(filterBytes);
      await touchInSteps(filter.bits, this.#yielder);
      const addPassing = async (keys: Keys, numberOf: (row: number) => number): Promise<void> => {
        const passing = filter.passing(keys);
        const numbers = new Float64Array(passing.length);
        for (let at = 0; at < passing.length; at++) numbers[at] = numberOf(passing[at]);
        await sorter.add(joinedKeys(keys, passing), new Uint32Array(numbers.buffer));
        await this.#yielder.step();
      };
      let rows = 0;
      for await (const batch of source.scan(given)) {
        for (const [keys, start] of keysIn(batch.columns)) {
          filter.add(keys);
          await addPassing(keys, (row) => -1 - (rows + start + row));
        }
        rows += batch.length;
      }
      for await (const { batch, positionOf } of table(filter))
        for (const [keys, start] of keysIn(batch.columns)) await addPassing(keys, (row) => positionOf(start + row));
      this.metRepeats = yield* matchesAmong(sorter.sorted(), hold);
    } finally {
      hold.release();
      await sorter.close();
    }
  }
}

/** Returns whether several source rows had one key. */
async function* matchesAmong(blocks: AsyncIterable<SortedBlock>, hold: MemoryHold): AsyncGenerator<Matches, boolean> {
  const pairs = new Pairs();
  /** The first `count` have the present key. */
  const sourceRows: number[] = [];
  let count = 0;
  for await (const block of blocks) {
    const [numbers, counted] = [new Float64Array(block.ids().buffer), sourceRows.length];
    for (let row = 0; row < block.length; row++) {
      if (count > 0 && !block.repeats(row)) count = 0;
      if (numbers[row] < 0) sourceRows[count++] = -1 - numbers[row];
      else for (let at = 0; at < count; at++) if (pairs.add(numbers[row], sourceRows[at])) yield pairs.take();
    }
    hold.grow((sourceRows.length - counted) * Float64Array.BYTES_PER_ELEMENT);
  }
  yield pairs.take();
  return sourceRows.length > 1;
}

class Pairs {
  #matches: Matches = { positions: [], sourceRows: [] };

  /** True once there are enough to take. */
  add(position: number, sourceRow: number): boolean {
    this.#matches.positions.push(position);
    return this.#matches.sourceRows.push(sourceRow) === PAIRS_AT_ONCE;
  }

  take(): Matches {
    const matches = this.#matches;
    this.#matches = { positions: [], sourceRows: [] };
    return matches;
  }
}
