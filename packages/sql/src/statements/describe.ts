import type { Sharding, TableDescription } from '@pennon/core';
import { formatId } from '@pennon/core/adapter';
import { ROWS_PROPERTY, SIZE_PROPERTY } from '../plan/sources.js';
import { findView } from '../plan/state.js';
import { rowsResult } from '../result/result.js';
import { quoteString, renderName, renderType } from '../syntax/render.js';
import { sqlFieldOf } from '../types/arrow.js';
import { type SqlField, STRING, typeText } from '../types/sql-type.js';
import type { Handlers } from './context.js';

export const DESCRIPTION = { col_name: STRING, data_type: STRING, comment: STRING };

export function describedColumns(fields: readonly SqlField[]): unknown[][] {
  return fields.map(({ name, type, declared, comment }) => [name, declared ?? typeText(type), comment]);
}

export const DESCRIBE: Handlers<'describeTable' | 'showColumns' | 'showProperties' | 'showCreateTable'> = {
  async describeTable({ table, extended }, context) {
    const view = findView(context.state, table);
    if (view) return rowsResult(DESCRIPTION, describedColumns(await context.describe(`TABLE ${renderName(table)}`)));
    const { description } = await context.pin(table);
    const { schema, sharding } = description;
    const section = (title: string, pairs: readonly (readonly unknown[])[]): unknown[][] =>
      [['', ''], [title, ''], ...pairs.filter(([, value]) => value !== undefined)].map((pair) => [...pair, '']);
    return rowsResult(DESCRIPTION, [
      ...describedColumns(schema.fields.map(sqlFieldOf)),
      ...(sharding ? section('# Partitioning', [['Part 0', shardingText(sharding)]]) : []),
      ...(extended ? section('# Detailed Table Information', detailsOf(description)) : []),
    ]);
  },

  async showColumns({ table }, context) {
    const fields = await context.describe(`TABLE ${renderName(table)}`);
    return rowsResult(
      { col_name: STRING },
      fields.map(({ name }) => [name]),
    );
  },

  async showProperties({ table, key }, context) {
    const { name, properties } = (await context.pin(table)).description;
    const value =
      key !== undefined && Object.hasOwn(properties, key)
        ? properties[key]
        : `Table ${name} does not have property: ${key}`;
    return rowsResult({ key: STRING, value: STRING }, key === undefined ? sorted(properties) : [[key, value]]);
  },

  async showCreateTable({ table }, context) {
    const { name, schema, sharding, primaryKey, properties } = (await context.pin(table)).description;
    const columns = schema.fields
      .map(sqlFieldOf)
      .map((field) =>
        [
          /^[a-z_]\w*$/i.test(field.name) ? field.name : renderName([field.name]),
          field.declared?.toUpperCase() ?? renderType(field.type),
          field.notNull && 'NOT NULL',
          field.comment !== undefined && `COMMENT ${quoteString(field.comment)}`,
        ]
          .filter(Boolean)
          .join(' '),
      );
    if (primaryKey) columns.push(`PRIMARY KEY (${primaryKey.map((column) => formatId([column])).join(', ')})`);
    const pairs = sorted(properties).map((pair) => pair.map(quoteString).join(' = '));
    const lines = [
      `CREATE TABLE ${name} (\n  ${columns.join(',\n  ')})`,
      'USING lance',
      sharding && `PARTITIONED BY (${shardingText(sharding)})`,
      pairs.length > 0 && `TBLPROPERTIES (\n  ${pairs.join(',\n  ')})`,
    ];
    return rowsResult({ createtab_stmt: STRING }, [[lines.filter(Boolean).join('\n')]]);
  },
};

function sorted(properties: Readonly<Record<string, string>>): [string, string][] {
  return Object.entries(properties).sort(([a], [b]) => (a < b ? -1 : 1));
}

function shardingText({ column, buckets }: Sharding): string {
  return buckets === undefined ? formatId([column]) : `bucket(${buckets}, ${formatId([column])})`;
}

function detailsOf({ name, location, version, primaryKey, properties }: TableDescription): unknown[][] {
  const { comment, [SIZE_PROPERTY]: size, [ROWS_PROPERTY]: rows, ...others } = properties;
  return [
    ['Name', name],
    ['Comment', comment],
    ['Location', location],
    ['Provider', 'lance'],
    ['Version', String(version)],
    ['Primary Key', primaryKey?.join(', ')],
    [
      'Table Properties',
      `[${sorted(others)
        .map((pair) => pair.join('='))
        .join(',')}]`,
    ],
    ['Statistics', size && `${size} bytes${rows === undefined ? '' : `, ${rows} rows`}`],
  ];
}
