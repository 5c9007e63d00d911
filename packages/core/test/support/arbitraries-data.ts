// Random Arrow data for any type. Each column, at each level, draws its own pattern of values and of nulls, so that a
// writer is led to each of its encodings.
import { Data, DataType, DateUnit, type Field, Precision, Type, Vector } from 'apache-arrow';
import type { Random } from './arbitraries-random.js';

/** Keeps a nested column quick to build: lists and values get shorter as they near these. */
const MAX_ITEMS = 40_000;
const MAX_BYTES = 600_000;

export function randomData(field: Field, length: number, random: Random): Data {
  const { type } = field;
  if (DataType.isNull(type)) return new Data(type, 0, length, length);
  const isValid = validityPattern(field.nullable, length, random);
  const validity = packBits(isValid);
  const nullCount = isValid.filter((valid) => !valid).length;
  const build = (offsets?, values?, children: Data[] = [], dictionary?: Vector) =>
    new Data(type, 0, length, nullCount, [offsets, values, nullCount > 0 ? validity : undefined], children, dictionary);

  if (DataType.isStruct(type)) {
    return build(
      undefined,
      undefined,
      type.children.map((child) => randomData(child, length, random)),
    );
  }
  if (DataType.isFixedSizeList(type)) {
    return build(undefined, undefined, [withoutNaN(randomData(type.children[0], length * type.listSize, random))]);
  }
  if (DataType.isList(type) || DataType.isLargeList(type) || DataType.isMap(type)) {
    const offsets = offsetsFor(type, listLengths(isValid, random));
    return build(offsets, undefined, [randomData(type.children[0], Number(offsets[length]), random)]);
  }
  if (DataType.isDictionary(type)) {
    // Small enough that the dictionaries of several batches fit the narrowest index together.
    const size = random.pick([1, 3, type.indices.bitWidth === 8 ? 20 : 300]);
    const values = randomData(field.clone({ type: type.dictionary, nullable: false }), size, random);
    const indices = valuePattern(length, random, () =>
      littleEndian(BigInt(random.below(size)), type.indices.bitWidth / 8),
    );
    return build(undefined, typed(type.indices, indices), [], new Vector([values]));
  }
  if (DataType.isBool(type)) return build(undefined, packBits(valuePattern(length, random, () => random.chance(0.5))));
  if (!VARIABLE_TYPES.includes(type.typeId))
    return build(undefined, typed(type, valuePattern(length, random, fixedValues(type, random))));

  // Arrow allows anything under a null.
  const hidesValues = random.chance(0.3);
  const values = valuePattern(length, random, variableValues(type, length, random)).map((value, row) =>
    isValid[row] || hidesValues ? value : value.subarray(0, 0),
  );
  return build(
    offsetsFor(
      type,
      values.map((value) => value.length),
    ),
    join(values),
  );
}

/** @lancedb/lancedb refuses to append a vector that holds NaN. */
function withoutNaN(items: Data): Data {
  if (!DataType.isFloat(items.type)) return items;
  const isNotANumber = (value: number) =>
    items.type.precision === Precision.HALF ? (value & 0x7fff) > 0x7c00 : Number.isNaN(value);
  for (const [i, value] of items.values.entries()) if (isNotANumber(value)) items.values[i] = 0;
  return items;
}

const VARIABLE_TYPES = [Type.Utf8, Type.LargeUtf8, Type.Binary, Type.LargeBinary];

function validityPattern(nullable: boolean, length: number, random: Random): boolean[] {
  const share = nullable ? random.pick([0, 0, 0.002, 0.1, 0.1, 0.5, 0.5, 0.998, 1]) : 0;
  return inRuns(length, random.pick([1, 1, 300]), random, () => !random.chance(share));
}

/** Constant, in runs, from a few values, or all different. */
function valuePattern<T>(length: number, random: Random, next: () => T): T[] {
  const poolSize = random.pick([0, 0, 0, 0, 1, 3, 70]);
  const pool = Array.from({ length: poolSize }, next);
  return inRuns(length, random.pick([1, 1, 1, 20, 700]), random, poolSize > 0 ? () => random.pick(pool) : next);
}

function inRuns<T>(length: number, longestRun: number, random: Random, next: () => T): T[] {
  const values = new Array<T>(length);
  for (let start = 0, end = 0; start < length; start = end) {
    end = start + random.between(1, longestRun);
    values.fill(next(), start, end);
  }
  return values;
}

