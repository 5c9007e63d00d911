import type { ScanSplit } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { ColumnBatch } from '@pennon/core/internal/arrow';
import { arrowTypeOf, toSqlData } from '../types/arrow.js';
import type { SqlType } from '../types/sql-type.js';
import type { Input } from './types.js';

export type ReadableInput = Pick<Input, 'source' | 'fields' | 'where' | 'limit'>;

interface ReadOptions {
  readonly split?: ScanSplit;
  readonly signal?: AbortSignal;
}

/** These columns of a table, file or search, in their SQL types, with its filter and limit applied. */
export async function* readInput(
  input: ReadableInput,
  columns: readonly string[],
  options: ReadOptions = {},
): AsyncGenerator<ColumnBatch> {
  const typeOf = new Map(input.fields.map(({ name, type }) => [name, type]));
  const types = columns.map((column) => arrowTypeOf(typeOf.get(column) as SqlType));
  for await (const batch of readStored(input, columns, options))
    yield { length: batch.length, columns: batch.columns.map((data, at) => toSqlData(data, types[at], columns[at])) };
}

/** The same in the types that they are stored in. */
export async function* readStored(
  { source, where, limit }: ReadableInput,
  columns: readonly string[],
  { split, signal }: ReadOptions,
): AsyncGenerator<ColumnBatch> {
  if (source.kind === 'query') throw invalidInput('A cached view is read by running its query');
  const batches =
    source.kind === 'rows'
      ? source.read(columns, signal)
      : source.table.scan({
          version: source.version,
          columns,
          where,
          limit,
          split,
          ...source.reading,
          blobs: 'bytes',
          signal,
        });
  for await (const { schema, data } of batches) {
    const placeOf = source.kind === 'rows' ? new Map(schema.fields.map(({ name }, at) => [name, at])) : undefined;
    yield { length: data.length, columns: columns.map((column, at) => data.children[placeOf?.get(column) ?? at]) };
  }
}
