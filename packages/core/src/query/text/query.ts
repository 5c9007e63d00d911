import { detailsNameOf } from '../../commit/index-types.js';
import type { Snapshot } from '../../commit/snapshot.js';
import { invalidInput } from '../../errors.js';
import type { CallOptions } from '../../exec/call.js';
import { refusalOfText } from '../../indices/inverted/inverted.js';
import { requireBoolean } from '../../indices/inverted/words/options.js';
import { columnWithId } from '../../indices/segment/columns.js';
import { requireCount, requirePositive } from '../../options/counts.js';
import { type Filter, project, type StoredColumn } from '../../read/columns.js';
import { type Clause, ClauseReader, type Leaf } from './clauses.js';
import type { TextSearchOptions } from './types.js';

const DEFAULT_K = 10;

export const TEXT_OPTION_NAMES: readonly (keyof TextSearchOptions)[] = [
  'text',
  'textColumn',
  'column',
  'k',
  'postfilter',
  'fastSearch',
];

/** A search's options, checked against one version. */
export interface TextSearch extends CallOptions {
  readonly snapshot: Snapshot;
  readonly clause: Clause;
  readonly leaves: readonly Leaf[];
  /** Those of the leaves, each once. */
  readonly columns: readonly StoredColumn[];
  /** How many rows to find, those that `offset` leaves out included. */
  readonly count: number;
  /** Applied before the search. */
  readonly filter: Filter | undefined;
  readonly postfilter: Filter | undefined;
  readonly fastSearch: boolean;
  /** Whether the filter may use indices. */
  readonly useIndex?: boolean;
}

export function textSearchOf(snapshot: Snapshot, options: TextSearchOptions, filter: Filter | undefined): TextSearch {
  const { postfilter = false, fastSearch = false, signal, onProgress } = options;
  if (options.column !== undefined && options.textColumn !== undefined)
    throw invalidInput("Give 'column' or 'textColumn', not both");
  const byId = new Map<number, StoredColumn>();
  const once = (column: StoredColumn): StoredColumn => {
    if (!byId.has(column.leaf.id)) byId.set(column.leaf.id, column);
    return byId.get(column.leaf.id) as StoredColumn;
  };
  const reader = new ClauseReader((name) => {
    const names = name ?? options.textColumn ?? options.column;
    return (names === undefined ? indexedColumnsOf(snapshot) : namedColumnsOf(snapshot, names)).map(once);
  });
  return {
    snapshot,
    clause: reader.read(options.text),
    leaves: reader.leaves,
    columns: [...byId.values()],
    count: countOf(options),
    filter: requireBoolean('postfilter', postfilter) ? undefined : filter,
    postfilter: postfilter ? filter : undefined,
    fastSearch: requireBoolean('fastSearch', fastSearch),
    signal,
    onProgress,
  };
}

export function countOf({
  limit,
  k = limit || DEFAULT_K,
  offset = 0,
}: Pick<TextSearchOptions, 'k' | 'limit' | 'offset'>): number {
  return (k === Number.POSITIVE_INFINITY ? k : requirePositive('k', k)) + requireCount('offset', offset);
}

function namedColumnsOf({ schema }: Snapshot, given: string | readonly string[]): StoredColumn[] {
  const names: readonly string[] = Array.isArray(given) ? given : [given];
  if (names.length === 0 || names.some((name) => typeof name !== 'string'))
    throw invalidInput('Name the column to search for text, or give an array of names');
  return project(schema, [...new Set(names)]).columns.map((column) => {
    if (column.system !== undefined) throw invalidInput(`'${column.system}' is not text, so it cannot be searched`);
    const refusal = refusalOfText(column.field.name, column.leaf);
    if (refusal !== undefined) throw invalidInput(refusal);
    return column;
  });
}

function indexedColumnsOf({ schema, indices }: Snapshot): StoredColumn[] {
  const ids = indices.filter((index) => detailsNameOf(index) === 'Inverted').map(({ fieldIds }) => fieldIds[0]);
  const columns = [...new Set(ids)].flatMap((id) => columnWithId(schema, id) ?? []);
  if (columns.length > 0) return columns;
  throw invalidInput("No column has a full-text index. Create one of type 'fts', or name the column to scan");
}
