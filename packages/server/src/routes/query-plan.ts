// The spec's one request for scans and searches, and the query that answers it.
import type { Metric, QueryOptions, Scan, Search, SearchOptions, Table } from '@pennon/core';
import { invalidInput, unsupported } from '@pennon/core/adapter';
import { z } from 'zod';
import { branch, count, flag, text, textMap } from './fields.js';
import { type Call, type Fields, object, tableForOneCall } from './handler.js';
import { fullTextQuery } from './text-query.js';

/** A search holds its candidates in memory. */
const MOST_CANDIDATES = 1_000_000;
const DEFAULT_K = 10;
const PATH = /^(?:[\p{L}_][\p{L}\p{N}_]*|(?:`[^`]*`)+)(?:\.(?:[\p{L}\p{N}_]+|(?:`[^`]*`)+))*$/u;
/** What a search adds after the columns that were asked for. */
const SEARCH_COLUMNS = ['query_index', '_distance', '_score', '_relevance_score'];

/** Clients write 0 for a setting that they leave to the server. */
const setting = count.transform((value) => value || undefined).optional();
const numbers = z.array(z.number());
const orderKey = object({ column_name: text, ascending: flag.default(true), nulls_first: flag.optional() }).transform(
  ({ column_name: column, ascending, nulls_first: nullsFirst }) => ({ column, descending: !ascending, nullsFirst }),
);

export const QUERY = {
  branch,
  version: count.optional(),
  k: count.optional(),
  offset: count.optional(),
  filter: z.string().optional(),
  prefilter: flag.optional(),
  columns: object({ column_names: z.array(text).optional(), column_aliases: textMap.optional() }).optional(),
  with_row_id: flag.optional(),
  // LanceDB's, and not the spec's.
  order_by: z.array(orderKey).optional(),
  full_text_query: fullTextQuery.optional(),
  fast_search: flag.optional(),
  vector: object({ single_vector: numbers.optional(), multi_vector: z.array(numbers).optional() }).optional(),
  vector_column: text.optional(),
  distance_type: text.optional(),
  lower_bound: z.number().optional(),
  upper_bound: z.number().optional(),
  nprobes: setting,
  minimum_nprobes: setting,
  maximum_nprobes: setting,
  ef: setting,
  refine_factor: setting,
  bypass_vector_index: flag.optional(),
};

type Query = Fields<typeof QUERY>;

export interface PlannedQuery {
  readonly source: Scan | Search;
  /** What the answer calls the source's columns. */
  namesOf(names: readonly string[]): readonly string[];
}

export function metricOf(name: string | undefined): Metric | undefined {
  return name?.toLowerCase().replace('euclidean', 'l2') as Metric | undefined;
}

export async function planQuery(call: Call, query: Query): Promise<PlannedQuery> {
  const { version, branch, offset } = query;
  const table = await tableForOneCall(call, { version, branch });
  const { columns, computed, namesOf } = await projectionOf(table, query, call.signal);
  const orderBy = query.order_by?.length ? query.order_by : undefined;
  const read = { columns, computed, orderBy, where: query.filter || undefined, offset, signal: call.signal };
  return { source: sourceOf(table, query, { blobs: 'bytes', ...read }), namesOf };
}

function sourceOf(table: Table, query: Query, read: QueryOptions): Scan | Search {
  const { k, offset = 0, full_text_query: words } = query;
  const nearest = nearestOf(query);
  const fastSearch = query.fast_search || undefined;
  const postfilter = (read.where !== undefined && query.prefilter === false) || undefined;
  const vectors = query.vector?.multi_vector?.length || 1;
  const isSearch = nearest !== undefined || words !== undefined;
  if (isSearch && ((k ?? DEFAULT_K) + offset) * (nearest?.refineFactor ?? 1) * vectors > MOST_CANDIDATES) {
    const formula = "'k' plus 'offset', times 'refine_factor', for each vector";
    throw invalidInput(`A search can rank at most ${MOST_CANDIDATES} rows: ${formula}`);
  }
  if (nearest !== undefined) return table.search({ k, fastSearch, postfilter, ...read, ...nearest, ...words });
  if (words !== undefined)
    return table.search({ k: k === 0 ? Number.POSITIVE_INFINITY : k, fastSearch, postfilter, ...read, ...words });
  if (fastSearch) throw unsupported("The server takes 'fast_search' only with a vector or a text");
  return table.scan({ limit: k || undefined, ...read });
}

function nearestOf(query: Query): SearchOptions | undefined {
  const { lower_bound: lower, upper_bound: upper, minimum_nprobes: least, maximum_nprobes: most, ef } = query;
  const given = [query.vector?.single_vector, query.vector?.multi_vector].filter((each) => each?.length);
  if (given.length > 1) throw invalidInput("Give 'single_vector' or 'multi_vector', not both");
  const [vector] = given;
  if (vector === undefined) {
    if ((lower ?? upper ?? ef) === undefined) return undefined;
    throw invalidInput("'lower_bound', 'upper_bound' and 'ef' need a vector");
  }
  return {
    vector,
    column: query.vector_column,
    metric: metricOf(query.distance_type),
    distanceRange: (lower ?? upper) === undefined ? undefined : { lower, upper },
    nprobes: (least ?? most) === undefined ? query.nprobes : least,
    maximumNprobes: most,
    ef,
    refineFactor: query.refine_factor,
    useIndex: !query.bypass_vector_index,
  };
}

type Projection = Pick<QueryOptions, 'columns' | 'computed'> & Pick<PlannedQuery, 'namesOf'>;

/** The spec gives an alias to a path. LanceDB also gives one to an expression, which makes them all computed columns. */
async function projectionOf(
  table: Table,
  { columns = {}, with_row_id }: Query,
  signal: AbortSignal,
): Promise<Projection> {
  const { column_names: names, column_aliases: aliases } = columns;
  if (names && aliases) throw invalidInput("Give 'column_names' or 'column_aliases', not both");
  const withRowId = (chosen: readonly string[]): readonly string[] =>
    with_row_id && !chosen.includes('_rowid') ? [...chosen, '_rowid'] : chosen;
  const storedNames = async (): Promise<string[]> => (await table.schema({ signal })).fields.map(({ name }) => name);
  const namesOf = (found: readonly string[]): readonly string[] => found;
  if (aliases === undefined) {
    const chosen = names ?? (with_row_id ? (await storedNames()).map(quoted) : undefined);
    return { columns: chosen && withRowId(chosen), namesOf };
  }
  const stored = new Set(await storedNames());
  const pairs = Object.entries(aliases);
  const paths = new Set(pairs.map(([, value]) => value).filter((value) => stored.has(value) || PATH.test(value)));
  if (paths.size < pairs.length) {
    const formulas = pairs.map(([alias, value]) => [alias, stored.has(value) ? quoted(value) : value]);
    return { columns: withRowId(Object.keys(aliases)), computed: Object.fromEntries(formulas), namesOf };
  }
  const isAdded = (name: string): boolean => SEARCH_COLUMNS.includes(name) && !stored.has(name);
  const inOrder = pairs.filter(([, path]) => !isAdded(path)).map(([alias]) => alias);
  return {
    columns: withRowId([...paths]),
    namesOf: (found) => found.map((name, at) => inOrder[at] ?? pairs.find(([, path]) => path === name)?.[0] ?? name),
  };
}

function quoted(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}
