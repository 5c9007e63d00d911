import * as fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import type { StoreSettings } from '../../src/options/store-settings.js';
import { expectBytes, failure, listAll, MiB, openPool, pattern, temporaryFolder, upload } from './support.js';

/** The file system calls that matter for durability, in order; and the files that are open. */
const { events, openFiles } = vi.hoisted(() => ({ events: [] as string[], openFiles: new Map<number, string>() }));

vi.mock('node:fs', async (importOriginal) => {
  const real = await importOriginal<typeof fs>();
  const synced = (sync: typeof real.fsync) => (descriptor: number, done: fs.NoParamCallback) =>
    sync(descriptor, (error) => {
      events.push(`sync ${openFiles.get(descriptor)}`);
      done(error);
    });
  return {
    ...real,
    openSync: (file: string, flags: string) => {
      const descriptor = real.openSync(file, flags);
      openFiles.set(descriptor, file);
      return descriptor;
    },
    closeSync: (descriptor: number) => {
      openFiles.delete(descriptor);
      real.closeSync(descriptor);
    },
    linkSync: vi.fn((from: string, to: string) => {
      real.linkSync(from, to);
      events.push(`link ${to}`);
    }),
    fsync: synced(real.fsync),
    fdatasync: vi.fn(synced(real.fdatasync)),
    writevSync: vi.fn(real.writevSync),
    read: vi.fn(real.read),
  };
});

afterEach(() => {
  events.length = 0;
  vi.resetAllMocks();
  vi.useRealTimers();
});

async function open(settings: Partial<StoreSettings> = {}) {
  const folder = temporaryFolder();
  const pool = openPool(settings);
  const { store, path } = await pool.resolve(folder);
  const seen = () => events.splice(0).map((event) => event.replace(folder, '.').replace(/\.tmp_.*/, 'TEMP'));
  return { folder, pool, store, path, seen };
}

const systemError = (code: string) => Object.assign(new Error(code), { code });
const firstByte = [{ start: 0, end: 1 }];

test('a file is synced before it gets its name, and then its folders are', async () => {
  const { store, path, seen } = await open();
  await store.put(`${path}/t/v/1`, pattern(9), { ifAbsent: true });
  const first = seen();
  expect(first.slice(0, 2)).toEqual(['sync ./t/v/TEMP', 'link ./t/v/1']);
  expect(first.slice(2).sort()).toEqual(['sync .', 'sync ./t', 'sync ./t/v']);
  await store.put(`${path}/t/v/2`, pattern(9), { ifAbsent: true });
  expect(seen()).toEqual(['sync ./t/v/TEMP', 'link ./t/v/2', 'sync ./t/v']);
});

test('a streamed file is synced at its end, with a new folder that another writer made', async () => {
  const { store, path, seen } = await open();
  const unfinished = await store.createWriter(`${path}/data/a`);
  await upload(store, `${path}/data/b`, pattern(MiB));
  expect(seen().sort()).toEqual(['sync .', 'sync ./data', 'sync ./data/b']);
  await unfinished.abort();
});

test('nothing is synced with sync_writes off', async () => {
  const { store, path, seen } = await open({ syncWrites: false });
  await upload(store, `${path}/data/a`, pattern(20 * MiB));
  await store.put(`${path}/v/1`, pattern(9), { ifAbsent: true });
  expect(seen()).toEqual(['link ./v/1']);
});

test('a sync that fails early fails the write, though a later one would succeed', async () => {
  const { store, path } = await open();
  vi.mocked(fs.fdatasync).mockImplementationOnce((_, done) => done(systemError('EIO')));
  const writer = await store.createWriter(`${path}/a`);
  const write = async () => {
    await writer.write([pattern(20 * MiB)]);
    await writer.write([pattern(10 * MiB)]);
    await writer.finish();
  };
  await expect(write()).rejects.toMatchObject(failure('Io', /EIO/));
  await writer.abort();
  expect([await listAll(store, path), openFiles.size]).toEqual([[], 0]);
});

