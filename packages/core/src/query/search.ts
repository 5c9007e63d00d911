import { onFirstUse } from '../exec/on-first-use.js';
import type { TableContext } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import type { HybridSearchOptions, RerankedSearchOptions } from './hybrid/types.js';
import { NEAREST_OPTION_NAMES } from './nearest/option-names.js';
import type { SearchOptions } from './nearest/types.js';
import { QUERY_OPTION_NAMES, type RowSource } from './plan.js';
import { Query } from './query.js';
import type { TextSearchOptions } from './text/types.js';

export type AnySearchOptions = SearchOptions | TextSearchOptions | RerankedSearchOptions | HybridSearchOptions;

const OPTION_NAMES = [...QUERY_OPTION_NAMES, ...NEAREST_OPTION_NAMES, 'text'];
const loadNearest = onFirstUse(() => import('./nearest/source.js'));
const loadText = onFirstUse(() => import('./text/source.js'));
const loadHybrid = onFirstUse(() => import('./hybrid/source.js'));

export function search<R>(context: TableContext, options: AnySearchOptions): Query<R> {
  return new Query(context, 'search', options, () => searchSource(options));
}

async function searchSource(given: AnySearchOptions): Promise<RowSource> {
  // A caller may pass on the options of every kind of search, with those that it was not given undefined.
  const options = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as typeof given;
  if (!('text' in options)) {
    refuseUnknownKeys(options, OPTION_NAMES, 'search option');
    return (await loadNearest()).nearestSource(options);
  }
  if ('vector' in options || 'reranker' in options) return (await loadHybrid()).hybridSource(options);
  return (await loadText()).textSource(options);
}
