import { type Data, DataType, type FixedSizeList, Precision, Type } from 'apache-arrow';
import { allocateBitmap, clearBit, fillBits, filledBitmap, getBit, intersectValidity } from '../../arrow/bitmap.js';
import { validityOf } from '../../arrow/data.js';
import { offsetsOf } from '../../arrow/offsets.js';
import { typeName } from '../../arrow/type-name.js';
import { invalidInput } from '../../errors.js';
import { pathAsSql } from '../../expr/names.js';
import { type Metric, requireMetric, type VectorValues } from './distance.js';

export function isVectorType(type: DataType): type is FixedSizeList {
  return DataType.isFixedSizeList(type) && type.listSize > 0 && DataType.isFloat(type.children[0].type);
}

/** Bits, eight to a byte. */
export function isBinaryType(type: DataType): boolean {
  if (!DataType.isFixedSizeList(type) || type.listSize === 0) return false;
  const item: DataType = type.children[0].type;
  return DataType.isInt(item) && item.bitWidth === 8 && !item.isSigned;
}

export function isList({ typeId }: DataType): boolean {
  return typeId === Type.List || typeId === Type.LargeList;
}

/** The type of each vector, of a column that has one in each row or a list of them. */
export function vectorTypeOf(column: DataType): FixedSizeList | undefined {
  const type: DataType = isList(column) ? column.children[0].type : column;
  return isBinaryType(type) || isVectorType(type) ? (type as FixedSizeList) : undefined;
}

export function refusalOfVectors(name: string, type: DataType): string | undefined {
  if (vectorTypeOf(type) !== undefined) return undefined;
  const refusal = `Column '${name}' is ${typeName(type)}, not a fixed-size list of floats or of unsigned bytes`;
  if (!isListOfNumbers(type)) return refusal;
  const isSingle = type.children[0].type.precision === Precision.SINGLE && DataType.isFloat(type.children[0].type);
  const [arrow, sql] = isSingle ? ['Float32', 'FLOAT'] : ['Float64', 'DOUBLE'];
  const wanted = `new FixedSizeList(N, new Field('item', new ${arrow}(), true))`;
  const [column, ...within] = name.split('.');
  const how =
    within.length > 0
      ? `give alterColumn('${column}', { type }) a struct type in which '${within.join('.')}' is ${wanted}`
      : `table.alterColumn('${name}', { type: ${wanted} }), or in SQL ALTER TABLE ... ALTER COLUMN ${pathAsSql(name)} TYPE ${sql}[N]`;
  return `${refusal}. It can be searched without an index. To index it, convert it first, with the vectors' length for N: ${how}`;
}

/** What plain arrays of numbers are stored as. Nothing holds its rows to one length. */
export function isListOfNumbers(type: DataType): boolean {
  return isList(type) && [Type.Float, Type.Int, Type.Decimal].includes(type.children[0].typeId);
}

/** The metric that was asked for, if it suits the vectors. */
export function metricFor(name: string, vector: FixedSizeList, given: unknown): Metric | undefined {
  if (given === undefined) return isBinaryType(vector) ? 'hamming' : undefined;
  const metric = requireMetric(given);
  if (isBinaryType(vector) === (metric === 'hamming')) return metric;
  const [holds, suits] = isBinaryType(vector) ? ['bits', "'hamming'"] : ['floats', "'l2', 'cosine' or 'dot'"];
  throw invalidInput(`Column '${name}' holds vectors of ${holds}, so 'metric' must be ${suits}, not '${metric}'`);
}

export function valuesOf(vectors: Data): VectorValues {
  return vectors.children[0].values;
}

/** The rows that are not null and have no null item. Absent if that is all of them. */
export function wholeVectorsOf(vectors: Data): Uint8Array | undefined {
  const items = validityOf(vectors.children[0]);
  if (items === undefined) return validityOf(vectors);
  const { listSize } = vectors.type as FixedSizeList;
  const whole = filledBitmap(vectors.length);
  for (let item = 0; item < vectors.length * listSize; item++) {
    if (!getBit(items, item)) clearBit(whole, Math.floor(item / listSize));
  }
  return intersectValidity(validityOf(vectors), whole);
}

/** The vectors of lists of them, and the row that each is in. Those under a null list are left out of `whole`. */
export function flattened(lists: Data): { vectors: Data; owners: Uint32Array; whole: Uint8Array | undefined } {
  const [[vectors], offsets, validity] = [lists.children, offsetsOf(lists), validityOf(lists)];
  const [owners, listed] = [new Uint32Array(vectors.length), validity && allocateBitmap(vectors.length)];
  for (let row = 0; row < lists.length; row++) {
    owners.fill(row, offsets[row], offsets[row + 1]);
    if (validity && listed && getBit(validity, row)) fillBits(listed, offsets[row], offsets[row + 1]);
  }
  return { vectors, owners, whole: intersectValidity(wholeVectorsOf(vectors), listed) };
}
