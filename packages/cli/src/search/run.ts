import type { Fusion, Search, SearchOptions, Table, TextQuery } from '@pennon/core';
import type { FormatFlags, RowFlags, VersionFlags } from '../flags.js';
import type { Session } from '../session.js';

type PassedOn = 'column' | 'offset' | 'where' | 'postfilter' | 'fastSearch' | 'columns';
type PassedOnForVectors = 'metric' | 'nprobes' | 'ef' | 'refineFactor';

export interface SearchFlags
  extends FormatFlags,
    VersionFlags,
    RowFlags,
    Pick<SearchOptions, PassedOn | PassedOnForVectors> {
  readonly limit?: number;
  readonly explain?: boolean;
  readonly text?: string;
  readonly textQuery?: TextQuery;
  readonly textColumn?: readonly string[];
  readonly allWords?: boolean;
  readonly fuzziness?: number | 'auto';
  readonly phrase?: boolean;
  readonly slop?: number;
  readonly vector?: readonly number[][];
  readonly minDistance?: number;
  readonly maxDistance?: number;
  readonly maxNprobes?: number;
  readonly exact?: boolean;
  readonly candidates?: number;
  readonly rrfK?: number;
  readonly vectorWeight?: number;
}

export async function runSearch(session: Session, name: string, flags: SearchFlags): Promise<void> {
  refuseIdleFlags(flags);
  const { printBatches, printLines } = await import('../output.js');
  const { signal } = session;
  const rows = searchOf(await session.open(await session.table(name), flags), flags, signal);
  if (flags.explain) await printLines((await rows.explain()).split('\n'));
  else await printBatches(await rows.schema(), rows, flags.format, signal);
}

function refuseIdleFlags(flags: SearchFlags): void {
  const [hasText, hasVector] = [(flags.text ?? flags.textQuery) !== undefined, flags.vector !== undefined];
  if (!hasText && !hasVector) throw new Error('Say what to search for, with --text, --vector or both');
  const need = (isThere: boolean, what: string, names: readonly (keyof SearchFlags)[]): void => {
    const idle = isThere ? undefined : names.find((name) => flags[name] !== undefined);
    if (idle !== undefined) throw new Error(`--${idle.replace(/[A-Z]/g, '-$&').toLowerCase()} needs ${what}`);
  };
  need(hasText, '--text', ['textColumn', 'allWords', 'fuzziness', 'phrase']);
  need(flags.phrase === true, '--phrase', ['slop']);
  need(hasVector, '--vector', [
    'metric',
    'minDistance',
    'maxDistance',
    'nprobes',
    'maxNprobes',
    'ef',
    'refineFactor',
    'exact',
  ]);
  need(hasText && hasVector, 'both --text and --vector', ['candidates', 'rrfK', 'vectorWeight']);
  need(flags.where !== undefined, '--where', ['postfilter']);
}

function searchOf(table: Table, flags: SearchFlags, signal: AbortSignal): Search {
  const { column, limit: k, offset, where, postfilter, fastSearch, columns, compute: computed, orderBy } = flags;
  const blobs = flags.format === 'table' ? 'lazy' : 'bytes';
  const common = {
    column,
    k,
    offset,
    where,
    postfilter,
    fastSearch,
    columns,
    computed,
    orderBy,
    blobs,
    signal,
  } as const;
  const words = { text: flags.textQuery ?? textQueryOf(flags), textColumn: flags.textColumn };
  if (flags.vector === undefined) return table.search({ ...common, ...words });
  const nearest = { ...common, ...nearestOf(flags.vector, flags) };
  if ((flags.text ?? flags.textQuery) === undefined) return table.search(nearest);
  return table.search({ ...nearest, ...words, candidates: flags.candidates, fusion: fusionOf(flags) });
}

function textQueryOf({ text = '', allWords, fuzziness, phrase, slop }: SearchFlags): TextQuery {
  return phrase ? { phrase: text, slop } : { match: text, operator: allWords ? 'and' : 'or', fuzziness };
}

function nearestOf(vectors: readonly number[][], flags: SearchFlags): SearchOptions {
  const { metric, minDistance: lower, maxDistance: upper, nprobes, maxNprobes, ef, refineFactor, exact } = flags;
  return {
    vector: vectors.length === 1 ? vectors[0] : vectors,
    metric,
    distanceRange: (lower ?? upper) === undefined ? undefined : { lower, upper },
    nprobes,
    maximumNprobes: maxNprobes,
    ef,
    refineFactor,
    useIndex: !exact,
  };
}

function fusionOf({ rrfK, vectorWeight }: SearchFlags): Fusion {
  return vectorWeight === undefined ? { method: 'rrf', k: rrfK } : { method: 'weighted', vectorWeight };
}
