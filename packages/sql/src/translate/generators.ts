import { invalidInput } from '@pennon/core/adapter';
import type { Call } from '../syntax/ast.js';
import { entryOf, INT, type SqlField, STRING, VOID } from '../types/sql-type.js';
import { translateArguments } from './expression.js';
import { argumentsOf } from './named-arguments.js';
import { renamed } from './relation.js';
import type { Column, Scope } from './scope.js';
import { cast } from './typed/cast.js';
import { coerce, commonType, wrongType } from './typed/coerce.js';
import type { Translation } from './typed/translation.js';
import { fieldSql, nullOf, share, structSql, type Typed } from './typed/typed.js';

/** A list with one struct for each row, or with `isPlain` one value. */
interface Generated {
  readonly list: string;
  readonly fields: readonly SqlField[];
  readonly isPlain?: boolean;
}

type Generator = (args: readonly Typed[], translation: Translation, name: string) => Generated;

function explode(args: readonly Typed[], _: Translation, name: string): Generated {
  if (args.length !== 1) throw invalidInput(`${name} takes one argument`);
  const [{ sql, type }] = args;
  if (type.kind === 'array') return { list: sql, fields: [{ name: 'col', type: type.element }], isPlain: true };
  if (type.kind === 'map') return { list: sql, fields: entryOf(type).fields };
  throw wrongType(args[0], 'an array or a map', name);
}

const GENERATORS: Readonly<Record<string, Generator>> = {
  explode,
  posexplode(args, translation, name) {
    const { list, fields, isPlain } = explode(args, translation, name);
    const row = structSql([
      'CAST(place - 1 AS INT)',
      ...(isPlain ? ['item'] : fields.map((_, at) => fieldSql('item', at))),
    ]);
    return {
      list: `list_transform(${list}, lambda item, place: ${row})`,
      fields: [{ name: 'pos', type: INT }, ...fields],
    };
  },
  inline(args, translation, name) {
    const { list, fields, isPlain } = explode(args, translation, name);
    if (!isPlain || fields[0].type.kind !== 'struct') throw wrongType(args[0], 'an array of structs', name);
    return { list, fields: fields[0].type.fields };
  },
  stack([count, ...values], translation) {
    const rows = count?.type.kind === 'int' ? Number(count.literal) : Number.NaN;
    if (!(rows >= 1 && rows <= 100_000) || values.length === 0)
      throw invalidInput('stack takes a number of rows from 1 to 100,000, and their values');
    const width = Math.ceil(values.length / rows);
    const fields = Array.from({ length: width }, (_, at) => {
      const types = values.filter((_, place) => place % width === at).map(({ type }) => type);
      if (new Set(types.map(({ kind }) => kind).filter((kind) => kind !== 'void')).size > 1)
        throw invalidInput(`Column ${at + 1} of stack has several types`);
      return { name: `col${at}`, type: commonType(types, 'stack') };
    });
    const row = (_: unknown, at: number): string =>
      structSql(
        fields.map(({ type }, column) => cast(values[at * width + column] ?? nullOf(VOID), type, translation).sql),
      );
    return { list: `[${Array.from({ length: rows }, row).join(', ')}]`, fields };
  },
  json_tuple(args, translation, name) {
    if (args.length < 2) throw invalidInput('json_tuple takes JSON text and the names of fields');
    const [json, ...keys] = args.map((arg) => coerce(arg, STRING, name, translation));
    const values = keys.map((key) => translation.kernel('json_field', [json, key], STRING).sql);
    return { list: `[${structSql(values)}]`, fields: keys.map((_, at) => ({ name: `c${at}`, type: STRING })) };
  },
};

export const GENERATOR_NAMES: readonly string[] = [
  ...Object.keys(GENERATORS),
  'explode_outer',
  'posexplode_outer',
  'inline_outer',
];

export function isGenerator(name: string): boolean {
  return GENERATOR_NAMES.includes(name);
}

/** The list to unnest, and the columns that come of one of its items. An outer generator gives at least one row. */
export function generate(
  call: Call,
  scope: Scope,
  aliases: readonly string[],
  isOuter = false,
): { list: string; columnsOf(item: string): Column[] } {
  const { name } = call;
  const { list, fields, isPlain } = GENERATORS[name.replace(/_outer$/, '')](
    translateArguments(argumentsOf(call), scope),
    scope.translation,
    name,
  );
  const named = renamed(fields, { name, columns: aliases });
  const padded = (items: string): string => `CASE WHEN len(${items}) > 0 THEN ${items} ELSE [NULL] END`;
  return {
    list: isOuter || name.endsWith('_outer') ? share([{ sql: list, type: VOID }], padded) : list,
    columnsOf: (item) => named.map(({ name, type }, at) => ({ name, type, sql: isPlain ? item : fieldSql(item, at) })),
  };
}
