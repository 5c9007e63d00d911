import { grownByFields, isText, withChildFields } from '@pennon/core/internal/arrow';
import { DataType, Field, Float64, List, Schema, Struct } from 'apache-arrow';

/** A table's column, grown as a write with `mergeSchema` grows it. */
export function grownType(own: DataType, given: DataType): DataType {
  const growth = { fixed: [], shape: (column: Field) => column };
  return grownByFields(new Schema([new Field('', own, true)]), [new Field('', given, true)], growth).fields[0].type;
}

/**
 * The narrowest type that takes the values of two files, at every depth. Where there is none, the first. Unlike a table
 * and its rows, neither comes first: vectors widen too, and a member that either lacks takes nulls.
 */
export function widenType(a: DataType, b: DataType): DataType {
  if (DataType.isNull(a) || DataType.isNull(b)) return DataType.isNull(a) ? b : a;
  if (DataType.isDictionary(a) && !DataType.isDictionary(b)) return widenType(a.dictionary, b);
  if (DataType.isDictionary(a) && DataType.isDictionary(b)) return a.indices.bitWidth >= b.indices.bitWidth ? a : b;
  if (isText(a) && isText(b)) return DataType.isLargeUtf8(a) ? a : b;
  if ([a, b].some(DataType.isFloat) && [a, b].some(DataType.isDecimal)) return new Float64();
  if (DataType.isStruct(a) && DataType.isStruct(b)) return new Struct(widenFields(a.children, b.children));
  if (!(isList(a) && isList(b)) && !(DataType.isMap(a) && DataType.isMap(b)))
    return grownType(grownType(a, b), grownType(b, a));
  const [first, second] = [a, b].map(({ children }) => children[0]);
  if (DataType.isMap(a)) {
    // Writers name a map's key and value as they like.
    const members = first.type.children.map((member: Field, at: number) =>
      widenField(member, second.type.children[at]),
    );
    return withChildFields(a, [first.clone({ type: new Struct(members) })]);
  }
  const keepsSize = !DataType.isFixedSizeList(a) || (DataType.isFixedSizeList(b) && a.listSize === b.listSize);
  return keepsSize ? withChildFields(a, [widenField(first, second)]) : new List(widenField(first, second));
}

function isList(type: DataType): boolean {
  return DataType.isList(type) || DataType.isLargeList(type) || DataType.isFixedSizeList(type);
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
