import {
  allocateBitmap,
  type ColumnBatch,
  fixedWidthData,
  getBit,
  listData,
  nullData,
  setBit,
  structData,
  validityOf,
  valueBytes,
  variableData,
} from '@pennon/core/internal';
import type { Data, DataType } from 'apache-arrow';
import { childTypes, type SqlType } from '../types/sql-type.js';
import { SLACK, type WireBatch, type WireColumn, widthOf } from './protocol.js';

const MIB = 1 << 20;

/** Copies a batch into one buffer that can be handed to the worker: `spare`, if that is large enough. */
export function packBatch(
  batch: ColumnBatch,
  types: readonly SqlType[],
  spare: ArrayBuffer | undefined,
): { batch: WireBatch; buffer: ArrayBuffer } {
  const size = batch.columns.reduce((sum, data, at) => sum + packedSize(data, types[at]), SLACK);
  const buffer =
    spare !== undefined && spare.byteLength >= size
      ? spare
      : new ArrayBuffer(size < MIB / 16 ? size : Math.ceil(size / MIB) * MIB);
  let used = 0;
  const take = (length: number): Uint8Array => {
    used += aligned(length);
    return new Uint8Array(buffer, used - aligned(length), length);
  };
  const copy = (source: Uint8Array): Uint8Array => {
    const target = take(source.length);
    target.set(source);
    return target;
  };
  const pack = (data: Data, type: SqlType): WireColumn => {
    const { length } = data;
    if (type.kind === 'void')
      return { length, validity: take(Math.ceil(length / 8)).fill(0), values: take(length).fill(0), children: [] };
    const bits = validityOf(data);
    const validity = bits && copy(bits);
    const children = childTypes(type).map((child, at) => pack(data.children[at], child));
    const width = widthOf(type);
    if (type.kind === 'struct') return { length, validity, children };
    if (width === undefined) {
      const offsets = new Int32Array(buffer, take((length + 1) * 4).byteOffset, length + 1);
      offsets.set(data.valueOffsets);
      return {
        length,
        validity,
        offsets,
        children,
        values: children.length === 0 ? copy(valueBytes(data)) : undefined,
      };
    }
    if (type.kind === 'boolean')
      return { length, validity, children, values: spreadBits(valueBytes(data), take(length)) };
    const values =
      type.kind === 'decimal' && width < 16 ? narrow(data.values, take(length * width), width) : copy(valueBytes(data));
    return { length, validity, children, values };
  };
  return { batch: { length: batch.length, columns: batch.columns.map((data, at) => pack(data, types[at])) }, buffer };
}

function aligned(size: number): number {
  return Math.ceil(size / 8) * 8;
}

function packedSize(data: Data, type: SqlType): number {
  const own = data.length * (widthOf(type) ?? 4) + Math.ceil(data.length / 8) + 32;
  const contents = type.kind === 'string' || type.kind === 'binary' ? valueBytes(data).length : 0;
  return childTypes(type).reduce((sum, child, at) => sum + packedSize(data.children[at], child), own + contents);
}

function spreadBits(bits: Uint8Array, target: Uint8Array): Uint8Array {
  for (let row = 0; row < target.length; row++) target[row] = (bits[row >> 3] >> (row & 7)) & 1;
  return target;
}

/** Keeps the low `width` bytes of each 128-bit decimal. */
function narrow(words: Uint32Array, target: Uint8Array, width: number): Uint8Array {
  const count = target.length / width;
  if (width === 8) {
    const { buffer, byteOffset } = words.byteOffset % 8 === 0 ? words : words.slice();
    copyLowHalves(
      new BigInt64Array(buffer, byteOffset, count * 2),
      new BigInt64Array(target.buffer, target.byteOffset, count),
    );
  } else {
    const numbers = new (width === 4 ? Int32Array : Int16Array)(target.buffer as ArrayBuffer, target.byteOffset, count);
    for (let row = 0; row < count; row++) numbers[row] = words[row * 4];
  }
  return target;
}

/** V8 moves these without making bigints of them, nearly three times as fast as pairs of words. */
function copyLowHalves(halves: BigInt64Array, target: BigInt64Array): void {
  const { length } = target;
  for (let row = 0; row < length; row++) target[row] = halves[row * 2];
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
  const width = widthOf(type);
  if (width === undefined) return variableData(arrowType, length, offsets, values, validity);
  if (type.kind === 'boolean') {
    const bits = allocateBitmap(length);
    for (let row = 0; row < length; row++) if (values[row]) setBit(bits, row);
    return fixedWidthData(arrowType, length, bits, validity);
  }
  // What lies under a null is whatever DuckDB's memory held before, which may be another table's data.
  if (validity)
    for (let row = 0; row < length; row++) if (!getBit(validity, row)) values.fill(0, row * width, (row + 1) * width);
  return fixedWidthData(
    arrowType,
    length,
    type.kind === 'decimal' && width < 16 ? widen(values, length, width) : values,
    validity,
  );
}

function widen(values: Uint8Array, count: number, width: number): Uint8Array {
  const source = new DataView(values.buffer, values.byteOffset, values.length);
  const words = new Int32Array(count * 4);
  for (let row = 0; row < count; row++) {
    const low = width === 2 ? source.getInt16(row * 2, true) : source.getInt32(row * width, true);
    const high = width === 8 ? source.getInt32(row * 8 + 4, true) : low >> 31;
    words[row * 4] = low;
    words[row * 4 + 1] = high;
    words[row * 4 + 2] = words[row * 4 + 3] = high >> 31;
  }
  return new Uint8Array(words.buffer);
}
