// A place that has held only nulls, such as the items of `[]`, is untyped. It takes the first real type that arrives.
import { type DataType, Field, Schema, Type } from 'apache-arrow';
import { conformBatch } from './cast.js';
import type { ColumnBatch } from './data.js';
import { FieldNames } from './field-names.js';
import { childFieldsOf, isList, mapType, withChildFields, withFieldType } from './types.js';

/** The metadata that is part of a type: it marks UUIDs, JSON and blobs. */
const TYPE_METADATA = /^(ARROW:extension:|lance-encoding:blob$)/;

/** The null type, or the struct that `{}` makes. */
export function isUntyped(type: DataType): boolean {
  return type.typeId === Type.Null || (type.typeId === Type.Struct && type.children.length === 0);
}

export function hasUntyped({ type }: { readonly type: DataType }): boolean {
  return isUntyped(type) || childFieldsOf(type).some(hasUntyped);
}

/** Gives each untyped place the type that `given` has there, by name. It is `schema` itself if none gains one. */
export function withTypesOf(schema: Schema, given: readonly Field[]): Schema {
  const fields = settleByName(schema.fields, given);
  return fields.every((field, at) => field === schema.fields[at]) ? schema : new Schema(fields, schema.metadata);
}

function settleByName(fields: readonly Field[], given: readonly Field[]): Field[] {
  const [names, settled] = [new FieldNames(fields), [...fields]];
  for (const source of given) {
    const at = names.indexOf(source.name);
    if (at !== undefined) settled[at] = withTypeOf(fields[at], source);
  }
  return settled;
}

/** The same for one field. What does not fit is left for the cast to refuse, which knows the row. */
export function withTypeOf(field: Field, given: Field): Field {
  if (!hasUntyped(field) || given.typeId === Type.Null) return field;
  const isAlike = field.typeId === given.typeId || (isList(field.type) && isList(given.type));
  if (isUntyped(field.type)) {
    if (field.typeId !== Type.Null && (!isAlike || isUntyped(given.type))) return field;
    const metadata = [...field.metadata, ...[...given.metadata].filter(([key]) => TYPE_METADATA.test(key))];
    return new Field(field.name, mapType(given.type, withNullableChildren), field.nullable, new Map(metadata));
  }
  if (!isAlike) return field;
  const [own, others] = [field.type.children, given.type.children] as Field[][];
  const children =
    field.typeId === Type.Struct
      ? settleByName(own, others)
      : [withTypeOf(own[0], field.typeId === Type.Map ? namedLike(others[0], own[0]) : others[0])];
  return children.every((child, at) => child === own[at])
    ? field
    : withFieldType(field, withChildFields(field.type, children));
}

/** Writers name the key and the value of a map's entries differently. */
function namedLike(entries: Field, model: Field): Field {
  const parts = childFieldsOf(entries.type).map((part, at) => part.clone({ name: model.type.children[at].name }));
  return withFieldType(entries, withChildFields(entries.type, parts));
}

function withNullableChildren(type: DataType): DataType {
  const children = childFieldsOf(type);
  if (type.typeId === Type.Map || children.every(({ nullable }) => nullable)) return type;
  return withChildFields(
    type,
    children.map((child) => child.clone({ nullable: true })),
  );
}

/** Neighbouring batches that have the same types. `schema` is as in `ColumnBatch`. */
export interface Run {
  readonly schema: Schema | undefined;
  readonly batches: AsyncIterable<ColumnBatch>;
}

/** Cuts `batches` wherever a type arrives. Each run must be read to its end before the next is asked for. */
export async function* runsOfTypes(batches: AsyncIterable<ColumnBatch>): AsyncGenerator<Run> {
  const source = batches[Symbol.asyncIterator]();
  try {
    let head = await source.next();
    async function* runOf(schema: Schema | undefined): AsyncGenerator<ColumnBatch> {
      for (; !head.done && head.value.schema === schema; head = await source.next()) yield head.value;
    }
    while (!head.done) yield { schema: head.value.schema, batches: runOf(head.value.schema) };
  } finally {
    // A producer that is still waiting for its own source may never answer.
    source.return?.().catch(() => undefined);
  }
}

/** Casts the batches that came before a type arrived. `opened` is the schema of those that name none. */
export function withFinalTypes(batches: readonly ColumnBatch[], opened: Schema): ColumnBatch[] {
  const last = batches.at(-1)?.schema ?? opened;
  let end = 0;
  return batches.map(({ schema = opened, ...batch }) => {
    end += batch.length;
    if (schema === last) return batch;
    // Rows may have left out a column that takes no nulls.
    const fields = last.fields.map((field) => field.clone({ nullable: true }));
    return conformBatch(batch, schema.fields, fields, end - batch.length);
  });
}
