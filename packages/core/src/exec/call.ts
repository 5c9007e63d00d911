/** How far a call has come. */
export interface Progress {
  /** Rows done so far. */
  readonly rows: number;
  /** Their size in memory, as Arrow. */
  readonly bytes: number;
  /** Where it is known. */
  readonly totalRows?: number;
}

export interface Abortable {
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}

export interface CallOptions extends Abortable {
  /** Is called from time to time with how far the work has come. */
  readonly onProgress?: (progress: Progress) => void;
}

export const CALL_OPTION_NAMES = ['signal', 'onProgress'];
