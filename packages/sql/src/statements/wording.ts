import { type Vocabulary, vocabularyOf, WRITE_SETTINGS } from '@pennon/core/internal';
import type { StatementKind } from '../syntax/statement.js';
import { INDEX_OPTIONS, UPDATE_INDEX_OPTIONS } from './index-options.js';
import { VERIFY_OPTIONS } from './repair.js';
import { OPTIMIZE_OPTIONS, VACUUM_OPTIONS } from './upkeep.js';

/** The options that SQL spells in its syntax, or not at all. */
const UNSPOKEN = { signal: null, onProgress: null, column: null, type: null, name: null };

/** Any statement may have a query, and so a search. */
const COMMON: Vocabulary = {
  ...vocabularyOf(WRITE_SETTINGS),
  ...UNSPOKEN,
  k: 'num_results',
  metric: 'distance_type',
  vector: 'query_vector',
  textColumn: 'search_columns',
  fastSearch: 'fast_search',
  minimumNprobes: 'minimum_nprobes',
  maximumNprobes: 'maximum_nprobes',
  refineFactor: 'refine_factor',
  prefixLength: 'prefix_length',
  maxExpansions: 'max_expansions',
  withPosition: 'with_position',
  distanceRange: 'lower_bound and upper_bound',
  "'distanceRange' has a lower bound of": 'lower_bound is',
  'its upper bound of': 'the upper_bound of',
  "'useIndex' cannot be false": "'bypass_vector_index' cannot be true",
  "with 'column'": 'with vector_column',
  "'asOf' must be a valid Date": 'TIMESTAMP AS OF needs a valid time',
  "A tag names its own branch: leave out 'branch'": 'A tag names its own branch, so it takes no other',
  "with blobs: 'bytes'": 'as a column',
  addColumns: 'ALTER TABLE ... ADD COLUMNS',
  alterColumn: 'ALTER TABLE ... ALTER COLUMN',
  dropColumns: 'ALTER TABLE ... DROP COLUMNS',
  updateColumns: 'ALTER TABLE ... UPDATE COLUMNS',
  createIndex: 'ALTER TABLE ... CREATE INDEX',
  updateIndices: 'ALTER TABLE ... OPTIMIZE INDEX',
  "An index's 'type'": "An index's method",
};

const OWN: Partial<Record<StatementKind, Vocabulary>> = {
  createIndex: vocabularyOf(INDEX_OPTIONS),
  updateIndex: vocabularyOf(INDEX_OPTIONS, UPDATE_INDEX_OPTIONS),
  optimize: vocabularyOf(OPTIMIZE_OPTIONS),
  verify: vocabularyOf(VERIFY_OPTIONS),
  vacuum: vocabularyOf(VACUUM_OPTIONS),
};

/** What a statement's errors call the library's options and methods. */
export function vocabularyFor(kind: StatementKind): Vocabulary {
  return { ...COMMON, ...OWN[kind] };
}
