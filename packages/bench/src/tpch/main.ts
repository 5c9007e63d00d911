// TPC-H's 22 queries on Pennon, on DuckDB over Parquet, and on DuckDB's Lance extension.
// Usage: node packages/bench/dist/tpch/main.js [--scale 1] [--rounds 3] [--data FOLDER] [QUERY_NUMBER]...
import { fork } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runPython } from '@pennon/test-infra';
import { markdownTable, median, rounded } from '../report.js';
import type { Job, Measured } from './measure-pennon.js';

type Rows = Measured['runs'][number]['rows'];

function callPython<T>(name: string, argument: unknown): Promise<T> {
  return runPython<T>(`import bench_tpch; result = bench_tpch.${name}(input)`, argument, 'tpch');
}

function measurePennon(job: Job): Promise<Measured> {
  return new Promise((resolve, reject) => {
    const child = fork(new URL('measure-pennon.js', import.meta.url));
    child.on('message', resolve).on('exit', (code) => reject(new Error(`Pennon's run ended with ${code}`)));
    child.send(job);
  });
}

const ENGINES: Readonly<Record<string, (job: Job) => Promise<Measured>>> = {
  Pennon: measurePennon,
  'DuckDB on Parquet': (job) => callPython('measure', { ...job, format: 'parquet' }),
  'DuckDB on Lance': (job) => callPython('measure', { ...job, format: 'lance' }),
};

/** A quotient of decimals has six places in Spark's dialect, and is a double in DuckDB's. */
function sameRows(a: Rows, b: Rows): boolean {
  const same = (x: unknown, y: unknown): boolean =>
    String(x).trim().toLowerCase() === String(y).trim().toLowerCase() ||
    Math.abs(Number(x) - Number(y)) <= 1e-6 + Math.abs(Number(x)) * 1e-12;
  return (
    a.length === b.length &&
    a.every((row, at) => row.length === b[at].length && row.every((value, column) => same(value, b[at][column])))
  );
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    scale: { type: 'string', default: '1' },
    rounds: { type: 'string', default: '3' },
    data: { type: 'string' },
  },
});
const scale = Number(values.scale);
const data = values.data ?? join(tmpdir(), `pennon-tpch-${scale}`);
if (!existsSync(join(data, 'done'))) {
  await callPython('make_data', { data, scale });
  writeFileSync(join(data, 'done'), '');
}
const all = await callPython<string[]>('queries', null);
const numbers = positionals.length > 0 ? positionals.map(Number) : all.map((_, at) => at + 1);
const job: Job = { data, queries: numbers.map((number) => all[number - 1]) };

const results = Object.keys(ENGINES).map((): Measured[] => []);
for (let round = 0; round < Number(values.rounds); round++) {
  for (const [at, [name, measure]] of Object.entries(ENGINES).entries()) {
    console.error(`Round ${round + 1}: ${name}...`);
    const measured = await measure(job);
    results[at].push(measured);
    numbers.forEach((number, place) => {
      if (sameRows(results[0][0].runs[place].rows, measured.runs[place].rows)) return;
      console.error(`${name} gave other rows than Pennon for query ${number}`);
      process.exitCode = 1;
    });
  }
}

const times = numbers.map((_, place) => results.map((rounds) => median(rounds.map(({ runs }) => runs[place].ms))));
const totals = results.map((_, at) => times.reduce((sum, row) => sum + row[at], 0));
console.log(
  markdownTable(
    ['Query (median ms)', ...Object.keys(ENGINES)],
    [
      ...times.map((row, place) => [String(numbers[place]), ...row.map(rounded)]),
      ['Total', ...totals.map(rounded)],
      ["Pennon's time over theirs", ...totals.map((total) => rounded(totals[0] / total))],
      ['Peak memory (MiB)', ...results.map((rounds) => rounded(Math.max(...rounds.map(({ peakMiB }) => peakMiB))))],
    ],
  ),
);
