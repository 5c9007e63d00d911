import { formatId, invalidInput } from '@pennon/core/adapter';
import { withChildFields } from '@pennon/core/internal/arrow';
import { DataType, type Field, Schema } from 'apache-arrow';
import type { Name } from '../syntax/ast.js';
import type { StatementOf } from '../syntax/statement.js';
import { arrowFieldOf } from '../types/arrow.js';
import { sameName } from '../types/sql-type.js';
import { fieldNamed } from './context.js';

type Added = StatementOf<'addColumns'>['columns'][number];

/** The schema with new members in its structs. As in Spark, a path goes through a list by `element`, and a map by `value`. */
export function withNewFields(schema: Schema, added: readonly Added[]): Schema {
  return new Schema(added.reduce((fields, each) => addTo(fields, each.within, each), schema.fields));
}

function addTo(fields: readonly Field[], path: Name, added: Added): Field[] {
  const title = formatId([...added.within, added.name]);
  if (path.length > 0) {
    const parent = fieldNamed(fields, path[0], `On the way to ${title}, the table or struct`);
    return fields.map((field) => (field === parent ? within(field, path.slice(1), added) : field));
  }
  if (fields.some(({ name }) => sameName(name, added.name))) throw invalidInput(`There is already a column ${title}`);
  if (added.notNull) throw invalidInput(`${title} is null in the rows that there are, so it cannot be NOT NULL`);
  return [...fields, arrowFieldOf(added)];
}

function within(field: Field, path: Name, added: Added): Field {
  const { type } = field;
  const over = (children: Field[]): Field => field.clone({ type: withChildFields(type, children) });
  if (DataType.isStruct(type)) return over(addTo(type.children, path, added));
  const step = DataType.isMap(type) ? 'value' : 'element';
  if (!type.children?.length || !sameName(path[0] ?? '', step))
    throw invalidInput(`${formatId(added.within)} is no struct. A list's items are 'element', and a map's 'value'`);
  const [item] = type.children;
  if (!DataType.isMap(type)) return over([within(item, path.slice(1), added)]);
  const [key, value] = item.type.children;
  return over([item.clone({ type: withChildFields(item.type, [key, within(value, path.slice(1), added)]) })]);
}