function listLengths(isValid: boolean[], random: Random): number[] {
  const room = Math.ceil(MAX_ITEMS / (isValid.length + 1));
  const longest = Math.min(room, random.pick([0, 1, 3, 3, 3, 12, 400]));
  const lengths = valuePattern(isValid.length, random, () => random.between(0, longest));
  // One list that spans several chunks of a page.
  if (lengths.length > 0 && random.chance(0.1)) lengths[random.below(lengths.length)] = 5000;
  const hidesItems = random.chance(0.3);
  return lengths.map((length, row) => (isValid[row] || hidesItems ? length : 0));
}

function variableValues(type: DataType, length: number, random: Random): () => Uint8Array {
  const longest = Math.min(Math.ceil(MAX_BYTES / (length + 1)), random.pick([0, 3, 12, 60, 60, 250, 1200, 70_000]));
  const shortest = random.pick([0, 0, longest >> 1, longest]);
  const isText = DataType.isUtf8(type) || DataType.isLargeUtf8(type);
  if (!isText && random.chance(0.6)) return () => random.bytes(random.between(shortest, longest));
  return () => Buffer.from(random.words(Math.ceil(random.between(shortest, longest) / 6)));
}

function fixedValues(type: DataType, random: Random): () => Uint8Array {
  if (DataType.isFixedSizeBinary(type)) return () => random.bytes(type.byteWidth);
  const width = byteWidthOf(type);
  if (DataType.isFloat(type) && width > 2 && random.chance(0.6)) {
    const Floats = width === 4 ? Float32Array : Float64Array;
    const special = [0, -0, Number.NaN, Infinity, -Infinity];
    return () => new Uint8Array(Floats.of(random.chance(0.05) ? random.pick(special) : random.below(1e5) / 100).buffer);
  }
  const limit = limitOf(type) ?? 1n << BigInt(8 * width);
  const bound = random.chance(0.4) ? limit : 1n << BigInt(random.below(8 * width));
  const range = bound < limit ? bound : limit;
  const mayNegate = !DataType.isTime(type) && random.chance(0.25);
  const unit = DataType.isDate(type) && type.unit === DateUnit.MILLISECOND ? 86_400_000n : 1n;
  return () => {
    let value = 0n;
    for (let bytes = 0; bytes < width; bytes += 4) value = (value << 32n) | BigInt(random.uint32());
    return littleEndian((value % range) * (mayNegate && random.chance(0.5) ? -unit : unit), width);
  };
}

/** For types where not every bit pattern is a value. */
function limitOf(type: DataType): bigint | undefined {
  if (DataType.isDecimal(type)) return 10n ** BigInt(type.precision);
  if (DataType.isTime(type)) return 86_400n * 1000n ** BigInt(type.unit);
  return DataType.isDate(type) && type.unit === DateUnit.MILLISECOND ? 100_000n : undefined;
}

/** Of a fixed-width value, or of a dictionary's index. */
export function byteWidthOf(type: DataType): number {
  if (DataType.isFixedSizeBinary(type)) return type.byteWidth;
  return DataType.isDecimal(type) ? type.bitWidth / 8 : type.ArrayType.BYTES_PER_ELEMENT;
}

function littleEndian(value: bigint, width: number): Uint8Array {
  const bytes = new Uint8Array(width);
  for (let at = 0, word = 0; at < width; at++, word >>>= 8) {
    if (at % 4 === 0) word = Number(BigInt.asUintN(32, value >> BigInt(8 * at)));
    bytes[at] = word;
  }
  return bytes;
}

function join(values: Uint8Array[]): Uint8Array {
  return new Uint8Array(Buffer.concat(values));
}

function typed(type: DataType, values: Uint8Array[]) {
  return new type.ArrayType(join(values).buffer);
}

function offsetsFor(type: DataType, lengths: number[]): Int32Array | BigInt64Array {
  const offsets = new Int32Array(lengths.length + 1);
  for (const [row, length] of lengths.entries()) offsets[row + 1] = offsets[row] + length;
  const isLarge = [Type.LargeList, Type.LargeUtf8, Type.LargeBinary].includes(type.typeId);
  return isLarge ? BigInt64Array.from(offsets, BigInt) : offsets;
}

function packBits(bits: boolean[]): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (const [i, bit] of bits.entries()) bytes[i >> 3] |= Number(bit) << (i & 7);
  return bytes;
}
