import { booleanType, integerType, invalidInput, sizeType, textType, type ValueType } from '@pennon/core/adapter';
import { type OptionTable, shareType, VersionFacts } from '@pennon/core/internal';
import { ROWS_PROPERTY, SIZE_PROPERTY } from '../plan/sources.js';
import { readStatementOptions } from '../plan/statement-options.js';
import { noRows, rowsResult } from '../result/result.js';
import { BIGINT } from '../types/sql-type.js';
import type { Handlers } from './context.js';

const COUNT = integerType(1);
const INSTANT: ValueType<Date> = {
  ...COUNT,
  parse: (value) => (COUNT.parse(value) === undefined ? undefined : new Date(Number(value))),
};

// By core's names, with Lance Spark's keys.
export const OPTIMIZE_OPTIONS = {
  maxRowsPerFile: { key: 'target_rows_per_fragment', type: COUNT },
  maxRowsPerGroup: { key: 'max_rows_per_group', type: COUNT },
  maxBytesPerFile: { key: 'max_bytes_per_file', type: sizeType(1) },
  deletedShare: { key: 'materialize_deletions_threshold', type: shareType },
  materializesDeletions: { key: 'materialize_deletions', type: booleanType },
  deferIndexRemap: { key: 'defer_index_remap', type: booleanType },
  concurrency: { key: 'num_threads', type: COUNT },
  batchSize: { key: 'batch_size', type: COUNT },
  maxFragments: { key: 'max_source_fragments', type: COUNT },
} satisfies OptionTable;
export const VACUUM_OPTIONS = {
  beforeVersion: { key: 'before_version', type: COUNT },
  before: { key: 'before_timestamp_millis', type: INSTANT },
  olderThan: { key: 'older_than', type: textType },
  retainVersions: { key: 'retain_versions', type: COUNT },
  deleteUnverified: { key: 'delete_unverified', type: booleanType },
  errorIfTagged: { key: 'error_if_tagged_old_versions', type: booleanType },
  dryRun: { key: 'dry_run', type: booleanType },
} satisfies OptionTable;

export const UPKEEP: Handlers<'optimize' | 'vacuum' | 'analyze'> = {
  async optimize(statement, context) {
    const { state, call } = context;
    const { materializesDeletions = true, ...given } = readStatementOptions(
      OPTIMIZE_OPTIONS,
      statement.options,
      'OPTIMIZE',
    );
    if (!materializesDeletions && given.deletedShare !== undefined)
      throw invalidInput('materialize_deletions_threshold needs materialize_deletions to be true');
    const options = {
      ...given,
      // No fragment has more than all of its rows deleted.
      ...(!materializesDeletions && { deletedShare: 1 }),
      signal: call.signal,
      onProgress: call.onProgress,
    };
    const table = await context.table(statement.table);
    const isPaced = (given.concurrency ?? given.batchSize) !== undefined;
    if (isPaced && !state.isEmbedded)
      call.onNotice?.(
        'With num_threads or batch_size, OPTIMIZE runs in this process. Leave them out to use the cluster',
      );
    const engine = state.isEmbedded || isPaced ? undefined : await state.engine();
    const done = await (engine?.optimize ? engine.optimize(table, options, call) : table.optimize(options));
    return rowsResult(
      { fragments_removed: BIGINT, fragments_added: BIGINT, files_removed: BIGINT, files_added: BIGINT },
      [[done.fragmentsRemoved, done.fragmentsAdded, done.filesRemoved, done.fragmentsAdded]],
      { version: done.version },
    );
  },

  async vacuum({ table, options }, context) {
    const { before, ...given } = readStatementOptions(VACUUM_OPTIONS, options, 'VACUUM');
    if (before && given.olderThan) throw invalidInput('Two of the options of VACUUM mean the same');
    const done = await (await context.table(table)).vacuum({
      ...given,
      olderThan: before ?? given.olderThan,
      ...context.abortable,
    });
    return rowsResult({ bytes_removed: BIGINT, old_versions: BIGINT }, [
      [done.freedBytes, done.removedVersions.length],
    ]);
  },

  async analyze({ table: name, scan }, context) {
    const { table, description, rows } = await context.pin(name);
    const facts = await VersionFacts.of(table, { version: description.version });
    const properties = {
      [SIZE_PROPERTY]: String(await facts.storedBytes()),
      [ROWS_PROPERTY]: scan ? String(rows) : null,
    };
    return noRows(await table.setProperties(properties, context.abortable));
  },
};
