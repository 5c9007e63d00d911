import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Table as ArrowTable, Field, Float64, Int32, Int64, Schema, Utf8 } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WorkShare } from '../../src/exec/work-share.js';
import { WorkerExecutor } from '../../src/exec/workers/worker-executor.js';
import { contextOf } from '../../src/table/table.js';
import { tableArbitrary } from '../support/arbitraries.js';
import { firstDifference } from '../support/arbitraries-compare.js';
import { failure, idsIn, newTable, range, reopen, rowsIn, testCatalog } from './support.js';

/** Sends every piece to a worker however small it is, or none. `ran` gives the tasks that workers have run. */
function useWorkers(wanted) {
  const choice = vi.spyOn(WorkShare.prototype, 'prefersWorkers').mockReturnValue(wanted);
  const runs = vi.spyOn(WorkerExecutor.prototype, 'run');
  onTestFinished(() => vi.restoreAllMocks());
  runs.mockClear();
  return { choice, ran: () => new Set(runs.mock.calls.map(([task]) => task.name)) };
}

const dataFileOf = ({ location }) => join(location, 'data', readdirSync(join(location, 'data'))[0]);

describe.each(['2.0', '2.1', '2.2'])('in format %s', (fileFormatVersion) => {
  it('workers write the same bytes, read the same rows, and leave the input whole', async () => {
    const ran = new Set();
    const property = fc.asyncProperty(tableArbitrary(fileFormatVersion, 4), async (source) => {
      const input = new ArrowTable(source.schema, source.batches);
      fc.pre(input.numRows > 0);
      useWorkers(false);
      const here = await newTable(input, { fileFormatVersion });
      const workers = useWorkers(true);
      const away = await newTable(input, { fileFormatVersion });
      expect(readFileSync(dataFileOf(away)).equals(readFileSync(dataFileOf(here)))).toBe(true);
      expect(firstDifference(await away.scan().toArrow(), source)).toBeUndefined();
      const odd = range(0, input.numRows).filter((row) => row % 2 === 1);
      await away.delete({ where: '_rowaddr % 2 = 0' });
      expect(firstDifference(await away.scan().toArrow(), source, odd)).toBeUndefined();
      for (const name of workers.ran()) ran.add(name);
    });
    await fc.assert(property, { seed: 18, numRuns: 5 });
    expect(ran).toContain('read');
    expect(ran.has('page')).toBe(fileFormatVersion !== '2.0');
  });
});

describe.each([true, false])('a filter on repeated values, on workers: %s', (onWorkers) => {
  const types = { id: new Int32(), kind: new Utf8(), day: new Int32(), price: new Float64(), big: new Int64() };
  const schema = new Schema(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
  const rows = range(0, 40_000).map((id) => ({
    id,
    kind: id % 11 === 0 ? null : id === 777 ? 'none' : `${(id * 7) % 13}`,
    day: Math.floor(id / 1000) - 3,
    price: [Math.PI, Number.NaN, -0, 1e300][id % 4],
    big: BigInt(id % 5) << 50n,
  }));

  it('gives what a test of each row does', async () => {
    const workers = useWorkers(onWorkers);
    const table = await newTable(rows, { schema, maxRowsPerFile: 25_000 });
    await table.delete({ where: 'id % 97 = 5' });
    const filters = {
      "kind = '7'": ({ kind }) => kind === '7',
      "NOT kind LIKE '1%'": ({ kind }) => kind !== null && !kind.startsWith('1'),
      "coalesce(kind, 'x') = 'x'": ({ kind }) => kind === null,
      "kind >= '3' AND kind < '6' AND day = 4": ({ kind, day }) => kind >= '3' && kind < '6' && day === 4,
      "id > 100 AND kind <> '2' AND length(kind) + day > 30": ({ id, kind, day }) =>
        id > 100 && kind !== null && kind !== '2' && kind.length + day > 30,
      'id <> 777 AND CAST(kind AS INT) = 12': ({ kind }) => kind === '12',
      'day % 7 = 0': ({ day }) => day % 7 === 0,
      'isnan(price) AND big > 0': ({ price, big }) => Number.isNaN(price) && big > 0n,
    };
    for (const [where, passes] of Object.entries(filters)) {
      const expected = rows.filter((row) => row.id % 97 !== 5 && passes(row));
      const found = await rowsIn(table, { where, columns: ['id', 'kind'] });
      expect(JSON.stringify(found), where).toBe(JSON.stringify(expected.map(({ id, kind }) => ({ id, kind }))));
    }
    await expect(idsIn(table, { where: 'CAST(kind AS INT) = 12' })).rejects.toMatchObject(failure('InvalidInput'));
    expect(workers.ran().has('filter')).toBe(onWorkers);
  });
});

describe('a scan on workers', () => {
  const rows = range(0, 2000).map((id) => ({ id, point: { x: id, label: `p${id}` } }));

  it('reads fields of structs, and columns that were added later', async () => {
    const workers = useWorkers(true);
    const table = await newTable(rows, { enableStableRowIds: true });
    await table.addColumns({ set: { twice: 'id * 2' } });
    expect(await rowsIn(table, { columns: ['point.label', 'twice', '_rowid'], where: 'point.x = 7' })).toEqual([
      { 'point.label': 'p7', twice: 14, _rowid: 7n },
    ]);
    expect(workers.ran()).toContain('read');
  });

  it('hands them the chunks to decode, where they cannot read the store', async () => {
    const workers = useWorkers(true);
    const many = range(0, 20_000).map((id) => ({
      id,
      text: id % 9 ? `row ${id} of many` : null,
      tags: [`t${id % 5}`],
    }));
    const table = await (await testCatalog()).createTable('t', many);
    expect(JSON.stringify(await rowsIn(table, { offset: 123 }))).toBe(JSON.stringify(many.slice(123)));
    expect([...workers.ran()].sort()).toEqual(['page', 'run']);
  });

  it("counts the workers' reads, and names a file that is damaged", async () => {
    useWorkers(true);
    const table = await newTable(rows);
    await rowsIn(table);
    const { usage, memory } = contextOf(table).log.files.work;
    const before = usage.bytesRead;
    await rowsIn(table);
    expect(usage.bytesRead - before).toBeGreaterThan(10_000);
    const bytes = readFileSync(dataFileOf(table));
    writeFileSync(dataFileOf(table), bytes.fill(0xff, 0, bytes.length - 2000));
    await expect(rowsIn(await reopen(table))).rejects.toMatchObject(failure('CorruptData', /data\/\w+\.lance/));
    expect(memory.held).toBe(0);
  });
});

it('counts a few large rows against the memory limit', async () => {
  const large = range(0, 20).map((id) => ({ id, text: String(id).repeat(1 << 20) }));
  const { location } = await newTable(large);
  const catalog = await testCatalog({ memory_limit: '16MB' });
  const table = await catalog.openPath(location);
  await expect(table.take(range(0, 20))).rejects.toMatchObject(failure('ResourceExhausted'));
});
