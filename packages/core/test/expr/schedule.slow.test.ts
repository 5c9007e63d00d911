import { Dictionary, Field, Int32, Schema, Utf8 } from 'apache-arrow';
import { describe, expect, it, vi } from 'vitest';
import { contextOf } from '../../src/table/table.js';
import { columnIn, failure, idsIn, newTable, range } from '../table/support.js';

const workOf = (table) => contextOf(table).environment.work;
const tasksRunBy = (table) => vi.spyOn(workOf(table).onWorkers, 'run').mock.calls;
const rows = (count) =>
  range(0, count).map((id) => ({
    id,
    s: id % 7 === 0 ? null : `é${id}  x`,
    box: { at: new Date(id * 1e9), tags: [`t${id % 3}`] },
  }));

describe.each(['workers', 'steps'])('a dear expression, on %s', (where) => {
  async function tableOf(...args) {
    const table = await newTable(...args);
    if (where === 'steps') Object.assign(workOf(table), { onWorkers: workOf(table).inSteps });
    return table;
  }

  it('filters as a cheap one does, after other terms, with parameters and nested columns', async () => {
    const table = await tableOf(rows(3000));
    const tasks = tasksRunBy(table);
    const rest = "id % 2 = 0 AND id IN :ids AND (array_has(box.tags, 't1') OR box.at > :at)";
    const params = { ids: new Set(range(0, 2000)), at: new Date(1e12) };
    const cheap = await idsIn(table, { where: `s LIKE 'é%4 %' AND ${rest}`, params });
    expect(tasks).toHaveLength(0);
    expect(await idsIn(table, { where: `regexp_replace(s, ' +', '-', 'g') LIKE '%4-x' AND ${rest}`, params })).toEqual(
      cheap,
    );
    expect(cheap.length).toBeGreaterThan(50);
    expect(tasks.length).toBeGreaterThan(0);
  });

  it('reads a dictionary column', async () => {
    const schema = new Schema([
      new Field('id', new Int32()),
      new Field('s', new Dictionary(new Utf8(), new Int32()), true),
    ]);
    const table = await tableOf(
      range(0, 3000).map((id) => ({ id, s: [null, 'ab', 'ba'][id % 3] })),
      { schema },
    );
    expect(
      await table.countRows({ where: "regexp_replace(repeat(s, 9000), 'a', '', 'g') LIKE 'b%' AND s < 'b'" }),
    ).toBe(1000);
  });

  it('fails with the same words, at the same place', async () => {
    const table = await tableOf(rows(3000));
    await expect(
      table.countRows({ where: "id > 0 AND CAST(regexp_replace(s, ' +', 'y', 'g') AS INT) = 1" }),
    ).rejects.toMatchObject(failure('InvalidInput', /é1yx.*at character 12/));
  });

  it('writes results that are far larger than their rows in parts, within the budget', async () => {
    const table = await tableOf(rows(60), {}, { memoryLimit: '8MiB' });
    await table.update({ set: { s: "upper(repeat(coalesce(s, 'n'), 40000))", id: 'id + 1' } });
    await table.addColumns({ set: { size: 'length(s)', twice: 's || s' } });
    const lengths = rows(60).map(({ s }) => (s ?? 'n').length * 40_000);
    expect(await columnIn(table, 'size')).toEqual(lengths);
    expect(await idsIn(table, { where: 'length(twice) = 2 * size AND s = upper(s)' })).toEqual(range(1, 61));
    expect(workOf(table).memory.held).toBe(0);
  });

  it('refuses one row that is larger than the budget', async () => {
    const table = await tableOf(rows(2), {}, { memoryLimit: '8MiB' });
    await expect(table.update({ set: { s: 'repeat(s, 2000000)' } })).rejects.toMatchObject(
      failure('ResourceExhausted', /memory_limit/),
    );
    expect(await table.version()).toBe(1);
  });

  it('heeds its signal', async () => {
    const table = await tableOf(rows(2000));
    const where = 'length(reverse(repeat(s, 100000))) = 0';
    await expect(table.countRows({ where, signal: AbortSignal.timeout(100) })).rejects.toMatchObject(
      failure('Aborted'),
    );
  });
});

it('ends a single row that would take hours', async () => {
  const table = await newTable([{ s: 'a'.repeat(4_000_000) }]);
  const where = `s LIKE '%${'a_'.repeat(500_000)}b%'`;
  await expect(table.countRows({ where, signal: AbortSignal.timeout(1000) })).rejects.toMatchObject(failure('Aborted'));
  expect(await table.countRows({ where: "regexp_like(left(s, 2), 'a+')" })).toBe(1);
});

it('writes a large constant to many rows in parts', async () => {
  const table = await newTable(rows(300), {}, { memoryLimit: '8MiB' });
  await table.update({ values: { s: 'x'.repeat(100_000) } });
  expect(await table.countRows({ where: 'length(s) = 100000' })).toBe(300);
});

it('lets the event loop turn while it reads a long list or a long chain', async () => {
  const table = await newTable(rows(100));
  const odd = range(0, 100_000).map((at) => 2 * at + 1);
  for (const filter of [
    { where: `id IN (${odd})` },
    { where: 's IN ?', params: [odd.map((id) => `é${id}  x`)] },
    {
      where: odd
        .slice(0, 10_000)
        .map((id) => `(id = ${id} AND id >= 0)`)
        .join(' OR '),
    },
  ]) {
    let turned = false;
    await table.version();
    const scan = table.scan(filter);
    setImmediate(() => {
      turned = true;
    });
    await scan.schema();
    expect(turned).toBe(true);
    expect((await scan.toArray()).length).toBe(filter.params ? 43 : 50);
  }
});

it('answers a long list and a dear pattern alike with an index', async () => {
  const table = await newTable(
    range(0, 30_000).map((id) => ({ id, s: id === 0 ? 'a'.repeat(100_000) : `k${id % 3}` })),
  );
  await table.createIndex({ column: 'id', type: 'btree' });
  await table.createIndex({ column: 's', type: 'bitmap' });
  const wanted = range(0, 9000).map((at) => 29_000 - 2 * at);
  expect(await idsIn(table, { where: 'id IN ?', params: [wanted] })).toEqual(wanted.toReversed());
  const dear = { where: `s LIKE '%${'a_'.repeat(2000)}%'` };
  expect(await table.scan(dear).explain()).toMatch(/Filter by scanning/);
  expect(await idsIn(table, dear)).toEqual([0]);
});
