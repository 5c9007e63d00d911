// Lance's primary key is not enforced. It is a mark on fields, which tells merges and the MemWAL what a row's identity is.
import { Type } from 'apache-arrow';
import { typeName } from '../arrow/type-name.js';
import { childFieldsOf } from '../arrow/types.js';
import { invalidInput } from '../errors.js';
import { findField } from '../expr/names.js';
import { encodeMetadata, type LanceField, type LanceSchema } from '../file/schema.js';
import { differsWhenStored } from '../read/user-schema.js';

const KEY_MARK = 'lance-schema:unenforced-primary-key';

/** The columns of the key, in its order. */
export function primaryKeyOf({ fields }: LanceSchema): string[] {
  const keysIn = (field: LanceField, path: string): { path: string; position: number }[] =>
    field.stored[0].primaryKey
      ? [{ path, position: field.stored[0].primaryKeyPosition || Number.MAX_SAFE_INTEGER }]
      : field.children.flatMap((child) => keysIn(child, `${path}.${child.name}`));
  return fields
    .flatMap((field) => keysIn(field, field.name))
    .sort((a, b) => a.position - b.position)
    .map(({ path }) => path);
}

/** The key's columns take no nulls from then on. */
export function withPrimaryKey(schema: LanceSchema, columns: readonly string[]): LanceSchema {
  if (!Array.isArray(columns) || columns.length === 0) throw invalidInput('A primary key needs a list of columns');
  const known = primaryKeyOf(schema);
  const fields = [...schema.fields];
  const places = columns.map((name) => findField(fields, name));
  if (known.length > 0 && known.join() === places.map((at) => fields[at].name).join()) return schema;
  if (known.length > 0)
    throw invalidInput(`The table already has the primary key (${known.join(', ')}), and Lance lets no key change`);
  places.forEach((at, position) => {
    const field = fields[at];
    if (field.stored[0].primaryKey) throw invalidInput(`The primary key names '${field.name}' twice`);
    if (childFieldsOf(field.type).length > 0 || field.type.typeId === Type.Null || differsWhenStored(field))
      throw invalidInput(`'${field.name}' cannot be in a primary key, since it is ${typeName(field.type)}`);
    const metadata = new Map(field.metadata).set(KEY_MARK, 'true').set(`${KEY_MARK}:position`, String(position + 1));
    const marks = { nullable: false, primaryKey: true, primaryKeyPosition: position + 1 };
    const stored = [{ ...field.stored[0], ...marks, metadata: encodeMetadata(metadata) }];
    fields[at] = { ...field, nullable: false, metadata, stored };
  });
  return { ...schema, fields };
}
