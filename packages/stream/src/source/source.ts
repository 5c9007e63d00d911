import type { Catalog, WriteInput } from '@pennon/core';
import type { Schema } from 'apache-arrow';
import type { Emit } from '../events.js';

/** Where a stream's rows come from. From `folderSource`, `tableSource`, `logSource` or `kafkaSource`. */
export class Source {
  /** @internal */
  readonly open: (context: FeedContext) => Promise<Feed>;
  /** @internal Takes the place of the default of `maxFilesPerTrigger`. */
  readonly mostInBatch: number | undefined;

  /** @internal */
  constructor(open: (context: FeedContext) => Promise<Feed>, mostInBatch?: number) {
    this.open = open;
    this.mostInBatch = mostInBatch;
  }
}

/** For a source in another package, to which the constructor is hidden. */
export function defineSource(open: (context: FeedContext) => Promise<Feed>, mostInBatch?: number): Source {
  return new Source(open, mostInBatch);
}

export interface FeedContext {
  readonly catalog: Catalog;
  readonly queryId: string;
  /** Only what is there now is wanted. */
  readonly bounded: boolean;
  /** The columns that rows must be read as, if the sink decides them. */
  readonly schema: () => Promise<Schema | undefined>;
  readonly emit: Emit;
  readonly signal: AbortSignal;
}

export interface Proposal<Input> {
  readonly input: Input;
  /** Where the rows had to be read to make the proposal. They can be read more than once. */
  readonly rows?: WriteInput;
  /** How many files or fragments it has, and how many more are waiting. A log knows neither. */
  readonly files?: number;
  readonly backlog?: number;
}

/** One run's view of a source. An `Input` is plain JSON that stands for the rows of one batch. */
export interface Feed<Input = unknown> {
  /** Its location, or a log's name. */
  readonly name: string;
  /** Whether it needs to be told of every batch there was, and not only of the last. */
  readonly cumulative: boolean;
  /** Whether its rows are those of a change feed. */
  readonly givesChanges?: boolean;
  /** Tells of a batch that the checkpoint has fixed. They come in order. */
  absorb(input: Input): void;
  /**
   * What comes after the batches absorbed. It changes nothing until it is absorbed itself. A sample is never a batch: it
   * only gives a new table its columns, so it may be larger than `limit`.
   */
  propose(limit: number, isSample: boolean): Promise<Proposal<Input> | undefined>;
  /** The same rows each time, or an error. */
  read(input: Input): Promise<WriteInput>;
  /** Runs before each try at a fixed batch. */
  prepare?(input: Input, batchId: number): Promise<void>;
  /** How many offsets of the source lie beyond a batch, as far as the feed last saw. */
  lagAfter?(input: Input): number | undefined;
}
