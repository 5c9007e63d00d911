// One long range of rows, or many close ones, are decoded by kernels that take many chunks at once. A few ranges are decoded chunk by chunk.
import { describe, expect, test } from 'vitest';
import { sliceData } from '../../src/arrow/slice.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { firstDifference } from '../support/arbitraries.js';
import { Random } from '../support/arbitraries-random.js';
import { openFile, rowNumbers, writeFile } from './memory-file.js';
import { listOf, SAMPLES, tableOf } from './structural-support.js';

const ROWS = 18_000;
const NAMES = ['small bytes', 'small longs', 'short runs', 'few words', 'prose', 'short bytes', 'noise with nulls'];

const SHAPES = {
  'with rare nulls': ({ type, value }) => ({ type, value: (row, r) => (row % 2000 < 30 ? null : value(row, r)) }),
  'with many nulls': ({ type, value }) => ({ type, value: (row, r) => (r.chance(0.4) ? null : value(row, r)) }),
  'in lists': ({ type, value }) => ({
    type: listOf(type),
    // The long list runs over several chunks.
    value: (row, r) =>
      row % 7 === 3 ? null : Array.from({ length: row === 9000 ? 9000 : row % 3 }, () => value(row, r)),
  }),
};

const columns = SAMPLES.filter(({ name }) => NAMES.includes(name)).flatMap((sample) =>
  Object.entries(SHAPES).map(([shape, of]) => ({ name: `${sample.name} ${shape}`, ...of(sample) })),
);

describe.each(columns)('$name', (column) => {
  const table = tableOf([column], ROWS);

  test.each(['2.1', '2.2'] as const)('is read from any row to any other, in format %s', async (version) => {
    const file = await openFile(await writeFile(version, table.schema, table.batches));
    for (const range of [
      { start: 0, end: 9001 },
      { start: 9001, end: ROWS },
      { start: 333, end: ROWS - 77 },
    ]) {
      expect(firstDifference(await file.readRows(table.schema, [range]), table, rowNumbers([range]))).toBeUndefined();
    }
    const scattered = Array.from({ length: 190 }, (_, at) => ({ start: 90 * at + 90, end: 90 * at + 91 + (at % 5) }));
    expect(firstDifference(await file.readRows(table.schema, scattered), table, rowNumbers(scattered))).toBeUndefined();
  });
});

test('a changed byte gives no rows that the chunks, one by one, would not', async () => {
  const random = new Random(18);
  let compared = 0;
  for (const column of columns.filter((_, at) => at % 4 === 0)) {
    const table = tableOf([column], ROWS);
    const written = await writeFile('2.2', table.schema, table.batches);
    for (let round = 0; round < 6; round++) {
      const bytes = written.bytes.slice();
      bytes[64 + random.below(round < 4 ? 256 : bytes.length >> 1)] ^= 1 << random.below(8);
      const { read } = await openFile({ ...written, bytes });
      const refused = (error) => void expect(error.code).toBe('CorruptData');
      const inRun = await read([{ start: 0, end: ROWS - 2 }]).catch(refused);
      const byChunk = await read([
        { start: 0, end: ROWS - 2 },
        { start: ROWS - 1, end: ROWS },
      ]).catch(refused);
      if (byChunk === undefined) continue;
      const text = (data) => toValues(sliceData(data, 0, ROWS - 2), { lossless: true }).join();
      expect(text(inRun) === text(byChunk), column.name).toBe(true);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(5);
});
