import type { Data } from 'apache-arrow';
import { batchByteSize, type ColumnBatch } from '../../arrow/data.js';
import { discard, type TableFiles } from '../../commit/table-files.js';
import type { MemoryHold } from '../../exec/memory.js';
import type { Yielder } from '../../exec/yielding.js';
import { RowSorter } from '../../sort/row-sorter.js';
import type { Range } from '../../store/object-store.js';
import { gather } from './gather.js';
import { type Direction, KEY_BYTES, keyBytesInSteps } from './key-bytes.js';
import { SpilledRows } from './spilled-rows.js';

const PURPOSE = 'Ordering the rows';
const MOST_RESERVED_BYTES = 256 << 20;
const BATCH_BYTES = 4 << 20;
/** So many runs can be merged in the memory that one took. */
const BLOCKS_IN_RUN = 256;

/**
 * Sorts whole rows, stably. Where memory runs out, those that it holds are put aside in order, as a run. A second sort,
 * of the keys alone, then says from which run each next row comes. Call `close` in a `finally`.
 */
export class BatchSorter {
  readonly #files: TableFiles;
  readonly #directions: readonly Direction[];
  readonly #signal: AbortSignal | undefined;
  readonly #yielder: Yielder;
  readonly #hold: MemoryHold;
  readonly #reservedBytes: number;
  readonly #runs: SpilledRows[] = [];
  readonly #runOrder: RowSorter;
  #heldOrder: RowSorter;
  #held: ColumnBatch[] = [];
  /** The most that the rows of a batch took on average. */
  #rowBytes = 1;

  constructor(files: TableFiles, directions: readonly Direction[], signal: AbortSignal | undefined) {
    this.#files = files;
    this.#directions = directions;
    this.#signal = signal;
    this.#yielder = files.work.yielder(signal);
    this.#hold = files.work.memory.hold(PURPOSE);
    this.#reservedBytes = Math.min(MOST_RESERVED_BYTES, files.work.memory.limit / 8);
    this.#runOrder = this.#newSorter();
    this.#heldOrder = this.#newSorter();
  }

  async add(keys: readonly Data[], rows: ColumnBatch): Promise<void> {
    const bytes = batchByteSize(rows);
    this.#rowBytes = Math.max(this.#rowBytes, bytes / rows.length);
    if (this.#hold.bytes === 0 || this.#hold.bytes + bytes <= this.#reservedBytes) this.#hold.grow(bytes);
    else if (!this.#hold.tryGrow(bytes)) {
      await this.#spill();
      this.#hold.grow(bytes);
    }
    const batch = this.#held.push(rows) - 1;
    let start = 0;
    for await (const part of keyBytesInSteps(keys, this.#directions, this.#yielder)) {
      await this.#heldOrder.add(part, idsOf(batch, start, part.length));
      start += part.length;
    }
  }

  /** The rows at these places in the order. It can be read once. */
  async *sorted({ start, end }: Range): AsyncGenerator<ColumnBatch> {
    const isSpilled = this.#runs.length > 0;
    if (isSpilled) {
      await this.#spill();
      this.#hold.grow(this.#runs.reduce((sum, run) => sum + run.largestBlock, 0));
    }
    let place = 0;
    for await (const block of (isSpilled ? this.#runOrder : this.#heldOrder).sorted()) {
      for (const ids of this.#cut(block.ids(), Math.min(BATCH_BYTES, this.#reservedBytes / 4))) {
        const batches = isSpilled ? await this.#readOn(ids) : this.#held;
        const wanted = ids.subarray(2 * Math.max(0, start - place), 2 * Math.min(ids.length, end - place));
        if (wanted.length > 0) yield await gather(batches, wanted, this.#yielder);
        place += ids.length / 2;
        if (place >= end) return;
      }
    }
  }

  /** It never fails. */
  async close(): Promise<void> {
    this.#hold.release();
    await Promise.all([
      this.#heldOrder.close(),
      this.#runOrder.close(),
      discard(this.#runs.map((run) => run.location)),
    ]);
  }

  #newSorter(): RowSorter {
    return new RowSorter(this.#files, KEY_BYTES, PURPOSE, this.#signal);
  }

  *#cut(ids: Uint32Array, bytes: number): Generator<Uint32Array> {
    const step = 2 * Math.ceil(bytes / this.#rowBytes);
    for (let at = 0; at < ids.length; at += step) yield ids.subarray(at, at + step);
  }

  async #spill(): Promise<void> {
    const run = new SpilledRows(this.#files, this.#signal);
    await run.write(this.#heldInOrder(this.#runs.push(run) - 1));
    await this.#heldOrder.close();
    [this.#held, this.#heldOrder] = [[], this.#newSorter()];
    this.#hold.release();
  }

  async *#heldInOrder(run: number): AsyncGenerator<ColumnBatch> {
    for await (const block of this.#heldOrder.sorted()) {
      await this.#runOrder.add(block.values(), idsOf(run, 0, block.length));
      for (const ids of this.#cut(block.ids(), this.#reservedBytes / BLOCKS_IN_RUN))
        yield await gather(this.#held, ids, this.#yielder);
    }
  }

  /** As many next rows of each run as `ids` names it. It numbers the rows in `ids` to match. */
  async #readOn(ids: Uint32Array): Promise<ColumnBatch[]> {
    const counts = new Uint32Array(this.#runs.length);
    for (let at = 0; at < ids.length; at += 2) ids[at] = counts[ids[at + 1]]++;
    const batches: ColumnBatch[] = [];
    for (const [at, run] of this.#runs.entries()) {
      batches.push(await run.read(counts[at]));
      await this.#yielder.step();
    }
    return batches;
  }
}

function idsOf(batch: number, firstRow: number, count: number): Uint32Array {
  const ids = new Uint32Array(2 * count);
  for (let at = 0; at < count; at++) {
    ids[2 * at] = firstRow + at;
    ids[2 * at + 1] = batch;
  }
  return ids;
}
