// The functions that need more than their arguments' values: lambdas, names, or the keys of the grouping.

import { invalidInput } from '@pennon/core/adapter';
import type { Expr } from '../syntax/ast.js';
import { arrayOf, BIGINT, BOOLEAN, INT, mapOf, type SqlType, TINYINT } from '../types/sql-type.js';
import { translate } from './expression.js';
import { arrayArgument, sortedSql } from './functions/arrays.js';
import { checkedMap, entrySql, mapArgument, struct } from './functions/maps.js';
import { named, requireCount } from './functions/signature.js';
import { expandStar, type Scope } from './scope.js';
import type { SpecialForm } from './scoped-forms.js';
import { cast } from './typed/cast.js';
import { commonType, condition, wrongType } from './typed/coerce.js';
import { fieldSql, nullOf, share, structSql, type Typed, typed } from './typed/typed.js';

/** The lambda's body, with its parameters standing for the first of `values`. */
function apply(lambda: Expr, values: readonly Typed[], scope: Scope, least: number = values.length): Typed {
  if (lambda.kind !== 'lambda') return translate(lambda, scope);
  requireCount(lambda.parameters, 'This lambda', least, values.length);
  const parameters = lambda.parameters.map((name, at) => ({ ...values[at], name }));
  return translate(lambda.body, {
    ...scope,
    layers: [parameters, ...scope.layers],
    groupKeyOf: undefined,
    lambdaDepth: (scope.lambdaDepth ?? 0) + 1,
  });
}

/** By depth, so that the same expression has the same SQL in SELECT and in GROUP BY. */
function variablesIn({ lambdaDepth = 0 }: Scope): string[] {
  return ['x', 'i', 'y', 'j'].map((letter) => `${letter}${lambdaDepth}`);
}

/** A function of an array and a lambda of its item, and perhaps of the item's index. */
function overItems(
  takesIndex: boolean,
  build: (list: Typed, lambda: (body: string) => string, body: Typed, name: string) => Typed,
): SpecialForm {
  return ({ args, name }, scope) => {
    requireCount(args, name, 2);
    const list = arrayArgument(translate(args[0], scope), name);
    const [x, i] = variablesIn(scope);
    const values = [{ sql: x, type: list.type.element }, ...(takesIndex ? [typed(`${i} - 1`, INT)] : [])];
    return build(list, (body) => `lambda ${x}, ${i}: ${body}`, apply(args[1], values, scope, 1), name);
  };
}

function overEntries(
  build: (map: ReturnType<typeof mapArgument>, x: string, body: Typed, scope: Scope) => Typed,
): SpecialForm {
  return ({ args, name }, scope) => {
    requireCount(args, name, 2);
    const map = mapArgument(translate(args[0], scope), name);
    const [x] = variablesIn(scope);
    return build(
      map,
      x,
      apply(
        args[1],
        [map.type.key, map.type.value].map((type, at) => ({ sql: fieldSql(x, at), type })),
        scope,
      ),
      scope,
    );
  };
}

const quantifier = overItems(false, (list, lambda, body, name) => {
  const tests = typed(`list_transform(${list.sql}, ${lambda(condition(body, name))})`, arrayOf(BOOLEAN));
  const decisive = name === 'exists';
  const build = (all: string): string =>
    `CASE WHEN list_contains(${all}, ${decisive}) THEN ${decisive} WHEN list_count(${all}) = len(${all}) THEN ${!decisive} END`;
  return typed(share([tests], build), BOOLEAN);
});

/** DuckDB's reduce wants one type for the items and the state, so each is a struct with room for both. */
const reduce: SpecialForm = ({ args, name }, scope) => {
  requireCount(args, name, 3, 4);
  const [list, start] = [arrayArgument(translate(args[0], scope), name), translate(args[1], scope)];
  const [x, , y] = variablesIn(scope);
  const noItem = nullOf(list.type.element).sql;
  const merged = apply(
    args[2],
    [
      { sql: fieldSql(x, 0), type: start.type },
      { sql: fieldSql(y, 1), type: list.type.element },
    ],
    scope,
  );
  if (merged.type.kind !== start.type.kind)
    throw wrongType(merged, `the type of its start, ${start.type.kind},`, `The lambda of ${name}`);
  const items = `list_transform(${list.sql}, lambda ${x}: ${structSql([nullOf(start.type).sql, x])})`;
  const step = structSql([cast(merged, start.type, scope.translation).sql, noItem]);
  const last = `list_reduce(${items}, lambda ${x}, ${y}: ${step}, ${structSql([start.sql, noItem])})`;
  if (args[3] === undefined) return typed(fieldSql(last, 0), start.type);
  const finished = apply(args[3], [{ sql: fieldSql(x, 0), type: start.type }], scope);
  return typed(
    `list_transform([${last}], lambda ${x}: CASE WHEN ${x} IS NOT NULL THEN ${finished.sql} END)[1]`,
    finished.type,
  );
};

/** With a comparator, an item's place is the number of items that go before it. */
const arraySort: SpecialForm = ({ args, name }, scope) => {
  requireCount(args, name, 1, 2);
  const list = arrayArgument(translate(args[0], scope), name);
  if (args[1] === undefined) return typed(sortedSql(list, "'ASC', 'NULLS LAST'"), list.type);
  const [x, , y] = variablesIn(scope);
  const order = apply(
    args[1],
    [y, x].map((sql) => ({ sql, type: list.type.element })),
    scope,
  );
  if (order.type.kind !== 'int') throw wrongType(order, 'int', `The lambda of ${name}`);
  const isBefore = `coalesce(${order.sql}, error('The lambda of array_sort gave null')) < 0`;
  const places = `list_transform(${list.sql}, lambda ${x}: len(list_filter(${list.sql}, lambda ${y}: ${isBefore})))`;
  return typed(`list_select(${list.sql}, list_grade_up(${places}))`, list.type);
};

