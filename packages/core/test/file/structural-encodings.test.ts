import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createTable, openTable } from '../../src/table/open.js';
import { firstDifference } from '../support/arbitraries.js';
import { Random } from '../support/arbitraries-random.js';
import { bareEnvironment } from '../support/bare-environment.js';
import { lanceRead, lanceTake, lanceWrite } from '../support/lancedb.js';
import { openFile, randomRanges, rowNumbers, writeFile } from './memory-file.js';
import { describePages, samplesFor, TEXT, tableOf } from './structural-support.js';

const ROWS = 5000;
const SOME_ROWS = [0, 1, 511, 1023, 1024, 1025, 2222, 4096, ROWS - 1];

const root = await mkdtemp(join(tmpdir(), 'pennon-encodings-'));
const environment = bareEnvironment();
afterAll(() => environment.stores.close().then(() => rm(root, { recursive: true })));

describe.each(['2.2', '2.1'] as const)('format %s', (version) => {
  const samples = samplesFor(version);
  const table = tableOf(samples, ROWS);

  test.each(samples)('$name: the encoding that suits it, read whole and in any ranges', async (sample) => {
    const column = table.select([sample.name]);
    const written = await writeFile(version, column.schema, column.batches);
    expect(await describePages(written)).toEqual([(version === '2.1' && sample.storedIn21) || sample.stored]);
    const file = await openFile(written);
    expect(firstDifference(await file.readRows(column.schema), column)).toBeUndefined();
    const lone = SOME_ROWS.filter((row) => row % 1023 !== 1).map((start) => ({ start, end: start + 1 }));
    for (const ranges of [lone, randomRanges(ROWS, new Random(1)), [{ start: 700, end: 4500 }]]) {
      expect(firstDifference(await file.readRows(column.schema, ranges), column, rowNumbers(ranges))).toBeUndefined();
    }
  });

  test('Lance reads every encoding', async () => {
    const uri = join(root, `ours-${version}.lance`);
    await createTable(environment, { uri, name: 't' }, table, { fileFormatVersion: version });
    expect(firstDifference(await lanceRead(uri), table)).toBeUndefined();
    expect(firstDifference(await lanceTake(uri, SOME_ROWS), table, SOME_ROWS)).toBeUndefined();
  });

  test("Lance's encodings of the same columns are read", async () => {
    const uri = join(root, `theirs-${version}.lance`);
    await lanceWrite(uri, table.schema, table.batches, { version });
    const opened = await openTable(environment, { uri, name: 't' });
    expect(firstDifference(await opened.scan().toArrow(), table)).toBeUndefined();
    expect(firstDifference(await opened.takeArrow(SOME_ROWS), table, SOME_ROWS)).toBeUndefined();
  });
});

describe('field metadata', () => {
  const write = (hints: Record<string, string>) => {
    const table = tableOf([{ name: 'c', type: TEXT, value: (_, random) => random.words(8), hints }], 2000);
    return writeFile('2.2', table.schema, table.batches);
  };

  test('a higher compression level gives a smaller file', async () => {
    const sizeAt = async (level: string) =>
      (await write({ compression: 'zstd', 'compression-level': level })).bytes.length;
    expect(await sizeAt('15')).toBeLessThan((await sizeAt('-5')) * 0.9);
  });

  test.each([
    ['compression', 'brotli', /Column 'c'.*must be one of none, fsst, lz4, zstd, not 'brotli'/],
    ['compression-level', 'high', /must be a whole number, not 'high'/],
    ['bss', 'yes', /must be one of on, off, auto/],
    ['structural-encoding', 'sparse', /must be one of miniblock, fullzip/],
  ])('%s=%s is refused', async (key, value, message) => {
    await expect(write({ [key]: value })).rejects.toThrow(message);
  });
});
