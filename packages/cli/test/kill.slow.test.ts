import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { terminal } from './command.js';
import { embeddingEndpoint } from './endpoint.js';

const KILLS = Number(process.env.PENNON_STREAM_KILLS ?? 6);
/** Each is started again as soon as it is killed, and they race. */
const INSTANCES = Number(process.env.PENNON_STREAM_INSTANCES ?? 2);
const TEXTS = KILLS * 100;
const TEXTS_IN_FILE = 10;

/** Distinct lines of prose from the documentation in the types of Node.js. */
function realTexts() {
  const folder = dirname(createRequire(import.meta.url).resolve('@types/node/package.json'));
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const lines = files.sort().flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n'));
  return [...new Set(lines.flatMap((line) => /^\s*\* (\S+(?: \S+){2,})$/.exec(line)?.[1] ?? []))].slice(0, TEXTS);
}

/** Unlike a model's, it costs nothing to check for every row. */
const vectorOf = (text) => [...createHash('md5').update(text).digest()];

/** The moment is so many events into the run and then a delay, so that kills spread over the work at any speed. */
async function killAt(child, { events, ms }) {
  const closed = once(child, 'close');
  const lines = [];
  const due = new Promise((resolve) => {
    if (events === 0) resolve();
    createInterface(child.stderr).on('line', (line) => lines.push(line) === events && resolve());
  });
  await Promise.race([due.then(() => sleep(events === 0 ? ms * 15 : ms)), closed]);
  child.kill('SIGKILL');
  expect(await closed, lines.join('\n')).toEqual([null, 'SIGKILL']);
  return lines;
}

it(`each of ${TEXTS} texts is in the table once after ${KILLS} kills`, { timeout: 60_000 * KILLS }, async () => {
  const { write, start, ok, rows } = await terminal();
  const texts = realTexts();
  expect(texts).toHaveLength(TEXTS);
  for (let at = 0; at < TEXTS; at += TEXTS_IN_FILE) {
    write(`inbox/${at}.json`, JSON.stringify(texts.slice(at, at + TEXTS_IN_FILE).map((text) => ({ text }))));
  }
  // A model takes its time too. Without that, a fast machine would be through before the last kill.
  const embedUrl = await embeddingEndpoint((input) => sleep(25, input.map(vectorOf)));
  const command = (options) => [
    ...['stream', 'lake.docs', 'inbox', '--log', 'json'],
    ...Object.entries({ embedModel: 'md5', embedUrl, compactEvery: 3, ...options }).flatMap((pair) => [
      '-o',
      pair.join('='),
    ]),
  ];

  const moment = fc.record({ events: fc.integer({ min: 0, max: 12 }), ms: fc.integer({ min: 0, max: 50 }) });
  const moments = fc.sample(fc.noBias(moment), { seed: 9, numRuns: KILLS });
  const log = [];
  const killInTurn = async () => {
    for (let next = moments.pop(); next; next = moments.pop()) {
      log.push(...(await killAt(start(command({ trigger: '0s', maxFilesPerTrigger: 1 })), next)));
    }
  };
  await Promise.all(Array.from({ length: INSTANCES }, killInTurn));
  expect(log.join()).toContain('"success"');
  const last = await ok(command({ trigger: 'availableNow', maxFilesPerTrigger: 20 }));
  expect(last, 'the kills must all have come before the end').not.toMatch(/^Streamed 0 rows/);

  const stored = await rows('lake.docs');
  expect(stored.map(({ text }) => text)).toEqual(texts);
  expect(stored.filter(({ text, vector }) => vector.join() !== vectorOf(text).join())).toEqual([]);
});
