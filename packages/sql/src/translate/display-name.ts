import { castValue } from '../kernels/cast.js';
import { matchName } from '../plan/qualifiers.js';
import { ROUTINE_CALL } from '../plan/routines.js';
import type { Call, Expr, Literal } from '../syntax/ast.js';
import { isDatetime, STRING, typeText } from '../types/sql-type.js';
import { UTC } from '../values/zone.js';
import type { Column } from './scope.js';

const INFIX = /^([-+*/%&|^]|[<>=]+|and|or|div)$/;
const UNARY: Readonly<Record<string, (operand: string) => string>> = {
  not: (operand) => `(NOT ${operand})`,
  negative: (operand) => `(- ${operand})`,
  positive: (operand) => `(+ ${operand})`,
  isnull: (operand) => `(${operand} IS NULL)`,
  isnotnull: (operand) => `(${operand} IS NOT NULL)`,
  '~': (operand) => `~${operand}`,
};

/** What Spark calls a column that has no alias. For windows and subqueries, and for default arguments, ours is shorter. */
export function displayName(expr: Expr, columns: readonly Column[] = []): string {
  if (expr.kind === 'column') return expr.parts[expr.parts.length - 1];
  return expr.kind === 'cast' && expr.operand.kind === 'column' ? displayName(expr.operand) : describe(expr, columns);
}

function describe(expr: Expr, columns: readonly Column[]): string {
  const textOf = (inner: Expr): string => describe(inner, columns);
  switch (expr.kind) {
    case 'literal':
      return literalText(expr);
    case 'column':
      // A table's name is left out, and a struct's is not.
      return expr.parts.slice(matchName(expr.parts, columns)?.at ?? 0).join('.');
    case 'call':
      return callText(expr, textOf) + (expr.over ? ' OVER (...)' : '');
    case 'cast':
      return `${expr.safe ? 'TRY_' : ''}CAST(${textOf(expr.operand)} AS ${typeText(expr.type).toUpperCase()})`;
    case 'field':
      return `${textOf(expr.operand)}.${expr.name}`;
    case 'named':
      return `${textOf(expr.operand)} AS ${expr.name}`;
    case 'case': {
      const test = (when: Expr): string =>
        expr.operand ? `(${textOf(expr.operand)} = ${textOf(when)})` : textOf(when);
      const arms = expr.branches.map(({ when, result }) => `WHEN ${test(when)} THEN ${textOf(result)}`);
      return `CASE ${arms.join(' ')}${expr.otherwise ? ` ELSE ${textOf(expr.otherwise)}` : ''} END`;
    }
    case 'lambda':
      return `lambdafunction(${textOf(expr.body)})`;
    case 'subquery':
      return { scalar: 'scalarsubquery()', exists: 'exists()', in: 'listquery()' }[expr.use];
    default:
      return '*';
  }
}

function literalText({ type, value }: Literal): string {
  if (value === null) return 'NULL';
  if (type.kind === 'binary') return `X'${value.toUpperCase()}'`;
  if (isDatetime(type)) return `${type.kind.toUpperCase()} '${value}'`;
  const toText = castValue(type, STRING, UTC);
  if (type.kind === 'double' || type.kind === 'float' || type.kind === 'months') return toText(Number(value)) as string;
  return type.kind === 'duration' ? (toText(BigInt(value)) as string) : value;
}

function routineText([name, , ...bound]: readonly Expr[], textOf: (expr: Expr) => string): string {
  const bare = (expr: Expr): Expr =>
    expr.kind === 'named' && expr.operand.kind === 'cast' ? expr.operand.operand : expr;
  return `${textOf(name)}(${bound.map(bare).map(textOf).join(', ')})`;
}

function callText({ name, args, distinct, filter }: Call, textOf: (expr: Expr) => string): string {
  if (name === 'window') return name;
  if (name === ROUTINE_CALL) return routineText(args, textOf);
  const texts = args.map(textOf);
  if (INFIX.test(name) && texts.length > 1)
    return texts.reduce((left, right) => `(${left} ${name === 'div' ? name : name.toUpperCase()} ${right})`);
  if (Object.hasOwn(UNARY, name)) return UNARY[name](texts[0]);
  if (name === '!=') return `(NOT (${texts.join(' = ')}))`;
  if (name === '[]') return `${texts[0]}[${texts[1]}]`;
  if (name === 'in') return `(${texts[0]} IN (${texts.slice(1).join(', ')}))`;
  if (name === 'like') return `${texts[0]} LIKE ${texts[1]}`;
  const listed = name === 'count' && texts[0] === '*' ? '1' : texts.join(', ');
  return `${name === '||' ? 'concat' : name}(${distinct ? 'DISTINCT ' : ''}${listed})${filter ? ` FILTER (WHERE ${textOf(filter)})` : ''}`;
}
