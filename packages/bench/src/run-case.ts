import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual, promisify } from 'node:util';
import { openCatalog } from '@pennon/core';
import { createBucket, HttpProxy } from '@pennon/test-infra';
import type { Job, Measurement } from './engines/case.js';
import { summaryOf } from './engines/engine.js';
import type { ListedCase } from './families/list.js';
import { callPython, makeFixture } from './fixtures.js';

export const ENGINES = ['pennon', 'pennon-sync', 'lancedb', 'pylance', 'plain'] as const;
const MEASURE_SCRIPT = fileURLToPath(new URL('./measure-process.js', import.meta.url));
const S3_LATENCY_MS = 20;

export type EngineName = (typeof ENGINES)[number];

export interface Sample extends Measurement {
  readonly storedBytes?: number;
  readonly requests?: number;
}

export interface CaseResult extends ListedCase {
  readonly samples: Partial<Record<EngineName, Sample[]>>;
}

interface RunSettings {
  readonly data: string;
  readonly rounds: number;
  readonly engines: readonly EngineName[];
}

/** Each sample has a process of its own. The engines take turns, and each round begins with another. */
export async function runCase(listed: ListedCase, settings: RunSettings): Promise<CaseResult> {
  const { family, name, needs, copies, writes, parameters, cold = false } = listed;
  const { data } = settings;
  const rounds = Math.min(settings.rounds, listed.rounds ?? settings.rounds);
  mkdirSync(data, { recursive: true });
  for (const fixture of needs) if (fixture !== 's3') await makeFixture(fixture, data, family);
  const s3 = needs.includes('s3') ? await slowBucket() : undefined;
  const taking = settings.engines.filter((engine) => takesPart(engine, listed));
  const samples: CaseResult['samples'] = {};
  try {
    for (let turn = 0; turn < rounds * taking.length; turn++) {
      const engine = taking[(turn + Math.floor(turn / taking.length)) % taking.length];
      if (engine === 'pennon-sync' && samples[engine] !== undefined) continue;
      const scratch = mkdtempSync(join(data, 'scratch-'));
      try {
        const measured = await measure({
          family,
          name,
          engine,
          cold,
          copies,
          data,
          scratch,
          s3: s3?.access,
          parameters,
        });
        if (measured === null) continue;
        const [start, end] = measured.span;
        const requests = s3?.arrivals.filter((time) => time >= start && time <= end).length;
        const written = writes !== undefined && engine !== 'plain' && (await inspect(scratch, writes));
        samples[engine] = [...(samples[engine] ?? []), { ...measured, requests, ...written }];
      } finally {
        rmSync(scratch, { recursive: true, force: true });
      }
    }
  } finally {
    await s3?.proxy.close();
  }
  requireEqualAnswers({ ...listed, samples });
  return { ...listed, samples };
}

function takesPart(engine: EngineName, { family, synced = false }: ListedCase): boolean {
  if (engine === 'pennon-sync') return synced;
  return engine === 'pylance' || existsSync(new URL(`./families/${family}/${engine}.js`, import.meta.url));
}

async function measure(job: Job): Promise<Measurement | null> {
  if (job.engine === 'pylance') return callPython('bench_pylance', 'measure', job);
  const env = { ...process.env, AWS_EC2_METADATA_DISABLED: 'true', LANCE_LOG: 'error', LANCEDB_LOG: 'error' };
  const running = promisify(execFile)(process.execPath, ['--expose-gc', MEASURE_SCRIPT], { env });
  running.child.stdin?.end(JSON.stringify(job));
  return JSON.parse((await running).stdout) as Measurement | null;
}

async function inspect(scratch: string, column: string): Promise<Pick<Sample, 'answer' | 'storedBytes'>> {
  const catalog = await openCatalog({ impl: 'dir', root: scratch });
  const path = join(scratch, 't.lance');
  const { batches } = await (await catalog.openPath(path)).scan({ columns: [column] }).toArrow();
  await catalog.close();
  const sizes = readdirSync(join(path, 'data')).map((file) => statSync(join(path, 'data', file)).size);
  return { answer: summaryOf(batches, column), storedBytes: sizes.reduce((sum, size) => sum + size, 0) };
}

async function slowBucket(): Promise<{ proxy: HttpProxy; access: Job['s3']; arrivals: number[] }> {
  const { root, storage, endpoint } = await createBucket();
  await callPython('bench_fixtures', 's3', { root, storage });
  const proxy = await HttpProxy.start(endpoint);
  const arrivals: number[] = [];
  proxy.latencyMs = S3_LATENCY_MS;
  proxy.intercept = (_, forward) => {
    arrivals.push(performance.timeOrigin + performance.now());
    return forward();
  };
  return { proxy, arrivals, access: { root, storage: { ...storage, endpoint: proxy.url } } };
}

function requireEqualAnswers({ name, tolerance, samples: { plain: _, ...samples } }: CaseResult): void {
  const answers = Object.entries(samples).flatMap(([engine, each]) => each.map(({ answer }) => ({ engine, answer })));
  const [first] = answers;
  const other = answers.find(({ answer }) =>
    tolerance === undefined
      ? answer === undefined || !isDeepStrictEqual(answer, first.answer)
      : !(Math.abs(Number(answer) - Number(first.answer)) <= tolerance),
  );
  if (other !== undefined) throw new Error(`The answers to ${name} differ: ${JSON.stringify([first, other])}`);
}
