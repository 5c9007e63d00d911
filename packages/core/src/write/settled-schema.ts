import { type Field, Schema } from 'apache-arrow';
import { type Growth, grownByFields } from '../arrow/growth.js';
import { sameType } from '../arrow/type-name.js';
import { hasUntyped, withTypesOf } from '../arrow/untyped.js';
import type { FileVersion } from '../file/data-file.js';
import { fieldMessagesOf, isPacked, type LanceField, type LanceSchema, parseSchema } from '../file/schema.js';
import { schemaFromArrow } from '../file/schema-from-arrow.js';
import type { FieldMessage } from '../generated/schema.js';
import { userSchemaOf } from '../read/user-schema.js';

export function gainsTypes(schema: LanceSchema, given: readonly Field[]): boolean {
  return schema.fields.some(hasUntyped) && withTypesOf(userSchemaOf(schema), given) !== userSchemaOf(schema);
}

/** `grownByFields` for a stored schema. Files go by field id, so a place that gains a type, or a wider one, gets a new one. */
export function settledSchema(
  schema: LanceSchema,
  given: readonly Field[],
  version: FileVersion,
  growth?: Growth,
  firstId: number = idAfter(schema.fields),
): LanceSchema {
  const before = userSchemaOf(schema);
  const after = grownByFields(before, given, growth);
  if (after === before) return schema;
  let nextId = firstId;
  const fields = after.fields.map((grown, at) => {
    const old: LanceField | undefined = schema.fields[at];
    if (grown === before.fields[at]) return old;
    const wanted = grown.clone({ nullable: old?.stored[0].nullable ?? true });
    const [fresh] = schemaFromArrow(new Schema([wanted]), version, nextId).fields;
    nextId = idAfter([fresh]);
    if (old === undefined) return fresh;
    // A file of format 0.1 has a page table over the whole range of its ids, so a column's stay together.
    const [field] = version === '0.1' ? [fresh] : parseSchema(grafted(old, fresh, -1), new Map()).fields;
    return { ...field, nullable: old.nullable };
  });
  return { ...schema, fields };
}

/** `fresh`, under the ids of `old` wherever the type stays, so that the indices of other members live on. */
function grafted(old: LanceField | undefined, fresh: LanceField, parentId: number): FieldMessage[] {
  if (old !== undefined && sameType(old.type, fresh.type)) return fieldMessagesOf([old]);
  const [head, ...inner] = fieldMessagesOf([fresh]);
  if (!old?.children.length || isPacked(old)) return [{ ...head, parentId }, ...inner];
  const children = fresh.children.flatMap((child, at) => grafted(old.children[at], child, old.id));
  return [{ ...old.stored[0], logicalType: head.logicalType }, ...children];
}

function idAfter(fields: readonly LanceField[]): number {
  return fieldMessagesOf(fields).reduce((next, { id }) => Math.max(next, id + 1), 0);
}
