import type { ErrorCode } from '../../errors.js';

export interface TaskRequest {
  readonly name: string;
  readonly input: unknown;
  /** Where the task is not one of core's. The text comes only with a worker's first task from that bundle. */
  readonly bundle?: { readonly id: number; readonly text?: string };
  /** Shared memory, since a busy thread hears no message. It becomes 1 when the task is to stop. */
  readonly stop: Int32Array;
}

export type WorkerReply =
  | { readonly kind: 'ready' }
  | { readonly kind: 'output'; readonly output: unknown }
  | { readonly kind: 'error'; readonly code: ErrorCode; readonly message: string; readonly retryable: boolean };
