import {
  type DataType,
  Dictionary,
  Field,
  FixedSizeList,
  LargeList,
  List,
  Map_,
  Schema,
  Struct,
  Type,
} from 'apache-arrow';

export function isText(type: DataType): boolean {
  return type.typeId === Type.Utf8 || type.typeId === Type.LargeUtf8;
}

export function isList({ typeId }: DataType): boolean {
  return typeId === Type.List || typeId === Type.LargeList || typeId === Type.FixedSizeList;
}

/** The fields of a list, map or struct. Unlike `type.children`, empty for a leaf and for a dictionary. */
export function childFieldsOf(type: DataType): readonly Field[] {
  return type.typeId === Type.Dictionary ? [] : (type.children ?? []);
}

export function withFieldType(field: Field, type: DataType): Field {
  return type === field.type ? field : new Field(field.name, type, field.nullable, field.metadata);
}

/** A list, map or struct type of the same kind, over other children. */
export function withChildFields(type: DataType, children: Field[]): DataType {
  switch (type.typeId) {
    case Type.List:
      return new List(children[0]);
    case Type.LargeList:
      return new LargeList(children[0]);
    case Type.FixedSizeList:
      return new FixedSizeList((type as FixedSizeList).listSize, children[0]);
    case Type.Map:
      return new Map_(children[0], (type as Map_).keysSorted);
    case Type.Struct:
      return new Struct(children);
    default:
      return type;
  }
}

/** Applies `change` to every type inside `type`, children first, and then to `type`. Unchanged parts are shared. */
export function mapType(type: DataType, change: (type: DataType) => DataType): DataType {
  if (type.typeId === Type.Dictionary) {
    const { dictionary, indices, id, isOrdered } = type as Dictionary;
    const values = mapType(dictionary, change);
    return change(values === dictionary ? type : new Dictionary(values, indices, id, isOrdered));
  }
  const before = childFieldsOf(type);
  const after = before.map((child) => withFieldType(child, mapType(child.type, change)));
  return change(after.every((child, i) => child === before[i]) ? type : withChildFields(type, after));
}

/** apache-arrow's IPC writer keeps one dictionary for each id. Returns `schema` itself when no id repeats. */
export function withUniqueDictionaryIds(schema: Schema): Schema {
  if (schema.dictionaries.size === 0) return schema;
  const seen = new Set<number>();
  let freeId = Math.max(...schema.dictionaries.keys()) + 1;
  const renumber = (type: DataType): DataType => {
    if (type.typeId !== Type.Dictionary) return type;
    const { dictionary, indices, id, isOrdered } = type as Dictionary;
    if (seen.has(id)) return new Dictionary(dictionary, indices, freeId++, isOrdered);
    seen.add(id);
    return type;
  };
  const fields = schema.fields.map((field) => withFieldType(field, mapType(field.type, renumber)));
  return fields.every((field, i) => field === schema.fields[i]) ? schema : new Schema(fields, schema.metadata);
}

export function hasDictionary(type: DataType): boolean {
  return type.typeId === Type.Dictionary || childFieldsOf(type).some((child) => hasDictionary(child.type));
}
