// One measurement of one Node engine. The job comes on standard input, and the result leaves on standard output.
import { cpSync, linkSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Case, Job, Measurement, Side } from './engines/case.js';
import { peakMemoryMiB } from './peak-memory.js';
import { median } from './report.js';

/** As in bench_pylance.py. */
const REPEATS = { most: 10, withinMs: 1500 };

const job = JSON.parse(readFileSync(0, 'utf8')) as Job;
const module = `./families/${job.family}/${job.engine.replace('-sync', '')}.js`;
const { side } = (await import(module)) as { side: Side<Record<string, Case>> };

/** Twice, since buffers are freed a turn after their owners. */
async function collectGarbage(): Promise<void> {
  for (let pass = 0; pass < 2; pass++) {
    globalThis.gc?.();
    await sleep(20);
  }
}

/** No engine changes a data file, so those are only linked. */
function copyTable(name: string): void {
  const isCopied = (from: string, to: string): boolean => {
    if (basename(dirname(from)) !== 'data') return true;
    linkSync(from, to);
    return false;
  };
  cpSync(join(job.data, `${name}.lance`), join(job.scratch, 't.lance'), { recursive: true, filter: isCopied });
}

async function measureOnce(collects: boolean): Promise<Measurement | undefined> {
  rmSync(job.scratch, { recursive: true });
  mkdirSync(job.scratch);
  if (job.copies) copyTable(job.copies);
  const run = await side[job.name]?.(job);
  if (run === undefined) return undefined;
  const delays = monitorEventLoopDelay({ resolution: 1 });
  if (collects) await collectGarbage();
  delays.enable();
  await sleep(5);
  const start = performance.now();
  const answerOf = await run();
  const end = performance.now();
  const peakMiB = answerOf.childPeakMiB ?? peakMemoryMiB();
  await sleep(5);
  delays.disable();
  const span = [performance.timeOrigin + start, performance.timeOrigin + end] as const;
  const longestBlockMs = answerOf.childPeakMiB === undefined ? delays.max / 1e6 : undefined;
  return { ms: end - start, span, peakMiB, longestBlockMs, answer: await answerOf() };
}

/** A short case is repeated, as a service would repeat it, and its time is the median of the later half of those runs. */
async function measure(): Promise<Measurement | undefined> {
  const first = await measureOnce(true);
  if (first === undefined || job.cold) return first;
  await collectGarbage();
  const began = performance.now();
  const second = (await measureOnce(true)) ?? first;
  const times = [second.ms];
  while (times.length < REPEATS.most && performance.now() - began < REPEATS.withinMs)
    times.push(((await measureOnce(false)) ?? second).ms);
  return { ...second, firstMs: first.ms, ms: median(times.slice(times.length >> 1)) };
}

process.stdout.write(JSON.stringify((await measure()) ?? null), () => process.exit());
