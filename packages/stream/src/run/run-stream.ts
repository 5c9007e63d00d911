import { isPennonError } from '@pennon/core';
import { invalidInput, messageOf } from '@pennon/core/adapter';
import { backendOf, Retries, readOptions } from '@pennon/core/internal';
import { type BatchTimings, type Emit, emitterFor, type StreamListener } from '../events.js';
import { RUN_SETTINGS, type Trigger } from '../settings.js';
import { Sink } from '../sink/sink.js';
import { Source } from '../source/source.js';
import { Overtaken } from './checkpoint.js';
import { type Pacing, pacingFor } from './pacing.js';
import { Run, type RunSetup } from './run.js';
import type { Transform } from './transform.js';

/** What `runStream` reads, where it writes, and when. */
export interface StreamOptions {
  /** Where the rows come from. */
  readonly source: Source;
  /** Where the rows go. */
  readonly sink: Sink;
  /** Filters, changes or multiplies the rows, before they are embedded and written. */
  readonly transform?: Transform;
  /** `availableNow` takes what is there and stops. Default: `adaptive`. */
  readonly trigger?: 'adaptive' | 'availableNow' | { readonly processingTime: string };
  /** The most files, fragments of a table or entries of a log in one batch. Default: 1,000. */
  readonly maxFilesPerTrigger?: number;
  /** A folder of this stream's own. Default: one in the folder of the sink's table. */
  readonly checkpointLocation?: string;
  /** What the checkpoint knows the source by. Give the old location after moving a source. */
  readonly sourceName?: string;
  /** Stops the stream, which then fails with `Aborted`. The next run takes up the batches that were under way. */
  readonly signal?: AbortSignal;
  /** Is called with the totals so far as the stream goes on. */
  readonly onProgress?: (progress: StreamSummary) => void;
  /** Is told of each event, for logs and metrics. */
  readonly onEvent?: StreamListener;
}

/** Of the batches that this call committed. */
export interface StreamSummary extends BatchTimings {
  /** The number of batches that this run has written. */
  readonly batches: number;
  /** How many files, or offsets of a topic, are waiting, where the source knows. */
  readonly backlog?: number;
}

const MOST_RECOVERIES_IN_A_ROW = 5;

/** Moves rows from the source to the sink until it is aborted, fails, or with `availableNow` has taken all. */
export async function runStream(options: StreamOptions): Promise<StreamSummary> {
  return runPaced(options, pacingFor);
}

export async function runPaced(
  options: StreamOptions,
  pace: (trigger: Trigger, mostFiles: number, emit: Emit) => Pacing,
): Promise<StreamSummary> {
  const settings = readOptions(RUN_SETTINGS, options, 'stream option', [
    'source',
    'sink',
    'transform',
    'signal',
    'onProgress',
    'onEvent',
  ]);
  const { source, sink, transform, onProgress } = options;
  if (!(source instanceof Source) || !(sink instanceof Sink))
    throw invalidInput("A stream needs a 'source' and a 'sink'");
  if (transform !== undefined && typeof transform !== 'function') throw invalidInput("'transform' must be a function");
  const emit = emitterFor(sink.cursor.queryId, options.onEvent);
  let summary: StreamSummary = { batches: 0, rows: 0, embedMs: 0, writeMs: 0 };
  const newRecoveries = (): Retries =>
    new Retries({
      retries: MOST_RECOVERIES_IN_A_ROW,
      firstMs: 200,
      maxMs: 5000,
      // The table knows whether the batch is in it, so even a commit whose outcome is unknown is safe to try again.
      retryIf: (error) => isPennonError(error, 'CommitOutcomeUnknown', 'ConcurrentModification'),
      onRetry: (error) =>
        emit({ type: 'warning', message: `Going back to the checkpoint after this: ${messageOf(error)}` }),
    });
  let recoveries = newRecoveries();
  const report = (change: Partial<StreamSummary>): void => {
    summary = { ...summary, ...change };
    onProgress?.(summary);
  };
  const mostInBatch = (options.maxFilesPerTrigger ? undefined : source.mostInBatch) ?? settings.maxFilesPerTrigger;
  const setup: Omit<RunSetup, 'signal'> = {
    ...settings,
    source,
    sink,
    transform,
    emit,
    pacing: pace(settings.trigger, mostInBatch, emit),
    onBacklog: (backlog) => report({ backlog }),
    onBatch({ skipped, rows, embedMs, writeMs }) {
      recoveries = newRecoveries();
      if (skipped) return;
      report({
        batches: summary.batches + 1,
        rows: summary.rows + rows,
        embedMs: summary.embedMs + embedMs,
        writeMs: summary.writeMs + writeMs,
      });
    },
  };
  const { calls } = backendOf(sink.destination.table.catalog).environment;
  for (;;) {
    try {
      await calls.run(options, ({ signal }) => new Run({ ...setup, signal }).execute());
      return summary;
    } catch (error) {
      if (!(error instanceof Overtaken)) await recoveries.after(error, options.signal);
    }
  }
}
