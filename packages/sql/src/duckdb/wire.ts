import { unscaled } from '@pennon/core/internal';
import {
  bytesOf,
  decodeDictionary,
  fixedWidthData,
  listData,
  nullData,
  structData,
  validityOf,
  valueBytes,
  variableData,
} from '@pennon/core/internal/arrow';
import { type Data, DataType } from 'apache-arrow';
import { arrowTypeOf, toSqlData } from '../types/arrow.js';
import { childTypes, type SqlField, type SqlType } from '../types/sql-type.js';
import { codeWidthOf, type WireColumn, widthOf } from './protocol.js';

const MOST_ENTRIES = 1 << 16;
/** The child makes a header for each entry of text in each of DuckDB's chunks, and copies all their bytes. */
const MOST_TEXT_ENTRIES = 1024;
const MOST_TEXT_BYTES = 32 << 10;

/** Lays out a stored column for DuckDB, unscaled or coded as it comes. Most of the result is views of `data`. */
export function packerOf({ name, type }: SqlField): (data: Data) => WireColumn {
  const [wanted, width] = [arrowTypeOf(type), widthOf(type)];
  const pack = (data: Data): WireColumn => {
    const isUnscaled = type.kind === 'decimal' && width !== 16 && DataType.isInt(data.type);
    if (!DataType.isDictionary(data.type)) return packColumn(isUnscaled ? data : toSqlData(data, wanted, name), type);
    const [entries] = data.dictionary?.data ?? [];
    const isPackable =
      childTypes(type).length === 0 &&
      data.nullCount === 0 &&
      entries?.length <= Math.min(data.length, width === undefined ? MOST_TEXT_ENTRIES : MOST_ENTRIES) &&
      (width !== undefined || entries.byteLength <= MOST_TEXT_BYTES) &&
      data.type.indices.bitWidth === 8 * codeWidthOf(entries.length);
    if (!isPackable) return pack(decodeDictionary(data));
    return { length: data.length, values: bytesOf(data.values), entries: pack(entries), children: [] };
  };
  return pack;
}

function packColumn(data: Data, type: SqlType): WireColumn {
  const { length } = data;
  if (type.kind === 'void') {
    const zeros = new Uint8Array(length);
    return { length, validity: zeros.subarray(0, Math.ceil(length / 8)), values: zeros, children: [] };
  }
  const validity = validityOf(data);
  const children = childTypes(type).map((child, at) => packColumn(data.children[at], child));
  if (type.kind === 'struct') return { length, validity, children };
  if (widthOf(type) === undefined) {
    const values = children.length === 0 ? valueBytes(data) : undefined;
    return { length, validity, children, values, offsets: data.valueOffsets };
  }
  const values =
    type.kind === 'boolean' ? spreadBits(valueBytes(data), new Uint8Array(length)) : valueBytes(unscaled(data));
  return { length, validity, children, values };
}

function spreadBits(bits: Uint8Array, target: Uint8Array): Uint8Array {
  for (let row = 0; row < target.length; row++) target[row] = (bits[row >> 3] >> (row & 7)) & 1;
  return target;
}

/** `arrowType` is `arrowTypeOf(type)`. */
export function unpackColumn(column: WireColumn, type: SqlType, arrowType: DataType): Data {
  const { length, validity, values = new Uint8Array(), offsets = new Int32Array(1) } = column;
  const children = childTypes(type).map((child, at) =>
    unpackColumn(column.children[at], child, arrowType.children[at].type),
  );
  if (type.kind === 'void') return nullData(arrowType, length);
  if (type.kind === 'struct') return structData(arrowType, length, children, validity);
  if (children.length > 0) return listData(arrowType, length, offsets, children[0], validity);
  if (widthOf(type) === undefined) return variableData(arrowType, length, offsets, values, validity);
  return fixedWidthData(arrowType, length, values, validity);
}
