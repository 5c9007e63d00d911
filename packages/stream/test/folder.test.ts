import { appendFileSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { folderSource } from '@pennon/stream';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { describe, expect, it, vi } from 'vitest';
import { inBackground, range, SOON, workspace } from './support.js';

describe('a watched folder', () => {
  it('gives each file once, oldest first, in any format and at any depth', async () => {
    const { drop, drain, ids } = await workspace();
    drop('z.csv', 'id,text\n1,a\n');
    await drain();
    drop('y/deep/b.jsonl', '{"ID": 2, "text": "b"}\n');
    drop('x.tsv.gz', gzipSync('id\ttext\n3\tc\n'));
    drop('w.arrow', tableToIPC(tableFromArrays({ id: Int32Array.of(4) })));
    drop('v.json', '[{"id": 5}]');
    expect(await drain()).toMatchObject({ batches: 1, rows: 4 });
    expect(await drain()).toMatchObject({ batches: 0, rows: 0 });
    expect(await ids()).toEqual([1, 2, 3, 4, 5]);
  });

  it('caps each batch at maxFilesPerTrigger while it catches up, and reports the backlog', async () => {
    const { dropIds, drain, eventsOf } = await workspace();
    dropIds(...range(7));
    const backlogs = new Set();
    await drain({ maxFilesPerTrigger: 3, onProgress: ({ backlog }) => backlogs.add(backlog) });
    expect(eventsOf('success').map(({ batchId, rows }) => [batchId, rows])).toEqual([
      [0, 3],
      [1, 3],
      [2, 1],
    ]);
    expect([...backlogs]).toEqual([4, 1, 0]);
  });

  it('with availableNow, leaves the files that come after its start', async () => {
    const { dropIds, drain, ids } = await workspace();
    dropIds(1, 2);
    await drain({ maxFilesPerTrigger: 1, onEvent: ({ type, batchId }) => type === 'start' && dropIds(10 + batchId) });
    expect(await ids()).toEqual([1, 2]);
  });

  it('passes over hidden, temporary and empty files until they are real', async () => {
    const { drop, drain, ids, inbox, eventsOf } = await workspace();
    for (const name of ['.a.csv', '_SUCCESS', '_temporary/b.csv', 'c.csv.part', '~$d.csv', 'e.csv~'])
      drop(name, 'id\n1\n');
    await drain();
    expect(eventsOf('warning')[0].message).toBe(`${inbox} holds no files yet`);
    drop('empty.csv', '');
    renameSync(join(inbox, 'c.csv.part'), join(inbox, 'c.csv'));
    await drain();
    drop('empty.csv', 'id\n2\n');
    await drain();
    expect(await ids()).toEqual([1, 2]);
  });

  it('leaves a fresh file alone for settleTime', async () => {
    const { dropIds, drain, ids, inbox, eventsOf } = await workspace();
    writeFileSync(join(inbox, 'fresh.csv'), 'id\n2\n');
    dropIds(1);
    const stop = inBackground((signal) => drain({ folder: { settleTime: '1h' }, trigger: 'adaptive', signal }));
    await vi.waitFor(() => expect(eventsOf('tuned')).toHaveLength(1), SOON);
    await stop();
    expect(await ids()).toEqual([1]);
    appendFileSync(join(inbox, 'fresh.csv'), '3\n');
    // A clock that is ahead must not keep it out for good.
    utimesSync(join(inbox, 'fresh.csv'), 4e9, 4e9);
    await drain({ folder: { settleTime: '50ms' } });
    expect(await ids()).toEqual([1, 2, 3]);
  });

  it('reads files with the given options, and as the columns of the table', async () => {
    const { drop, drain, rows, eventsOf } = await workspace();
    const folder = { files: { dateOrder: 'dmy', type: { price: 'float64' } } };
    drop('a.csv', 'zip,price,sold.on\n01067,1,01/02/2024\n');
    await drain({ folder });
    drop('b.csv', 'zip,price\n10115,1.5\n');
    await drain({ folder });
    expect(await rows()).toEqual([
      { zip: '01067', price: 1, sold_on: new Date('2024-02-01') },
      { zip: '10115', price: 1.5, sold_on: null },
    ]);
    expect(eventsOf('warning').at(-1).message).toMatch(/b\.csv: it lacks 'sold_on'/);
    expect(() => folderSource('x', { files: { dateOrder: 'dym' } })).toThrow('--date-order must be');
  });

  it('takes the columns of a new table from the first file that has rows', async () => {
    const { drop, dropIds, drain, rows } = await workspace();
    drop('header.csv', 'id,text\n');
    dropIds(1);
    await drain({ maxFilesPerTrigger: 1 });
    expect(await rows()).toEqual([{ id: 1n, text: 'text 1' }]);
  });

  it('reads a file that is too large to hold', async () => {
    const { drop, drain, catalog } = await workspace();
    drop('big.arrow', tableToIPC(tableFromArrays({ id: Float64Array.from({ length: 9e6 }, (_, at) => at) })));
    expect((await drain()).rows).toBe(9e6);
    expect(await (await catalog.openTable('docs')).take([9e6 - 1])).toEqual([{ id: 9e6 - 1 }]);
  });

  it('refuses to watch its own table or checkpoint', async () => {
    const { dropIds, drain, inbox } = await workspace();
    dropIds(1);
    await expect(drain({ checkpointLocation: join(inbox, 'state') })).rejects.toThrow('would read what it writes');
    expect((await drain({ checkpointLocation: join(inbox, '_state') })).rows).toBe(1);
    await expect(drain({ sink: { table: { path: join(inbox, 't.lance') } } })).rejects.toThrow('would read what');
  });
});

describe('a file that cannot be read', () => {
  const HALF_BAD = `id,text\n${range(20_000, 100).join(',fine\n')},fine\nseven,late\n`;

  it.each([
    ['mended', (drop) => drop('bad.csv', 'id,text\n3,fine\n'), [1, 2, 4, 3]],
    ['removed', (_, path) => rmSync(path), [1, 2, 4]],
  ])('stops the stream by name, after the files before it, until it is %s', async (_, fix, expected) => {
    const { drop, dropIds, drain, ids } = await workspace();
    dropIds(1);
    await drain();
    dropIds(2);
    const path = drop('bad.csv', HALF_BAD);
    dropIds(4);
    for (const _run of [1, 2]) await expect(drain()).rejects.toThrow(`${path}, line 20002, column 'id'`);
    expect(await ids()).toEqual([1, 2]);
    fix(drop, path);
    await drain();
    expect(await ids()).toEqual(expected);
  });

  it('goes to the dead-letter table whole and once, and comes back when it is mended', async () => {
    const { drop, dropIds, drain, ids, rows, eventsOf } = await workspace();
    const options = { folder: { deadLetterTable: 'ops.dead' }, maxFilesPerTrigger: 1 };
    const image = drop('first.png', Buffer.from('89504e470d0a1a0a', 'hex'));
    dropIds(1);
    const bad = drop('bad.csv', HALF_BAD);
    dropIds(2);
    for (const _run of [1, 2]) await drain(options);
    expect(await ids()).toEqual([1, 2]);
    expect(await rows('ops.dead')).toMatchObject([
      { query_id: 'default', file: image, error: expect.stringContaining('is an image') },
      { file: bad, error: expect.stringContaining('line 20002') },
    ]);
    expect(eventsOf('deadLetter').at(-1)).toMatchObject({ batchId: 2, file: bad });
    drop('bad.csv', 'id\n3\n');
    await drain(options);
    expect(await ids()).toEqual([1, 2, 3]);
  });

  it('is also one that grew after its rows were taken, which is never taken twice', async () => {
    const { drop, dropIds, drain, ids, rows } = await workspace();
    const [path] = dropIds(1);
    await drain();
    for (const id of [2, 3]) {
      drop('1.csv', `${readFileSync(path)}${id},more\n`);
      await expect(drain()).rejects.toThrow(`${path} has changed since its rows were taken`);
      await drain({ folder: { deadLetterTable: 'dead' } });
    }
    expect(await ids()).toEqual([1]);
    expect(await rows('dead')).toHaveLength(2);
  });

  it('is not one that was only touched, which gets a warning', async () => {
    const { dropIds, drain, eventsOf } = await workspace();
    dropIds(1);
    await drain();
    dropIds(1);
    expect((await drain()).rows).toBe(0);
    expect(eventsOf('warning')).toMatchObject([{ message: expect.stringContaining('1.csv has a new time') }]);
  });
});
