// Spark knows `b + a` in SELECT for the key `a + b` of GROUP BY, and DuckDB does not.
import type { Call, Expr } from '../syntax/ast.js';
import { spend } from '../syntax/effort.js';
import { spellingOf } from './lifting.js';
import { attempt, findColumn, type Scope } from './scope.js';

const ASSOCIATIVE = ['+', '*', '&', '|', '^', 'and', 'or', 'greatest', 'least'];
const SYMMETRIC = [...ASSOCIATIVE, '=', '!=', '<=>'];
const MIRRORED: Readonly<Record<string, string>> = { '>': '<', '>=': '<=' };

export function operatorOf({ name }: Call): string {
  return Object.hasOwn(MIRRORED, name) ? MIRRORED[name] : name;
}

/** The same for expressions that differ only in an order that does not matter. */
export function canonical(expr: Expr, scope: Scope): string {
  spend();
  if (expr.kind === 'column') return attempt(() => findColumn(expr.parts, scope)?.sql) ?? spellingOf(expr, scope);
  if (expr.kind === 'cast') return `${canonical(expr.operand, scope)}::${JSON.stringify([expr.type, expr.safe])}`;
  if (expr.kind !== 'call' || expr.over || expr.filter || expr.distinct || expr.withinGroup)
    return spellingOf(expr, scope);
  const name = operatorOf(expr);
  const flattened = (arg: Expr): readonly Expr[] =>
    arg.kind === 'call' && arg.name === name && ASSOCIATIVE.includes(name) ? arg.args.flatMap(flattened) : [arg];
  const [first, ...rest] = expr.args.flatMap(flattened).map((arg) => canonical(arg, scope));
  const operands = name === 'in' ? [first, ...rest.sort()] : [first, ...rest];
  return `${name}(${SYMMETRIC.includes(name) ? operands.sort() : name === expr.name ? operands : operands.reverse()})`;
}
