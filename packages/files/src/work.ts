import type { Catalog } from '@pennon/core';
import {
  type Executor,
  type MemoryHold,
  runAhead,
  type Task,
  WorkShare,
  workOf,
  type Yielder,
} from '@pennon/core/internal';

/** Only tests choose others, so that small files take every path. */
export interface Tuning {
  /** About how much of a file one task takes. */
  readonly pieceBytes: number;
  /** How much of what is parsed while the types are found is kept, so that it need not be parsed again. */
  readonly keptBytes: number;
  /** Files that come to less than this are read before a worker could start. */
  readonly hopBytes: number;
  readonly usesKernels: boolean;
}

export const TUNING: Tuning = { pieceBytes: 1 << 20, keptBytes: 128 << 20, hopBytes: 4 << 20, usesKernels: true };

/** For `runAhead`, where each file costs a request or two. */
export function hasRoomForFile(underWay: readonly unknown[]): boolean {
  return underWay.length < 16;
}

let withoutCatalog: WorkShare | undefined;

export function shareOf(catalog: Catalog | undefined): WorkShare {
  if (catalog) return workOf(catalog);
  withoutCatalog ??= new WorkShare();
  return withoutCatalog;
}

/** Where the files of one call are parsed, and the memory that they hold. */
export class FileWork {
  readonly tuning: Tuning;
  readonly yielder: Yielder;
  readonly #share: WorkShare;
  readonly #signal: AbortSignal | undefined;
  readonly #kept: MemoryHold;
  /** The notes on columns that have been given, so that a thousand files do not repeat them. */
  readonly told: Set<string> = new Set();
  #expectedBytes = 0;

  constructor(tuning: Tuning, catalog: Catalog | undefined, signal: AbortSignal | undefined) {
    this.tuning = tuning;
    this.#share = shareOf(catalog);
    this.#signal = signal;
    this.yielder = this.#share.yielder(signal);
    this.#kept = this.#share.memory.hold('Reading files');
    this.#kept.releasedWith(this);
  }

  /** Tells of input as it becomes known, since a compressed file holds more than its size. */
  expect(bytes: number): void {
    this.#expectedBytes += bytes;
  }

  get #executor(): Executor {
    return this.#expectedBytes < this.tuning.hopBytes ? this.#share.inSteps : this.#share.onWorkers;
  }

  /** How many tasks to have under way, so that no worker waits for the calling thread. */
  get depth(): number {
    return this.#executor.holdsCaller ? 1 : 2 * this.#executor.width + 1;
  }

  run<Input, Output>(task: Task<Input, Output>, input: Input, transfer: readonly ArrayBuffer[]): Promise<Output> {
    return this.#executor.run(task, input, { signal: this.#signal, transfer });
  }

  /** Works on the items ahead of the consumer, as far as the catalog's memory has room, and keeps their order. */
  async *inOrder<Item, Result>(
    items: AsyncIterable<Item>,
    bytesOf: (item: Item) => number,
    start: (item: Item) => Promise<Result>,
  ): AsyncGenerator<Result> {
    const hold = this.hold();
    const hasRoom = (underWay: readonly Item[]): boolean => {
      hold.release();
      return hold.tryGrow(underWay.reduce((sum, item) => sum + bytesOf(item), 0)) && underWay.length < this.depth;
    };
    yield* hold.releasedWith(runAhead(items, start, hasRoom, () => hold.end()));
  }

  /** For what reading cannot do without. Release it in a `finally`. */
  hold(): MemoryHold {
    return this.#share.memory.hold('Reading files');
  }

  hasRoomToKeep(bytes: number): boolean {
    return this.#kept.bytes + bytes <= Math.min(this.tuning.keptBytes, this.#share.memory.limit / 8);
  }

  keep(bytes: number): boolean {
    return this.hasRoomToKeep(bytes) && this.#kept.tryGrow(bytes);
  }

  /** Without `bytes`, all that was kept. */
  forget(bytes: number = this.#kept.bytes): void {
    this.#kept.shrink(bytes);
  }
}
