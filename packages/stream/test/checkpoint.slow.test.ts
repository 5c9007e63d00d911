import { cpSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PennonError } from '@pennon/core';
import { backendOf } from '@pennon/core/internal';
import { folderSource, tableSink } from '@pennon/stream';
import { describe, expect, it } from 'vitest';
import { arrayLog, countingEmbedder, docs, range, workspace } from './support.js';

const STORE_CALLS = ['head', 'get', 'getRanges', 'put', 'createWriter', 'listFolder', 'delete', 'deleteFolder'];

/** Lets `intercept` stand before every call to the catalog's local store. */
async function interceptStore(catalog, intercept) {
  const { store } = await backendOf(catalog).environment.stores.resolve('.');
  for (const name of STORE_CALLS) {
    const original = store[name].bind(store);
    store[name] = (...args) => intercept(() => original(...args), name, ...args);
  }
}

async function withCheckpoint() {
  const space = await workspace();
  const checkpointLocation = join(space.folder, 'checkpoint');
  const drain = (options) => space.drain({ checkpointLocation, maxFilesPerTrigger: 1, ...options });
  return { ...space, checkpointLocation, drain };
}

const failing = { embedding: { embedder: countingEmbedder(() => Promise.reject(new Error('down'))) }, maxRetries: 0 };

describe('each row arrives exactly once', () => {
  it.each([undefined, 'id'])('after a crash at every storage call (upsertOn: %s)', async (upsertOn) => {
    let crashes = 0;
    for (let fatal = 0, crashed = true; crashed; fatal++) {
      const { connect, drop, dropIds, drain, ids, rows } = await workspace();
      dropIds(1, 2, 3);
      drop('bad.csv', 'other\n1\n');
      const sink = { upsertOn, compactEvery: 2 };
      const options = { folder: { deadLetterTable: 'dead' }, maxFilesPerTrigger: 2 };
      const catalog = await connect();
      let calls = 0;
      crashed = false;
      // The fatal call takes effect, and no later one does: not even those that would clean up.
      await interceptStore(catalog, async (call) => {
        if (calls++ < fatal) return call();
        if (!crashed) {
          crashed = true;
          await call().catch(() => undefined);
        }
        throw new PennonError('Io', 'crashed');
      });
      await drain({ ...options, sink: { ...sink, catalog } }).catch((error) => expect(crashed, error).toBe(true));
      await drain({ ...options, sink });
      expect(await ids(), `crash at call ${fatal}`).toEqual([1, 2, 3]);
      expect(await rows('dead')).toHaveLength(1);
      crashes = fatal;
    }
    expect(crashes).toBeGreaterThan(60);
  });

  it.each(['folder', 'log'])('when three instances race over a %s', async (kind) => {
    const { connect, dropIds, drain, ids, inbox, eventsOf } = await workspace();
    dropIds(...range(130));
    const source = kind === 'log' ? arrayLog(docs(...range(130))) : folderSource(inbox);
    const catalogs = await Promise.all(range(3).map(connect));
    const summaries = await Promise.all(
      catalogs.map((catalog, at) => drain({ source, sink: { catalog }, maxFilesPerTrigger: at === 0 ? 2 : 1 })),
    );
    expect(await ids()).toEqual(range(130));
    expect(summaries.reduce((sum, { rows }) => sum + rows, 0)).toBe(130);
    expect(eventsOf('skip').length).toBeGreaterThan(0);
  });

  it('when an instance stalls before its plan for longer than plans are kept', async () => {
    const { connect, dropIds, drain, ids } = await workspace();
    dropIds(0);
    await drain();
    dropIds(...range(120, 1));
    const stalled = await connect();
    let stalls = 0;
    await interceptStore(stalled, async (call, name, path) => {
      if (name === 'put' && path.includes('/plans/') && stalls++ === 0) await drain({ maxFilesPerTrigger: 1 });
      return call();
    });
    await drain({ sink: { catalog: stalled }, maxFilesPerTrigger: 7 });
    dropIds(121);
    await drain();
    expect(await ids()).toEqual(range(122));
  });

  it('when the outcome of a commit is unknown', async () => {
    const { catalog, dropIds, drain, ids, eventsOf } = await workspace();
    dropIds(1);
    await drain();
    dropIds(2);
    let outage = 'coming';
    await interceptStore(catalog, async (call, name, path) => {
      if (outage === 'on' && name === 'head') outage = 'over';
      else if (outage === 'coming' && name === 'put' && path.endsWith('.manifest'))
        outage = await call().then(() => 'on');
      else return call();
      throw new PennonError('Io', 'timed out');
    });
    await drain();
    expect(await ids()).toEqual([1, 2]);
    expect(eventsOf('warning')[0].message).toContain('may or may not have been committed');
    expect(eventsOf('skip')).toMatchObject([{ batchId: 1 }]);
  });
});

