import { withChildFields, withFieldType } from '@pennon/core/internal/arrow';
import { DataType, Decimal, Field, Float64, Null, Struct, TimeUnit } from 'apache-arrow';
import { memberKeys } from '../values/build.js';
import { FLOAT32_DIGITS, inferType, numberRangesOf } from '../values/infer.js';
import type { Shape } from '../values/shape.js';
import { grownType } from './widen.js';

/** A declared type, widened only as far as the values of text files need. */
export function typeTaking(type: DataType, all: readonly Shape[]): DataType {
  const shapes = all.filter(({ kind }) => kind !== 'empty');
  const found = inferType(shapes, new Null());
  if (DataType.isNull(type)) return inferType(all, type);
  if (DataType.isStruct(type) && DataType.isStruct(found)) return structTaking(type, shapes, found);
  if ((DataType.isList(type) || DataType.isLargeList(type)) && DataType.isList(found)) {
    const [item] = type.children;
    const items = shapes.flatMap((shape) => shape.item ?? []);
    return withChildFields(type, [withFieldType(item, typeTaking(item.type, items))]);
  }
  if (DataType.isTimestamp(found))
    return DataType.isDate(type) || found.unit === TimeUnit.NANOSECOND ? grownType(type, found) : type;
  if (!(DataType.isInt(found) || DataType.isFloat(found) || DataType.isDecimal(found))) return type;
  const ranges = numberRangesOf(shapes);
  const digits = ranges.reduce((most, { wholeDigits }) => Math.max(most, wholeDigits), 0);
  if (DataType.isDecimal(type)) {
    const scale = ranges.reduce((most, range) => Math.max(most, range.scale), 0);
    return digits + scale > 38 ? type : grownType(type, new Decimal(scale, Math.max(1, digits + scale), 128));
  }
  if (DataType.isFloat(type)) return digits > FLOAT32_DIGITS ? new Float64() : type;
  if (!DataType.isInt(type)) return type;
  const fits = DataType.isInt(found) && (type.bitWidth === 64 || 10 ** digits <= 2 ** (type.bitWidth - 1));
  return fits ? type : grownType(type, found);
}

function structTaking(type: Struct, shapes: readonly Shape[], found: Struct): DataType {
  const keys = shapes.map((shape) => memberKeys(shape, type));
  const known = type.children.map((child, at) => {
    const members = shapes.flatMap(({ fields }, index) => fields.get(keys[index][at]) ?? []);
    return withFieldType(child, typeTaking(child.type, members));
  });
  const taken = new Set(keys.flat());
  const added = found.children.filter(({ name }) => !taken.has(name));
  return new Struct([...known, ...added.map(({ name, type }) => new Field(name, type, true))]);
}
