import { isText, sameType, withChildFields } from '@pennon/core/internal/arrow';
import { DataType, Decimal, Field, Float64, Int, List, Precision, Struct, Timestamp } from 'apache-arrow';

/** The narrowest type that takes the values of both, at every depth. Where there is none, the first. */
export function widenType(a: DataType, b: DataType): DataType {
  if (sameType(a, b) || DataType.isNull(b)) return a;
  if (DataType.isNull(a)) return b;
  if (DataType.isInt(a) && DataType.isInt(b)) {
    const isSigned = a.isSigned || b.isSigned;
    const bits = Math.max(...[a, b].map((type) => type.bitWidth * (isSigned && !type.isSigned ? 2 : 1)));
    return new Int(isSigned, Math.min(bits, 64) as Int['bitWidth']);
  }
  if (DataType.isFloat(a) && DataType.isFloat(b)) return a.precision >= b.precision ? a : b;
  if ([a, b].some(DataType.isFloat) && [a, b].some(DataType.isInt)) return new Float64();
  if ([a, b].every((type) => DataType.isDecimal(type) || DataType.isInt(type))) return widenDecimals(a, b);
  if (DataType.isFloat(a) && a.precision !== Precision.DOUBLE && DataType.isDecimal(b)) return new Float64();
  if (DataType.isTimestamp(a) && DataType.isTimestamp(b)) return new Timestamp(Math.max(a.unit, b.unit), a.timezone);
  if (isText(a) && isText(b)) return DataType.isLargeUtf8(a) ? a : b;
  if (DataType.isStruct(a) && DataType.isStruct(b)) return new Struct(widenFields(a.children, b.children));
  if (!(isList(a) && isList(b)) && !(DataType.isMap(a) && DataType.isMap(b))) return a;
  const item = widenField(a.children[0], b.children[0]);
  const sizesDiffer = DataType.isFixedSizeList(a) && DataType.isFixedSizeList(b) && a.listSize !== b.listSize;
  return sizesDiffer ? new List(item) : withChildFields(a, [item]);
}

function isList(type: DataType): boolean {
  return DataType.isList(type) || DataType.isLargeList(type) || DataType.isFixedSizeList(type);
}

function widenDecimals(a: DataType, b: DataType): DataType {
  const parts = [a, b].map((type) =>
    DataType.isDecimal(type)
      ? [type.precision - type.scale, type.scale]
      : [String(2 ** (type as Int).bitWidth).length, 0],
  );
  const scale = Math.max(parts[0][1], parts[1][1]);
  const precision = Math.min(Math.max(parts[0][0], parts[1][0]) + scale, 76);
  return new Decimal(scale, precision, precision > 38 ? 256 : 128);
}

function widenField(a: Field, b: Field): Field {
  return new Field(a.name, widenType(a.type, b.type), a.nullable || b.nullable, a.metadata);
}

function widenFields(first: readonly Field[], second: readonly Field[]): Field[] {
  const others = new Map(second.map((field) => [field.name, field]));
  const widened = first.map((field) => {
    const other = others.get(field.name);
    others.delete(field.name);
    return other ? widenField(field, other) : field.clone({ nullable: true });
  });
  return [...widened, ...Array.from(others.values(), (field) => field.clone({ nullable: true }))];
}
