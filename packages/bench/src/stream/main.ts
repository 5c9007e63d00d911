// node --expose-gc packages/bench/dist/stream/main.js [throughput] [endurance]
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { endurance } from './endurance.js';
import { throughput } from './throughput.js';

const { values, positionals } = parseArgs({
  options: {
    texts: { type: 'string', default: '2000' },
    rounds: { type: 'string', default: '3' },
    batches: { type: 'string', default: '10000' },
    'keep-versions': { type: 'boolean', default: false },
  },
  allowPositionals: true,
});
const wanted = (part: string): boolean => positionals.length === 0 || positionals.includes(part);

const folder = await mkdtemp(join(tmpdir(), 'pennon-stream-bench-'));
const catalog = await openCatalog({ impl: dir, root: join(folder, 'lake') });
try {
  if (wanted('throughput'))
    await throughput(catalog, join(folder, 'inbox'), Number(values.texts), Number(values.rounds));
  if (wanted('endurance')) await endurance(catalog, Number(values.batches), values['keep-versions']);
} finally {
  await catalog.close();
  await rm(folder, { recursive: true });
}
