export interface Embedder {
  /**
   * One vector for each text, in order. Any throw is retried, except a `PennonError` that is not `retryable`.
   * An error's `retryAfterMs` is honoured.
   */
  embed(texts: readonly string[], call: { readonly signal?: AbortSignal }): Promise<readonly ArrayLike<number>[]>;
}

export interface EmbeddingOptions {
  readonly embedder: Embedder;
  /** A null or blank text gets a null vector. Default: `text`. */
  readonly textColumn?: string;
  /** Default: `vector`. */
  readonly vectorColumn?: string;
  /** Texts in one request. Default: 32. */
  readonly batchSize?: number;
  /** Requests in flight. Default: 4. */
  readonly concurrency?: number;
}
