import { contextOf, feedRows, type KeyTest } from '@pennon/core/internal';
import type { ColumnBatch } from '@pennon/core/internal/arrow';
import { readStored } from '../plan/read-input.js';
import type { Input } from '../plan/types.js';
import { releasing } from './releasing.js';

/** In the types that they are stored in, or a table's in `feedRows`' forms. Nothing of one may be kept past the next. */
export function storedBatches(
  input: Input,
  columns: readonly string[],
  keyTests: readonly KeyTest[],
  signal: AbortSignal,
): AsyncIterable<ColumnBatch> {
  const { source, where, limit } = input;
  if (source.kind !== 'table' || source.reading) return readStored(input, columns, { signal });
  const options = { version: source.version, columns, where, limit, signal };
  return releasing(feedRows(contextOf(source.table), { ...options, blobs: 'bytes' }, keyTests));
}
