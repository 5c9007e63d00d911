import { type Data, DataType, Struct } from 'apache-arrow';
import { listData, structData, validityOf } from '../../arrow/data.js';
import { offsetsOf } from '../../arrow/offsets.js';
import { withChildFields, withFieldType } from '../../arrow/types.js';
import type { LanceField } from '../../file/schema.js';

/** The member of the struct `was` that is `member` now. Ids tell a renamed one, unless an overwrite gave them out anew. */
export function earlierMember(was: LanceField, member: LanceField, keepsIds: boolean): LanceField | undefined {
  const same = keepsIds ? was.children.find(({ id }) => id === member.id) : undefined;
  return same ?? was.children.find(({ name }) => name === member.name);
}

/** Values of `was` in which each struct has only the members that `now` has, under their names there. */
export function withMembersOf(now: LanceField, was: LanceField, data: Data, keepsIds: boolean): Data {
  const { type, length } = data;
  const isNested = was.blob === undefined && now.blob === undefined && now.children.length > 0;
  if (!isNested || was.children.length !== data.children.length) return data;
  if (DataType.isStruct(type)) {
    const members = now.children.flatMap((member) => {
      const at = was.children.indexOf(earlierMember(was, member, keepsIds) as LanceField);
      if (at < 0) return [];
      const values = withMembersOf(member, was.children[at], data.children[at], keepsIds);
      return { values, field: withFieldType(type.children[at], values.type).clone({ name: member.name }) };
    });
    const children = members.map(({ values }) => values);
    return structData(new Struct(members.map(({ field }) => field)), length, children, validityOf(data));
  }
  if (!DataType.isList(type)) return data;
  const items = withMembersOf(now.children[0], was.children[0], data.children[0], keepsIds);
  const listType = withChildFields(type, [withFieldType(type.children[0], items.type)]);
  return listData(listType, length, offsetsOf(data), items, validityOf(data));
}
