// What @pennon/lancedb costs over Pennon's own API, beside the real SDK. usage: main.js [--rounds N] [CASE...]
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import * as real from '@lancedb/lancedb';
import { openCatalog } from '@pennon/core';
import * as layer from '@pennon/lancedb';
import { CASES, type LayerCase, ROWS, type Sdk } from './cases.js';

type Engine = (each: LayerCase, call: number) => Promise<number>;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '9' } },
});
const scratch = mkdtempSync(join(tmpdir(), 'pennon-layer-'));
const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1];

/** Each engine changes a copy of its own. */
function copyFor(name: string): string {
  cpSync(join(scratch, 'first'), join(scratch, name), { recursive: true });
  return join(scratch, name);
}

async function throughSdk(name: string, sdk: Sdk): Promise<Engine> {
  const db = await sdk.connect(copyFor(name));
  const at = { db, table: await db.openTable('t') };
  return (each, call) => each.sdk(at, call);
}

async function throughCore(): Promise<Engine> {
  // The SDK's default.
  const catalog = await openCatalog({ impl: 'dir', root: copyFor('core'), readConsistencyInterval: 'never' });
  const at = { catalog, table: await catalog.openTable('t') };
  return (each, call) => each.core(at, call);
}

/** The engines take turns at every call, so that a busy machine slows all alike. Gives each one's median call. */
async function measure(each: LayerCase, engines: readonly Engine[], rounds: number): Promise<number[]> {
  const times = engines.map((): number[] => []);
  for (let turn = -each.calls; turn < rounds * each.calls; turn++) {
    const answers = new Set<number>();
    for (const at of turn % 2 === 0 ? engines.keys() : [...engines.keys()].reverse()) {
      const start = performance.now();
      answers.add(await engines[at](each, (turn + each.calls) % each.calls));
      if (turn >= 0) times[at].push(performance.now() - start);
    }
    if (answers.size > 1) throw new Error(`The answers to '${each.title}' differ: ${[...answers].join(', ')}`);
  }
  return times.map(median);
}

try {
  const first = await (await layer.connect(join(scratch, 'first'))).createTable('t', ROWS);
  await first.createIndex('vector', { config: layer.Index.ivfPq({ numPartitions: 64, numSubVectors: 16 }) });
  await first.createIndex('text', { config: layer.Index.fts() });
  const ours = [await throughCore(), await throughSdk('layer', layer as unknown as Sdk)];
  const theirs = await throughSdk('real', real);
  console.log('| Case | Pennon, ms | Through the layer, ms | Cost | @lancedb/lancedb, ms |\n|---|---|---|---|---|');
  for (const [name, each] of Object.entries(CASES)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    const [core, through] = await measure(each, ours, Number(values.rounds));
    // Apart, since its threads would disturb the two that are compared closely.
    const [peer] = await measure(each, [theirs], 1);
    const cost = `${((through / core - 1) * 100).toFixed(0)}%`;
    console.log(`| ${[each.title, core.toFixed(2), through.toFixed(2), cost, peer.toFixed(2)].join(' | ')} |`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
