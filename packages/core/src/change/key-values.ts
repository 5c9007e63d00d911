import { type Data, Type } from 'apache-arrow';
import { toValues } from '../arrow/to-rows.js';
import { decodeText } from '../platform/bytes.js';

/** Compares by value in a `Map`. `null` matches nothing. */
export type Key = string | number | bigint | boolean | null;

export function keysOf(columns: readonly Data[]): Key[] {
  const [first, ...others] = columns.map(plainValues);
  if (others.length === 0) return first;
  return first.map((value, row) => {
    const parts = [value, ...others.map((column) => column[row])];
    return parts.includes(null) ? null : JSON.stringify(parts.map(String));
  });
}

function plainValues(data: Data): Key[] {
  const values = toValues(data, { lossless: true });
  if ([Type.Int, Type.Float, Type.Utf8, Type.LargeUtf8].includes(data.typeId)) return values as Key[];
  return values.map((value) => {
    if (value instanceof Date) return value.getTime();
    return value instanceof Uint8Array ? decodeText(value, 'latin1') : (value as Key);
  });
}
