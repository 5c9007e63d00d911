import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Catalog } from '@pennon/core';
import { type Embedder, folderSource, localEmbedder, runStream, tableSink } from '@pennon/stream';
import { embeddingModel } from '@pennon/test-infra';

const TEXTS_IN_FILE = 40;
const FILES_IN_BATCH = 4;
const TEXTS_IN_REQUEST = 32;

/** The same texts through the local model alone, and from a folder into a table, in turns. */
export async function throughput(catalog: Catalog, inbox: string, count: number, rounds: number): Promise<void> {
  const { model, folder, cacheDir } = await embeddingModel();
  process.env.NODE_PATH = join(folder, 'node_modules');
  const embedder = localEmbedder({ model, cacheDir, offline: true });
  const texts = await paragraphs(count);
  await mkdir(inbox);
  for (const [at, part] of inParts(texts, TEXTS_IN_FILE).entries()) {
    await writeFile(join(inbox, `${1e6 + at}.json`), JSON.stringify(part.map((text) => ({ text }))));
  }
  await embedder.embed(texts.slice(0, TEXTS_IN_REQUEST));

  const results = [];
  for (let round = 0; round < rounds; round++) {
    const aloneMs = await timed(() =>
      Promise.all(inParts(texts, TEXTS_IN_REQUEST).map((part) => embedder.embed(part))),
    );
    const watched = new WatchedEmbedder(embedder);
    const streamMs = await timed(() =>
      runStream({
        source: folderSource(inbox, { settleTime: '0s' }),
        sink: tableSink({ catalog, table: `round${round}`, embedding: { embedder: watched } }),
        trigger: 'availableNow',
        maxFilesPerTrigger: FILES_IN_BATCH,
      }),
    );
    results.push({
      'alone, texts/s': Math.round((1000 * texts.length) / aloneMs),
      'stream, texts/s': Math.round((1000 * texts.length) / streamMs),
      'stream, % of alone': Math.round((100 * aloneMs) / streamMs),
      'embedder busy, %': Math.round((100 * watched.busyMs) / streamMs),
    });
  }
  await embedder.close();
  console.log(`${texts.length} texts through ${model}, ${TEXTS_IN_FILE * FILES_IN_BATCH} to a commit`);
  console.table(results);
}

/** How long it has work says how well the stream feeds it, even on a machine whose speed varies. */
class WatchedEmbedder implements Embedder {
  busyMs = 0;
  private inFlight = 0;

  constructor(private readonly inner: Embedder) {}

  async embed(texts: readonly string[]): Promise<readonly ArrayLike<number>[]> {
    if (this.inFlight++ === 0) this.busyMs -= performance.now();
    const vectors = await this.inner.embed(texts, {});
    if (--this.inFlight === 0) this.busyMs += performance.now();
    return vectors;
  }
}

/** Distinct paragraphs of the documentation in the types of Node.js, cut to a length that people embed. */
async function paragraphs(count: number): Promise<string[]> {
  const require = createRequire(import.meta.url);
  const found = new Set<string>();
  for (const name of ['fs', 'stream', 'crypto', 'http', 'http2', 'buffer', 'process', 'net', 'test', 'util', 'tls']) {
    const source = await readFile(require.resolve(`@types/node/${name}.d.ts`), 'utf8');
    for (const [block] of source.matchAll(/(?:^ *\* [A-Za-z].{20,}\n)+/gm))
      found.add(block.replace(/\s*\*\s/g, ' ').slice(0, 300));
  }
  return [...found].slice(0, count);
}

function inParts(texts: readonly string[], size: number): string[][] {
  return Array.from({ length: Math.ceil(texts.length / size) }, (_, at) => texts.slice(at * size, (at + 1) * size));
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
