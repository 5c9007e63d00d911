import type { HybridSearchOptions, Search, SearchOptions, TextQuery, TextSearchOptions } from '@pennon/core';
import { invalidInput, parseIdentifier } from '@pennon/core/adapter';
import type { Name } from '../syntax/ast.js';
import { quoteName } from '../syntax/render.js';
import { sqlFieldOf } from '../types/arrow.js';
import { BIGINT, sameName } from '../types/sql-type.js';
import type { SearchName } from './mentions.js';
import type { SearchArguments } from './search-arguments.js';
import type { PinnedTable, Source } from './sources.js';

const ROW_ID = '_rowid';
const USUAL_RESULTS = 10;

/** The rows of VECTOR_SEARCH, SEARCH or HYBRID_SEARCH. */
export async function searchSource(
  name: SearchName,
  args: SearchArguments,
  pin: (name: Name, version?: number) => Promise<PinnedTable>,
): Promise<Source> {
  const { table, description, stamp, stored } = await pin(parseIdentifier(args.table as string), args.version);
  const options = { ...optionsOf(args), version: description.version, blobs: 'bytes' } as HybridSearchOptions;
  const search = (columns: readonly string[], signal?: AbortSignal): Search =>
    table.search({ ...options, columns: columns.map(quoteName), signal });
  const own = (await search([]).schema()).fields.map((field) => field.name);
  const ofTable = (names: readonly string[]): string[] => names.filter((column) => !own.includes(column));
  const listed = ofTable(args.columns ?? ['*']).flatMap((column) =>
    column === '*' ? stored.map((field) => field.name) : column,
  );
  const addsRowId = args.with_row_id === true && !listed.some((column) => sameName(column, ROW_ID));
  const found = (await search(addsRowId ? [...listed, ROW_ID] : listed).schema()).fields;
  const isAdded = (field: { name: string }): number => Number(addsRowId && field.name === ROW_ID);
  const fields = found.toSorted((a, b) => isAdded(a) - isAdded(b));
  const hasOwnRowId = stored.some((field) => field.name === ROW_ID);
  const queries = own.includes('query_index') ? (args.query_vector?.length ?? 1) : 1;
  return {
    label: `${name.toUpperCase()}(${table.name})`,
    source: {
      kind: 'rows',
      read: (columns, signal) => search(ofTable(columns), signal),
      explain: (signal) => search([], signal).explain(),
    },
    stamp: stamp + JSON.stringify(options),
    fields: fields.map((field) => ({
      ...sqlFieldOf(field),
      ...(field.name === ROW_ID && !hasOwnRowId && { type: BIGINT }),
    })),
    stored: fields,
    rows: Math.min((args.num_results ?? USUAL_RESULTS) * queries, description.rows * queries),
  };
}

/** Only what was given, since each kind of search refuses the others' options. */
function optionsOf(args: SearchArguments): Partial<HybridSearchOptions> {
  const { num_results: k, offset, candidates, rrf_k: rrfK } = args;
  const options = {
    ...{ k, offset, where: args.filter, postfilter: negated(args.prefilter), fastSearch: args.fast_search },
    ...(args.query_vector && vectorOptionsOf(args)),
    ...(args.query !== undefined && textOptionsOf(args.query, args)),
    // Lance Spark raises too few candidates to the rows that are asked for.
    candidates: candidates === undefined ? undefined : Math.max(candidates, (k ?? USUAL_RESULTS) + (offset ?? 0)),
    fusion: rrfK === undefined ? undefined : { method: 'rrf', k: rrfK },
  };
  return withoutUndefined(options) as Partial<HybridSearchOptions>;
}

function vectorOptionsOf(args: SearchArguments): Partial<SearchOptions> {
  const { lower_bound: lower, upper_bound: upper } = args;
  const metric = args.distance_type?.toLowerCase();
  return {
    vector: args.query_vector,
    column: args.vector_column,
    metric: (metric === 'euclidean' ? 'l2' : metric) as SearchOptions['metric'],
    distanceRange: (lower ?? upper) === undefined ? undefined : { lower, upper },
    nprobes: args.nprobes,
    minimumNprobes: args.minimum_nprobes,
    maximumNprobes: args.maximum_nprobes,
    ef: args.ef,
    refineFactor: args.refine_factor,
    useIndex: negated(args.bypass_vector_index),
  };
}

/** `words` are only ever words. How they match is said by other arguments. */
function textOptionsOf(words: string, args: SearchArguments): Partial<TextSearchOptions> {
  const { phrase, slop, fuzziness, prefix_length: prefixLength, max_expansions: maxExpansions } = args;
  const matching = withoutUndefined({ operator: args.operator?.toLowerCase(), fuzziness, prefixLength, maxExpansions });
  if (phrase && Object.keys(matching).length > 0)
    throw invalidInput('A search for a phrase takes no operator, fuzziness, prefix_length or max_expansions');
  if (!phrase && slop !== undefined) throw invalidInput('The argument slop needs phrase => true');
  const text = phrase ? withoutUndefined({ phrase: words, slop }) : { match: words, ...matching };
  return { text: text as TextQuery, textColumn: args.search_columns?.length ? args.search_columns : undefined };
}

function negated(flag: boolean | undefined): boolean | undefined {
  return flag === undefined ? undefined : !flag;
}

function withoutUndefined<Options extends object>(options: Options): Partial<Options> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Partial<Options>;
}