/** A list of structs, as long as the longest of `lists`. */
function zipped(lists: readonly Typed[]): string {
  return share(lists, (...sql) => {
    const rows = `list_transform(range(greatest(${sql.map((list) => `len(${list})`).join(', ')})), lambda zip: ${structSql(sql.map((list) => `list_extract(${list}, zip + 1)`))})`;
    return `CASE WHEN ${sql.map((list) => `${list} IS NOT NULL`).join(' AND ')} THEN ${rows} END`;
  });
}

function nameOf(arg: Expr): string | undefined {
  return arg.kind === 'column' ? arg.parts.at(-1) : arg.kind === 'named' || arg.kind === 'field' ? arg.name : undefined;
}

function grouping(type: SqlType): SpecialForm {
  return ({ args, name }, scope) => {
    const { groupingKeys } = scope;
    if (groupingKeys === undefined) throw invalidInput(`${name} needs ROLLUP, CUBE or GROUPING SETS`);
    if (name === 'grouping') requireCount(args, name, 1);
    const keys = args.length === 0 ? groupingKeys : args.map((arg) => translate(arg, scope).sql);
    if (name === 'grouping_id' && keys.join() !== groupingKeys.join())
      throw invalidInput('grouping_id takes all the keys in their order, or none');
    return typed(`GROUPING(${keys.join(', ')})`, type);
  };
}

export const SPECIAL_FORMS: Readonly<Record<string, SpecialForm>> = {
  ...named('exists forall', quantifier),
  ...named('aggregate reduce', reduce),
  array_sort: arraySort,
  transform: overItems(true, (list, lambda, body) =>
    typed(`list_transform(${list.sql}, ${lambda(body.sql)})`, arrayOf(body.type)),
  ),
  filter: overItems(true, (list, lambda, body, name) =>
    typed(`list_filter(${list.sql}, ${lambda(condition(body, name))})`, list.type),
  ),
  map_filter: overEntries((map, x, body) =>
    typed(`list_filter(${map.sql}, lambda ${x}: ${condition(body, 'map_filter')})`, map.type),
  ),
  transform_values: overEntries((map, x, body) =>
    typed(
      `list_transform(${map.sql}, lambda ${x}: ${structSql([fieldSql(x, 0), body.sql])})`,
      mapOf(map.type.key, body.type),
    ),
  ),
  transform_keys: overEntries((map, x, body, { translation }) =>
    checkedMap(
      `list_transform(${map.sql}, lambda ${x}: ${structSql([body.sql, fieldSql(x, 1)])})`,
      mapOf(body.type, map.type.value),
      translation,
    ),
  ),
  zip_with({ args, name }, scope) {
    requireCount(args, name, 3);
    const lists = args.slice(0, 2).map((arg) => arrayArgument(translate(arg, scope), name));
    const [x] = variablesIn(scope);
    const body = apply(
      args[2],
      lists.map(({ type }, at) => ({ sql: fieldSql(x, at), type: type.element })),
      scope,
    );
    return typed(`list_transform(${zipped(lists)}, lambda ${x}: ${body.sql})`, arrayOf(body.type));
  },
  map_zip_with({ args, name }, scope) {
    requireCount(args, name, 3);
    const { translation } = scope;
    const given = args.slice(0, 2).map((arg) => mapArgument(translate(arg, scope), name));
    const key = commonType(
      given.map(({ type }) => type.key),
      name,
      false,
    );
    const maps = given.map((map) => cast(map, mapOf(key, map.type.value), translation));
    const [x] = variablesIn(scope);
    const keys = translation.kernel(
      'array_union',
      maps.map(({ sql }) => typed(`list_transform(${sql}, lambda entry: ${fieldSql('entry', 0)})`, arrayOf(key))),
      arrayOf(key),
    );
    const body = apply(
      args[2],
      [
        { sql: x, type: key },
        ...maps.map(({ sql }, at) => ({ sql: fieldSql(entrySql(sql, x), 1), type: given[at].type.value })),
      ],
      scope,
    );
    return typed(`list_transform(${keys.sql}, lambda ${x}: ${structSql([x, body.sql])})`, mapOf(key, body.type));
  },
  arrays_zip({ args, name }, scope) {
    const lists = args.map((arg) => arrayArgument(translate(arg, scope), name));
    const { type } = struct(
      lists.map((list, at) => ({ sql: '', type: list.type.element, name: nameOf(args[at]) ?? String(at) })),
    );
    return typed(zipped(lists), arrayOf(type));
  },
  struct({ args }, scope) {
    const fields = args.flatMap((arg): (Typed & { name?: string })[] =>
      arg.kind === 'star'
        ? expandStar(arg, scope)
        : [{ ...translate(arg.kind === 'named' ? arg.operand : arg, scope), name: nameOf(arg) }],
    );
    return struct(fields.map((field, at) => ({ ...field, name: field.name ?? `col${at + 1}` })));
  },
  grouping: grouping(TINYINT),
  grouping_id: grouping(BIGINT),
};
