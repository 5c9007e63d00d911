// All that a feed does with some rows of a fragment, on whichever thread has their files.
import type { Data } from 'apache-arrow';
import type { ColumnBatch } from '../../arrow/data.js';
import { ownArraysOf } from '../../arrow/plain-data.js';
import { releaseAllBut } from '../../arrow/release.js';
import { type Selection, selectIndices } from '../../arrow/selection.js';
import { takeBatch } from '../../arrow/take.js';
import { unscaled } from '../../arrow/unscaled.js';
import type { Column, FilterStep } from '../../read/columns.js';
import { type Filtering, filterRows } from '../../read/filter-rows.js';
import { RUN_COST } from '../../read/fragment-files.js';
import { countRuns, pickRows, type RowSet, rowCountOf } from '../../read/row-set.js';
import { MOST_ENTRIES, pickCoded } from './compact.js';
import { type KeySet, selectKeys } from './key-set.js';

/** Rows whose value in this one of the wanted columns is not in `keys` may be left out. */
export interface KeyTest {
  readonly column: number;
  readonly keys: KeySet;
}

const ROWS_PER_ENTRY = 4;
const SPARSE = 16;
/** A span that is read coded or unscaled costs less than its plain size says. */
const SPARSE_MARGIN = 4;
const NO_ROWS: ColumnBatch = { length: 0, columns: [] };

export async function feedPart(
  filtering: Filtering,
  all: RowSet,
  steps: readonly FilterStep[],
  tests: readonly KeyTest[],
  columns: readonly Column[],
): Promise<ColumnBatch> {
  const matches = await filterRows(filtering, all, steps, columns);
  if (matches === undefined) return NO_ROWS;
  let { known } = matches;
  let picks = new Picks(filtering, matches.rows);
  for (const { column: at, keys } of tests) {
    const column = columns[at];
    if (!known.has(column)) known.set(column, await picks.read(column));
    const passed = selectKeys(keys, known.get(column) as Data);
    if (passed === undefined) continue;
    if (passed.length === 0) return NO_ROWS;
    const before = { length: picks.count, columns: [...known.values()] };
    const after = takeBatch(before, passed).columns;
    filtering.spend?.(ownArraysOf(before.columns));
    known = new Map([...known.keys()].map((each, index) => [each, after[index]]));
    picks = new Picks(filtering, pickRows(picks.rows, passed));
  }
  const read: Data[] = [];
  for (const column of columns) read.push(unscaled(known.get(column) ?? (await picks.read(column))));
  return { length: picks.count, columns: read };
}

/** Reads columns for one set of rows, and works out only once how those lie. */
class Picks {
  readonly rows: RowSet;
  readonly count: number;
  readonly #filtering: Filtering;
  /** What reading them run by run would cost, in bytes. */
  readonly #sparseCost: number;
  /** Within the span. */
  #selection: Selection | undefined;

  constructor(filtering: Filtering, rows: RowSet) {
    const { span } = rows;
    this.rows = rows;
    this.count = rowCountOf(rows);
    this.#filtering = filtering;
    const isDense = this.count * SPARSE > span.end - span.start;
    this.#sparseCost = isDense ? Number.POSITIVE_INFINITY : countRuns(rows) * RUN_COST;
  }

  async read(column: Column): Promise<Data> {
    const [{ reader, read }, { span, offsets }] = [this.#filtering, this.rows];
    const spanRows = span.end - span.start;
    if (this.#sparseCost < reader.estimateBytes([column], span) / SPARSE_MARGIN)
      return (await read([column], this.rows))[0];
    const coded = await reader.readCoded(column, span, Math.min(MOST_ENTRIES - 1, spanRows / ROWS_PER_ENTRY));
    if (coded !== undefined) {
      return this.#freeing([coded.codes], pickCoded(coded, this.rows));
    }
    const [whole] = await read([column], { span });
    if (offsets !== undefined) this.#selection ??= selectIndices(shifted(offsets, span.start), spanRows);
    return this.#freeing(ownArraysOf([whole]), unscaled(whole, this.#selection));
  }

  /** Only a worker, which has `spend`, is sure that nothing else holds what it has read. */
  #freeing(spent: readonly ArrayBufferView[], kept: Data): Data {
    if (this.#filtering.spend !== undefined) releaseAllBut(spent, ownArraysOf([kept]));
    return kept;
  }
}

function shifted(offsets: Uint32Array, first: number): Uint32Array {
  const indices = new Uint32Array(offsets.length);
  for (let at = 0; at < indices.length; at++) indices[at] = offsets[at] - first;
  return indices;
}

/** The same tests, on rows that have been read. */
export function testKeys(batch: ColumnBatch, tests: readonly KeyTest[]): ColumnBatch {
  return tests.reduce((left, { column, keys }) => {
    const passed = selectKeys(keys, left.columns[column]);
    return passed === undefined ? left : takeBatch(left, passed);
  }, batch);
}
