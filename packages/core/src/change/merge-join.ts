import { Float64 } from 'apache-arrow';
import { allocateBitmap, getBit, setBit } from '../arrow/bitmap.js';
import { bytesOf, fixedWidthData } from '../arrow/data.js';
import { takeBatch } from '../arrow/take.js';
import type { Fragment, Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { invalidInput, type PennonError } from '../errors.js';
import type { MemoryHold } from '../exec/memory.js';
import type { Bound } from '../expr/bound.js';
import { selectRows } from '../expr/schedule.js';
import { offsetsOf, RowMask } from '../query/row-mask.js';
import { compileFilter, project } from '../read/columns.js';
import { positionOf } from '../read/positions.js';
import { RowSorter } from '../sort/row-sorter.js';
import type { KeyHint } from './key-hint.js';
import { type Matches, MERGE_PURPOSE, type SourceKeys } from './key-matching.js';
import { compileCondition } from './merge-condition.js';
import { KEEP_ONE, keyOfRow } from './repeated-keys.js';
import type { SpooledRows } from './spooled-rows.js';
import { readTableRows } from './table-rows.js';
import type { MergeOptions } from './types.js';

const ROWS_IN_STEP = 1 << 17;

export interface JoinRequest {
  readonly files: TableFiles;
  readonly source: SpooledRows;
  readonly keyNames: readonly string[];
  readonly keys: SourceKeys;
  readonly keyHint: KeyHint;
  readonly options: MergeOptions;
  /** A bit for each source row that gives way to another with its key, and so neither matches nor is new. */
  readonly superseded?: Uint8Array;
}

/** Which rows of a merge's source match which of one version of the table. In memory it keeps a bit for each row. */
export class Join {
  /** How many pairs have equal keys, and how many source rows are in them. */
  matchedCount = 0;
  usedCount = 0;
  /** Whether each of those pairs is an update. */
  updatesAll = false;
  readonly #request: JoinRequest;
  readonly #snapshot: Snapshot;
  readonly #matched: RowMask;
  readonly #used: Uint8Array;
  /** For an update: the source row of each matched position. */
  readonly #pairs: RowSorter;

  private constructor(request: JoinRequest, snapshot: Snapshot) {
    this.#request = request;
    this.#snapshot = snapshot;
    this.#matched = new RowMask(snapshot.fragments);
    this.#used = allocateBitmap(request.source.staged.rows);
    this.#pairs = new RowSorter(request.files, new Float64(), MERGE_PURPOSE, request.options.signal);
  }

  /** Reads only the table's key columns. The join lasts as long as `use`. */
  static run<T>(request: JoinRequest, snapshot: Snapshot, use: (join: Join) => Promise<T>): Promise<T> {
    return request.files.work.memory.during(MERGE_PURPOSE, request.source.staged.rows / 8, async (hold) => {
      const join = new Join(request, snapshot);
      try {
        await join.#fill(hold);
        return await use(join);
      } finally {
        await join.#pairs.close();
      }
    });
  }

  async #fill(hold: MemoryHold): Promise<void> {
    const [snapshot, { files, source, keyHint, options }] = [this.#snapshot, this.#request];
    const { whenMatched = 'update', signal } = options;
    const condition =
      typeof whenMatched === 'object' && (await compileCondition(whenMatched, { files, source, snapshot, signal }));
    const updates = whenMatched !== 'delete' && whenMatched !== 'ignore';
    // The rows that a source row acts on.
    const chosen = condition ? new RowMask(snapshot.fragments) : this.#matched;
    const maskBytes = (): number => this.#matched.byteLength + (condition ? chosen.byteLength : 0);
    this.updatesAll = updates;
    let lastSourceRow = -1;
    for await (const matches of this.#match(snapshot, snapshot.fragments, keyHint.conditionFor(snapshot))) {
      const { positions, sourceRows } = condition ? await condition(matches) : matches;
      const counted = maskBytes();
      for (let at = 0; at < positions.length; lastSourceRow = sourceRows[at++]) {
        if (chosen.has(positions[at])) throw await this.#ambiguity(lastSourceRow, sourceRows[at]);
        chosen.add(positions[at]);
      }
      this.#note(matches);
      hold.grow(maskBytes() - counted);
      this.updatesAll &&= positions.length === matches.positions.length;
      await files.work.yielder(signal).step();
      if (!updates || positions.length === 0) continue;
      const values = fixedWidthData(new Float64(), positions.length, bytesOf(new Float64Array(positions)));
      await this.#pairs.add(values, new Uint32Array(new Float64Array(sourceRows).buffer));
    }
  }

  #note({ positions, sourceRows }: Matches): void {
    for (let at = 0; at < positions.length; at++) {
      this.#matched.add(positions[at]);
      if (!getBit(this.#used, sourceRows[at])) this.usedCount++;
      setBit(this.#used, sourceRows[at]);
    }
    this.matchedCount += positions.length;
  }

  isNew(sourceRow: number): boolean {
    const { superseded } = this.#request;
    return !getBit(this.#used, sourceRow) && !(superseded && getBit(superseded, sourceRow));
  }

  /** The source rows that matched, or those that did not, ascending. */
  async *sourceRows(matched: boolean, mostAtOnce = ROWS_IN_STEP): AsyncGenerator<number[]> {
    const { files, source, options } = this.#request;
    const [count, yielder] = [source.staged.rows, files.work.yielder(options.signal)];
    let rows: number[] = [];
    for (let row = 0; row < count; row++) {
      if (row % ROWS_IN_STEP === ROWS_IN_STEP - 1) await yielder.step();
      if (!(matched ? getBit(this.#used, row) : this.isNew(row)) || rows.push(row) < mostAtOnce) continue;
      yield rows;
      rows = [];
    }
    if (rows.length > 0) yield rows;
  }

  /** For an update: the matched positions, ascending, and the source row of each. It can be read once. */
  async *pairs(mostAtOnce: number): AsyncGenerator<{ positions: Float64Array; sourceRows: Float64Array }> {
    for await (const block of this.#pairs.sorted()) {
      const [positions, sourceRows] = [block.values().values as Float64Array, new Float64Array(block.ids().buffer)];
      for (let at = 0; at < block.length; at += mostAtOnce)
        yield { positions: positions.slice(at, at + mostAtOnce), sourceRows: sourceRows.slice(at, at + mostAtOnce) };
    }
  }

  async *matchedPositions(): AsyncGenerator<Float64Array> {
    const yielder = this.#request.files.work.yielder(this.#request.options.signal);
    for (const index of this.#snapshot.fragments.keys()) {
      const words = this.#matched.wordsOf(index) ?? new Int32Array(0);
      for (let at = 0; at < words.length; at += ROWS_IN_STEP / 32) {
        const first = positionOf(index, 32 * at);
        const positions = new Float64Array(offsetsOf(words.subarray(at, at + ROWS_IN_STEP / 32)));
        for (let row = 0; row < positions.length; row++) positions[row] += first;
        yield positions;
        await yielder.step();
      }
    }
  }

  /** Those of the rows to delete for having no source row. */
  async *absentPositions(): AsyncGenerator<Float64Array> {
    const { whenAbsentFromSource: rule = 'keep' } = this.#request.options;
    if (rule === 'keep') return;
    const [snapshot, { files }, { signal }] = [this.#snapshot, this.#request, this.#request.options];
    const filter =
      rule === 'delete' ? undefined : await compileFilter(files, snapshot.schema, { ...rule, signal }, true);
    const plan = { snapshot, fragments: snapshot.fragments, columns: filter?.columns ?? [], signal };
    for await (const { batch, positionOf: placeOf } of readTableRows(files, plan)) {
      const rows = new Uint32Array(batch.length);
      let count = 0;
      for (let row = 0; row < rows.length; row++) if (!this.#matched.has(placeOf(row))) rows[count++] = row;
      const absent = rows.subarray(0, count);
      // The filter never sees a matched row, on which it might fail.
      const passing =
        filter && absent.length > 0
          ? await selectRows({ work: files.work, signal }, filter.predicate, takeBatch(batch, absent))
          : undefined;
      yield new Float64Array(passing?.map((at) => absent[at]) ?? absent).map(placeOf);
    }
  }

  /** Whether someone else has added a key that this join found absent. */
  readonly holdsUnmatchedKey = async (snapshot: Snapshot, fragments: readonly Fragment[]): Promise<boolean> => {
    const yielder = this.#request.files.work.yielder(this.#request.options.signal);
    for await (const { sourceRows } of this.#match(snapshot, fragments)) {
      if (sourceRows.some((row) => !getBit(this.#used, row))) return true;
      await yielder.step();
    }
    return false;
  };

  async *#match(snapshot: Snapshot, fragments: readonly Fragment[], hint?: Bound): AsyncGenerator<Matches> {
    const { files, keys, keyNames, source, options, superseded } = this.#request;
    const { columns } = project(snapshot.schema, keyNames);
    const plan = { snapshot, fragments, columns, hint, signal: options.signal };
    for await (const matches of keys.match(source, columns, (filter) => readTableRows(files, plan, filter))) {
      const { positions, sourceRows } = matches;
      const counts = superseded && ((_: number, at: number): boolean => !getBit(superseded, sourceRows[at]));
      yield counts ? { positions: positions.filter(counts), sourceRows: sourceRows.filter(counts) } : matches;
    }
  }

  async #ambiguity(first: number, repeat: number): Promise<PennonError> {
    const key = await keyOfRow(this.#request, first);
    return invalidInput(`Source rows ${first} and ${repeat} both match the row with key ${key}. ${KEEP_ONE}`);
  }
}
