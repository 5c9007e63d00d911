import * as arrow from 'apache-arrow';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fromValues } from '../../src/arrow/from-values.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { WorkShare } from '../../src/exec/work-share.js';
import { RowSorter } from '../../src/sort/row-sorter.js';
import { contextOf } from '../../src/table/table.js';
import { randomFrom } from '../index/support.js';
import { newTable, range, watchSpills } from '../table/support.js';

const byNumber = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const floatRank = (value) => (Number.isNaN(value) ? 2 : Object.is(value, -0) ? -1 : 0);
const byFloat = (a, b) => byNumber(a, b) || floatRank(a) - floatRank(b);
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const FLOATS = [0, -0, Number.NaN, Infinity, -Infinity, 0.5, -0.5];
const float = (pick) => FLOATS[pick(30)] ?? pick(2000) - 1000;
const bytes = (pick, length) => Uint8Array.from({ length }, () => [0, 1, 255][pick(3)]);

const KINDS = [
  [new arrow.Bool(), (pick) => pick(2) === 0, byNumber],
  [new arrow.Int8(), (pick) => pick(256) - 128, byNumber],
  [new arrow.Uint32(), (pick) => pick(2 ** 32), byNumber],
  [new arrow.Int64(), (pick) => (BigInt(pick(5) - 2) << 61n) + BigInt(pick(900)), byNumber],
  [new arrow.Float16(), float, byFloat],
  [new arrow.Float64(), (pick) => float(pick) * (1 + pick(3) * 2 ** -50), byFloat],
  [new arrow.FixedSizeBinary(7), (pick) => bytes(pick, 7), byBytes],
  [new arrow.Binary(), (pick) => bytes(pick, pick(13)), byBytes],
  [new arrow.LargeUtf8(), (pick) => `${'é'.repeat(pick(9) ? 20 : pick(300))}${pick(500)}`, byBytes],
];

async function sortWith(properties, type, values, batchRows) {
  const table = await newTable([{ id: 0 }], {}, properties);
  const [{ files }, spills] = [contextOf(table).log, watchSpills(table)];
  const sorter = new RowSorter(files, type, 'Sorting', undefined);
  const found = { rows: [], values: [], repeats: [], ends: [] };
  try {
    for (let start = 0; start < values.length; start += batchRows) {
      const part = values.slice(start, start + batchRows);
      const ids = new Uint32Array(new Float64Array(part.map((_, at) => start + at)).buffer);
      await sorter.add(fromValues(part, new arrow.Field('x', type, true), 0), ids);
    }
    for await (const block of sorter.sorted()) {
      const repeats = range(0, block.length).map((row) => block.repeats(row));
      expect(block.endOfEquals(0)).toBe([...repeats, false].indexOf(false, 1));
      found.rows.push([...new Float64Array(block.ids().buffer)]);
      found.values.push(toValues(block.values(), { lossless: true }));
      found.repeats.push(repeats);
    }
  } finally {
    await sorter.close();
  }
  expect([spills.left(), files.work.memory.held]).toEqual([[], 0]);
  return {
    rows: found.rows.flat(),
    values: found.values.flat(),
    repeats: found.repeats.flat(),
    spills: spills.written(),
  };
}

function expectSorted(found, values, order) {
  const compare = (a, b) => (a === null || b === null ? Number(a !== null) - Number(b !== null) : order(a, b));
  const rows = range(0, values.length).sort((a, b) => compare(values[a], values[b]));
  const isWrong = (row, at) =>
    found.rows[at] !== row ||
    compare(found.values[at], values[row]) !== 0 ||
    found.repeats[at] !== (at > 0 && compare(values[rows[at - 1]], values[row]) === 0);
  expect([found.rows.length, rows.findIndex(isWrong)]).toEqual([rows.length, -1]);
}

function drawn(count, draw) {
  const random = randomFrom(11);
  const pick = (choices) => Math.floor(random() * choices);
  return range(0, count).map(() => (pick(20) === 0 ? null : draw(pick)));
}

describe.each(KINDS)('a sort of %s', (type, draw, order) => {
  it('is stable, with nulls first, in one run and in many', async () => {
    const values = drawn(6000, draw);
    for (const properties of [{}, { memory_limit: '1MB' }])
      expectSorted(await sortWith(properties, type, values, 777), values, order);
  });
});

it.each([
  ['ascending', (at) => at],
  ['descending', (at) => -at],
  ['nearly ascending', (at) => at + ((at * 7919) % 3000)],
  ['all equal', () => 7],
])('merges spilled runs of rows that are %s', async (_, valueAt) => {
  const values = range(0, 50_000)
    .map(valueAt)
    .map((value) => value | 0);
  const found = await sortWith({ memory_limit: '1MB' }, new arrow.Int32(), values, 9000);
  expectSorted(found, values, byNumber);
  expect(found.spills).toBeGreaterThan(1);
});

it('gives the same order on workers', async () => {
  vi.spyOn(WorkShare.prototype, 'prefersWorkers').mockReturnValue(true);
  onTestFinished(() => vi.restoreAllMocks());
  const values = drawn(140_000, (pick) => `key-${pick(100_000)}`);
  expectSorted(await sortWith({}, new arrow.Utf8(), values, 50_000), values, byNumber);
});
