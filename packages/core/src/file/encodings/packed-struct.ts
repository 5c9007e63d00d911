import { corrupt } from '../../errors.js';
import type { Encoding, PackedField } from '../../generated/encodings_v2_1.js';
import { flatEncoding } from './flat.js';
import { interleave, separate } from './rows.js';
import {
  allocateOffsets,
  checkBufferSize,
  copyBytes,
  type FixedValues,
  fixedValues,
  type PerValue,
  readUint,
  type StructValues,
  type VariableValues,
  variableValues,
  writeUint,
} from './values.js';
import { gatherVariable } from './variable.js';

export function unpackFixedStructs(rows: FixedValues, fieldBits: readonly number[]): StructValues {
  return { kind: 'struct', length: rows.length, fields: separate(rows, fieldBits) };
}

export function packFixedStructs(fields: readonly FixedValues[]): PerValue & { stored: FixedValues } {
  const stored = interleave(fields);
  const value = { fieldBits: fields.map(({ bits }) => bits), rows: flatEncoding(stored.bits) };
  return { encoding: { codec: { $case: 'packedStruct', value } }, stored, lengthBits: 0 };
}

/** A row is its fields end to end, with a length before each that varies. A null row is empty. */
export function unpackVariableStructs(
  rows: VariableValues,
  fields: readonly PackedField[],
): (FixedValues | VariableValues)[] {
  const cursors = rows.offsets.slice(0, rows.length);
  const unpacked = fields.map(({ width }) => {
    if (width?.$case === 'valueBits' && width.value % 8 === 0) return takeFixedField(rows, cursors, width.value / 8);
    if (width?.$case === 'lengthBits' && (width.value === 32 || width.value === 64)) {
      return takeVariableField(rows, cursors, width.value / 8);
    }
    throw corrupt('A field of a packed struct has an impossible width');
  });
  if (cursors.some((cursor, row) => cursor !== rows.offsets[row + 1])) throw rowMismatch();
  return unpacked;
}

function rowMismatch(): Error {
  return corrupt('A row of a packed struct does not match its fields');
}

function takeFixedField({ length, offsets, bytes }: VariableValues, cursors: Int32Array, size: number): FixedValues {
  const isPresent = (row: number): boolean => offsets[row] < offsets[row + 1];
  if (cursors.some((cursor, row) => isPresent(row) && cursor + size > offsets[row + 1])) throw rowMismatch();
  checkBufferSize(length * size);
  const output = new Uint8Array(length * size);
  for (let row = 0; row < length; row++) {
    if (!isPresent(row)) continue;
    copyBytes(bytes, cursors[row], cursors[row] + size, output, row * size);
    cursors[row] += size;
  }
  return fixedValues(length, size * 8, output);
}

function takeVariableField(
  { length, offsets, bytes }: VariableValues,
  cursors: Int32Array,
  lengthSize: number,
): VariableValues {
  const starts = new Int32Array(length);
  const fieldOffsets = allocateOffsets(length);
  for (let row = 0; row < length; row++) {
    let size = 0;
    if (offsets[row] < offsets[row + 1]) {
      size = readUint(bytes, cursors[row], lengthSize);
      starts[row] = cursors[row] + lengthSize;
      if (!(starts[row] + size <= offsets[row + 1])) throw rowMismatch();
      cursors[row] = starts[row] + size;
    }
    fieldOffsets[row + 1] = fieldOffsets[row] + size;
  }
  return gatherVariable(bytes, starts, fieldOffsets);
}

export function packVariableStructs(length: number, fields: readonly PerValue[]): PerValue {
  const size = fields.reduce((sum, { stored, lengthBits }) => sum + stored.bytes.length + (length * lengthBits) / 8, 0);
  checkBufferSize(size);
  const bytes = new Uint8Array(size);
  const offsets = allocateOffsets(length);
  for (let row = 0, at = 0; row < length; row++) {
    for (const { stored, lengthBits } of fields) at = appendValue(stored, row, lengthBits / 8, bytes, at);
    offsets[row + 1] = at;
  }
  const value = { fields: fields.map(describeField) };
  const encoding: Encoding = { codec: { $case: 'variablePackedStruct', value } };
  return { encoding, stored: variableValues(offsets, bytes), lengthBits: 32 };
}

/** Writes one value, behind its length if that varies, and gives where it ends. */
export function appendValue(
  values: PerValue['stored'],
  index: number,
  lengthSize: number,
  output: Uint8Array,
  at: number,
): number {
  const start = values.kind === 'fixed' ? (index * values.bits) / 8 : values.offsets[index];
  const end = values.kind === 'fixed' ? start + values.bits / 8 : values.offsets[index + 1];
  writeUint(output, at, lengthSize, end - start);
  copyBytes(values.bytes, start, end, output, at + lengthSize);
  return at + lengthSize + end - start;
}

function describeField({ encoding, stored, lengthBits }: PerValue): PackedField {
  if (stored.kind === 'fixed') return { values: encoding, width: { $case: 'valueBits', value: stored.bits } };
  return { values: encoding, width: { $case: 'lengthBits', value: lengthBits } };
}
