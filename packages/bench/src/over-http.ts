// node packages/bench/dist/over-http.js [--data FOLDER]
// Counts what searches fetch from a static host. The SDK and pylance are no peers here, since they need listings.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openCatalog, type Table } from '@pennon/core';
import { StaticHost } from '@pennon/test-infra';
import type { Query } from './families/text/cases.js';
import { makeFixture } from './fixtures.js';
import { markdownTable, median, rounded } from './report.js';

interface Searches {
  readonly title: string;
  readonly table: string;
  run(table: Table, at: number): Promise<unknown[]>;
}

const QUERIES = 10;
const { data } = parseArgs({ options: { data: { type: 'string', default: join(tmpdir(), 'pennon-bench') } } }).values;

/** The million vectors with an IVF_PQ index of the default settings. */
async function indexVectors(): Promise<void> {
  const [location, marker] = [join(data, 'indexed_vectors.lance'), join(data, 'indexed_vectors.done')];
  if (existsSync(marker)) return;
  cpSync(join(data, 'vectors.lance'), location, { recursive: true });
  const catalog = await openCatalog({ impl: 'dir', root: data });
  await (await catalog.openPath(location)).createIndex({ column: 'vector', type: 'ivf_pq', replace: true });
  await catalog.close();
  writeFileSync(marker, '');
}

/** Of the indices that `paths` lie in. */
function indexBytes(paths: readonly string[]): number {
  const folders = new Set(paths.flatMap((path) => /.*\/_indices\/[^/]+/.exec(path) ?? []));
  const files = [...folders].flatMap((folder) =>
    readdirSync(join(data, folder)).map((name) => join(data, folder, name)),
  );
  return files.reduce((sum, file) => sum + statSync(file).size, 0);
}

async function measure(host: StaticHost, { title, table: name, run }: Searches): Promise<string[][]> {
  const stages = ['cold, with opening the table', 'warm, another query', 'warm, the same again'];
  const counts = stages.map((): { requests: number; bytes: number; share: number }[] => []);
  for (let query = 0; query < QUERIES; query++) {
    host.requests = [];
    const settings = { storage: { allow_http: 'true' }, read_consistency_interval: 'never' };
    const catalog = await openCatalog({ impl: 'dir', root: 'memory://', ...settings });
    const table = await catalog.openPath(`${host.url}/${name}.lance`);
    for (const [stage, at] of [query, query + QUERIES, query + QUERIES].entries()) {
      if ((await run(table, at)).length === 0) throw new Error(`${title}: query ${at} found nothing`);
      const ofIndex = host.requests.filter(({ path }) => path.includes('/_indices/'));
      const share = ofIndex.reduce((sum, { bytes }) => sum + bytes, 0) / indexBytes(ofIndex.map(({ path }) => path));
      counts[stage].push({ requests: host.requests.length, bytes: host.bytesSent, share: share || 0 });
      host.requests = [];
    }
    await catalog.close();
  }
  return counts.map((all, stage) => [
    `${title}: ${stages[stage]}`,
    String(Math.round(median(all.map(({ requests }) => requests)))),
    rounded(median(all.map(({ bytes }) => bytes)) / 1000),
    rounded(Math.max(...all.map(({ bytes }) => bytes)) / 1000),
    `${(100 * Math.max(...all.map(({ share }) => share))).toFixed(1)}%`,
  ]);
}

mkdirSync(data, { recursive: true });
await makeFixture('glosses', data, 'text');
await makeFixture('vectors', data, 'vectors');
await indexVectors();
const texts: Query[] = JSON.parse(readFileSync(join(data, 'glosses.json'), 'utf8'));
const { vectors }: { vectors: number[][] } = JSON.parse(readFileSync(join(data, 'vectors.json'), 'utf8'));
/** The fixture has few queries, and its values are uniform, so a rotated one is as good as a new one. */
const vectorAt = (at: number): number[] => [...vectors[0].slice(at), ...vectors[0].slice(0, at)];
const all: Searches[] = [
  {
    title: "1 to 5 words in WordNet's glosses",
    table: 'glosses',
    run: (table, at) => table.search({ text: texts[at].words.join(' '), columns: ['id', 'text'] }).toArray(),
  },
  ...[5, 20].map(
    (nprobes): Searches => ({
      title: `IVF_PQ, 1M x 128, nprobes ${nprobes}`,
      table: 'indexed_vectors',
      run: (table, at) => table.search({ vector: vectorAt(at), nprobes, columns: ['id'] }).toArray(),
    }),
  ),
];

const host = await StaticHost.start(data);
const rows: string[][] = [];
for (const searches of all) rows.push(...(await measure(host, searches)));
await host.close();
console.log(markdownTable(['Search for 10 rows', 'Requests', 'KB', 'Most KB', 'Most of the index'], rows));
console.log(`Medians and maxima of ${QUERIES} queries, each cold one in a new catalog.`);
