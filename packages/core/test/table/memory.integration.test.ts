import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../store/support.js';

const SCRIPT = fileURLToPath(new URL('./memory-process.js', import.meta.url));
const MiB = 1 << 20;
/** A peak depends on when the collector's threads get a core, which other tests may be using. A leak shows each time. */
const PEAK = { retry: 1 };

async function run(settings, variables = {}) {
  const args = ['--expose-gc', SCRIPT, JSON.stringify(settings)];
  const { stdout } = await promisify(execFile)(process.execPath, args, { env: { ...process.env, ...variables } });
  if (process.env.PENNON_SHOW_MEMORY) console.log(settings.job, settings.options ?? '', stdout.trim());
  return JSON.parse(stdout);
}

async function expectJob(settings, result, mostMiB) {
  const outcome = await run(settings);
  expect(outcome.result).toBe(result);
  expect(outcome.peakMiB).toBeLessThan(mostMiB);
}

it('writes, scans and compacts 2 GB, each in under 512 MB', PEAK, async () => {
  const root = temporaryFolder();
  await expectJob({ job: 'writeVectors', root, count: MiB, options: { maxRowsPerFile: 100_000 } }, MiB, 512);
  await expectJob({ job: 'scan', root }, 2048 * MiB, 512);
  await expectJob({ job: 'optimize', root }, MiB, 512);
});

it.each([false, true])(
  'writes and scans 3 GB of 1 MB strings, with use_large_var_types %s',
  PEAK,
  async (useLargeVarTypes) => {
    const root = temporaryFolder();
    const options = { useLargeVarTypes, useQueuedWriteBuffer: true, queueDepth: 4, maxBatchBytes: '64MB' };
    await expectJob({ job: 'writeStrings', root, count: 3072, options }, 3072, 768);
    await expectJob({ job: 'scan', root }, 3072 * MiB, 512);
  },
);

it('keeps within LANCE_ALLOCATOR_SIZE, and refuses what can never fit', PEAK, async () => {
  const write = (variables) => run({ job: 'writeStrings', root: temporaryFolder(), count: 300 }, variables);
  const [free, limited] = [await write({}), await write({ LANCE_ALLOCATOR_SIZE: '16MB' })];
  expect([free.result, limited.result]).toEqual([300, 300]);
  expect(limited.peakMiB).toBeLessThan(free.peakMiB - 100);
  expect((await write({ LANCE_ALLOCATOR_SIZE: '500KB' })).result).toEqual({
    code: 'ResourceExhausted',
    message: expect.stringContaining('LANCE_ALLOCATOR_SIZE'),
  });
});

it('levels off with 1,000 tables over 50 catalogs and small caches', async () => {
  const { result: used } = await run({ job: 'tenants', root: temporaryFolder(), count: 1000 });
  expect(used[3] - used[1]).toBeLessThan(3 * MiB);
  expect(used[3]).toBeLessThan(48 * MiB);
});
