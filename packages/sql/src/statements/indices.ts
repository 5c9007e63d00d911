import { availableParallelism } from 'node:os';
import type { CreateIndexOptions, IndexType } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { VersionFacts } from '@pennon/core/internal';
import { readStatementOptions, refuseOptions } from '../plan/statement-options.js';
import { rowsResult } from '../result/result.js';
import { notSupported } from '../syntax/cursor.js';
import { renderName } from '../syntax/render.js';
import { arrayOf, BIGINT, DOUBLE, STRING, sameName } from '../types/sql-type.js';
import type { Handlers } from './context.js';
import { INDEX_OPTIONS, UPDATE_INDEX_OPTIONS } from './index-options.js';

/** Lance Spark's other names for methods. */
const METHODS = new Map([
  ['labellist', 'label_list'],
  ['zone_map', 'zonemap'],
  ['bloom_filter', 'bloomfilter'],
]);

const REFUSED = { rows_per_range: "The rows are sorted in runs as long as the catalog's memory_limit allows" };

export const INDICES: Handlers<'createIndex' | 'updateIndex' | 'dropIndex' | 'showIndexes'> = {
  async createIndex({ table: tableName, name, method, columns, options }, context) {
    if (columns.length > 1) throw notSupported('An index on several columns');
    const { signal, onProgress } = context.call;
    const type = (METHODS.get(method.toLowerCase()) ?? method.toLowerCase()) as IndexType;
    if (method.toLowerCase() === 'rtree') throw notSupported('USING rtree', 'One that Lance has built is kept');
    refuseOptions(options, REFUSED, 'CREATE INDEX');
    const { buildMode, replace = true, ...given } = readStatementOptions(INDEX_OPTIONS, options, 'CREATE INDEX');
    if (buildMode !== undefined && type !== 'btree') throw invalidInput('build_mode is an option of btree alone');
    if (buildMode === 'range' && given.numSegments !== undefined)
      throw invalidInput("build_mode 'range' sorts all the rows into one segment, so it takes no num_segments");
    const table = await context.table(tableName);
    const byFragment = buildMode === 'fragment' && given.train !== false ? { numSegments: availableParallelism() } : {};
    const all = { ...byFragment, ...given, name, type, replace, column: renderName(columns[0]), signal, onProgress };
    const { version } = await table.createIndex(all as CreateIndexOptions);
    const made = (await table.listIndices({ version, signal })).find((index) => index.name === name);
    return rowsResult({ fragments_indexed: BIGINT, index_name: STRING }, [[made?.indexedFragments, name]], { version });
  },

  async updateIndex({ table: tableName, name, verb, options }, context) {
    const { signal, onProgress } = context.call;
    const given = readStatementOptions(verb === 'OPTIMIZE' ? UPDATE_INDEX_OPTIONS : {}, options, `${verb} INDEX`);
    const table = await context.table(tableName);
    const before = await table.listIndices({ signal });
    const names = name === undefined ? undefined : [storedName(before, name)];
    const how = verb === 'OPTIMIZE' ? given : { segmentsToMerge: 0 };
    const { version } = await table.updateIndices({ ...how, names, signal, onProgress });
    const after = await table.listIndices({ version, signal });
    const rows = after
      .filter((index) => names?.includes(index.name) ?? true)
      .map((now) => {
        const was = before.find((index) => index.name === now.name) ?? now;
        const fragments = Math.max(0, (now.indexedFragments ?? 0) - (was.indexedFragments ?? 0));
        if (verb === 'OPTIMIZE') return [now.name, fragments, was.uuids.length, now.uuids.length];
        return [fragments, now.uuids.filter((uuid) => !was.uuids.includes(uuid)).length, now.name];
      });
    return rowsResult(verb === 'OPTIMIZE' ? OPTIMIZED : REFRESHED, rows, { version });
  },

  async dropIndex({ table: tableName, name: given }, context) {
    const { table, description } = await context.pin(tableName);
    const name = storedName((await VersionFacts.of(table, { version: description.version })).indices(), given);
    const { version } = await table.dropIndex(name, context.abortable);
    return rowsResult({ index_name: STRING, status: STRING }, [[name, 'dropped']], { version });
  },

  async showIndexes({ table: tableName }, context) {
    const { table, description } = await context.pin(tableName);
    const at = { version: description.version, ...context.abortable };
    const [indices, facts] = await Promise.all([table.listIndices(at), VersionFacts.of(table, at)]);
    const sizes = new Map(facts.indices().map(({ name, bytes }) => [name, bytes]));
    const rows = indices.map(({ name, indexedRows, unindexedRows, ...index }) => [
      ...[
        name,
        index.columns,
        index.type,
        index.indexedFragments,
        indexedRows,
        index.unindexedFragments,
        unindexedRows,
      ],
      // Cut and not rounded, so that only a whole index shows 100.
      description.rows === 0 ? null : Math.floor((10_000 * indexedRows) / description.rows) / 100,
      ...[index.uuids.length, sizes.get(name)],
    ]);
    return rowsResult(SHOWN, rows);
  },
};

const OPTIMIZED = { index_name: STRING, fragments_indexed: BIGINT, segments_before: BIGINT, segments_after: BIGINT };
const REFRESHED = { fragments_indexed: BIGINT, segments_added: BIGINT, index_name: STRING };
const SHOWN = {
  name: STRING,
  fields: arrayOf(STRING),
  index_type: STRING,
  num_indexed_fragments: BIGINT,
  num_indexed_rows: BIGINT,
  num_unindexed_fragments: BIGINT,
  num_unindexed_rows: BIGINT,
  indexed_percent: DOUBLE,
  num_segments: BIGINT,
  size_bytes: BIGINT,
};

/** Lance Spark stores names in lower case, and takes them in any. */
function storedName(indices: readonly { name: string }[], name: string): string {
  const alike = indices.filter((index) => sameName(index.name, name));
  return alike.length === 1 ? alike[0].name : name;
}
