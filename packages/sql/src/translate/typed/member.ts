import { invalidInput } from '@pennon/core/adapter';
import { arrayOf, isInteger, sameName, typeText } from '../../types/sql-type.js';
import { fieldSql, type Typed } from './typed.js';

/** `value.name`, for a struct, an array of structs, or a map with string keys. */
export function memberOf({ sql, type }: Typed, name: string): Typed {
  if (type.kind === 'array' && type.element.kind === 'struct') {
    const member = memberOf({ sql: 'item', type: type.element }, name);
    return { sql: `list_transform(${sql}, lambda item: ${member.sql})`, type: arrayOf(member.type) };
  }
  if (type.kind === 'map' && type.key.kind === 'string') {
    const key = `decode(unhex('${Buffer.from(name).toString('hex')}'))`;
    return {
      sql: fieldSql(`list_filter(${sql}, lambda item: ${fieldSql('item', 0)} = ${key})[1]`, 1),
      type: type.value,
    };
  }
  if (type.kind === 'map' && isInteger(type.key) && /^\d{1,18}$/.test(name))
    return {
      sql: fieldSql(`list_filter(${sql}, lambda item: ${fieldSql('item', 0)} = ${name})[1]`, 1),
      type: type.value,
    };
  const places =
    type.kind === 'struct' ? type.fields.flatMap((field, at) => (sameName(field.name, name) ? [at] : [])) : [];
  if (type.kind !== 'struct' || places.length !== 1)
    throw invalidInput(`${typeText(type)} has ${places.length > 1 ? 'more than one' : 'no'} field '${name}'`);
  return { sql: fieldSql(sql, places[0]), type: type.fields[places[0]].type };
}
