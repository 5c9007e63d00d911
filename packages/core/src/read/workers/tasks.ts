// The pieces of a scan that run on workers: each reads its own bytes, decodes them, and gives back only what is wanted.
import type { Data } from 'apache-arrow';
import { arraysOf, movableBuffers, ownArraysOf, type PlainData, toPlain } from '../../arrow/plain-data.js';
import { releaseAllBut } from '../../arrow/release.js';
import type { Task } from '../../exec/executor.js';
import { runSteps } from '../../exec/steps.js';
import type { Yielder } from '../../exec/yielding.js';
import { type ExpressionSource, predicateFrom } from '../../expr/compile.js';
import { likelyRowNanosOf, selectInSteps } from '../../expr/in-steps.js';
import { type Column, columnsOf, type FilterStep, filterOf } from '../columns.js';
import { type Filtering, filterRows } from '../filter-rows.js';
import type { RowSet } from '../row-set.js';
import { type LentPart, type OpenedPart, openPart, type Reads } from './lent-part.js';

/** A task on some rows of a fragment. `ScanWorkers.run` runs it. */
export type PartTask<More, Output> = Task<{ part: LentPart } & More, Output & { reads: Reads }>;

export const readTask: PartTask<unknown, { columns: PlainData[] }> = {
  name: 'read',
  async run({ part }) {
    const opened = await openPart(part);
    const columns = (await readColumns(opened, opened.columns, part.rows)).map(toPlain);
    return { columns, reads: opened.reads };
  },
  buffersOf: ({ columns }) => movableBuffers(arraysOf(columns)),
};

interface PlainMatches {
  readonly rows: RowSet | undefined;
  /** For each of the part's columns, if the filter has read it. */
  readonly known: (PlainData | undefined)[];
}

/** The part's columns are those that are wanted afterwards. */
export const filterTask: PartTask<{ source: ExpressionSource; isCount: boolean }, PlainMatches> = {
  name: 'filter',
  async run({ part, source, isCount }, yielder) {
    const opened = await openPart(part);
    const steps = await stepsOf(source, opened, yielder);
    const spent: ArrayBufferView[] = [];
    const matches = await filterRows(filteringOf(opened, yielder, spent), part.rows, steps, opened.columns, isCount);
    const known = opened.columns.map((column) => matches?.known.get(column)).map((data) => data && toPlain(data));
    const output = { rows: matches?.rows, known, reads: opened.reads };
    releaseAllBut([...opened.fetched, ...spent], arraysIn(output));
    return output;
  },
  buffersOf: (output) => movableBuffers(arraysIn(output)),
};

function arraysIn({ rows, known }: PlainMatches): ArrayBufferView[] {
  return [...(rows?.offsets ? [rows.offsets] : []), ...arraysOf(known.filter((data) => data !== undefined))];
}

export function stepsOf(source: ExpressionSource, opened: OpenedPart, yielder: Yielder): Promise<FilterStep[]> {
  const { schema, remember } = opened;
  const compile = async (): Promise<FilterStep[]> => {
    const filter = filterOf(schema, await runSteps(predicateFrom(source, columnsOf(schema).fields), yielder));
    return [...(filter.steps ?? [filter])];
  };
  return remember('filter', compile, source.sql.length);
}

/** It adds what it decodes to `spent`, so that the task can free it. */
export function filteringOf(opened: OpenedPart, yielder: Yielder, spent: ArrayBufferView[]): Filtering {
  return {
    reader: opened.reader,
    read: (columns, rows) => readColumns(opened, columns, rows),
    spend: (arrays) => spent.push(...arrays),
    select: (predicate, batch, candidates) =>
      selectInSteps(predicate, batch, candidates, {
        rowNanos: likelyRowNanosOf(predicate, batch),
        yielder,
        adapts: true,
      }),
  };
}

/** One after another, so that each is decoded while its bytes are still in the processor's cache. */
export async function readColumns(opened: OpenedPart, columns: readonly Column[], rows: RowSet): Promise<Data[]> {
  const read: Data[] = [];
  for (const column of columns) {
    const before = opened.fetched.length;
    const data = await opened.reader.read(column, rows);
    releaseAllBut(opened.fetched.slice(before), ownArraysOf([data]));
    read.push(data);
  }
  return read;
}
