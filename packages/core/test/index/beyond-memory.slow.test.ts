import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { contextOf } from '../../src/table/table.js';
import { lanceOpen } from '../support/lancedb.js';
import {
  crowdMemory,
  filesIn,
  ID_AND_TEXT,
  idsIn,
  interceptStore,
  newTable,
  range,
  reopen,
  testCatalog,
  watchSpills,
} from '../table/support.js';
import { clusters, errorOf, found, randomFrom, vectorRows, vectorSchema } from './support.js';

const SMALL = { memory_limit: '1MB' };
const memoryOf = (table) => contextOf(table).log.files.work.memory;

function tableOf(type, count, valueFor) {
  const random = randomFrom(3);
  const rows = range(0, count).map((id) => ({ id, x: random() < 0.1 ? null : valueFor(Math.floor(random() * 700)) }));
  const schema = new arrow.Schema([ID_AND_TEXT.fields[0], new arrow.Field('x', type, true)]);
  return newTable(rows, { schema, maxRowsPerFile: Math.ceil(count / 3) }, SMALL);
}

describe.each(['btree', 'bitmap'] as const)('a %s index larger than memory', (type) => {
  it.each([
    [new arrow.Int64(), 36_000, (n) => 2n ** 62n + BigInt(n), `${2n ** 62n + 350n}`],
    [
      new arrow.Float64(),
      36_000,
      (n) => [Number.NaN, -Infinity, -Number.MAX_VALUE, Infinity, 0][n % 99] ?? n - 300,
      '7',
    ],
    [new arrow.Bool(), 36_000, (n) => n < 5, 'true'],
    [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16()), 24_000, (n) => `the kind ${n}`, "'the kind 35'"],
    [new arrow.Utf8(), 400, (n) => `${'long '.repeat(n % 9 ? 1 : 16_000)}${n % 40}`, "'long 3'"],
  ])('finds what a scan does in %s, here and in Lance', async (arrowType, count, valueFor, value) => {
    const table = await tableOf(arrowType, count, valueFor);
    const [spills, held] = [watchSpills(table), crowdMemory(table)];
    await table.createIndex({ column: 'x', type });
    expect([spills.written() > 2, spills.left(), held()]).toEqual([true, [], 0]);
    const [lance, reader] = [await lanceOpen(table.location), await reopen(table)];
    expect(await lance.indexStats('x_idx')).toMatchObject({ numIndexedRows: count });
    for (const where of [`x = ${value}`, `x < ${value}`, 'x IS NULL']) {
      const ids = await idsIn(reader, { where, useIndex: false });
      expect(await reader.scan({ where }).explain()).toContain('Filter through');
      expect((await idsIn(reader, { where })).join(), where).toBe(ids.join());
      expect([ids.length > 0, await lance.countRows(where)], where).toEqual([true, ids.length]);
    }
  });

  it.each(['an abort', 'a failed write', 'a failed read'])('leaves nothing behind after %s', async (fault) => {
    const table = await tableOf(new arrow.Int32(), 36_000, (n) => n);
    const [before, controller] = [filesIn(table.location), new AbortController()];
    const held = crowdMemory(table);
    let calls = 0;
    interceptStore(table, ({ method, path }, proceed) => {
      const counts = path.includes('.tmp_') && method === (fault === 'a failed write' ? 'createWriter' : 'getRanges');
      if (!counts || ++calls !== 3) return proceed();
      if (fault !== 'an abort') throw new Error('The disk is full');
      controller.abort();
      return proceed();
    });
    await expect(table.createIndex({ column: 'x', type, signal: controller.signal })).rejects.toThrow(/disk|abort/i);
    expect([filesIn(table.location), held()]).toEqual([before, 0]);
  });
});

it('builds several indices at once in one small budget', async () => {
  const table = await tableOf(new arrow.Int32(), 8_000, (n) => n);
  await Promise.all(range(0, 8).map((n) => table.createIndex({ column: 'x', type: 'btree', name: `i${n}` })));
  expect(await table.listIndices()).toHaveLength(8);
});

it('names the limit where one value is larger than memory', async () => {
  const made = await newTable(range(0, 3).map((id) => ({ id, x: 'x'.repeat(2_000_000) })));
  const table = await (await testCatalog(SMALL)).openPath(made.location);
  const error = await errorOf(table.createIndex({ column: 'x', type: 'btree' }));
  expect([error.code, error.message]).toEqual(['ResourceExhausted', expect.stringMatching(/memory_limit is 1 MiB/)]);
});

describe('a vector index larger than memory', () => {
  const draw = clusters(16);
  const vectorTable = () => newTable(vectorRows(0, 30_000, draw), { schema: vectorSchema(16) }, SMALL);

  it('is built, extended and searched a few partitions at a time', async () => {
    const table = await vectorTable();
    await table.createIndex({ column: 'vector', type: 'ivf_flat', numPartitions: 30, maxIterations: 3 });
    await table.append(vectorRows(30_000, 35_000, draw));
    await table.updateIndices();
    const query = { vector: draw(), nprobes: 30 };
    expect(await found(table, query)).toEqual(await found(table, { ...query, useIndex: false }));
    const stored = filesIn(table.location).filter((path) => path.startsWith('_indices') && !path.endsWith('.idx'));
    expect([stored, memoryOf(table).held]).toEqual([[], 0]);
  });

  it.each([
    ['a partition', (table) => table.createIndex({ column: 'vector', type: 'ivf_flat', numPartitions: 1 })],
    ['the centroids', (table) => table.createIndex({ column: 'vector', type: 'ivf_flat', numPartitions: 9000 })],
    ['the neighbours', (table) => found(table, { vector: draw(), k: 1e9 })],
  ])('is refused where %s cannot fit', async (_, call) => {
    const table = await vectorTable();
    const before = filesIn(table.location);
    expect((await errorOf(call(table))).code).toBe('ResourceExhausted');
    expect([filesIn(table.location), memoryOf(table).held]).toEqual([before, 0]);
  });
});
