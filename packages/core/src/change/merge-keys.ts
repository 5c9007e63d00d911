import { Binary, type Data, DataType } from 'apache-arrow';
import { allocateBitmap, intersectValidity } from '../arrow/bitmap.js';
import { byteSizeOf, bytesOf, byteWidthOf, fixedWidthData, layoutOf, validityOf, variableData } from '../arrow/data.js';
import { decodeDictionary } from '../arrow/dictionary.js';
import { longestRowOf } from '../arrow/longest.js';
import { sliceData } from '../arrow/slice.js';
import { takeData } from '../arrow/take.js';
import { sameType, typeName } from '../arrow/type-name.js';
import { isText } from '../arrow/types.js';
import { invalidInput } from '../errors.js';
import type { Yielder } from '../exec/yielding.js';
import { valueTypeOf } from '../expr/values/types.js';
import type { LanceField } from '../file/schema.js';
import { differsWhenStored } from '../read/user-schema.js';
import { byteValuesOf } from '../sort/byte-values.js';
import { type ByteValues, startOf } from '../sort/rows.js';
import { Workspace } from '../wasm/workspace.js';

export const KEY_ROW_BITS = 14;
const STEP_BYTES = 2 << 20;
const LENGTH_BYTES = 4;

/** The keys of a few thousand rows. Two are equal just if their bytes are, and one with a null matches nothing. */
export interface Keys {
  readonly length: number;
  readonly columns: readonly Data[];
  readonly parts: readonly ByteValues[];
  readonly validity: Uint8Array | undefined;
}

export function requireKeyType(field: LanceField): void {
  const flat = ['bits', 'fixed', 'variable', 'dictionary'].includes(layoutOf(field.type));
  if (!flat || differsWhenStored(field))
    throw invalidInput(`Column '${field.name}' cannot be a key: it is a ${typeName(field.type)}`);
}

/** Whether the same bytes mean the same in both. */
export function sameKeyType(a: DataType, b: DataType): boolean {
  const [first, second] = [valueTypeOf(a), valueTypeOf(b)];
  return sameType(first, second) || (isText(first) && isText(second));
}

/** Cuts key columns into parts that are each a short step's work. `own` sees each column of each part. */
export function* keysIn(columns: readonly Data[], own = (data: Data): Data => data): Generator<[Keys, number]> {
  const { length } = columns[0];
  const rowBytes = columns.reduce(
    (sum, data) => sum + (data.dictionary ? longestRowOf(data) : byteSizeOf(data) / length),
    1,
  );
  const step = Math.min(1 << KEY_ROW_BITS, Math.ceil(STEP_BYTES / rowBytes));
  for (let start = 0; start < length; start += step) {
    const end = Math.min(length, start + step);
    const plain = columns.map((data) => own(comparable(sliceData(data, start, end))));
    const validities = plain.map((data) =>
      DataType.isNull(data.type) ? allocateBitmap(end - start) : validityOf(data),
    );
    const validity = validities.reduce(intersectValidity);
    yield [{ length: end - start, columns: plain, parts: plain.map(byteValuesOf), validity }, start];
  }
}

function comparable(given: Data): Data {
  const data = given.dictionary ? decodeDictionary(given) : given;
  if (!DataType.isFloat(data.type)) return data;
  // As keys both zeros are one, and so are all NaNs.
  const values: Uint16Array | Float32Array | Float64Array = data.values;
  const canonical =
    byteWidthOf(data.type) === 2
      ? values.map((bits) => ((bits & 0x7fff) > 0x7c00 ? 0x7e00 : bits === 0x8000 ? 0 : bits))
      : values.map((value) => (Number.isNaN(value) ? Number.NaN : value + 0));
  return fixedWidthData(data.type, data.length, bytesOf(canonical), validityOf(data));
}

/** The system gives a page at its first use, and one step of scattered writes would be the first use of thousands. */
export async function touchInSteps(zeros: Uint8Array, yielder: Yielder): Promise<void> {
  for (let start = 0; start < zeros.length; start += STEP_BYTES) {
    zeros.fill(0, start, start + STEP_BYTES);
    await yielder.step();
  }
}

/** A random seed keeps anyone from choosing keys that all collide. */
export function newSeed(): number {
  return (Math.random() * 2 ** 32) | 0;
}

/** A view, which the next use of any kernel overwrites. */
export function hashesOf({ length, parts }: Keys, seed: number): Int32Array {
  const space = Workspace.open(parts.reduce((sum, { bytes }) => sum + bytes.length + 4 * length + 256, 4 * length));
  const address = space.allocate(4 * length);
  const hashes = new Int32Array(space.bytes.buffer, address, length).fill(seed);
  for (const { bytes, offsets, width } of parts)
    space.kernels.mixHashes(space.copyIn(bytes), offsets ? space.copyIn(bytesOf(offsets)) : 0, width, length, address);
  return hashes;
}

/** The type of what `joinedKeys` gives. */
export function joinedTypeOf(types: readonly DataType[]): DataType {
  return types.length === 1 ? valueTypeOf(types[0]) : new Binary();
}

/** The keys of `rows` as one column, which a sort can take. */
export function joinedKeys({ columns, parts }: Keys, rows: Uint32Array): Data {
  if (columns.length === 1) return takeData(columns[0], rows);
  const size = parts.reduce((sum, { bytes }) => sum + bytes.length + LENGTH_BYTES * rows.length, 0);
  const [joined, ends] = [new Uint8Array(size), new Int32Array(rows.length + 1)];
  const view = new DataView(joined.buffer);
  for (let index = 0, at = 0; index < rows.length; index++) {
    for (const part of parts) {
      const start = startOf(part, rows[index]);
      const end = startOf(part, rows[index] + 1);
      for (let from = start; from < end; from++) joined[at++] = part.bytes[from];
      if (part.offsets === undefined) continue;
      view.setUint32(at, end - start);
      at += LENGTH_BYTES;
    }
    ends[index + 1] = at;
  }
  return variableData(new Binary(), rows.length, ends, joined.slice(0, ends[rows.length]));
}
