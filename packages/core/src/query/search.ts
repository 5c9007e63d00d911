import { onFirstUse } from '../exec/on-first-use.js';
import type { TableContext } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { NEAREST_OPTION_NAMES } from './nearest/option-names.js';
import type { SearchOptions } from './nearest/types.js';
import { QUERY_OPTION_NAMES, type RowSource } from './plan.js';
import { Query } from './query.js';

const OPTION_NAMES = [...QUERY_OPTION_NAMES, ...NEAREST_OPTION_NAMES];
const loadNearest = onFirstUse(() => import('./nearest/source.js'));

export function search<R>(context: TableContext, options: SearchOptions): Query<R> {
  return new Query(context, 'search', options, () => searchSource(options));
}

async function searchSource(options: SearchOptions): Promise<RowSource> {
  refuseUnknownKeys(options, OPTION_NAMES, 'search option');
  return (await loadNearest()).nearestSource(options);
}
