import type { TableTarget } from '../target.js';

export interface EmbedCall {
  readonly signal?: AbortSignal;
  /** A text over the model's limit must be refused, by an embedder that would otherwise cut it. */
  readonly wholeTexts?: boolean;
}

/** Turns texts into vectors. */
export interface Embedder {
  /**
   * One vector for each text, in order. Any throw is retried, except a `PennonError` that is not `retryable`.
   * An error's `retryAfterMs` is honoured. One whose `status` is 413 says that a text or the request is too large.
   */
  embed(texts: readonly string[], call: EmbedCall): Promise<readonly ArrayLike<number>[]>;
}

/** Which column of a stream is embedded, by what, and where the vectors go. */
export interface EmbeddingOptions {
  /** What computes the vectors. */
  readonly embedder: Embedder;
  /** A null or blank text gets a null vector. Default: `text`. */
  readonly textColumn?: string;
  /** Default: `vector`. */
  readonly vectorColumn?: string;
  /** The most texts in one request. Default: 32. */
  readonly batchSize?: number;
  /** Requests in flight. Default: 4. */
  readonly concurrency?: number;
  /** What becomes of a text over the model's limit. Default: `deadLetter` if there is a `longTextTable`, else `cut`. */
  readonly longText?: 'cut' | 'deadLetter' | 'fail';
  /** Lists such texts, whose rows get a null vector. It is created if it is missing. */
  readonly longTextTable?: TableTarget;
}