test('without hard links, a create-only write is refused and replaces nothing', async () => {
  const { folder, store, path } = await open();
  await store.put(`${path}/1`, pattern(9));
  vi.mocked(fs.linkSync).mockImplementation(() => {
    throw systemError('EPERM');
  });
  await expect(store.put(`${path}/1`, pattern(5), { ifAbsent: true })).rejects.toMatchObject(
    failure('Unsupported', /hard links/),
  );
  expect(fs.readdirSync(folder)).toEqual(['1']);
  expectBytes(fs.readFileSync(`${folder}/1`), pattern(9));
});

test('a short write is continued, and a full disk leaves nothing behind', async () => {
  const { folder, store, path } = await open();
  const takeThree = (descriptor: number, parts: readonly NodeJS.ArrayBufferView[]) =>
    fs.writeSync(descriptor, parts[0], 0, 3);
  vi.mocked(fs.writevSync).mockImplementationOnce(takeThree);
  await store.put(`${path}/whole`, pattern(9));
  expectBytes(fs.readFileSync(`${folder}/whole`), pattern(9));
  vi.mocked(fs.writevSync)
    .mockImplementationOnce(takeThree)
    .mockImplementationOnce(() => {
      throw systemError('ENOSPC');
    });
  await expect(store.put(`${path}/cut`, pattern(9))).rejects.toMatchObject(failure('ResourceExhausted', /cut/));
  expect([fs.readdirSync(folder), openFiles.size]).toEqual([['whole'], 0]);
});

test('a descriptor is reused, and released by delete, by time and by close', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { pool, store, path } = await open();
  const releases = [
    () => store.delete([`${path}/a`]),
    () => store.deleteFolder(path),
    () => vi.runAllTimers(),
    () => pool.close(),
  ];
  for (const release of releases) {
    await store.put(`${path}/a`, pattern(9));
    await store.getRanges(`${path}/a`, firstByte);
    await store.getRanges(`${path}/a`, firstByte);
    expect(openFiles.size).toBe(1);
    await release();
    expect(openFiles.size).toBe(0);
  }
});

test('reads of many files keep few open, and survive eviction', async () => {
  const { folder, store, path } = await open();
  const size = 300_000;
  const seeds = [...Array(150).keys()];
  for (const seed of seeds) fs.writeFileSync(`${folder}/${seed}`, pattern(size, seed));
  const results = await Promise.all(seeds.map((seed) => store.getRanges(`${path}/${seed}`, [{ start: 0, end: size }])));
  for (const seed of seeds) expectBytes(results[seed][0], pattern(size, seed));
  expect(openFiles.size).toBeLessThanOrEqual(64);
});

test('io_threads bounds the reads on the thread pool', async () => {
  const { folder, store, path } = await open({ ioThreads: 2 });
  const { read } = await vi.importActual<typeof fs>('node:fs');
  let running = 0;
  let peak = 0;
  vi.mocked(fs.read).mockImplementation(((
    ...args: [number, Uint8Array, number, number, number, (...all: unknown[]) => void]
  ) => {
    peak = Math.max(peak, ++running);
    read(args[0], args[1], args[2], args[3], args[4], (...results) => {
      running--;
      args[5](...results);
    });
  }) as typeof fs.read);
  fs.writeFileSync(`${folder}/a`, pattern(17 * MiB));
  expectBytes((await store.get(`${path}/a`)).bytes, pattern(17 * MiB));
  expect(peak).toBe(2);
});

test('an endless chain of small reads lets timers run', async () => {
  const { store, path } = await open();
  await store.put(`${path}/a`, pattern(9));
  const signal = AbortSignal.timeout(1);
  let reads = 0;
  while (!signal.aborted && ++reads < 5_000_000) await store.getRanges(`${path}/a`, firstByte);
  expect(signal.aborted).toBe(true);
});

test('a link to a folder is named, but neither walked nor emptied', async () => {
  const { folder, store, path } = await open();
  await store.put(`${path}/elsewhere/a`, pattern(1));
  await store.put(`${path}/t/b`, pattern(1));
  fs.symlinkSync(`${folder}/elsewhere`, `${folder}/t/link`);
  expect(await store.listFolder(`${path}/t`)).toEqual({ files: ['b'], folders: ['link'] });
  expect(await listAll(store, `${path}/t`)).toMatchObject([{ path: `${path}/t/b` }]);
  await store.deleteFolder(`${path}/t`);
  expect(await listAll(store, path)).toMatchObject([{ path: `${path}/elsewhere/a` }]);
});
