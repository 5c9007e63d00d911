// The ways in which a permutation divides and orders rows.
import type { Table } from '@pennon/core';
import { invalid, requireCount } from '../common/errors.js';
import { inSteps } from '../common/steps.js';

/** `clumpSize` keeps runs of that many rows together, which are quicker to read. */
export interface ShuffleOptions {
  /** The same seed gives the same order again. Default: a random one. */
  seed?: number;
  /** How many neighbouring rows stay together. Default: 1. */
  clumpSize?: number;
}

/** The splits' sizes: as shares, as numbers of rows, or as a number of equal splits. Give exactly one. */
export interface SplitSequentialOptions {
  /** Each split's share of the rows, such as `[0.8, 0.2]`. */
  ratios?: number[];
  /** Each split's number of rows. */
  counts?: number[];
  /** The number of splits, all of one size. */
  fixed?: number;
  /** A name for each split, in their order. */
  splitNames?: string[];
}

/** Sizes, and how rows are drawn for them. */
export interface SplitRandomOptions extends SplitSequentialOptions, ShuffleOptions {}

/** Rows that agree in `columns` get the same split. */
export interface SplitHashOptions {
  /** The columns whose values are hashed. */
  columns: string[];
  /** A whole number for each split. Its share of the hashes is in proportion to that. */
  splitWeights: number[];
  /** The weight of the rows that go into no split. Default: 0. */
  discardWeight?: number;
  /** A name for each split, in their order. */
  splitNames?: string[];
}

/** SQL that gives each row the number of its split. */
export interface SplitCalculatedOptions {
  /** A SQL expression whose value is a whole number from 0. */
  calculation: string;
  /** A name for each split, in their order. */
  splitNames?: string[];
}

/** Gives the split of each of the `count` rows that `read` finds. */
export type Splitter = (table: Table, read: { where?: string; version: number }, count: number) => Promise<Int32Array>;

export const DISCARDED = -1;

const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

/** MurmurHash3's last step. */
function mixed(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

export async function shuffled(count: number, { seed, clumpSize = 1 }: ShuffleOptions): Promise<Uint32Array> {
  if (requireCount('clumpSize', clumpSize) === 0) throw invalid('clumpSize must be positive');
  const start = mixed(seed ?? Math.random() * 2 ** 32);
  const clumps = new Uint32Array(Math.ceil(count / clumpSize));
  await inSteps(clumps.length, (at) => {
    const other = Math.floor((mixed(start + Math.imul(at, 0x9e3779b9)) / 2 ** 32) * (at + 1));
    clumps[at] = clumps[other];
    clumps[other] = at;
  });
  const order = new Uint32Array(count);
  let next = 0;
  await inSteps(clumps.length, (at) => {
    const first = clumps[at] * clumpSize;
    for (let row = first; row < Math.min(count, first + clumpSize); row++) order[next++] = row;
  });
  return order;
}

export function bySizes(options: SplitSequentialOptions, shuffle?: ShuffleOptions): Splitter {
  if ([options.ratios, options.counts, options.fixed].filter((given) => given !== undefined).length !== 1)
    throw invalid("Exactly one of 'ratios', 'counts', or 'fixed' must be provided");
  return async (_table, _read, count) => {
    const inOrder = new Int32Array(count).fill(DISCARDED);
    let start = 0;
    for (const [split, size] of sizesOf(options, count).entries()) {
      inOrder.fill(split, start, start + size);
      start += size;
    }
    if (shuffle === undefined) return inOrder;
    const [order, splits] = [await shuffled(count, shuffle), new Int32Array(count)];
    await inSteps(count, (at) => {
      splits[order[at]] = inOrder[at];
    });
    return splits;
  };
}

function sizesOf({ ratios, counts, fixed = 0 }: SplitSequentialOptions, rows: number): number[] {
  const sizes =
    counts ?? ratios?.map((ratio) => Math.floor(ratio * rows)) ?? Array(fixed).fill(Math.floor(rows / fixed));
  // Shares that make a whole leave no row out.
  if (ratios && Math.abs(sum(ratios) - 1) < 1e-6) sizes[sizes.length - 1] += rows - sum(sizes);
  if (sizes.length === 0 || sum(sizes) > rows || !sizes.every((size) => Number.isInteger(size) && size > 0))
    throw invalid(`${rows} rows cannot be divided into splits of ${sizes.join(', ') || 'nothing'}`);
  return sizes;
}

export function byHash({ columns, splitWeights, discardWeight = 0 }: SplitHashOptions): Splitter {
  const total = sum([...splitWeights, discardWeight].map((weight) => requireCount('A weight', weight)));
  if (columns.length === 0 || sum(splitWeights) === 0) throw invalid('A hash split needs columns and weights');
  const ends = splitWeights.map((_, split) => sum(splitWeights.slice(0, split + 1)));
  return async (table, read, count) => {
    const splits = new Int32Array(count);
    let at = 0;
    for await (const row of table.scan({ ...read, columns }).rows()) {
      const text = JSON.stringify(Object.values(row), (_, value) =>
        typeof value === 'bigint' ? String(value) : value,
      );
      let hash = 0;
      for (let index = 0; index < text.length; index++) hash = mixed(hash + text.charCodeAt(index));
      splits[at++] = ends.findIndex((end) => hash % total < end);
    }
    return splits;
  };
}

export function byCalculation({ calculation }: SplitCalculatedOptions): Splitter {
  return async (table, read, count) => {
    const splits = new Int32Array(count);
    let at = 0;
    for await (const { split } of table.scan({ ...read, columns: ['split'], computed: { split: calculation } }).rows())
      splits[at++] = requireCount('The number of a split', split === null ? Number.NaN : Number(split));
    return splits;
  };
}
