import { writeFileSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { chartOf } from './chart.js';
import { listCases } from './families/list.js';
import { reportOf } from './report.js';
import { type CaseResult, ENGINES, runCase } from './run-case.js';

function choose<T extends string>(given: readonly string[], known: readonly T[]): readonly T[] {
  const unknown = given.find((name) => !known.includes(name as T));
  if (unknown !== undefined) throw new Error(`Unknown name '${unknown}'. Known: ${known.join(', ')}`);
  return given.length > 0 ? (given as T[]) : known;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '3' },
    engines: { type: 'string' },
    data: { type: 'string', default: join(tmpdir(), 'pennon-bench') },
    chart: { type: 'string' },
  },
});
const settings = {
  data: values.data,
  rounds: Number(values.rounds),
  engines: choose(values.engines?.split(',') ?? [], ENGINES),
};

const cases = await listCases();
const chosen = choose(positionals, [...new Set(cases.flatMap(({ family, name }) => [family, name]))]);
const results: CaseResult[] = [];
for (const each of cases.filter(({ family, name }) => chosen.includes(family) || chosen.includes(name))) {
  console.error(`${each.title}...`);
  try {
    results.push(await runCase(each, settings));
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
}
const machine = `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
console.log(`${machine}. Medians of up to ${settings.rounds} rounds.\n\n${reportOf(results)}`);
if (values.chart !== undefined) writeFileSync(values.chart, chartOf(results));
