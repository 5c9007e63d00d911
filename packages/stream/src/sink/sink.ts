import type { Catalog, Progress, Table, WriteInput } from '@pennon/core';
import { invalidInput, messageOf, refuseUnknownKeys, type SettingValues } from '@pennon/core/adapter';
import { backendOf, contextOf, Limiter, optimize } from '@pennon/core/internal';
import type { Schema } from 'apache-arrow';
import type { BatchCall } from '../batch.js';
import type { EmbeddingOptions } from '../embed/embedder.js';
import { asError, type BatchTimings, type Emit, emitterFor, type StreamListener } from '../events.js';
import type { SINK_SETTINGS } from '../settings.js';
import { childSignal } from '../signals.js';
import type { LazyTable } from '../target.js';
import { Stopwatch } from '../time.js';
import { AlreadyCommitted, type BatchMark, Cursor, NO_BATCH, type Position, START } from './position.js';

/** What every sink takes. */
export interface SinkOptions {
  /** Holds the sink's table. Its credentials also reach a stream's folder and checkpoint. */
  readonly catalog: Catalog;
  /** The stream's identity in the table. Default: `default`. */
  readonly queryId?: string;
  /** Adds a column of vectors to the rows before they are written. */
  readonly embedding?: EmbeddingOptions;
  /** Small fragments are merged after this many batches. 0 turns that off. Default: 100. */
  readonly compactEvery?: number;
  /** Default: 8. */
  readonly maxRetries?: number;
  /** The longest wait before the first retry. It doubles each time, up to a minute. Default: `500ms`. */
  readonly retryDelay?: string;
}

/** What a sink's write of one batch takes. */
export interface SinkWriteOptions {
  /** The id of the batch before this one, for ids with gaps. -1 stands for none. Default: `batchId - 1`. */
  readonly after?: number;
  /** Names the store that your batch ids come from. If it changes, the write fails, where it might have been skipped. */
  readonly checkpointId?: string;
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
  /** Is called from time to time with how far the work has come. */
  readonly onProgress?: (progress: Progress) => void;
  /** Is told of each event, for logs and metrics. */
  readonly onEvent?: StreamListener;
}

/** What a sink did with one batch. */
export interface BatchResult extends BatchTimings {
  /** The table had this batch already, so its rows were not even read. */
  readonly skipped: boolean;
}

/** One batch on its way into a sink. */
export interface Delivery {
  readonly batch: BatchMark;
  readonly after: BatchMark;
  readonly rows: () => Promise<WriteInput>;
  readonly areChanges?: boolean;
  /** Given where the batch before may still be under way. */
  readonly overlap?: {
    /** Resolves once that one is committed. */
    readonly turn: Promise<unknown>;
    /** Says that all the rows of this one are with the embedder, so that the next may start. */
    readonly onTaken: () => void;
  };
  /** Throws if a table at this position does not have this very batch. */
  readonly checkSkip?: (position: Position) => void;
  readonly emit: Emit;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Attempt extends BatchCall {
  readonly writing: Stopwatch;
  /** The part of `writing` that went on waiting for rows. */
  readonly waiting: Stopwatch;
  rows: number;
  readonly onTaken: () => void;
  readonly turn: Promise<unknown> | undefined;
  /** Throws unless this batch is the table's next. */
  requireNext(): Promise<void>;
  /** The handle that must make the batch's one commit. */
  advancing(table: Table): Table;
}

/** What tells one kind of sink from another. */
export interface Destination {
  readonly table: LazyTable;
  /** The columns that rows must be read as, if the destination decides them. */
  inputSchema(signal: AbortSignal | undefined): Promise<Schema | undefined>;
  /** False if `sample` has no rows to show what the columns are. */
  create(sample: WriteInput, call: BatchCall): Promise<boolean>;
  /** Gives the version that was committed. */
  commit(rows: WriteInput, attempt: Attempt): Promise<number>;
}

/** Takes numbered batches, each at most once. From `tableSink` or `foreachBatch`. */
export class Sink {
  /** @internal */
  readonly cursor: Cursor;
  /** @internal */
  readonly destination: Destination;
  readonly #compactEvery: number;
  readonly #writes = new Limiter(1);

  /** @internal */
  constructor(destination: Destination, { queryId, compactEvery }: SettingValues<typeof SINK_SETTINGS>) {
    this.destination = destination;
    this.cursor = new Cursor(queryId, destination.table.name);
    this.#compactEvery = compactEvery;
  }

  /** The last batch that was committed, from which a consumer resumes. */
  async lastBatchId({ signal }: { readonly signal?: AbortSignal } = {}): Promise<number | undefined> {
    const { batchId } = await this.position(signal);
    return batchId === NO_BATCH ? undefined : batchId;
  }

