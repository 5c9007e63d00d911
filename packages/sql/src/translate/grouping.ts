// What the names in GROUP BY and HAVING mean.

import { invalidInput } from '@pennon/core/adapter';
import { matchName } from '../plan/qualifiers.js';
import { type Expr, type SelectItem, walk } from '../syntax/ast.js';
import { holds, sameName } from '../types/sql-type.js';
import { holdsAggregate, holdsCall } from './aggregate.js';
import { translate } from './expression.js';
import { isGenerator } from './generators.js';
import { canonical, operatorOf } from './key-spelling.js';
import { Lifted, spellingOf } from './lifting.js';
import { afterSelect, attempt, findAmong, type Scope } from './scope.js';
import { computedOf, type Item, ordinalOf, Selection, translateItems } from './select-items.js';
import { columnsIn, isVolatile, type Typed, withSortedMaps } from './typed/typed.js';

export interface Grouping {
  readonly keys: readonly Typed[];
  /** The subqueries within the keys. */
  readonly lifted: Lifted;
  /** In it, whatever spells a key has that key's SQL. */
  readonly scope: Scope;
}

export function groupingOf(written: readonly Expr[], items: readonly SelectItem[], scope: Scope): Grouping {
  const [operators, calls] = [new Set<string>(), new Map<string, Typed>()];
  const input: Scope = {
    ...scope,
    keyLike: (call, within) => (operators.has(operatorOf(call)) ? calls.get(canonical(call, within)) : undefined),
  };
  const [lifted, subqueries] = [new Lifted(input.translation), new Map<string, Typed>()];
  const lifting: Scope['lift'] = (node, inPlace) => {
    const spelling = spellingOf(node, input);
    const value = subqueries.get(spelling) ?? lifted.add(inPlace());
    subqueries.set(spelling, value);
    return value;
  };
  const keys = written.map((key) => {
    const value = groupKey(key, items, { ...input, lift: lifting });
    if (key.kind === 'call' && !isVolatile(value.sql) && !holdsKind(key, 'lambda')) {
      operators.add(operatorOf(key));
      calls.set(canonical(key, input), value);
    }
    return value;
  });
  if (lifted.isEmpty) return { lifted, ...withMapKeys(keys, input) };
  lifted.keepOnly(columnsIn(keys.map(({ sql }) => sql).join(' ')));
  const lift: Scope['lift'] = (node, inPlace) => {
    const value = subqueries.get(spellingOf(node, input));
    return value && lifted.has(value) ? value : inPlace();
  };
  return { lifted, ...withMapKeys(keys, { ...input, lift }) };
}

export function withMapKeys(keys: readonly Typed[], input: Scope): Omit<Grouping, 'lifted'> {
  const maps = keys.filter(({ type }) => holds(type, 'map'));
  if (maps.length === 0) return { keys, scope: input };
  const sortedKeys = new Map(maps.map(({ sql, type }) => [sql, withSortedMaps(sql, type)]));
  const sorted = <Value extends Typed>(value: Value): Value => ({
    ...value,
    sql: sortedKeys.get(value.sql) ?? value.sql,
  });
  const columns = input.columns.map(sorted);
  return { keys: keys.map(sorted), scope: { ...input, columns, layers: [columns], sortedKeys } };
}

/** A key is a position, an expression over the table's columns, or one over the aliases. */
function groupKey(key: Expr, written: readonly SelectItem[], scope: Scope): Typed {
  const itemsOf = (chosen: readonly SelectItem[]): Item[] => translateItems(chosen, scope, new Selection(scope));
  const isOrdinal = key.kind === 'literal' && key.type.kind === 'int';
  if (isOrdinal && written.some(({ expr }) => expr.kind === 'star'))
    throw invalidInput('GROUP BY cannot use positions with a star in SELECT');
  const position = ordinalOf(key, written.length);
  const plain = written.filter(
    ({ expr }) =>
      !holdsAggregate(expr) && !holdsCall(expr, ({ name, over }) => over !== undefined || isGenerator(name)),
  );
  if (position !== undefined && !plain.includes(written[position]))
    throw invalidInput(`GROUP BY ${position + 1} is an aggregate`);
  if (position !== undefined)
    return itemsOf(plain.slice(0, plain.indexOf(written[position]) + 1))[plain.indexOf(written[position])];
  // An alias goes before a variable.
  const isAlias =
    key.kind === 'column' &&
    !matchName(key.parts, scope.columns) &&
    written.some(({ aliases }) => aliases.some((alias) => sameName(alias, key.parts[0])));
  const ofTable = !isAlias && attempt(() => translate(key, { ...scope, outer: undefined }));
  if (ofTable) return ofTable;
  // Of several results that have one name, Spark takes the first.
  const results = (attempt(() => itemsOf(plain)) ?? []).filter(
    ({ name }, at, all) => all.findIndex((item) => sameName(item.name, name)) === at,
  );
  return translate(key, { ...scope, layers: [...scope.layers, results] });
}

/** What spells a key over the table's columns is that key. Any other name is a result before it is a column. */
export function havingScope(scope: Scope, keys: readonly Typed[], items: readonly Item[]): Scope {
  const isKey = ({ sql }: Typed): boolean => keys.some((key) => key.sql === sql);
  const grouped = scope.columns.filter(isKey);
  const unrivalled = grouped.filter(({ name, sql }) => attempt(() => findAmong([name], scope.columns))?.sql === sql);
  const groupKeyOf = (expr: Expr): Typed | undefined => {
    const value =
      holdsAggregate(expr) || holdsKind(expr, 'subquery') ? undefined : attempt(() => translate(expr, scope));
    return value && isKey(value) ? value : undefined;
  };
  return { ...afterSelect(scope, [unrivalled, computedOf(items), grouped]), groupKeyOf };
}

function holdsKind(expr: Expr, kind: Expr['kind']): boolean {
  let found = false;
  walk([expr], (node) => {
    found ||= node.kind === kind;
    return !found;
  });
  return found;
}
