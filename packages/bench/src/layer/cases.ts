// The same work through Pennon's own API, and through the SDK's API on either package.
import type * as lancedb from '@lancedb/lancedb';
import type { Catalog, Table } from '@pennon/core';

export type Sdk = typeof lancedb;

export interface LayerCase {
  readonly title: string;
  /** Calls in one timed run. */
  readonly calls: number;
  /** Each gives a number that must be the same for all three. */
  core(at: { catalog: Catalog; table: Table }, call: number): Promise<number>;
  sdk(at: { db: lancedb.Connection; table: lancedb.Table }, call: number): Promise<number>;
}

const [TABLE_ROWS, DIMENSION] = [100_000, 128];
const WORDS = Array.from({ length: 2000 }, (_, at) => `word${at.toString(36)}x`);

function vectorOf(seed: number): Float32Array {
  return Float32Array.from({ length: DIMENSION }, (_, at) => Math.sin(seed * 12.9898 + at * seed * 0.37));
}

function rowsOf(count: number): Record<string, unknown>[] {
  const textOf = (id: number): string => [1, 7, 31, 101].map((step) => WORDS[(id * step) % WORDS.length]).join(' ');
  return Array.from({ length: count }, (_, id) => ({ id, price: id % 1000, text: textOf(id), vector: vectorOf(id) }));
}

export const ROWS = rowsOf(TABLE_ROWS);
const [SOME_ROWS, FEW_ROWS] = [ROWS.slice(0, 20_000), ROWS.slice(0, 100)];
const QUERIES = Array.from({ length: 64 }, (_, at) => vectorOf(at + 0.5));
const queryOf = (call: number): Float32Array => QUERIES[call % QUERIES.length];
const placesOf = (call: number): number[] => Array.from({ length: 100 }, (_, at) => at * 997 + (call % 997));

export const CASES: Record<string, LayerCase> = {
  scan: {
    title: 'Scan 100,000 rows to Arrow',
    calls: 4,
    core: async ({ table }) => (await table.scan().toArrow()).numRows,
    sdk: async ({ table }) => (await table.toArrow()).numRows,
  },
  filter: {
    title: 'Filter to 1,000 Arrow rows',
    calls: 20,
    core: async ({ table }) => (await table.scan({ where: 'price < 10' }).toArrow()).toArray().length,
    sdk: async ({ table }) => (await table.query().where('price < 10').toArray()).length,
  },
  take: {
    title: 'Take 100 rows',
    calls: 100,
    core: async ({ table }, call) => (await table.takeArrow(placesOf(call))).numRows,
    sdk: async ({ table }, call) => (await table.takeOffsets(placesOf(call)).toArrow()).numRows,
  },
  vector: {
    title: 'Nearest 10 by IVF_PQ',
    calls: 100,
    core: async ({ table }, call) => (await table.search({ vector: queryOf(call) }).toArrow()).toArray().length,
    sdk: async ({ table }, call) => (await table.search(queryOf(call)).toArray()).length,
  },
  text: {
    title: 'Best 10 by full text',
    calls: 100,
    core: async ({ table }, call) => (await table.search({ text: WORDS[call] }).toArrow()).toArray().length,
    sdk: async ({ table }, call) => (await table.search(WORDS[call], 'fts').toArray()).length,
  },
  hybrid: {
    title: 'Best 10 by both',
    calls: 50,
    core: async ({ table }, call) =>
      (await table.search({ text: WORDS[call], vector: queryOf(call) }).toArrow()).toArray().length,
    sdk: async ({ table }, call) =>
      (await table.query().nearestTo(queryOf(call)).fullTextSearch(WORDS[call]).toArray()).length,
  },
  create: {
    title: 'Create a table of 20,000 objects',
    calls: 4,
    core: async ({ catalog }) => (await catalog.createTable(newName(), SOME_ROWS)).countRows(),
    sdk: async ({ db }) => (await db.createTable(newName(), SOME_ROWS)).countRows(),
  },
  append: {
    title: 'Add 100 objects',
    calls: 10,
    core: async ({ table }) => Math.sign((await table.append(FEW_ROWS.map(renumbered))).version),
    sdk: async ({ table }) => Math.sign((await table.add(FEW_ROWS.map(renumbered))).version),
  },
  merge: {
    title: 'Upsert 100 objects',
    calls: 4,
    core: async ({ table }) => (await table.merge(FEW_ROWS, { on: 'id' })).updated,
    sdk: async ({ table }) =>
      (await table.mergeInsert('id').whenMatchedUpdateAll().whenNotMatchedInsertAll().execute(FEW_ROWS)).numUpdatedRows,
  },
};

function renumbered(row: Record<string, unknown>): Record<string, unknown> {
  return { ...row, id: -1 };
}

/** An overwrite would spare Pennon's own API the inference of types. */
function newName(): string {
  return `t${crypto.randomUUID()}`;
}
