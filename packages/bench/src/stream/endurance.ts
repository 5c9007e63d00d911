import type { Catalog } from '@pennon/core';
import { logSource, runStream, tableSink } from '@pennon/stream';

const ROWS_IN_BATCH = 10;
const DIMENSIONS = 384;
const REPORTS = 10;
const RETENTION = { 'lance.auto_cleanup.interval': '100', 'lance.auto_cleanup.retain_versions': '100' };

/** Many small batches with an embedder that costs nothing, so that whatever grows with their number shows. */
export async function endurance(catalog: Catalog, batches: number, keepVersions: boolean): Promise<void> {
  const { gc } = globalThis;
  if (!gc) throw new Error('Run node with --expose-gc');
  const source = logSource<number>({
    name: 'counter',
    next: async (after = 0) => (after < batches * ROWS_IN_BATCH ? after + ROWS_IN_BATCH : undefined),
    read: (after = 0) =>
      Array.from({ length: ROWS_IN_BATCH }, (_, at) => ({ id: after + at, text: `text ${after + at}` })),
  });
  const vector = (): Float32Array => new Float32Array(DIMENSIONS).map(Math.random);
  const embedding = { embedder: { embed: async (texts: readonly string[]) => texts.map(vector) } };
  const results: object[] = [];
  let times: number[] = [];
  let cpu = process.cpuUsage();
  await runStream({
    source,
    sink: tableSink({ catalog, table: 'endurance', embedding, properties: keepVersions ? {} : RETENTION }),
    trigger: 'availableNow',
    onEvent(event) {
      if (event.type !== 'success' || times.push(event.writeMs) < batches / REPORTS) return;
      const { user, system } = process.cpuUsage(cpu);
      gc();
      const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
      times.sort((a, b) => a - b);
      results.push({
        batches: event.batchId + 1,
        'commit, median ms': rounded(times[times.length >> 1]),
        'commit, p95 ms': rounded(times[Math.floor(times.length * 0.95)]),
        'CPU ms a batch': rounded((user + system) / 1000 / times.length),
        'live MB': rounded((heapUsed + arrayBuffers) / 2 ** 20),
        'RSS MB': rounded(rss / 2 ** 20),
      });
      console.error(JSON.stringify(results.at(-1)));
      [times, cpu] = [[], process.cpuUsage()];
    },
  });
  const { rows, fragments } = await (await catalog.openTable('endurance')).describe();
  console.log(`${rows} rows in ${fragments} fragments, keeping ${keepVersions ? 'every version' : '100 versions'}`);
  console.table(results);
}

function rounded(value: number): number {
  return Number(value.toFixed(1));
}
