import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { QUIET_ROWS } from './lake.js';

const READS_A_SECOND = 100;
/** Before each measurement, for threads and processes to start and for the JIT to settle. Waits of the loop count during it. */
const SETTLING_SECONDS = 2;

/**
 * The 99th percentile, in ms, of reads that fall due at a steady rate. Each counts from when it was due, so one that a
 * stalled event loop could not even start is as late as its user would find it.
 */
export async function p99Of(read: (id: number) => Promise<unknown>, seconds: number): Promise<number> {
  const start = performance.now();
  const latencies: Promise<number>[] = [];
  for (let at = 0; at < (SETTLING_SECONDS + seconds) * READS_A_SECOND; at++) {
    const due = start + (at * 1000) / READS_A_SECOND;
    if (due > performance.now()) await sleep(due - performance.now());
    latencies.push(read((at * 7919) % QUIET_ROWS).then(() => performance.now() - due));
  }
  const sorted = (await Promise.all(latencies)).slice(SETTLING_SECONDS * READS_A_SECOND).sort((a, b) => a - b);
  return sorted[Math.ceil(sorted.length * 0.99) - 1];
}

/** Gives the function that tells the longest wait of this process's event loop since, in ms. */
export function watchLoop(): () => number {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  return () => {
    delays.disable();
    return delays.max / 1e6;
  };
}

export interface Measured {
  readonly aloneMs: number;
  readonly besideMs: number;
  readonly longestWaitMs: number;
  /** The quiet tenant's reads that queued up to its `max_concurrent_requests`. */
  readonly refused?: number;
  /** Of the busy tenant's calls. */
  readonly outcomes: Record<string, number>;
}
