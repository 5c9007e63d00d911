import { booleanType, integerType, textType } from '@pennon/core/adapter';
import type { OptionTable } from '@pennon/core/internal';
import type { Options } from '../syntax/ast.js';
import type { PinnedTable } from './sources.js';
import { readStatementOptions, refuseOptions } from './statement-options.js';

// Lance Spark's, in lower case.
const READ_OPTIONS = {
  version: { type: integerType(0) },
  branch: { type: textType },
  batchSize: { key: 'batch_size', type: integerType(1) },
  useIndex: { key: 'use_scalar_index', type: booleanType },
  pushesFilters: { key: 'pushdownfilters', type: booleanType },
  pushesLimit: { key: 'topn_push_down', type: booleanType },
} satisfies OptionTable;

const OF_CATALOG = 'The caches belong to the catalog, whose setting of that name is in bytes';
const REFUSED = {
  block_size: 'Reads are planned from the ranges that a query needs',
  index_cache_size: OF_CATALOG,
  metadata_cache_size: OF_CATALOG,
  executor_credential_refresh: 'Credentials are renewed whenever they are about to expire',
  nearest: 'Use VECTOR_SEARCH',
};

/** The `WITH (...)` after a table in FROM: the version that it names, and the table as the others have it read. */
export function readOptionsOf(given: Options): {
  version?: number;
  branch?: string;
  applyTo(table: PinnedTable): PinnedTable;
} {
  refuseOptions(given, REFUSED, 'read');
  const { version, branch, pushesFilters, pushesLimit, ...reading } = readStatementOptions(READ_OPTIONS, given, 'read');
  const applyTo = (table: PinnedTable): PinnedTable => {
    if (given.size === Number(version !== undefined) + Number(branch !== undefined) || table.source.kind !== 'table')
      return table;
    // A copy in memory would not be read as they say.
    const source = Object.keys(reading).length > 0 ? { ...table.source, reading } : table.source;
    return { ...table, source, pushesFilters, pushesLimit, key: undefined, hold: undefined };
  };
  return { version, branch, applyTo };
}
