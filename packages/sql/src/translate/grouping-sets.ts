import { matchName } from '../plan/qualifiers.js';
import type { Expr, SortKey } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { displayName } from './display-name.js';
import type { Column, Scope } from './scope.js';
import { columnNamesIn } from './select-items.js';
import { isConstant, type Typed } from './typed/typed.js';

/** Spark can make one of two equal results null and keep the other. To DuckDB they are one key. */
export function refuseTwinKeys(
  written: readonly Expr[],
  keys: readonly Typed[],
  items: readonly Column[],
  { columns }: Scope,
): void {
  const aliases = new Map<string, string>();
  for (const [at, key] of written.entries()) {
    if (key.kind !== 'column' || matchName(key.parts, columns)) continue;
    const [name, { sql }] = [key.parts.join('.').toLowerCase(), keys[at]];
    const hasTwin = isConstant(keys[at]) && items.filter((item) => item.sql === sql).length > 1;
    if (hasTwin || (aliases.get(sql) ?? name) !== name)
      throw notSupported(
        `In grouping sets, the alias '${name}' of a value that is selected twice`,
        'Select it in a subquery',
      );
    aliases.set(sql, name);
  }
}

/** Spark lets ORDER BY name a key of grouping sets as it would name a column of that expression. */
export function refuseGeneratedNames(
  orderBy: readonly SortKey[],
  keys: readonly Expr[],
  columns: readonly Column[],
): void {
  const generated = new Set(keys.flatMap((key) => (key.kind === 'column' ? [] : displayName(key))));
  const name = orderBy
    .flatMap(({ expr }) => columnNamesIn(expr))
    .find((parts) => generated.has(parts[0]) && !matchName(parts, columns));
  if (name) throw notSupported(`ORDER BY the generated name '${name[0]}' of a key`, 'Write the expression itself');
}

export function groupClauses(
  keys: readonly Typed[],
  sets: readonly (readonly number[])[] | undefined,
  having: string | undefined,
): (string | false | undefined)[] {
  const listed = (chosen: readonly Typed[]): string => [...new Set(chosen.map(({ sql }) => sql))].join(', ');
  if (!sets) return [keys.length > 0 && `GROUP BY ${listed(keys)}`, having && `HAVING ${having}`];
  const chosen = sets.map((set) => set.map((at) => keys[at]));
  const used = new Set(chosen.flat().map(({ sql }) => sql));
  // DuckDB knows no key that is in none of the sets. So these get a set of their own, whose rows are dropped.
  const idle = keys.filter(({ sql }) => !used.has(sql));
  const all = idle.length > 0 ? [...chosen, idle] : chosen;
  // In Spark, no rows make no grand total either.
  const tests = ['count(*) > 0', idle.length > 0 && `GROUPING(${idle[0].sql}) = 1`, having];
  return [
    `GROUP BY GROUPING SETS (${all.map((set) => `(${listed(set)})`).join(', ')})`,
    `HAVING ${tests.filter(Boolean).join(' AND ')}`,
  ];
}
