/** The size of a batch, and where its time went. */
export interface BatchTimings {
  /** The number of rows that were written. */
  readonly rows: number;
  /** How long the embedder was at work on the batch, retries included. */
  readonly embedMs: number;
  /** Writing and committing, without the waits for the embedder. For `foreachBatch`, the function's time too. */
  readonly writeMs: number;
}

interface OfBatch {
  readonly batchId: number;
}

interface Lag {
  /** For a Kafka topic: how many offsets lay beyond the batch when the topic was last looked at. */
  readonly lag?: number;
}

/** Each `start` is followed by one `success`, `skip` or `failure` of its batch. */
type Happening =
  | ({ readonly type: 'start' | 'skip' } & OfBatch)
  | ({ readonly type: 'success'; readonly version: number } & OfBatch & BatchTimings & Lag)
  | ({ readonly type: 'failure'; readonly error: Error } & OfBatch & BatchTimings)
  | ({ readonly type: 'retry'; readonly attempt: number; readonly error: Error } & OfBatch)
  | ({ readonly type: 'deadLetter'; readonly file: string; readonly message: string } & OfBatch)
  | ({ readonly type: 'behind'; readonly message: string } & OfBatch)
  | ({ readonly type: 'tuned'; readonly triggerMs: number; readonly maxFilesPerTrigger: number } & OfBatch)
  | ({ readonly type: 'compaction'; readonly fragmentsRemoved: number; readonly ms: number } & OfBatch)
  | { readonly type: 'warning'; readonly message: string };

/** Something that happened in a stream, with the id of that stream. */
export type StreamEvent = Happening & { readonly queryId: string };

/** A function that is told of a stream's events. */
export type StreamListener = (event: StreamEvent) => void;

export type Emit = (happening: Happening) => void;

export function emitterFor(queryId: string, listener: StreamListener | undefined): Emit {
  return (happening) => listener?.({ ...happening, queryId });
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}
