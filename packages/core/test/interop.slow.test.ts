// Pennon and Lance read, and append to, each other's tables of random nested data.
// For a longer search: INTEROP_SEED=7 INTEROP_RUNS=500 npx vitest run interop
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataType, type Field, Table, Utf8, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createTable, openTable } from '../src/table/open.js';
import {
  type FormatVersion,
  firstDifference,
  isStructVector,
  RandomTable,
  type Rows,
  tableArbitrary,
} from './support/arbitraries.js';
import { Random } from './support/arbitraries-random.js';
import { bareEnvironment } from './support/bare-environment.js';
import { lanceRead, lanceTake, lanceWrite } from './support/lancedb.js';

const seed = Number(process.env.INTEROP_SEED ?? 1);
const numRuns = Number(process.env.INTEROP_RUNS ?? 10);
const timeout = 120_000 + numRuns * 10_000;

const environment = bareEnvironment();
afterAll(() => environment.stores.close());

interface Engine {
  name: string;
  create(path: string, data: Rows, version: FormatVersion): Promise<unknown>;
  append(path: string, data: Rows): Promise<unknown>;
  scan(path: string): Promise<Rows>;
  take(path: string, rows: number[]): Promise<Rows>;
}

const open = (uri: string) => openTable(environment, { uri, name: 'random' });

const pennon: Engine = {
  name: 'Pennon',
  create: (uri, { schema, batches }, fileFormatVersion) =>
    createTable(environment, { uri, name: 'random' }, new Table(schema, [...batches]), { fileFormatVersion }),
  append: async (uri, { batches }) => (await open(uri)).append(batches),
  scan: async (uri) => (await open(uri)).scan().toArrow(),
  take: async (uri, rows) => (await open(uri)).takeArrow(rows),
};

const lance: Engine = {
  name: 'Lance',
  create: (path, { schema, batches }, version) => lanceWrite(path, schema, batches, { version }),
  append: (path, { schema, batches }) => lanceWrite(path, schema, batches, { mode: 'append' }),
  scan: lanceRead,
  take: lanceTake,
};

/** Lone rows and short runs, with the first and the last. Ascending, since Lance gives rows back in table order. */
function rowsToTake(count: number): number[] {
  const random = new Random(count);
  const runs = Array.from({ length: 6 }, () => ({ start: random.below(count), length: random.pick([1, 1, 2, 40]) }));
  const rows = [0, count - 1, ...runs.flatMap(({ start, length }) => Array.from({ length }, (_, i) => start + i))];
  return [...new Set(rows)].filter((row) => row < count).sort((a, b) => a - b);
}

/** Lance 13 cannot read a fixed-size list of structs beside another column, even from its own files. */
function withStructVectorAlone(table: RandomTable): RandomTable {
  const column = table.columns.find(({ field }) => isStructVector(field.type));
  return column ? new RandomTable([column], table.lengths) : table;
}

/** In format 2.2, Lance 13 may store the integers of a dictionary as runs, which it then cannot read. */
function hasIntegerDictionary({ type }: Field): boolean {
  if (DataType.isDictionary(type)) return DataType.isInt(type.dictionary);
  return (type.children ?? []).some(hasIntegerDictionary);
}

async function expectRows(reader: Engine, path: string, expected: Rows, when: string) {
  expect(firstDifference(await reader.scan(path), expected), `${reader.name} scans ${when}`).toBeUndefined();
  const count = expected.batches.reduce((sum, batch) => sum + batch.numRows, 0);
  if (count === 0) return;
  const rows = rowsToTake(count);
  expect(
    firstDifference(await reader.take(path, rows), expected, rows),
    `${reader.name} takes ${when}`,
  ).toBeUndefined();
}

async function exchange(first: Engine, second: Engine, version: FormatVersion, data: Rows) {
  const folder = await mkdtemp(join(tmpdir(), 'pennon-'));
  const path = join(folder, 'random.lance');
  try {
    await first.create(path, data, version);
    await expectRows(second, path, data, 'the new table');
    const more = { schema: data.schema, batches: data.batches.slice(-1) };
    await second.append(path, more);
    await expectRows(
      first,
      path,
      { schema: data.schema, batches: [...data.batches, ...more.batches] },
      'after the append',
    );
  } finally {
    await rm(folder, { recursive: true });
  }
}

describe.each(['2.2', '2.1', '2.0'] as const)('format %s', (version) => {
  for (const [offset, [first, second]] of [
    [pennon, lance],
    [lance, pennon],
  ].entries()) {
    test(`${first.name} writes, ${second.name} reads and appends, ${first.name} reads`, { timeout }, async () => {
      const tables = tableArbitrary(version)
        .map(withStructVectorAlone)
        .filter(({ schema }) => version !== '2.2' || !schema.fields.some(hasIntegerDictionary));
      const property = fc.asyncProperty(tables, (data) => exchange(first, second, version, data));
      await fc.assert(property, { seed: seed * 1000 + Number(version) * 100 + offset, numRuns, unbiased: true });
    });
  }

  test('Lance reads long, compressible text among nulls', async () => {
    const texts = [1, 2, 3].map((seed) => new Random(seed).words(20_000));
    await exchange(pennon, lance, version, new Table({ text: vectorFromArray([null, ...texts], new Utf8()) }));
  });
});
