import { invalidInput } from '@pennon/core/adapter';
import type { Name } from '../syntax/ast.js';
import { quoteName, quoteString } from '../syntax/render.js';
import type { SqlField, SqlType } from '../types/sql-type.js';
import { assigned } from './assign.js';
import { fieldNamed } from './context.js';
import { withMembersOf } from './evolve.js';

/** A new value for a column, or for a field within it. */
export interface Setting {
  readonly path: Name;
  readonly sql: string;
  readonly type: SqlType;
  readonly isLiteral: boolean;
}

/** SQL for each of `fields` that the settings touch. `old` is the row or struct that has their present values. */
export function settingsByField(
  fields: readonly SqlField[],
  settings: readonly Setting[],
  old: string | undefined,
  { owner, evolves }: { owner: string; evolves: boolean },
): Map<SqlField, string> {
  const values = new Map<SqlField, string>();
  const byField = new Map<SqlField, Setting[]>();
  for (const setting of settings) {
    const field = fieldNamed(fields, setting.path[0], owner);
    if (byField.get(field)?.push(setting) === undefined) byField.set(field, [setting]);
  }
  for (const [field, own] of byField) {
    const { name, type } = field;
    if (own.some(({ path }) => path.length === 1)) {
      if (own.length > 1) throw invalidInput(`The column '${name}' is set twice`);
      const value = evolves ? withMembersOf(type, own[0], true, old && `${old}.${quoteName(name)}`) : own[0];
      values.set(field, assigned(value.sql, value.type, field, true, own[0].isLiteral));
    } else if (type.kind === 'struct' && old !== undefined) {
      const struct = `${old}.${quoteName(name)}`;
      const inner = settingsByField(
        type.fields,
        own.map((setting) => ({ ...setting, path: setting.path.slice(1) })),
        struct,
        { owner: name, evolves },
      );
      const members = type.fields.map(
        (member) => `${quoteString(member.name)}, ${inner.get(member) ?? `${struct}.${quoteName(member.name)}`}`,
      );
      values.set(field, `named_struct(${members.join(', ')})`);
    } else throw invalidInput(`'${own[0].path.join('.')}' cannot be set. Give the whole of '${name}'`);
  }
  return values;
}