describe('a checkpoint', () => {
  it('gives a replay the files that were planned, whatever has come since', async () => {
    const { dropIds, drain, eventsOf } = await withCheckpoint();
    const sink = { embedding: { embedder: countingEmbedder() } };
    dropIds(1);
    await drain({ sink });
    dropIds(2);
    await expect(drain({ sink: failing })).rejects.toThrow('down');
    dropIds(3, 4);
    await drain({ sink, maxFilesPerTrigger: 10 });
    expect(eventsOf('success').map(({ rows }) => rows)).toEqual([1, 1, 2]);
  });

  it('refuses a replay of other rows, and says how to plan anew', async () => {
    const { dropIds, drain, ids } = await withCheckpoint();
    const sink = { embedding: { embedder: countingEmbedder() } };
    dropIds(1);
    await drain({ sink });
    const [path] = dropIds(2);
    await expect(drain({ sink: failing })).rejects.toThrow('down');
    writeFileSync(path, 'id,text\n20,other\n');
    const { message } = await drain({ sink }).catch((error) => error);
    expect(message).toContain(`${path} was changed or removed after it was planned`);
    rmSync(/delete (\S+)/.exec(message)[1]);
    await drain({ sink, folder: { settleTime: '0s' } });
    expect(await ids()).toEqual([1, 20]);
  });

  it('stays small, and still knows every file', async () => {
    const { dropIds, drain, checkpointLocation } = await withCheckpoint();
    dropIds(...range(215));
    await drain();
    expect(readdirSync(join(checkpointLocation, 'plans'))).toHaveLength(15);
    dropIds(215);
    expect((await drain()).rows).toBe(1);
    rmSync(join(checkpointLocation, 'history', '000000000000.json'));
    await expect(drain()).rejects.toThrow('the plan of batch 0 is lost');
  });

  it('is kept apart for each queryId in the folder of the table', async () => {
    const { catalog, dropIds, drain, ids } = await workspace();
    dropIds(1);
    for (const queryId of ['a', 'A', '../a']) await drain({ sink: { queryId } });
    const table = await catalog.openTable('docs');
    await table.vacuum({ retainVersions: 1, deleteUnverified: true });
    expect(readdirSync(join(table.location, '_streams'))).toHaveLength(3);
    expect((await drain({ sink: { queryId: 'a' } })).rows).toBe(0);
    expect(await ids()).toEqual([1, 1, 1]);
  });

  it('follows a source that has moved, given its old name', async () => {
    const { dropIds, drain, ids, inbox } = await withCheckpoint();
    dropIds(1);
    await drain();
    dropIds(2);
    renameSync(inbox, `${inbox}2`);
    const source = folderSource(`${inbox}2`);
    await expect(drain({ source })).rejects.toThrow(`is that of stream 'default' from ${inbox}, not`);
    await drain({ source, sourceName: inbox });
    expect(await ids()).toEqual([1, 2]);
  });
});

describe('it is an error, and no row is written or skipped, when', () => {
  const cases = {
    'the checkpoint is lost': [({ checkpointLocation }) => rmSync(checkpointLocation, { recursive: true }), 'is new'],
    'the checkpoint is an old copy': [({ folder }) => ({ checkpointLocation: join(folder, 'copy') }), 'outdated'],
    'the checkpoint went its own way with another table': [
      async ({ drain, folder }) => {
        const other = { checkpointLocation: join(folder, 'other') };
        await drain({ ...other, sink: { table: 'other' }, maxFilesPerTrigger: 2 });
        return other;
      },
      "another stream's",
    ],
    "the checkpoint is another query's": [() => ({ sink: { queryId: 'other' } }), "is that of stream 'default'"],
    'a plan is damaged': [
      ({ checkpointLocation }) => writeFileSync(join(checkpointLocation, 'plans', '000000000001.json'), '{"ver'),
      '000000000001.json is damaged',
    ],
    'the table was restored': [
      async ({ catalog }) => void (await (await catalog.openTable('docs')).restore(2)),
      "batch 1 should be committed, but 'docs' is at batch 0",
    ],
    'the table was dropped and made again': [
      async ({ catalog }) => {
        await catalog.dropTable('docs');
        await catalog.createTable('docs', docs(9));
      },
      "'docs' is at the start",
    ],
  };

  it.each(Object.entries(cases))('%s', async (_, [damage, message]) => {
    const space = await withCheckpoint();
    const { dropIds, drain, ids, checkpointLocation, folder, events } = space;
    dropIds(1);
    await drain();
    cpSync(checkpointLocation, join(folder, 'copy'), { recursive: true });
    dropIds(2);
    await drain();
    dropIds(3);
    const options = await damage(space);
    const before = await ids();
    events.length = 0;
    await expect(drain(options)).rejects.toThrow(message);
    expect(await ids()).toEqual(before);
    expect(events).toEqual([]);
  });

  it('the table is restored while the stream runs', async () => {
    const { catalog, dropIds, drain, ids } = await workspace();
    dropIds(1, 2);
    const embedder = countingEmbedder(async ([text]) => {
      if (text === 'text 3') await (await catalog.openTable('docs')).restore(2);
    });
    const options = { sink: tableSink({ catalog, table: 'docs', embedding: { embedder } }), maxFilesPerTrigger: 1 };
    await drain(options);
    dropIds(3);
    await expect(drain(options)).rejects.toThrow('Rows would be lost');
    expect(await ids()).toEqual([1]);
  });
});
