// Applies a filter to some rows of a fragment, on whichever thread has their files.

import type { Data } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import { ownArraysOf } from '../arrow/plain-data.js';
import { takeData } from '../arrow/take.js';
import { readsAsStored } from '../expr/bound.js';
import type { Predicate } from '../expr/compile.js';
import type { CodedRows } from '../file/data-file.js';
import type { Column, FilterStep } from './columns.js';
import type { FragmentFiles } from './fragment-files.js';
import { type Select, selectCoded, selectRuns } from './repeated-values.js';
import { pickRows, type RowSet, rowCountOf } from './row-set.js';
import { isJson } from './user-schema.js';

export interface Filtering {
  readonly reader: FragmentFiles;
  read(columns: readonly Column[], rows: RowSet): Promise<Data[]>;
  /** Hears of the arrays that were decoded, some of which the result may still use. */
  spend?(arrays: readonly ArrayBufferView[]): void;
  select(predicate: Predicate, batch: ColumnBatch, candidates?: Uint32Array): Promise<Uint32Array>;
}

export interface Matches {
  readonly rows: RowSet;
  /** Those of the wanted columns that the filter has read, for these rows. */
  readonly known: Map<Column, Data>;
}

/** Rows are sparse when no more than one in this many is wanted. */
const SPARSE = 16;
/** A dictionary is worth testing in place of the rows when they are this many times its entries. */
const ROWS_PER_ENTRY = 4;

/**
 * Once few rows are left, the columns of later steps are read for those alone. With `isCount`, the result has the right
 * number of rows, but not the rows that matched.
 */
export async function filterRows(
  filtering: Filtering,
  all: RowSet,
  steps: readonly FilterStep[],
  wanted: readonly Column[],
  isCount = false,
): Promise<Matches | undefined> {
  let rows = all;
  let held = new HeldColumns(filtering, rows);
  let matched: Uint32Array | undefined;
  for (const [index, step] of steps.entries()) {
    const passed = await held.select(step, matched);
    if (passed.length === 0) return undefined;
    filtering.spend?.([passed]);
    matched = passed;
    const later = steps.slice(index + 1);
    if (later.length === 0 && isCount) return { rows: { span: { start: 0, end: passed.length } }, known: new Map() };
    if (later.length > 0 && passed.length * SPARSE > rowCountOf(rows)) continue;
    const isKept = (column: Column): boolean =>
      wanted.includes(column) || later.some(({ columns }) => columns.includes(column));
    [rows, matched] = [pickRows(rows, passed), undefined];
    held = new HeldColumns(filtering, rows, held.take(passed, isKept));
  }
  return { rows, known: held.plain };
}

/** The columns that have been read for one set of rows. */
class HeldColumns {
  readonly plain: Map<Column, Data>;
  readonly #coded = new Map<Column, CodedRows>();
  readonly #filtering: Filtering;
  readonly #rows: RowSet;

  constructor(filtering: Filtering, rows: RowSet, plain = new Map<Column, Data>()) {
    this.#filtering = filtering;
    this.#rows = rows;
    this.plain = plain;
  }

  async select(step: FilterStep, candidates: Uint32Array | undefined): Promise<Uint32Array> {
    const [{ predicate }, columns] = [step, columnsToRead(step)];
    const select: Select = (batch, some) => this.#filtering.select(predicate, batch, some);
    const coded = columns.length === 1 ? await this.#codesOf(columns[0], candidates) : undefined;
    const byEntry = coded && (await selectCoded(coded, select, candidates));
    if (byEntry !== undefined) return byEntry;
    const batch = { length: rowCountOf(this.#rows), columns: await this.#plainOf(columns) };
    const byRun = columns.length === 1 ? await selectRuns(batch.columns[0], select, candidates) : undefined;
    return byRun ?? select(batch, candidates);
  }

  take(indices: Uint32Array, isKept: (column: Column) => boolean): Map<Column, Data> {
    const taken = new Map<Column, Data>();
    for (const [column, data] of this.plain) if (isKept(column)) taken.set(column, takeData(data, indices));
    for (const [column, { entries, codes }] of this.#coded)
      if (isKept(column) && !taken.has(column)) taken.set(column, takeData(entries, gather(codes, indices, 0)));
    return taken;
  }

  async #codesOf(column: Column, candidates: Uint32Array | undefined): Promise<CodedRows | undefined> {
    if (this.#coded.has(column) || this.plain.has(column)) return this.#coded.get(column);
    const { span, offsets } = this.#rows;
    const count = candidates?.length ?? rowCountOf(this.#rows);
    if (count * SPARSE < span.end - span.start) return undefined;
    const whole = await this.#filtering.reader.readCoded(column, span, count / ROWS_PER_ENTRY);
    if (whole === undefined) return undefined;
    const coded = offsets === undefined ? whole : { ...whole, codes: gather(whole.codes, offsets, span.start) };
    this.#filtering.spend?.([whole.codes, coded.codes]);
    this.#coded.set(column, coded);
    return coded;
  }

  async #plainOf(columns: readonly Column[]): Promise<Data[]> {
    const unread = columns.filter((column) => !this.plain.has(column) && !this.#coded.has(column));
    const read = await this.#filtering.read(unread, this.#rows);
    this.#filtering.spend?.(ownArraysOf(read));
    for (const [at, data] of read.entries()) this.plain.set(unread[at], data);
    return columns.map((column) => {
      const coded = this.plain.has(column) ? undefined : this.#coded.get(column);
      if (coded !== undefined) this.plain.set(column, takeData(coded.entries, coded.codes));
      return this.plain.get(column) as Data;
    });
  }
}

/** JSON that only JSON functions read is not turned into text. Such a column is not one that the caller wants. */
function columnsToRead({ predicate, columns }: FilterStep): Column[] {
  return columns.map((column, at) =>
    column.system === undefined && isJson(column.leaf) && readsAsStored(predicate.tree, predicate.inputs[at])
      ? { ...column, asStored: true }
      : column,
  );
}

function gather(codes: Uint32Array, indices: Uint32Array, first: number): Uint32Array {
  const gathered = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++) gathered[at] = codes[indices[at] - first];
  return gathered;
}
