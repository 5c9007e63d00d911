// Heavy jobs on one worker and on more, each in a process of its own that Linux keeps to as many cores.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Catalog, openCatalog, type Table } from '@pennon/core';
import { tableFromIPC } from 'apache-arrow';
import { makeFixture } from './fixtures.js';
import { markdownTable, median, rounded } from './report.js';

/** Gives the timed work. `scratch` is empty. */
type Job = (catalog: Catalog, scratch: string) => Promise<() => Promise<unknown>>;

const DATA = join(tmpdir(), 'pennon-bench');
const ROUNDS = 3;

function copyOf(catalog: Catalog, scratch: string, name: string): Promise<Table> {
  cpSync(join(DATA, `${name}.lance`), join(scratch, 't.lance'), { recursive: true });
  return catalog.openPath(join(scratch, 't.lance'));
}

const JOBS: Record<string, Job> = {
  async 'Scan lineitem to Arrow'(catalog) {
    const table = await catalog.openPath(join(DATA, 'lineitem.lance'));
    return () => table.scan().toArrow();
  },
  async 'Filter the documents by a pattern'(catalog) {
    const table = await catalog.openPath(join(DATA, 'documents.lance'));
    return () => table.countRows({ where: "upper(body) LIKE '%W17 W3%'" });
  },
  async 'Write the documents'(catalog, scratch) {
    const documents = tableFromIPC(readFileSync(join(DATA, 'documents.arrow')));
    return () => catalog.createPath(join(scratch, 't.lance'), documents);
  },
  async 'Build a BTREE on their titles'(catalog, scratch) {
    const table = await copyOf(catalog, scratch, 'documents');
    return () => table.createIndex({ column: 'title', type: 'btree' });
  },
  async 'Build a text index on their titles'(catalog, scratch) {
    const table = await copyOf(catalog, scratch, 'documents');
    return () => table.createIndex({ column: 'title', type: 'fts' });
  },
};

/** The time of the second of two runs. */
async function measureHere(title: string): Promise<number> {
  const root = mkdtempSync(join(DATA, 'scratch-'));
  const catalog = await openCatalog({ impl: 'dir', root, syncWrites: false });
  let ms = 0;
  for (const run of ['warm', 'timed']) {
    mkdirSync(join(root, run));
    const work = await JOBS[title](catalog, join(root, run));
    globalThis.gc?.();
    const start = performance.now();
    await work();
    ms = performance.now() - start;
  }
  await catalog.close();
  rmSync(root, { recursive: true });
  return ms;
}

function measure(title: string, cores: number): number {
  const command = [process.execPath, '--expose-gc', fileURLToPath(import.meta.url), title];
  return Number(execFileSync('taskset', ['--cpu-list', `0-${cores - 1}`, ...command]));
}

if (process.argv.length > 2) {
  console.log(await measureHere(process.argv[2]));
} else {
  mkdirSync(DATA, { recursive: true });
  for (const fixture of ['lineitem', 'documents']) await makeFixture(fixture, DATA);
  const cores = availableParallelism();
  const rows = Object.keys(JOBS).map((title) => {
    const rounds = Array.from({ length: ROUNDS }, () => [measure(title, 1), measure(title, cores)]);
    const [one, all] = [0, 1].map((at) => median(rounds.map((round) => round[at])));
    return [title, rounded(one), rounded(all), `${(one / all).toFixed(2)}x`];
  });
  console.log(markdownTable(['Job', 'One worker, ms', `${cores} workers, ms`, 'Speed-up'], rows));
}
