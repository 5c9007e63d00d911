import { type RecordBatch, type Schema, StructRow, Table } from 'apache-arrow';
import type { Untyped } from '../common/arrow.js';
import { invalid, requireCount } from '../common/errors.js';
import { entriesOf } from '../common/names.js';
import { inSteps } from '../common/steps.js';
import { withTimeout } from '../common/timeout.js';
import { type FullTextQuery, textQueryOf } from './full-text.js';
import type { QuerySource, Request } from './request.js';
import { collect, explain, schemaOfResult, stream } from './run.js';

/** Limits on one run of a query. */
export interface QueryExecutionOptions {
  /** The most rows in one batch of the result. */
  maxBatchLength?: number;
  /** Stops the call with an error after this many milliseconds. */
  timeoutMs?: number;
}

/** One key of an order. By default it ascends, with nulls last. */
export interface ColumnOrdering {
  /** The column to sort by. */
  columnName: string;
  /** Puts the smallest values first. Default: true. */
  ascending?: boolean;
  /** Puts nulls before the values. Default: false. */
  nullsFirst?: boolean;
}

/** Default: every column that has a full-text index. */
export interface FullTextSearchOptions {
  /** The column, or the columns, to search. */
  columns?: string | string[];
}

/** How LanceDB Cloud groups its figures. One process has only one group. */
export type AnalyzePlanDistributedMetrics = 'aggregate' | 'per_worker' | 'full';

/** Any query that can be run. */
export type ExecutableQuery = Pick<QueryBase, 'toArrow' | 'toArray'>;

const ROW_GROUP = 1024;

/** What every query has. Its methods change it and return it, and it can be run any number of times. */
export class QueryBase<_Native = unknown> implements AsyncIterable<RecordBatch> {
  /** @internal */
  constructor(
    /** The table that the query reads. */
    protected readonly source: QuerySource,
    /** What the builder's calls have asked for so far. */
    protected readonly request: Request,
  ) {}

  /** Column names, or a SQL expression for each column of the result. */
  select(columns: string[] | Map<string, string> | Record<string, string> | string): this {
    if (typeof columns === 'string' || Array.isArray(columns))
      return this.set({ columns: [columns].flat(), computed: undefined });
    const pairs = entriesOf(columns);
    const computed = Object.fromEntries(pairs.filter(([name, sql]) => name !== sql));
    return this.set({ columns: pairs.map(([name]) => name), computed });
  }

  /** Adds the column `_rowid`. */
  withRowId(): this {
    return this.set({ withRowId: true });
  }

  /** Only `false` can be run, since Pennon reads no LSM writes. */
  useLsm(enable: boolean): this {
    return this.set({ useLsm: enable });
  }

  /** Gives the rows as Arrow batches, for `for await`. */
  [Symbol.asyncIterator](): AsyncIterator<RecordBatch> {
    return stream(this.source.current, { ...this.request });
  }

  /** Runs the query, and gives all its rows as one Arrow table. */
  async toArrow({ maxBatchLength, timeoutMs }: QueryExecutionOptions = {}): Promise<Table> {
    const run = (signal?: AbortSignal): Promise<Table> => collect(this.source.current, { ...this.request }, signal);
    const table = await withTimeout(timeoutMs, 'Query timeout', run);
    if (maxBatchLength === undefined) return table;
    // The SDK gives no batch that is longer than a row group, which only the legacy format has.
    const hasGroups = (await this.source.current.describe()).fileFormatVersion === '0.1';
    return inBatchesOf(hasGroups ? Math.min(maxBatchLength, ROW_GROUP) : maxBatchLength, table);
  }

  /** The rows are those of Arrow: proxies, whose lists are Arrow vectors. */
  async toArray(options?: QueryExecutionOptions): Promise<Untyped[]> {
    const rows: StructRow[] = [];
    // Arrow's own iterator first makes a vector of each batch, which costs more than ten rows do.
    for (const { data } of (await this.toArrow(options)).batches)
      await inSteps(data.length, (row) => rows.push(new StructRow(data, row)));
    return rows;
  }

  /** Says in Pennon's words which indices the query uses. It has one level of detail. */
  explainPlan(_verbose = false): Promise<string> {
    return explain(this.source.current, { ...this.request });
  }

  /** Runs the query, and adds its rows and its time to the plan. */
  async analyzePlan(_distributedMetrics?: AnalyzePlanDistributedMetrics): Promise<string> {
    const start = performance.now();
    let rows = 0;
    for await (const batch of this) rows += batch.numRows;
    const elapsed = performance.now() - start;
    return `${await this.explainPlan()}\nmetrics=[output_rows=${rows}, elapsed=${elapsed.toFixed(2)}ms]`;
  }

  /** The columns that the result will have. */
  outputSchema(): Promise<Schema> {
    return schemaOfResult(this.source.current, { ...this.request });
  }

  /** @internal */
  protected set(change: Request): this {
    Object.assign(this.request, change);
    return this;
  }
}

/** What scans and searches have, and takes lack. */
export class StandardQueryBase extends QueryBase {
  /** A SQL filter. A row must pass each that is given. */
  where(predicate: string): this {
    if (typeof predicate !== 'string') throw invalid(`A filter must be SQL text, not ${typeof predicate}`);
    const { where } = this.request;
    return this.set({ where: where === undefined ? predicate : `(${where}\n) AND (${predicate}\n)` });
  }

  /** Another name for `where`. */
  filter(predicate: string): this {
    return this.where(predicate);
  }

  /** With a vector as well, the search is hybrid. */
  fullTextSearch(query: string | FullTextQuery, options?: FullTextSearchOptions): this {
    const columns = typeof query === 'string' ? ([] as string[]).concat(options?.columns ?? []) : [];
    const { toEmbed } = this.request;
    return this.set({
      text: textQueryOf(query),
      textColumn: columns.length > 0 ? columns : undefined,
      // The text that `search` was given is then only for the vector.
      toEmbed: toEmbed && { ...toEmbed, keepsText: true },
    });
  }

  /** A search gives 10 rows by default, and a scan all. */
  limit(limit: number): this {
    return this.set({ limit: requireCount('limit', limit) });
  }

  /** Skips this many rows of the result. */
  offset(offset: number): this {
    return this.set({ offset: requireCount('offset', offset) });
  }

  /** Sorts the result by one column or by several. */
  orderBy(ordering: ColumnOrdering | ColumnOrdering[]): this {
    const orderBy = [ordering].flat().map(({ columnName, ascending = true, nullsFirst = false }) => {
      return { column: columnName, descending: !ascending, nullsFirst };
    });
    return this.set({ orderBy });
  }

  /** A search then leaves out the rows that its index does not have yet. */
  fastSearch(): this {
    return this.set({ fastSearch: true });
  }
}

function inBatchesOf(most: number, table: Table): Table {
  if (requireCount('maxBatchLength', most) === 0 || table.batches.every(({ numRows }) => numRows <= most)) return table;
  const batches = table.batches.flatMap((batch) =>
    Array.from({ length: Math.ceil(batch.numRows / most) }, (_, at) => batch.slice(at * most, (at + 1) * most)),
  );
  return new Table(table.schema, batches);
}

/** The batches of a query that is yet to come. */
export async function* RecordBatchIterator(
  promised: Promise<AsyncIterable<RecordBatch>>,
): AsyncGenerator<RecordBatch, void, unknown> {
  yield* await promised;
}
