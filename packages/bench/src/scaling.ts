// Each job at two sizes, ten times apart, each in a process of its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Catalog, openCatalog, type Table } from '@pennon/core';
import { inTurn, repeat } from './engines/engine.js';
import { peakMemoryMiB } from './peak-memory.js';
import { markdownTable, median, rounded } from './report.js';

interface Scaled {
  readonly size: number;
  /** How many times longer the larger job has reason to take. */
  readonly needs: 1 | 10;
  /** Gives the timed work. */
  prepare(root: string, size: number): Promise<() => Promise<unknown>>;
}

const ROUNDS = 3;
const connect = (root: string): Promise<Catalog> => openCatalog({ impl: 'dir', root, syncWrites: false });
const numbers = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

function* rowsOf(count: number): Generator<object> {
  for (let id = 0; id < count; id++) yield { id, text: `row ${id}`, vector: new Float32Array(16).fill(id) };
}

async function drain(table: Table): Promise<number> {
  let rows = 0;
  for await (const batch of table.scan()) rows += batch.numRows;
  return rows;
}

async function fragmented(root: string, fragments: number): Promise<Table> {
  await (await connect(root)).createTable('t', rowsOf(fragments * 10), { maxRowsPerFile: 10 });
  return (await connect(root)).openTable('t');
}

async function versioned(root: string, versions: number): Promise<Table> {
  const table = await (await connect(root)).createTable('t', rowsOf(10));
  await repeat(versions, () => table.overwrite(rowsOf(10)));
  return table;
}

const JOBS: Record<string, Scaled> = {
  'Rows: write and scan': {
    size: 500_000,
    needs: 10,
    prepare: async (root, size) => async () => drain(await (await connect(root)).createTable('t', rowsOf(size))),
  },
  'Rows: take one, 2,000 times': {
    size: 500_000,
    needs: 1,
    async prepare(root, size) {
      const table = await (await connect(root)).createTable('t', rowsOf(size));
      return () => inTurn(numbers(2000), (call) => table.take([(call * 618_041) % size]));
    },
  },
  'Fragments: scan': {
    size: 1000,
    needs: 10,
    prepare: (root, size) => fragmented(root, size).then((table) => () => drain(table)),
  },
  'Fragments: optimize': {
    size: 1000,
    needs: 10,
    prepare: (root, size) => fragmented(root, size).then((table) => () => table.optimize()),
  },
  'Versions: 200 appends': {
    size: 1000,
    needs: 1,
    prepare: (root, size) => versioned(root, size).then((table) => () => repeat(200, () => table.append(rowsOf(10)))),
  },
  'Versions: vacuum': {
    size: 1000,
    needs: 10,
    prepare: (root, size) => versioned(root, size).then((table) => () => table.vacuum({ retainVersions: 1 })),
  },
  'Columns: write and scan 1,000 rows': {
    size: 300,
    needs: 10,
    async prepare(root, size) {
      const rows = numbers(1000).map((id) => Object.fromEntries(numbers(size).map((at) => [`c${at}`, id + at])));
      return async () => drain(await (await connect(root)).createTable('t', rows));
    },
  },
  'Tenants: open, write and scan for each': {
    size: 100,
    needs: 10,
    prepare: async (root, size) => () =>
      inTurn(numbers(size), async (tenant) => {
        const catalog = await connect(join(root, String(tenant)));
        await drain(await catalog.createTable('t', rowsOf(100)));
        return catalog;
      }),
  },
};

async function measureHere(title: string, size: number): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), 'pennon-scaling-'));
  const work = await JOBS[title].prepare(root, size);
  const start = performance.now();
  await work();
  console.log(JSON.stringify([performance.now() - start, peakMemoryMiB()]));
  rmSync(root, { recursive: true });
}

function measure(title: string, size: number): [ms: number, peakMiB: number] {
  const args = [fileURLToPath(import.meta.url), title, String(size)];
  const runs = numbers(ROUNDS).map(() => JSON.parse(String(execFileSync(process.execPath, args))) as number[]);
  return [median(runs.map(([ms]) => ms)), median(runs.map(([, peak]) => peak))];
}

if (process.argv.length > 2) {
  await measureHere(process.argv[2], Number(process.argv[3]));
} else {
  const rows = Object.entries(JOBS).map(([title, { size, needs }]) => {
    const [small, large] = [measure(title, size), measure(title, size * 10)];
    const pair = (from: number, to: number): string => `${rounded(from)} to ${rounded(to)}`;
    const growth = `${(large[0] / small[0]).toFixed(1)}x`;
    return [title, pair(size, size * 10), pair(small[0], large[0]), growth, `${needs}x`, pair(small[1], large[1])];
  });
  console.log(markdownTable(['Job', 'Size', 'ms', 'Growth', 'The job grows', 'Peak MiB'], rows));
}
