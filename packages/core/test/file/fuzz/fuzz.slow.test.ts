// Every damaged manifest, data file and deletion file gives rows or a PennonError, within caps on time and memory.
// For a longer search, or one input again: PENNON_FUZZ_FIRST=100000 PENNON_FUZZ_RUNS=50000 npx vitest run file/fuzz
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Field, FixedSizeList, LargeBinary, Map_, Struct } from 'apache-arrow';
import { afterAll, expect, test } from 'vitest';
import { decodeManifestFile, encodeManifestFile } from '../../../src/commit/manifest-file.js';
import { createTable } from '../../../src/table/open.js';
import { bareEnvironment } from '../../support/bare-environment.js';
import { lanceOpen, lanceWrite } from '../../support/lancedb.js';
import { INT, listOf, SAMPLES, samplesFor, TEXT, tableOf } from '../structural-support.js';

const first = Number(process.env.PENNON_FUZZ_FIRST ?? 0);
const count = Number(process.env.PENNON_FUZZ_RUNS ?? 2500);
/** Of processor time, so that a busy machine does not look like a hang. */
const MAX_SECONDS_FOR_ONE = 5;

const root = await mkdtemp(join(tmpdir(), 'pennon-fuzz-'));
const environment = bareEnvironment();
afterAll(() => environment.stores.close().then(() => rm(root, { recursive: true })));

const PAIR = new Struct([new Field('key', TEXT), new Field('value', INT, true)]);
const pair = (row: number) => ({ key: `${row}`, value: row });
const PAIRS = { name: 'pairs', type: listOf(PAIR), value: (row) => [pair(row), pair(1)].slice(row % 3) };
const BLOBS = { name: 'blobs', type: new LargeBinary(), value: (row, r) => r.bytes(row % 4), hints: { blob: 'true' } };
const NEWEST = [
  { name: 'maps', type: new Map_(new Field('entries', PAIR)), value: (row) => new Map([[`${row}`, row]]) },
  { name: 'two pairs', type: new FixedSizeList(2, new Field('item', PAIR)), value: (row) => [pair(row), pair(2)] },
];
const named = (pattern: RegExp) => SAMPLES.filter(({ name }) => pattern.test(name));
const COLUMNS = {
  '2.2': [...samplesFor('2.2'), ...NEWEST, PAIRS, BLOBS],
  '2.1': [...samplesFor('2.1').filter((_, index) => index % 3 === 0), ...named(/lists/), BLOBS],
  '2.0': [...named(/nulls|booleans|few words|categories|vectors|^(prose|lists|zstd|symbols|packed)$/), PAIRS, BLOBS],
  '0.1': [...named(/^(noise|booleans|categories|prose|vectors)$/), PAIRS],
};

/** The table's files under `t/`. Its manifest forgets the sizes of the data files, so that damage may change them. */
async function fixture(name: string, uri: string, rows: number) {
  const files = new Map<string, Uint8Array>();
  for (const entry of await readdir(uri, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile()) files.set(`t/${relative(uri, path)}`, new Uint8Array(await readFile(path)));
  }
  const paths = [...files.keys()].sort();
  const newest = paths.find((path) => path.endsWith('.manifest'));
  const snapshot = decodeManifestFile(files.get(newest), 'inverted');
  const fragments = snapshot.fragments.map((old) => ({ ...old, files: old.files.map((f) => ({ ...f, size: 0 })) }));
  const manifest = Buffer.from(encodeManifestFile({ ...snapshot, fragments }));
  // A checksum for another size is ignored, so the damage reaches the decoders as it would in Lance's manifests.
  manifest.writeUInt32LE(0, manifest.lastIndexOf('PNNS') + 4);
  files.set(newest, new Uint8Array(manifest));
  const data = paths.filter((path) => /\.(lance|arrow|bin)$/.test(path));
  return { name, files, rows, targets: [newest, ...data, ...data] };
}

async function buildFixtures() {
  const tables = [];
  for (const [fileFormatVersion, columns] of Object.entries(COLUMNS)) {
    for (const column of columns) {
      const uri = join(root, `${tables.length}.lance`);
      const rows = /long |blobs/.test(column.name) ? 130 : 1100;
      await createTable(environment, { uri, name: 't' }, tableOf([column], rows), { fileFormatVersion });
      tables.push(await fixture(`${column.name} in ${fileFormatVersion}`, uri, rows));
    }
  }
  // Deleting few rows gives an Arrow file, and many a bitmap.
  for (const kept of [5990, 500]) {
    const uri = join(root, `${tables.length}.lance`);
    const { schema, batches } = tableOf([{ name: 'id', type: INT, value: Number }], 6000);
    await lanceWrite(uri, schema, batches, { stableRowIds: true });
    await (await lanceOpen(uri)).delete(`id >= ${kept}`);
    tables.push(...new Array(4).fill(await fixture(`${kept} rows left`, uri, kept)));
  }
  return tables;
}

function runWorker(tables: unknown[]) {
  const progress = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: { tables, first, count, progress },
    resourceLimits: { maxOldGenerationSizeMb: 256 },
  });
  let watch: NodeJS.Timeout;
  return new Promise((resolve, reject) => {
    const fail = (why: unknown) => reject(new Error(`Input ${Atomics.load(progress, 0)}: ${why}`));
    let seen = { input: -1, usage: process.cpuUsage() };
    watch = setInterval(() => {
      const input = Atomics.load(progress, 0);
      if (input !== seen.input || input < 0) seen = { input, usage: process.cpuUsage() };
      else if (process.cpuUsage(seen.usage).user > MAX_SECONDS_FOR_ONE * 1e6) fail('it hangs');
    }, 200);
    worker.on('message', resolve).on('error', fail);
    worker.on('exit', () => fail('a read never settled'));
  }).finally(() => {
    clearInterval(watch);
    return worker.terminate();
  });
}

test('damaged files give rows or a PennonError', { timeout: 120_000 + count * 100 }, async () => {
  const { outcomes, failures } = await runWorker(await buildFixtures());
  expect(failures).toEqual([]);
  // Both outcomes are common, or else the damage is not reaching the decoders.
  expect(Math.min(outcomes.read, outcomes.CorruptData)).toBeGreaterThan(count / 10);
});
