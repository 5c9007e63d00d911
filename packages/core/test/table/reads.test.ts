import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { Worker } from 'node:worker_threads';
import { Field, LargeBinary, Schema, Struct, Utf8 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import {
  ascending,
  columnIn,
  failure,
  filesIn,
  idsIn,
  interceptStore,
  newTable,
  numberedTable,
  range,
  reopen,
  rowsFrom,
  rowsIn,
} from './support.js';

function countBytesRead(table) {
  const read = { bytes: 0 };
  interceptStore(table, ({ method, args }, proceed) => {
    if (method === 'getRanges') for (const { start, end } of args[1]) read.bytes += end - start;
    return proceed();
  });
  return read;
}

describe('scan', () => {
  it('applies filter, offset and limit across fragments and deletions', async () => {
    const table = await numberedTable(30, { maxRowsPerFile: 7 });
    await table.delete({ where: 'id % 3 = 0' });
    const live = range(0, 30).filter((id) => id % 3 !== 0);
    expect(await idsIn(table, { offset: 3, limit: 8 })).toEqual(live.slice(3, 11));
    expect(await idsIn(table, { where: 'id > ?', params: [10], offset: 2, limit: 5 })).toEqual([14, 16, 17, 19, 20]);
    expect(await table.countRows({ where: "text LIKE '%2'" })).toBe(2);
    expect((await table.scan({ limit: 0 }).toArrow()).schema.names).toEqual(['id', 'text']);
  });

  it('reads the columns of later terms only for the rows that earlier ones left', async () => {
    const rows = range(0, 20_000).map((id) => ({ id, tenth: id % 10, note: `${id}`.padEnd(300, String(id % 97)) }));
    const table = await newTable(rows);
    const read = countBytesRead(table);
    expect(await idsIn(table, { where: "note LIKE '1%' AND tenth > 2 AND 10 DIV CAST(tenth AS INT) = 2" })).toEqual(
      rows.filter(({ note, tenth }) => note[0] === '1' && [4, 5].includes(tenth)).map(({ id }) => id),
    );
    const whole = read.bytes;
    expect(
      await idsIn(table, { where: "note LIKE '1%' AND id IN (12, 25) AND 10 DIV CAST(tenth AS INT) > 0" }),
    ).toEqual([12]);
    expect(read.bytes - whole).toBeLessThan(whole / 2);
  });

  it('projects nested fields and system columns', async () => {
    const table = await newTable([{ a: { b: 1, c: 'x' } }, { a: null }], { maxRowsPerFile: 1 });
    expect(await rowsIn(table, { columns: ['a.c', '_fragid', '_rowaddr'] })).toEqual([
      { 'a.c': 'x', _fragid: 0, _rowaddr: 0n },
      { 'a.c': null, _fragid: 1, _rowaddr: 1n << 32n },
    ]);
    await expect(rowsIn(table, { columns: ['b'] })).rejects.toMatchObject(failure('TableColumnNotFound'));
  });

  it('stays on its version while the table changes', async () => {
    const table = await numberedTable(4, { maxRowsPerFile: 1 });
    const seen = [];
    for await (const { id } of table.scan().rows()) {
      seen.push(id);
      await table.overwrite(rowsFrom(9, 10));
    }
    expect(seen).toEqual([0, 1, 2, 3]);
  });

  it.each([
    ['truncated', (file) => truncateSync(file, 100)],
    ['blanked at its end', (file) => writeFileSync(file, readFileSync(file).fill(0, readFileSync(file).length - 40))],
  ])('names a data file that is %s', async (_, damage) => {
    const table = await numberedTable(100);
    const [name] = filesIn(`${table.location}/data`);
    damage(`${table.location}/data/${name}`);
    await expect(rowsIn(await reopen(table))).rejects.toMatchObject(failure('CorruptData', new RegExp(name)));
  });
});

describe('take', () => {
  it('counts live rows, and keeps order and repeats', async () => {
    const table = await numberedTable(10, { maxRowsPerFile: 4 });
    await table.delete({ where: 'id IN (0, 5)' });
    expect((await table.take([7, 0, 4, 0n])).map(({ id }) => id)).toEqual([9, 1, 6, 1]);
    await expect(table.take([8])).rejects.toMatchObject(failure('InvalidInput', /8/));
  });

  it('reads only the bytes that it needs', async () => {
    const table = await newTable(range(0, 5000).map((id) => ({ vector: new Float32Array(128).fill(id) })));
    await table.take([0]);
    const read = countBytesRead(table);
    expect((await table.take([4321, 17])).map(({ vector }) => vector[127])).toEqual([4321, 17]);
    expect(read.bytes).toBe(2 * 512);
  });
});

describe.each(['2.1', '2.2'])('blobs in format %s', (fileFormatVersion) => {
  const big = Uint8Array.from({ length: 5 << 20 }, (_, index) => index % 251);
  const rows = [big, null, new Uint8Array(0), big.subarray(7, 100_000)].map((blob, id) => ({ id, blob }));
  const options = { properties: { 'blob.lance.encoding': 'blob' }, fileFormatVersion };

  it('are lazy, and read by range or as a stream', async () => {
    const table = await newTable(rows, options);
    const read = countBytesRead(table);
    const handles = await columnIn(table, 'blob');
    expect(handles.map((handle) => handle?.size)).toEqual([big.length, undefined, 0, 99_993]);
    expect([...(await handles[3].read({ start: 1, end: 4 }))]).toEqual([8, 9, 10]);
    expect(read.bytes).toBeLessThan(1 << 20);
    expect(Buffer.compare(await buffer(handles[0].stream()), big)).toBe(0);
  });

  it('are written back as they were read', async () => {
    const table = await newTable(rows, options);
    const copies = [
      await newTable(await rowsIn(table), options),
      await newTable(table.scan(), { fileFormatVersion }),
      await newTable(await table.scan({ blobs: 'bytes' }).toArrow(), { fileFormatVersion }),
    ];
    for (const copy of copies) {
      expect((await columnIn(copy, 'blob')).map((handle) => handle?.size)).toEqual([big.length, undefined, 0, 99_993]);
    }
  });

  it("are taken in Lance's struct form", async () => {
    const type = new Struct([new Field('data', new LargeBinary(), true), new Field('uri', new Utf8(), true)]);
    const field = new Field('blob', type, true, new Map([['ARROW:extension:name', 'lance.blob.v2']]));
    const given = await newTable([{ blob: { data: Uint8Array.of(7) } }, { blob: null }], {
      schema: new Schema([field.clone({ metadata: new Map() })]),
    });
    const [{ data }] = (await given.scan().toArrow()).batches;
    const table = await newTable({ schema: new Schema([field]), data, numRows: 2 }, { fileFormatVersion });
    expect((await columnIn(table, 'blob')).map((handle) => handle?.size)).toEqual([1, undefined]);
  });

  it('are refused as references, which hold no bytes', async () => {
    const table = await newTable(rows, options);
    const references = await table.scan().toArrow();
    for (const write of [() => table.append(references), () => newTable(references)]) {
      await expect(write()).rejects.toMatchObject(failure('InvalidInput', /blobs: 'bytes'/));
    }
  });
});

describe('work in parts', () => {
  it('publishes the fragments of worker threads in one commit', async () => {
    const table = await numberedTable(0);
    const dist = (entry) => new URL(`../../../${entry}/index.js`, import.meta.url).href;
    const code = `(async () => {
      const { parentPort, workerData: { location, rows } } = require('node:worker_threads');
      const { openCatalog } = await import('${dist('core/dist/bundle')}');
      const catalog = await openCatalog({ impl: (await import('${dist('namespace-dir/dist')}')).default });
      parentPort.postMessage(JSON.stringify(await (await catalog.openPath(location)).writeFragments(rows)));
      await catalog.close();
    })()`;
    const writeInWorker = (rows) =>
      new Promise((resolve, reject) => {
        const worker = new Worker(code, { eval: true, workerData: { location: table.location, rows } });
        worker.on('message', (text) => resolve(JSON.parse(text))).on('error', reject);
      });
    const fragments = (await Promise.all([rowsFrom(0, 3), rowsFrom(3, 5)].map(writeInWorker))).flat();
    expect(await table.countRows()).toBe(0);
    expect(await table.commitFragments(fragments)).toEqual({ version: 2, rows: 5 });
    await expect(table.commitFragments(fragments)).rejects.toMatchObject(failure('InvalidInput', /already/));
    await expect((await numberedTable(0)).commitFragments(fragments)).rejects.toMatchObject(failure('InvalidInput'));
    expect(await idsIn(table)).toEqual(range(0, 5));
  });

  it('splits a scan by fragment, pinned to one version', async () => {
    const table = await numberedTable(12, { maxRowsPerFile: 2 });
    const splits = JSON.parse(JSON.stringify(await table.splits({ count: 3 })));
    await table.delete({ where: 'true' });
    const parts = await Promise.all(splits.map(async (split) => idsIn(await reopen(table), { split })));
    expect(parts.map(({ length }) => length)).toEqual([4, 4, 4]);
    expect(ascending(parts.flat())).toEqual(range(0, 12));
  });
});
