import { isRecord } from '@pennon/core/internal';
import { bytesOf, castData, fixedWidthData } from '@pennon/core/internal/arrow';
import { Field, Int64 } from 'apache-arrow';
import type { FileMetaData } from 'hyparquet';
import type { AddedColumn } from '../reader/added-columns.js';

/** pandas stores an index of evenly spaced numbers as its bounds alone. One with a name is a column of its owner's. */
export function rangeIndexColumns({ key_value_metadata: entries, num_rows: rows }: FileMetaData): AddedColumn[] {
  return indicesIn(entries?.find(({ key }) => key === 'pandas')?.value).flatMap((index): AddedColumn[] => {
    if (!isRecord(index) || index.kind !== 'range' || typeof index.name !== 'string') return [];
    const { name } = index;
    const bounds = [index.start, index.stop, index.step];
    if (!bounds.every(Number.isSafeInteger)) return [];
    const [first, stop, step] = bounds as number[];
    // The metadata is stale where another tool has filtered the rows.
    if (Math.ceil((stop - first) / step) !== Number(rows)) return [];
    const reader: AddedColumn['reader'] = (field) => (start, length) => {
      const values = BigInt64Array.from({ length }, (_, row) => BigInt(first + (start + row) * step));
      return castData(fixedWidthData(new Int64(), length, bytesOf(values)), field.type, {
        column: name,
        firstRow: start,
      });
    };
    return [{ name, field: new Field(name, new Int64(), true), origin: "pandas' index", reader }];
  });
}

function indicesIn(text = '{}'): unknown[] {
  try {
    return [JSON.parse(text).index_columns ?? []].flat();
  } catch {
    return [];
  }
}
