// Core's filters are in Lance's dialect. Only conditions that mean exactly the same there are translated.
import { DataType, type Field, TimeUnit } from 'apache-arrow';
import { type Call, conjunctsOf, type Expr, type Literal, type Name } from '../syntax/ast.js';
import { quoteName } from '../syntax/render.js';
import { sqlTypeOf } from '../types/arrow.js';
import { isInteger, isNumeric, MAX_PRECISION, type SqlType, sameShape } from '../types/sql-type.js';
import { formatDate, formatWallTime, parseDate, parseTimestamp } from '../values/datetime.js';
import type { Zone } from '../values/zone.js';

export interface FilterContext {
  readonly zone: Zone;
  column(parts: Name): Field | undefined;
}

const MIRRORED: Readonly<Record<string, string>> = { '=': '=', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
const TEXT_TESTS: Readonly<Record<string, string>> = {
  contains: 'contains',
  startswith: 'starts_with',
  endswith: 'ends_with',
};
const LIST_TESTS: Readonly<Record<string, string>> = { array_contains: 'array_has', arrays_overlap: 'array_has_any' };
const FOUR_DIGIT_YEAR = /^\d{4}-/;

/** Unless it `isNegated`, the filter may be false where the condition is null. */
export function toFilter(expr: Expr, context: FilterContext, isNegated = false): string | undefined {
  const column = columnOf(expr, context);
  if (column !== undefined) return DataType.isBool(column.type) ? quoteName(column.name) : undefined;
  if (expr.kind !== 'call' || expr.over || expr.args.length === 0) return undefined;
  const { name, args } = expr;
  if (name === 'and' || name === 'or')
    return joined(
      args.map((arg) => toFilter(arg, context, isNegated)),
      name,
    );
  if (name === 'not') return wrapped('(NOT ', toFilter(args[0], context, true), ')');
  if (name === 'between' && args.length === 3)
    return joined([comparison('>=', args[0], args[1], context), comparison('<=', args[0], args[2], context)], 'and');
  if (Object.hasOwn(MIRRORED, name) && args.length === 2)
    return comparison(name, args[0], args[1], context) ?? comparison(MIRRORED[name], args[1], args[0], context);
  const tested = columnOf(args[0], context);
  if (tested === undefined) return undefined;
  if (Object.hasOwn(LIST_TESTS, name)) return isNegated ? undefined : listTestOf(expr, tested, context);
  return testOf(expr, tested, context);
}

/** A filter that the condition implies: of `(a AND x) OR (b AND y)`, the part `a OR b` that is about this table. */
export function toWeakerFilter(expr: Expr, context: FilterContext): string | undefined {
  if (expr.kind !== 'call' || expr.name !== 'or') return toFilter(expr, context);
  const branches = expr.args.map((arg) => conjunctsOf(arg).flatMap((part) => toWeakerFilter(part, context) ?? []));
  // What every branch has is tested once.
  const common = branches[0].filter((part) => branches.every((branch) => branch.includes(part)));
  const rest = joined(
    branches.map((branch) =>
      joined(
        branch.filter((part) => !common.includes(part)),
        'and',
      ),
    ),
    'or',
  );
  return joined(rest === undefined ? common : [...common, rest], 'and');
}

function joined(parts: readonly (string | undefined)[], operator: string): string | undefined {
  return parts.length === 0 || parts.includes(undefined) ? undefined : `(${parts.join(` ${operator.toUpperCase()} `)})`;
}

function wrapped(before: string, text: string | undefined, after = ''): string | undefined {
  return text === undefined ? undefined : before + text + after;
}

function columnOf(expr: Expr, context: FilterContext): Field | undefined {
  const field = expr.kind === 'column' ? context.column(expr.parts) : undefined;
  return field && isStoredAsSeen(field) ? field : undefined;
}

/** Blobs and JSON are stored in another form than SQL sees. */
export function isStoredAsSeen({ metadata }: Field): boolean {
  return !metadata.has('ARROW:extension:name') && !metadata.has('lance-encoding:blob');
}

function testOf({ name, args }: Call, column: Field, context: FilterContext): string | undefined {
  const subject = quoteName(column.name);
  if (name === 'isnull' || name === 'isnotnull')
    return column.type.children?.length ? undefined : `${subject} IS ${name === 'isnull' ? '' : 'NOT '}NULL`;
  const values = args.slice(1).map((arg) => constantFor(column, '=', arg, context));
  if (values.length === 0 || values.includes(undefined)) return undefined;
  // Spark brings the whole list to one type.
  const kinds = new Set(
    args
      .slice(1)
      .map((arg) => (arg.kind === 'literal' && isNumeric(arg.type) ? 'number' : 'type' in arg && arg.type.kind)),
  );
  if (name === 'in') return kinds.size === 1 ? `${subject} IN (${values.join(', ')})` : undefined;
  if (values.length > 1 || sqlTypeOf(column.type).kind !== 'string') return undefined;
  if (Object.hasOwn(TEXT_TESTS, name)) return `${TEXT_TESTS[name]}(${subject}, ${values[0]})`;
  return name === 'like' && !values[0]?.includes('\\') ? `${subject} LIKE ${values[0]}` : undefined;
}

/** For lists of text or of integers. */
function listTestOf({ name, args }: Call, column: Field, context: FilterContext): string | undefined {
  const [list, [, sought]] = [sqlTypeOf(column.type), args];
  if (list.kind !== 'array' || args.length !== 2) return undefined;
  const isOfList = name === 'arrays_overlap';
  const items = !isOfList ? [sought] : sought.kind === 'call' && sought.name === 'array' ? sought.args : [];
  const [item] = column.type.children;
  const suits = (expr: Expr): boolean =>
    expr.kind === 'literal' && (list.element.kind === 'string' || (isInteger(list.element) && isInteger(expr.type)));
  const values = items.map((expr) => (suits(expr) ? constantFor(item, '=', expr, context) : undefined));
  if (values.length === 0 || values.includes(undefined) || !isStoredAsSeen(item)) return undefined;
  return `${LIST_TESTS[name]}(${quoteName(column.name)}, ${isOfList ? `[${values.join(', ')}]` : values[0]})`;
}

function comparison(operator: string, left: Expr, right: Expr, context: FilterContext): string | undefined {
  const [column, other] = [columnOf(left, context), columnOf(right, context)];
  if (column === undefined) return undefined;
  const subject = `${quoteName(column.name)} ${operator} `;
  if (other === undefined) return wrapped(subject, constantFor(column, operator, right, context));
  const type = sqlTypeOf(column.type);
  const isExact = isInteger(type) || type.kind === 'decimal' || type.kind === 'date';
  return isExact && sameShape(type, sqlTypeOf(other.type)) ? subject + quoteName(other.name) : undefined;
}

/** `CAST('2024-01-31' AS DATE)` is as good as a date literal. */
function literalOf(expr: Expr): Pick<Literal, 'type' | 'value'> | undefined {
  if (expr.kind === 'literal') return expr;
  const isTypedText =
    expr.kind === 'cast' &&
    expr.type.kind === 'date' &&
    expr.operand.kind === 'literal' &&
    expr.operand.type.kind === 'string';
  return isTypedText ? { type: expr.type, value: (expr.operand as Literal).value } : undefined;
}

function constantFor(
  { type: stored }: Field,
  operator: string,
  expr: Expr,
  { zone }: FilterContext,
): string | undefined {
  const { type, value } = literalOf(expr) ?? { value: null };
  if (type === undefined || value === null) return undefined;
  const column = sqlTypeOf(stored);
  const isText = type.kind === 'string';
  if (isNumeric(column)) return isNumeric(type) ? numberFor(column, type, value) : undefined;
  if (column.kind === 'boolean') return type.kind === 'boolean' ? value : undefined;
  if (column.kind === 'string') {
    const isStoredAsText = !DataType.isTime(stored) && !DataType.isDecimal(stored);
    return isText && isStoredAsText && !/\p{Cs}/u.test(value) ? `'${value.replaceAll("'", "''")}'` : undefined;
  }
  if (column.kind === 'date' && (isText || type.kind === 'date')) {
    const days = parseDate(value);
    return days !== undefined && FOUR_DIGIT_YEAR.test(formatDate(days)) ? `DATE '${formatDate(days)}'` : undefined;
  }
  if (!DataType.isTimestamp(stored) || !(isText || type.kind === column.kind)) return undefined;
  // SQL sees nanoseconds cut to microseconds, which only these two comparisons cannot tell.
  if (stored.unit === TimeUnit.NANOSECOND && operator !== '>=' && operator !== '<') return undefined;
  const micros = parseTimestamp(value, stored.timezone ? zone : undefined);
  const text = micros === undefined ? '' : formatWallTime(micros);
  return FOUR_DIGIT_YEAR.test(text) ? `TIMESTAMP '${text}${stored.timezone ? '+00:00' : ''}'` : undefined;
}

function numberFor(column: SqlType, type: SqlType, value: string): string | undefined {
  const number = type.kind === 'float' ? Math.fround(Number(value)) : Number(value);
  if (column.kind === 'double') return number.toExponential();
  // Core rounds a constant to the column's width, where Spark widens the column. Small integers suit every width.
  if (column.kind === 'float') return Number.isInteger(number) && Math.abs(number) <= 2048 ? String(number) : undefined;
  if (isInteger(type)) return column.kind !== 'decimal' || column.scale <= 18 ? value : undefined;
  if (type.kind !== 'decimal') return undefined;
  const [whole, scale] = column.kind === 'decimal' ? [column.precision - column.scale, column.scale] : [20, 0];
  return Math.max(whole, type.precision - type.scale) + Math.max(scale, type.scale) <= MAX_PRECISION
    ? value
    : undefined;
}
