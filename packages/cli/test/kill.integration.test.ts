import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { localEmbedder } from '@pennon/stream';
import { embeddingModel } from '@pennon/test-infra';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { terminal } from './command.js';
import { embeddingEndpoint } from './endpoint.js';

const KILLS = Number(process.env.PENNON_STREAM_KILLS ?? 5);
const TEXTS = KILLS * 100;
const TEXTS_IN_FILE = 10;

/** Distinct lines of prose from the documentation in the types of Node.js. */
function realTexts() {
  const require = createRequire(import.meta.url);
  const folder = dirname(require.resolve('@types/node/package.json'));
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const lines = files.sort().flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n'));
  return [...new Set(lines.flatMap((line) => /^\s*\* (\S+(?: \S+){2,})$/.exec(line)?.[1] ?? []))].slice(0, TEXTS);
}

/** The model outlives the kills, since loading it is most of what a restart would cost. */
async function realEndpoint() {
  const { model, folder, cacheDir } = await embeddingModel();
  vi.stubEnv('NODE_PATH', join(folder, 'node_modules'));
  const embedder = localEmbedder({ model, cacheDir, offline: true });
  onTestFinished(() => embedder.close());
  return { embedder, url: await embeddingEndpoint((texts) => embedder.embed(texts)) };
}

it(`each of ${TEXTS} texts is in the table once after ${KILLS} kills`, { timeout: 60_000 * KILLS }, async () => {
  const { write, start, ok, rows } = await terminal();
  const { embedder, url } = await realEndpoint();
  const texts = realTexts();
  expect(texts).toHaveLength(TEXTS);
  for (let at = 0; at < TEXTS; at += TEXTS_IN_FILE) {
    write(`inbox/${at}.json`, JSON.stringify(texts.slice(at, at + TEXTS_IN_FILE).map((text) => ({ text }))));
  }
  const options = { embedModel: 'local', embedUrl: url, maxFilesPerTrigger: 1, compactEvery: 3 };
  const command = (trigger) => [
    ...['stream', 'lake.docs', 'inbox', '--log', 'json'],
    ...Object.entries({ ...options, trigger }).flatMap((pair) => ['-o', pair.join('=')]),
  ];

  // A moment is so many events into a run and then a delay, so that the kills spread over the work at any speed.
  const moment = fc.record({ events: fc.integer({ min: 0, max: 12 }), ms: fc.integer({ min: 0, max: 60 }) });
  const seen = { success: 0, skip: 0, compaction: 0 };
  for (const { events, ms } of fc.sample(fc.noBias(moment), { seed: 9, numRuns: KILLS })) {
    const child = start(command('0s'));
    const closed = once(child, 'close');
    let left = events;
    const due = new Promise((resolve) => {
      if (left === 0) resolve();
      createInterface(child.stderr).on('line', (line) => {
        const type = /"type":"(\w+)"/.exec(line)?.[1];
        if (type in seen) seen[type]++;
        if (--left === 0) resolve();
      });
    });
    await Promise.race([due.then(() => sleep(events === 0 ? ms * 15 : ms)), closed]);
    child.kill('SIGKILL');
    expect(await closed).toEqual([null, 'SIGKILL']);
  }
  const last = await ok(command('availableNow'));
  expect(last, 'the kills must all have come before the end').not.toMatch(/^Streamed 0 rows/);
  expect(seen.success).toBeGreaterThan(0);
  if (process.env.PENNON_STREAM_KILLS) console.log(seen, last);

  const stored = await rows('lake.docs');
  expect(stored.map(({ text }) => text)).toEqual(texts);
  const sample = stored.filter((_, at) => at % 97 === 0);
  for (const [at, vector] of (await embedder.embed(sample.map(({ text }) => text))).entries()) {
    expect(vector.reduce((sum, value, i) => sum + value * sample[at].vector[i], 0)).toBeCloseTo(1, 4);
  }
});
