import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { contextOf } from '../../src/table/table.js';
import { filesIn, fragmentSizes, interceptStore, range, rowsIn, tablePath, testCatalog } from './support.js';

/** Lance writes a fragment of each size. The rows of all are numbered together. */
async function tableOf(sizes, version = '2.2', properties = {}) {
  const path = tablePath();
  await runPython(
    `
    start = 0
    for size in input['sizes']:
        ids = range(start, start + size)
        table = pa.table({
            'id': pa.array(ids, pa.int32()),
            'gone': pa.array(ids, pa.int64()),
            'text': [None if n % 7 == 0 else f'row {n} of many' for n in ids],
            'meta': pa.array([{'tags': ['a', 'b'][: n % 3], 'n': n} for n in ids]),
            'vector': pa.array([[n] * 64 for n in ids], pa.list_(pa.float32(), 64)),
        })
        lance.write_dataset(table, input['path'], mode='append', data_storage_version=input['version'])
        start += size`,
    { path, sizes, version },
  );
  return (await testCatalog(properties)).openPath(path);
}

/** Only rows that were decoded have bytes to report. */
async function decodedRowsOf(table, options = {}) {
  let [last, decoded] = [{ rows: 0, bytes: 0 }, 0];
  const onProgress = (now) => {
    if (now.bytes > last.bytes) decoded += now.rows - last.rows;
    last = now;
  };
  expect((await table.optimize({ ...options, onProgress })).rowsRewritten).toBe(last.rows);
  return decoded;
}

it.each(['2.1', '2.2'])(
  'copies the pages of large fragments of format %s, and Lance reads the same',
  async (version) => {
    const table = await tableOf([5, 33_000, 7, 33_000, 33_000], version);
    await table.dropColumns(['gone']);
    await table.delete({ where: 'id = 2' });
    const before = await table.version();
    expect(await decodedRowsOf(table, { maxRowsPerFile: 70_000 })).toBe(4 + 7 + 33_000);
    expect(await fragmentSizes(table)).toEqual([70_000, 29_011]);
    expect(filesIn(table.location).filter((path) => path.startsWith('data'))).toHaveLength(5 + 2);
    const rows = range(0, 100).map((at) => at * 990 + (at % 2 ? 0 : 3));
    expect(await table.take(rows)).toEqual(await table.take(rows, { version: before }));
    const where = "text LIKE '%000 of%'";
    expect(await rowsIn(table, { where })).toEqual(await rowsIn(table, { where, version: before }));
    const same = await runPython(
      `
    new, old = lance.dataset(input['path']), lance.dataset(input['path'], version=input['before'])
    new.validate()
    result = [new.to_table().equals(old.to_table()), new.take(input['rows']).equals(old.take(input['rows']))]`,
      { path: table.location, before, rows },
    );
    expect(same).toEqual([true, true]);
  },
);

it('copies within a small budget, leaves nothing after a failure, and encodes anew for a new compression', async () => {
  const table = await tableOf([33_000, 5], '2.2', { memory_limit: '32MB' });
  const stored = filesIn(table.location);
  let writers = 0;
  const restore = interceptStore(table, ({ method }, proceed) => {
    if (method === 'createWriter') writers++;
    if (method === 'finish' && writers === 2) throw new Error('The disk is full');
    return proceed();
  });
  await expect(table.optimize()).rejects.toThrow('The disk is full');
  restore();
  expect([filesIn(table.location), contextOf(table).log.files.work.memory.held]).toEqual([stored, 0]);
  expect(await decodedRowsOf(table)).toBe(5);
  expect((await table.take([32_999, 33_004])).map(({ vector }) => vector[63])).toEqual([32_999, 33_004]);
  await table.append([{ id: -1 }]);
  await table.setProperties({ 'text.lance.compression': 'zstd' });
  expect(await decodedRowsOf(table)).toBe(33_006);
});