  /** Ids count up from 0. A batch that the table has is skipped, and one that would leave a gap is an error. */
  async write(batchId: number, rows: WriteInput, options: SinkWriteOptions = {}): Promise<BatchResult> {
    refuseUnknownKeys(options, ['after', 'checkpointId', 'signal', 'onProgress', 'onEvent'], 'write option');
    const { after = Number(batchId) - 1, checkpointId: token, signal, onProgress, onEvent } = options;
    if (!Number.isSafeInteger(batchId) || !Number.isSafeInteger(after) || after < NO_BATCH || after >= batchId) {
      throw invalidInput(`A batch id is a whole number from 0, and above 'after'. Got ${batchId} after ${after}`);
    }
    const delivery: Delivery = {
      batch: { batchId, token },
      after: { batchId: after, token },
      rows: async () => rows,
      checkSkip: (position) => {
        if (position.token !== token) throw this.cursor.foreign(position, 'This checkpoint');
      },
      emit: emitterFor(this.cursor.queryId, onEvent),
      signal,
      onProgress,
    };
    const { calls } = backendOf(this.destination.table.catalog).environment;
    const { position, ...result } = await calls.run(delivery, (call) => this.#writes.run(() => this.deliver(call)));
    return result;
  }

  /** @internal */
  async position(signal: AbortSignal | undefined): Promise<Position> {
    return this.cursor.read(await this.destination.table.find(signal), signal);
  }

  /** @internal */
  async deliver(delivery: Delivery): Promise<BatchResult & { position: Position }> {
    const { emit, batch } = delivery;
    const { batchId } = batch;
    emit({ type: 'start', batchId });
    const { signal, end } = childSignal(delivery.signal);
    let position = START;
    const attempt = this.#attemptOf(delivery, signal, (next) => {
      position = next;
    });
    let version: number | undefined;
    try {
      version = await this.#commit(delivery, attempt).catch((error: unknown) => {
        if (!(error instanceof AlreadyCommitted)) throw error;
        delivery.checkSkip?.(error.position);
        position = error.position;
        return undefined;
      });
    } catch (error) {
      emit({ type: 'failure', batchId, error: asError(error), ...timingsOf(attempt) });
      throw error;
    } finally {
      end();
    }
    if (version === undefined) {
      emit({ type: 'skip', batchId });
      return { ...timingsOf(attempt), rows: 0, skipped: true, position };
    }
    emit({ type: 'success', batchId, version, ...timingsOf(attempt) });
    if (this.#compactEvery > 0 && position.batches % this.#compactEvery === 0) await this.#compact(delivery);
    return { ...timingsOf(attempt), skipped: false, position };
  }

  #attemptOf(delivery: Delivery, signal: AbortSignal, onPosition: (position: Position) => void): Attempt {
    const { batch, after, overlap, emit, onProgress, areChanges } = delivery;
    return {
      batchId: batch.batchId,
      signal,
      emit,
      onProgress,
      areChanges,
      embedding: new Stopwatch(),
      writing: new Stopwatch(),
      waiting: new Stopwatch(),
      rows: 0,
      turn: overlap?.turn,
      onTaken: () => overlap?.onTaken(),
      requireNext: async () => this.cursor.requireNext(await this.position(signal), after, batch),
      advancing: (table) => this.cursor.advancing(table, after, batch, onPosition),
    };
  }

  /** The commit checks the position itself. This earlier look only spares the reading and the embedding. */
  async #commit({ batch, after, overlap, rows }: Delivery, attempt: Attempt): Promise<number> {
    const position = await this.position(attempt.signal);
    if (!overlap || position.batchId >= after.batchId) this.cursor.requireNext(position, after, batch);
    return this.destination.commit(await rows(), attempt);
  }

  /** The batch stands whatever happens here. */
  async #compact({ batch: { batchId }, emit, signal }: Delivery): Promise<void> {
    const table = await this.destination.table.find(signal);
    const started = performance.now();
    try {
      const { fragmentsRemoved = 0 } = (table && (await optimize(contextOf(table), { signal }, true))) ?? {};
      emit({ type: 'compaction', batchId, fragmentsRemoved, ms: performance.now() - started });
    } catch (error) {
      if (!signal?.aborted) emit({ type: 'warning', message: `Compaction failed: ${messageOf(error)}` });
    }
  }
}

function timingsOf({ rows, embedding, writing, waiting }: Attempt): BatchTimings {
  return { rows, embedMs: embedding.ms, writeMs: Math.max(0, writing.ms - waiting.ms) };
}
