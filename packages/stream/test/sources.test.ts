import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { logSource, tableSource } from '@pennon/stream';
import { describe, expect, it } from 'vitest';
import { arrayLog, docs, range, workspace } from './support.js';

async function following(options) {
  const space = await workspace();
  const table = await space.catalog.createTable('raw', docs(1, 2, 3), { maxRowsPerFile: 1 });
  return { ...space, table, drain: (more) => space.drain({ source: tableSource(table, options), ...more }) };
}

describe('a table as a source', () => {
  it('gives the rows that it has, and then each append, in batches of fragments', async () => {
    const { table, drain, ids, eventsOf } = await following();
    await table.delete({ where: 'id = 2' });
    await drain({ maxFilesPerTrigger: 1 });
    await table.append(docs(4, 5, 6), { maxRowsPerFile: 1 });
    await table.append(docs(7));
    await table.merge(docs(8), { on: 'id' });
    await drain({ maxFilesPerTrigger: 2 });
    expect(await ids()).toEqual([1, 3, 4, 5, 6, 7, 8]);
    expect(eventsOf('success').map(({ rows }) => rows)).toEqual([1, 1, 2, 2, 1]);
    expect((await drain()).batches).toBe(0);
  });

  it('gives no row again after a compaction, and survives the vacuum of what it has passed', async () => {
    const { table, drain, ids } = await following();
    await drain();
    await table.append(docs(4));
    await table.optimize();
    await table.setProperties({ a: 'b' });
    await drain();
    await table.optimize();
    await table.setProperties({ a: 'c' });
    await drain();
    await table.append(docs(5));
    await table.vacuum({ retainVersions: 1 });
    await drain();
    expect(await ids()).toEqual([1, 2, 3, 4, 5]);
  });

  const changes = {
    delete: (table) => table.delete({ where: 'id = 1' }),
    update: (table) => table.update({ where: 'id = 1', set: { id: '10' } }),
    overwrite: (table) => table.overwrite(docs(10)),
    restore: (table) => table.restore(1),
  };

  it.each(Object.entries(changes))('stops at a %s, unless skipChangeCommits is set', async (kind, change) => {
    const { table, drain, ids } = await following();
    await drain();
    await table.append(docs(4));
    await change(table);
    await table.append(docs(5));
    await expect(drain()).rejects.toThrow(`Version 3 of 'raw' is no append (${kind})`);
    expect(await ids()).toEqual([1, 2, 3, 4]);
    await drain({ source: tableSource(table, { skipChangeCommits: true }) });
    expect(await ids()).toEqual([1, 2, 3, 4, 5]);
  });

  it('stops where a version was vacuumed before it was read', async () => {
    const { table, drain } = await following();
    await drain();
    for (const id of [4, 5]) await table.append(docs(id));
    await table.vacuum({ retainVersions: 1 });
    await expect(drain()).rejects.toThrow("Version 2 of 'raw' was vacuumed before the stream had read it");
  });

  it('stops where the table was made again', async () => {
    const { catalog, drain } = await following();
    await drain();
    await catalog.dropTable('raw');
    await (await catalog.createTable('raw', docs(7))).append(docs(8));
    await expect(drain()).rejects.toThrow("'raw' was dropped and made again");
  });

  it('carries blobs with their bytes', async () => {
    const { catalog, drain, rows } = await workspace();
    const properties = { 'data.lance.encoding': 'blob' };
    const table = await catalog.createTable('raw', [{ data: Uint8Array.of(1, 2) }], { properties });
    await drain({ source: tableSource(table) });
    const [{ data }] = await (await catalog.openTable('docs')).scan({ blobs: 'bytes' }).toArray();
    expect([...data]).toEqual([1, 2]);
    expect(await rows()).toHaveLength(1);
  });

  it('refuses a pinned handle, and its own sink', async () => {
    const { catalog, drain } = await following();
    const pinned = await catalog.openTable('raw', { version: 1 });
    expect(() => tableSource(pinned)).toThrow('never grows');
    await expect(drain({ sink: { table: 'raw' } })).rejects.toThrow('would read what it writes');
  });
});

describe('a log as a source', () => {
  it('resumes from its offset, and keeps only recent plans', async () => {
    const { drain, ids, folder } = await workspace();
    const entries = docs(...range(125));
    const options = { source: arrayLog(entries), checkpointLocation: join(folder, 'state'), maxFilesPerTrigger: 1 };
    await drain(options);
    expect(readdirSync(join(folder, 'state'), { recursive: true }).length).toBeLessThan(30);
    entries.push(...docs(125, 126));
    expect(await drain({ ...options, maxFilesPerTrigger: 5 })).toMatchObject({ batches: 1, rows: 2 });
    expect(await ids()).toEqual(range(127));
  });

  it('replays the span that was planned when a read fails', async () => {
    const { catalog, drain, ids } = await workspace();
    await catalog.createTable('docs', docs(0));
    const spans = [];
    let end = 2;
    const source = logSource({
      name: 'topic',
      next: async () => ({ partition0: end }),
      read(after, to) {
        if (spans.push([after, to]) === 1) throw new Error('broker away');
        return docs(to.partition0);
      },
    });
    await expect(drain({ source })).rejects.toThrow('broker away');
    end = 5;
    await drain({ source });
    const [first, second] = [{ partition0: 2 }, { partition0: 5 }];
    expect(spans).toEqual([
      [undefined, first],
      [undefined, first],
      [first, second],
    ]);
    expect(await ids()).toEqual([0, 2, 5]);
  });

  it('refuses an offset that would not come back from the checkpoint as it is', async () => {
    const { drain } = await workspace();
    for (const offset of [1n, new Date(0), Number.NaN]) {
      const source = logSource({ name: 'topic', next: async () => offset, read: () => [] });
      await expect(drain({ source })).rejects.toThrow('is not plain JSON');
    }
  });
});
