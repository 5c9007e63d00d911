// node packages/bench/dist/sweep/main.js [--rounds 2] [--data FOLDER] [TEXT]...
// Counts the rows that pass each filter, in Pennon and in LanceDB by turns. With texts, only the filters that hold one.
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { connect } from '@lancedb/lancedb';
import { openCatalog } from '@pennon/core';
import { FILTER_FUNCTIONS } from '@pennon/core/internal';
import { makeFixture } from '../fixtures.js';
import { markdownTable, median, rounded } from '../report.js';
import { FILTERS, type Filter } from './filters.js';

const TARGET = 1.5;

/** One name of each function that no filter calls by any of its names. */
function uncalledFunctions(): string[] {
  const called = FILTERS.flatMap(([where]) => where.match(/\w+(?=\()|\|\|/g) ?? []);
  const covered = new Set(called.map((name) => FILTER_FUNCTIONS.get(name)));
  return [...FILTER_FUNCTIONS].filter(([, each]) => !covered.has(each) && covered.add(each)).map(([name]) => name);
}

const uncalled = uncalledFunctions();
if (uncalled.length > 0) throw new Error(`Add a filter to src/sweep/filters.ts for: ${uncalled.join(', ')}`);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '2' },
    data: { type: 'string', default: join(tmpdir(), 'pennon-bench') },
  },
});
mkdirSync(values.data, { recursive: true });
await makeFixture('typed', values.data, 'filters');
const catalog = await openCatalog({ impl: 'dir', root: values.data });
const [ours, theirs] = [await catalog.openTable('typed'), await (await connect(values.data)).openTable('typed')];

/** The median milliseconds of each engine. The first round is not timed. */
async function time([where, lances = where]: Filter): Promise<number[]> {
  const engines = [() => ours.countRows({ where }), () => theirs.countRows(lances)];
  const times: number[][] = [[], []];
  for (let round = 0; round <= Number(values.rounds); round++) {
    const counts: number[] = [];
    for (const [at, count] of engines.entries()) {
      const start = performance.now();
      counts.push(await count());
      if (round > 0) times[at].push(performance.now() - start);
    }
    if (counts[0] !== counts[1]) throw new Error(`The counts differ: ${counts.join(' against ')}`);
  }
  return times.map(median);
}

const results: { where: string; times: number[]; speedUp: number }[] = [];
for (const filter of FILTERS) {
  const where = filter[0].length > 70 ? `${filter[0].slice(0, 67)}...` : filter[0];
  if (positionals.length > 0 && !positionals.some((text) => filter[0].includes(text))) continue;
  try {
    const times = await time(filter);
    results.push({ where, times, speedUp: times[1] / times[0] });
  } catch (error) {
    console.error(`${where}: ${error}`);
    process.exitCode = 1;
  }
}
await catalog.close();

results.sort((a, b) => a.speedUp - b.speedUp);
const rows = results.map(({ where, times, speedUp }) => [
  `\`${where.replaceAll('|', '\\|')}\``,
  ...times.map(rounded),
  `${speedUp.toFixed(2)}x`,
]);
console.log(markdownTable(['Filter', 'Pennon, ms', 'LanceDB, ms', 'Over LanceDB'], rows));
const countUnder = (limit: number): number => results.filter(({ speedUp }) => speedUp < limit).length;
console.log(
  `\n${results.length} filters. The median is ${median(results.map(({ speedUp }) => speedUp)).toFixed(2)}x; ` +
    `${countUnder(TARGET)} are under ${TARGET}x, and ${countUnder(1)} under 1x.`,
);
