// Schema evolution: a schema gains the columns and members that its input has, and wider types for its values.
// What it has keeps its place, so batches from before and after line up.
import { type DataType, Field, Null, Schema, Type } from 'apache-arrow';
import { FieldNames } from './field-names.js';
import { entryFieldsOf } from './type-name.js';
import { childFieldsOf, isList, withChildFields, withFieldType } from './types.js';
import { isUntyped, withTypeOf, withTypesOf } from './untyped.js';
import { kindOf } from './value-kind.js';
import { typeToHold, widerType } from './wider-type.js';

export interface Growth {
  /** The columns that keep their types. */
  readonly fixed: readonly string[];
  /** Checks a new column, and gives it the form that it is to have. */
  shape(column: Field): Field;
}

/** Grows one field by what the input has in its place. It gives the field itself if that needs no change. */
type Grow<Given> = (field: Field, given: Given) => Field;

const namesByFields = new WeakMap<readonly Field[], FieldNames>();

/** `withTypesOf`, with growth if there is any. It is `schema` itself if nothing changes. */
export function grownByFields(schema: Schema, given: readonly Field[], growth: Growth | undefined): Schema {
  if (growth === undefined) return withTypesOf(schema, given);
  const entries = given.map((field) => [field.name, field] as const);
  const add = (name: string, field: Field): Field => growth.shape(newField(name, field));
  return withFields(schema, growMembers(schema.fields, entries, except(growth, growByField), add));
}

/** What is new comes untyped, and then takes its type as any such place does. */
export function grownByRow(schema: Schema, row: object, growth: Growth): Schema {
  const add = (name: string): Field => growth.shape(untyped(name));
  return withFields(schema, growMembers(schema.fields, entriesOf(row), except(growth, growByValue), add));
}

function growByField(field: Field, given: Field): Field {
  const { type } = field;
  if (isUntyped(type)) return withTypeOf(field, given);
  if (type.typeId === Type.Struct && given.typeId === Type.Struct) {
    const entries = childFieldsOf(given.type).map((member) => [member.name, member] as const);
    return withChildren(field, growMembers(type.children, entries, growByField, newField));
  }
  if (type.typeId === Type.Map && given.typeId === Type.Map)
    return withMapValue(field, growByField(entryFieldsOf(type)[1], entryFieldsOf(given.type)[1]));
  if (isList(type) && isList(given.type))
    return isVector(type) ? field : withChildren(field, [growByField(type.children[0], given.type.children[0])]);
  return withFieldType(field, widerType(type, given.type));
}

/** A value of the wrong kind changes nothing, and is left for its builder to refuse. */
function growByValue(field: Field, value: unknown): Field {
  const { type } = field;
  if (value === null || value === undefined || isUntyped(type) || isVector(type)) return field;
  if (childFieldsOf(type).length === 0) return withFieldType(field, typeToHold(type, value));
  const kind = kindOf(value);
  if (type.typeId === Type.Struct)
    return kind === 'object'
      ? withChildren(field, growMembers(type.children, entriesOf(value as object), growByValue, untyped))
      : field;
  const isMap = type.typeId === Type.Map;
  const items = isMap && kind === 'object' ? Object.entries(value) : (value as Iterable<unknown>);
  if (kind !== 'array' && (isMap ? kind !== 'map' && kind !== 'object' : kind !== 'vector')) return field;
  let item = isMap ? entryFieldsOf(type)[1] : type.children[0];
  for (const each of items) item = growByValue(item, isMap ? (each as unknown[] | null)?.[1] : each);
  return isMap ? withMapValue(field, item) : withChildren(field, [item]);
}

/** Gives `fields` itself if none changes. */
function growMembers<Given>(
  fields: readonly Field[],
  entries: Iterable<readonly [string, Given]>,
  grow: Grow<Given>,
  add: (name: string, given: Given) => Field,
): readonly Field[] {
  const names = namesByFields.get(fields) ?? new FieldNames(fields);
  namesByFields.set(fields, names);
  let grown: Field[] | undefined;
  for (const [name, given] of entries) {
    const at = names.indexOf(name);
    // A name that could mean two columns is refused by the cast.
    if (at === undefined && names.inAnyCase(name).length > 0) continue;
    const field = at === undefined ? add(name, given) : grow(fields[at], given);
    if (at !== undefined && field === fields[at]) continue;
    grown ??= [...fields];
    grown[at ?? grown.length] = field;
  }
  return grown ?? fields;
}

function except<Given>({ fixed }: Growth, grow: Grow<Given>): Grow<Given> {
  return (field, given) => (fixed.includes(field.name) && !isUntyped(field.type) ? field : grow(field, given));
}

function entriesOf(object: object): [string, unknown][] {
  const entries: [string, unknown][] = [];
  for (const key in object) {
    const value = (object as Record<string, unknown>)[key];
    if (value !== undefined) entries.push([key, value]);
  }
  return entries;
}

/** Its width was chosen for the sake of size, and doubles are rounded to it. */
function isVector(type: DataType): boolean {
  if (type.typeId !== Type.FixedSizeList) return false;
  const item = type.children[0].type;
  return !isUntyped(item) && item.typeId !== Type.Struct;
}

function untyped(name: string): Field {
  return new Field(name, new Null(), true);
}

/** It keeps its own metadata, but is no part of this table's keys. */
function newField(name: string, given: Field): Field {
  const metadata = new Map([...given.metadata].filter(([key]) => !key.startsWith('lance-schema:')));
  return withTypeOf(new Field(name, new Null(), true, given.typeId === Type.Null ? undefined : metadata), given);
}

function withFields(schema: Schema, fields: readonly Field[]): Schema {
  return fields === schema.fields ? schema : new Schema([...fields], schema.metadata);
}

function withChildren(field: Field, children: readonly Field[]): Field {
  const own = field.type.children;
  const isSame = children === own || (children.length === own.length && children.every((each, at) => each === own[at]));
  return isSame ? field : withFieldType(field, withChildFields(field.type, [...children]));
}

function withMapValue(map: Field, value: Field): Field {
  return withChildren(map, [withChildren(map.type.children[0], [entryFieldsOf(map.type)[0], value])]);
}
