// Restores, clones and what a table says of its versions, with Delta Lake's result columns.
import { type HistoryEntry, type OpenTableOptions, PennonError, type Table } from '@pennon/core';
import { formatId, invalidInput } from '@pennon/core/adapter';
import { VersionFacts } from '@pennon/core/internal';
import { commitPropertiesOf } from '../plan/commit-properties.js';
import { requirePaths } from '../plan/state.js';
import { noRows, rowsResult } from '../result/result.js';
import { inZone } from '../result/zoned-result.js';
import type { VersionChoice } from '../syntax/parse-versions.js';
import { arrayOf, BIGINT, BOOLEAN, mapOf, STRING, TIMESTAMP } from '../types/sql-type.js';
import type { Context, Handlers } from './context.js';

const TEXTS = mapOf(STRING, STRING);

export const VERSIONS: Handlers<'restore' | 'clone'> = {
  async restore({ table: name, to }, context) {
    const { abortable } = context;
    const { table, description } = await context.pin(name);
    const before = await filesOf(table, description.version, context);
    const { version } = await table.restore(await versionChosen(to, context), abortable);
    const after = await filesOf(table, version, context);
    const [removed, restored] = [sizesOf(before, after), sizesOf(after, before)];
    return rowsResult(
      {
        ...{ table_size_after_restore: BIGINT, num_of_files_after_restore: BIGINT, num_removed_files: BIGINT },
        ...{ num_restored_files: BIGINT, removed_files_size: BIGINT, restored_files_size: BIGINT },
      },
      [[sum(sizesOf(after)), after.size, removed.length, restored.length, sum(removed), sum(restored)]],
      { version },
    );
  },

  async clone({ table: name, ifNotExists, source, at, location }, context) {
    const { state, abortable, resolver, call } = context;
    if (location !== undefined) requirePaths(state, 'LOCATION');
    const { catalog, id } = await resolver.tables.locate(name);
    if (ifNotExists && typeof id !== 'string' && (await catalog.tableExists(id, abortable))) return noRows();
    const from = await context.table(source);
    const commitProperties = commitPropertiesOf(call.settings.values);
    const options = { ...(await versionChosen(at, context)), commitProperties, ...abortable };
    let clone: Table;
    if (typeof id === 'string') {
      if (location !== undefined) throw invalidInput('A clone that is named by its path takes no LOCATION');
      clone = await catalog.clonePath(from, id, { ...options, ifNotExists });
    } else if (location === undefined) clone = await catalog.cloneTable(from, id, { ...options, ifNotExists });
    else {
      await catalog.describeNamespace(id.slice(0, -1), abortable);
      if (await catalog.tableExists(id, abortable))
        throw new PennonError('TableAlreadyExists', `Table ${formatId(id)} already exists`);
      clone = await catalog.clonePath(from, location, options);
      await catalog.registerTable(id, location, abortable);
    }
    const version = await clone.version(abortable);
    const files = await filesOf(clone, version, context);
    return rowsResult(
      {
        ...{ source_table_size: BIGINT, source_num_of_files: BIGINT, num_removed_files: BIGINT },
        ...{ num_copied_files: BIGINT, removed_files_size: BIGINT, copied_files_size: BIGINT },
      },
      [[sum(sizesOf(files)), files.size, 0, 0, 0, 0]],
      { version },
    );
  },
};

export const DESCRIBE_VERSIONS: Handlers<'describeHistory' | 'describeDetail'> = {
  async describeHistory({ table, limit }, context) {
    const history = await (await context.table(table)).history({ limit, ...context.abortable });
    const result = rowsResult(
      {
        ...{ version: BIGINT, timestamp: TIMESTAMP, operation: STRING, operationParameters: TEXTS },
        ...{ operationMetrics: TEXTS, userMetadata: STRING, properties: TEXTS, numRows: BIGINT, engineInfo: STRING },
      },
      history.reverse().map(historyRow),
    );
    return inZone(result, context.call.settings.values.timeZone);
  },

  async describeDetail({ table: tableName }, context) {
    const { table, description } = await context.pin(tableName);
    const { name, location, version, timestamp, sharding, properties } = description;
    const facts = await VersionFacts.of(table, { version, ...context.abortable });
    const files = await facts.dataFiles(context.abortable);
    const columns = {
      format: [STRING, 'lance'],
      name: [STRING, name],
      description: [STRING, properties.comment],
      location: [STRING, location],
      createdAt: [TIMESTAMP, await facts.tableCreatedAt(context.abortable)],
      lastModified: [TIMESTAMP, timestamp],
      partitionColumns: [arrayOf(STRING), sharding ? [sharding.column] : []],
      numFiles: [BIGINT, files.size],
      sizeInBytes: [BIGINT, sum(sizesOf(files))],
      properties: [TEXTS, asMap(properties)],
      version: [BIGINT, version],
      branch: [STRING, table.branch],
      numRows: [BIGINT, description.rows],
      numDeletedRows: [BIGINT, description.deletedRows],
      numFragments: [BIGINT, description.fragments],
      fileFormatVersion: [STRING, description.fileFormatVersion],
      stableRowIds: [BOOLEAN, description.stableRowIds],
      borrowsFrom: [arrayOf(STRING), description.borrowsFrom ?? []],
    } as const;
    const types = Object.fromEntries(Object.entries(columns).map(([column, [type]]) => [column, type]));
    const result = rowsResult(types, [Object.values(columns).map(([, value]) => value)]);
    return inZone(result, context.call.settings.values.timeZone);
  },
};

export async function versionChosen(
  { time, unbound: _, ...others }: VersionChoice,
  context: Context,
): Promise<OpenTableOptions> {
  return time === undefined ? others : { asOf: await context.resolver.tables.timeOf(context.textOf(time)) };
}

function historyRow(entry: HistoryEntry): unknown[] {
  const { version, timestamp, action, operation, parameters, counts, properties, rows, writer } = entry;
  const metrics = counts && {
    numInsertedRows: String(counts.inserted),
    numUpdatedRows: String(counts.updated),
    numDeletedRows: String(counts.deleted),
  };
  const described = [action ?? operation, asMap(parameters), asMap(metrics)];
  return [version, timestamp, ...described, properties?.userMetadata, asMap(properties), rows, writer];
}

function asMap(texts: Readonly<Record<string, string>> = {}): Map<string, string> {
  return new Map(Object.entries(texts));
}

async function filesOf(table: Table, version: number, { abortable }: Context): Promise<Map<string, number>> {
  return (await VersionFacts.of(table, { version, ...abortable })).dataFiles(abortable);
}

function sizesOf(files: ReadonlyMap<string, number>, except?: ReadonlyMap<string, number>): number[] {
  return [...files].flatMap(([path, size]) => (except?.has(path) ? [] : size));
}

function sum(sizes: readonly number[]): number {
  return sizes.reduce((total, size) => total + size, 0);
}
