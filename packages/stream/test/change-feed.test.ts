import { foreachBatch, runStream, tableSink, tableSource } from '@pennon/stream';
import { Field, Int32, Schema, TimestampMicrosecond, Utf8 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { arrayLog, countingEmbedder, docs, range, workspace } from './support.js';

const byId = { orderBy: 'id' };

async function derived(sourceOptions = {}) {
  const space = await workspace();
  const source = await space.catalog.createTable('source', docs(1, 2, 3), sourceOptions);
  const follow = async ({ sink = {}, feed = {}, ...rest } = {}) => {
    const catalog = await space.connect();
    return runStream({
      source: tableSource(await catalog.openTable('source'), { readChangeFeed: true, ...feed }),
      sink: tableSink({ catalog, table: 'docs', upsertOn: 'id', ...sink }),
      trigger: 'availableNow',
      ...rest,
    });
  };
  const copy = async (options = byId) => (await space.catalog.openTable('docs')).scan(options).toArray();
  return { ...space, source, follow, copy };
}

describe.each([{ enableStableRowIds: true }, {}])('a table that follows a change feed, %j', (options) => {
  it('equals its source after every kind of change', async () => {
    const { source, follow, copy } = await derived(options);
    const changes = [
      () => source.merge([...docs(4), { id: 2, text: 'new' }], { on: 'id', whenAbsentFromSource: { where: 'id = 1' } }),
      () => source.update({ where: 'id = 3', set: { id: '30' } }),
      () => source.optimize(),
      () => source.delete({ where: 'id = 4' }),
      () => source.overwrite(docs(2, 7)),
      () => source.restore(2),
    ];
    await follow();
    for (const change of changes) {
      await change();
      await follow();
      expect(await copy()).toEqual(await source.scan(byId).toArray());
    }
    await follow({ sink: { table: 'replayed' }, feed: { startingVersion: 0 } });
    for (const change of changes) await change();
    await Promise.all([follow({ maxFilesPerTrigger: 2 }), follow({ maxFilesPerTrigger: 2 })]);
    expect(await copy()).toEqual(await source.scan(byId).toArray());
  });
});

it('applies a merge in one commit, and embeds only the rows that stay', async () => {
  const { catalog, source, follow, copy } = await derived({ enableStableRowIds: true });
  const embedder = countingEmbedder();
  await follow({ sink: { embedding: { embedder } } });
  await source.merge([...docs(4, 5), { id: 2, text: 'text 20' }], {
    on: 'id',
    whenAbsentFromSource: { where: 'id = 1' },
  });
  await source.delete({ where: 'id = 5' });
  embedder.requests.length = 0;
  expect(await follow({ sink: { embedding: { embedder } } })).toMatchObject({ batches: 1, rows: 3 });
  expect(embedder.requests.flat().sort()).toEqual(['text 20', 'text 4']);
  expect((await copy()).map(({ id, vector }) => `${id}:${vector[0]}`)).toEqual(['2:20', '3:3', '4:4']);
  const [last] = await (await catalog.openTable('docs')).history({ limit: 1 });
  expect(last.counts).toEqual({ inserted: 1, updated: 1, deleted: 1 });
});

it('logs each change exactly once, though every run is cut short', async () => {
  const { source, follow, copy } = await derived({ enableStableRowIds: true });
  for (const id of range(4, 4)) await source.merge([...docs(id), { id: 1, text: `by ${id}` }], { on: 'id' });
  const sink = { upsertOn: undefined };
  const feed = { startingVersion: 1 };
  for (const type of ['start', 'success', 'start', 'success']) {
    const controller = new AbortController();
    const onEvent = (event) => event.type === type && controller.abort();
    await follow({ sink, feed, maxFilesPerTrigger: 1, signal: controller.signal, onEvent }).catch(() => {});
  }
  await follow({ sink, feed });
  expect(await copy({})).toEqual(await source.changes({ from: 1 }).toArray());
});

it('goes on from where a stream of appends was stopped by a merge', async () => {
  const { source, follow, copy } = await derived();
  await follow({ feed: { readChangeFeed: false } });
  await source.merge([{ id: 2, text: 'new' }], { on: 'id', whenAbsentFromSource: 'delete' });
  await expect(follow({ feed: { readChangeFeed: false } })).rejects.toThrow(/readChangeFeed follows/);
  await follow();
  expect(await copy()).toEqual([{ id: 2, text: 'new' }]);
});

it('stops by name where a vacuum took changes that it had not read', async () => {
  const { source, follow } = await derived();
  await follow();
  await source.delete({ where: 'id = 1' });
  await source.vacuum({ retainVersions: 1 });
  await expect(follow()).rejects.toThrow(/version 1 has been vacuumed/);
});

describe('a transform', () => {
  it('splits and filters rows, whose old parts go when they change', async () => {
    const { source, follow, copy } = await derived({ enableStableRowIds: true });
    const transform = (rows) =>
      rows.flatMap(({ text, ...row }) =>
        text === 'hidden' ? [] : text.split(' ').map((word, part) => ({ ...row, part, word })),
      );
    const options = { transform, sink: { upsertOn: ['id', 'part'] } };
    await follow(options);
    await source.merge(
      [
        { id: 1, text: 'short' },
        { id: 2, text: 'hidden' },
      ],
      { on: 'id' },
    );
    await follow(options);
    expect((await copy({ orderBy: 'id, part' })).map((row) => Object.values(row).join())).toEqual([
      '1,0,short',
      '3,0,text',
      '3,1,3',
    ]);
    const dropsType = (rows) => rows.map(({ id }) => ({ id, part: 0 }));
    await source.delete({ where: 'id = 3' });
    await expect(follow({ ...options, transform: dropsType })).rejects.toThrow(/_change_type is missing/);
  });

  it("keeps the types of the columns that it passes on, and a time's microseconds", async () => {
    const { catalog } = await workspace();
    const fields = [
      new Field('id', new Int32()),
      new Field('at', new TimestampMicrosecond('UTC'), true),
      new Field('n', new Utf8(), true),
    ];
    const row = { id: 1, at: '2026-01-02T03:04:05.000006Z', n: '7' };
    const source = await catalog.createTable('source', [row], { schema: new Schema(fields) });
    const transform = (rows) => rows.map((each) => ({ ...each, n: Number(each.n) / 2 }));
    await runStream({
      source: tableSource(source),
      transform,
      sink: tableSink({ catalog, table: 'docs' }),
      trigger: 'availableNow',
    });
    const table = await catalog.openTable('docs');
    expect((await table.schema()).fields.map(({ type }) => String(type))).toEqual([
      ...fields.slice(0, 2).map(({ type }) => String(type)),
      'Float64',
    ]);
    expect(await table.scan({ lossless: true }).toArray()).toEqual([{ ...row, n: 3.5 }]);
  });

  it('may drop whole batches, give Arrow data, and be mended after it fails', async () => {
    const { catalog, ids } = await workspace();
    const run = (transform, sink = tableSink({ catalog, table: 'docs' })) =>
      runStream({
        source: arrayLog(docs(1, 2, 3, 4)),
        transform,
        sink,
        trigger: 'availableNow',
        maxFilesPerTrigger: 1,
      });
    const even = (rows, { arrow }) => (rows[0].id % 2 === 0 ? arrow : []);
    const failing = (rows, call) => (rows[0].id === 4 ? rows[0].no.such : even(rows, call));
    await expect(run(failing)).rejects.toThrow(/transform failed in batch 3/);
    await expect(run(() => undefined)).rejects.toThrow(/must return rows/);
    await run(even);
    expect(await ids()).toEqual([2, 4]);
    const seen = [];
    await run(
      even,
      foreachBatch((rows) => seen.push(rows.numRows), { catalog, ledger: 'ledger' }),
    );
    expect(seen).toEqual([1, 1]);
  });

  it("can turn another system's changes into ours", async () => {
    const { catalog, ids } = await workspace();
    const entries = [
      { op: 'c', id: 1 },
      { op: 'c', id: 2 },
      { op: 'd', id: 1 },
      { op: 'd', id: 9 },
    ];
    await runStream({
      source: arrayLog(entries),
      transform: (rows) => rows.map(({ op, id }) => ({ id, _change_type: op === 'd' ? 'delete' : 'insert' })),
      sink: tableSink({ catalog, table: 'docs', upsertOn: 'id', applyChanges: true }),
      trigger: 'availableNow',
      maxFilesPerTrigger: 1,
    });
    expect(await ids()).toEqual([2]);
  });
});
