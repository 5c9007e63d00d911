// One measurement of one Node engine. The job comes on standard input, and the result leaves on standard output.
import { cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Case, Job, Measurement, Side } from './engines/case.js';
import { peakMemoryMiB } from './peak-memory.js';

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

async function measure(): Promise<Measurement | undefined> {
  if (job.copies) cpSync(join(job.data, `${job.copies}.lance`), join(job.scratch, 't.lance'), { recursive: true });
  const run = await side[job.name]?.(job);
  if (run === undefined) return undefined;
  const delays = monitorEventLoopDelay({ resolution: 1 });
  await collectGarbage();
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

if (!job.cold) {
  await measure();
  await collectGarbage();
  rmSync(job.scratch, { recursive: true });
  mkdirSync(job.scratch);
}
process.stdout.write(JSON.stringify((await measure()) ?? null), () => process.exit());
