// node packages/bench/dist/spark/main.js [--rows N] [--rounds N] [--runs N]
// A CPU-bound backfill in this process, on a cluster that may use one worker, and on one that may use two.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openCatalog, type Table } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { openSpark } from '@pennon/spark';
import { startService } from '@pennon/test-infra';
import { Field, Schema, Utf8 } from 'apache-arrow';
import digest from './digest.js';

type Backfill = (table: Table, rounds: number) => Promise<unknown>;

const FRAGMENTS = 8;
const schema = new Schema([new Field('digest', new Utf8(), true)]);
const { values } = parseArgs({
  options: {
    rows: { type: 'string', default: '8000' },
    rounds: { type: 'string', default: '100' },
    runs: { type: 'string', default: '3' },
  },
});
const [rows, rounds, runs] = [values.rows, values.rounds, values.runs].map(Number);

/** The median, after a light run that starts the processes. */
async function secondsOf(table: Table, backfill: Backfill): Promise<{ seconds: number; digests: string }> {
  const times: number[] = [];
  let digests = '';
  for (let run = -1; run < runs; run++) {
    const start = performance.now();
    await backfill(table, run < 0 ? 1 : rounds);
    if (run >= 0) times.push((performance.now() - start) / 1000);
    digests = JSON.stringify(await table.scan({ columns: ['digest'] }).toArray());
    await table.dropColumns(['digest']);
  }
  return { seconds: times.sort((a, b) => a - b)[runs >> 1], digests };
}

async function onWorkers(table: Table, workers: number): ReturnType<typeof secondsOf> {
  const cluster = await startService('spark', [
    `spark.cores.max=${workers}`,
    'spark.scheduler.minRegisteredResourcesRatio=1',
  ]);
  const spark = openSpark(cluster.address);
  const module = new URL('./digest.js', import.meta.url);
  try {
    return await secondsOf(table, (into, rounds) => spark.addColumns(into, { module, schema, args: { rounds } }));
  } finally {
    await spark.close();
    await cluster.stop();
  }
}

const folder = await mkdtemp(join(tmpdir(), 'pennon-spark-bench-'));
const catalog = await openCatalog({ impl: dir, root: folder });
try {
  const texts = Array.from({ length: rows }, (_, at) => ({ text: `text ${at}` }));
  const table = await catalog.createTable('texts', texts, { maxRowsPerFile: Math.ceil(rows / FRAGMENTS) });
  const results = {
    'this process': await secondsOf(table, (into, rounds) =>
      into.addColumns({ schema, compute: (batch) => digest(batch, { rounds }) }),
    ),
    'one worker': await onWorkers(table, 1),
    'two workers': await onWorkers(table, 2),
  };
  if (new Set(Object.values(results).map(({ digests }) => digests)).size > 1) throw new Error('The columns differ');
  console.table(
    Object.entries(results).map(([where, { seconds }]) => ({
      where,
      seconds: Number(seconds.toFixed(1)),
      'times one worker': Number((results['one worker'].seconds / seconds).toFixed(2)),
    })),
  );
} finally {
  await catalog.close();
  await rm(folder, { recursive: true });
}
