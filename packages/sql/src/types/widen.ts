// Spark's rules, with ANSI mode on, for the type that holds the values of two others.
import * as types from './sql-type.js';
import {
  type DecimalType,
  INTERVAL_UNITS,
  type IntervalType,
  isFloating,
  isInteger,
  isInterval,
  isNested,
  isNumeric,
  type SqlType,
} from './sql-type.js';

const DIGITS: Readonly<Record<types.IntegerKind, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const LADDERS: readonly (readonly SqlType['kind'][])[] = [
  ['tinyint', 'smallint', 'int', 'bigint'],
  ['date', 'timestamp_ntz', 'timestamp'],
];

/** For a number. */
export function asDecimal(type: SqlType): DecimalType {
  if (isFloating(type)) return type.kind === 'float' ? types.decimal(14, 7) : types.decimal(30, 15);
  return isInteger(type) ? types.decimal(DIGITS[type.kind], 0) : (type as DecimalType);
}

export function widerInterval(a: IntervalType, b: IntervalType): IntervalType {
  const places = [a.from, a.to, b.from, b.to].map((unit) => INTERVAL_UNITS.indexOf(unit));
  return { kind: a.kind, from: INTERVAL_UNITS[Math.min(...places)], to: INTERVAL_UNITS[Math.max(...places)] };
}

/** With `readsText`, a string takes the type of what is beside it. */
export function widerType(a: SqlType, b: SqlType, readsText = true): SqlType | undefined {
  if (a.kind === 'void' || b.kind === 'void') return a.kind === 'void' ? b : a;
  if (isNested(a) || isNested(b)) return widerNested(a, b, readsText);
  if (isInterval(a) || isInterval(b))
    return a.kind === b.kind ? widerInterval(a as IntervalType, b as IntervalType) : undefined;
  if (a.kind === b.kind && a.kind !== 'decimal') return a;
  if (a.kind === 'string' || b.kind === 'string') {
    const other = a.kind === 'string' ? b : a;
    return !readsText ? undefined : isInteger(other) ? types.BIGINT : isNumeric(other) ? types.DOUBLE : other;
  }
  const ladder = LADDERS.find((kinds) => kinds.includes(a.kind) && kinds.includes(b.kind));
  if (ladder !== undefined) return ladder.indexOf(a.kind) > ladder.indexOf(b.kind) ? a : b;
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (isFloating(a) || isFloating(b)) return types.DOUBLE;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  // Past 38 digits, those after the point give way.
  const scale = Math.min(Math.max(x.scale, y.scale), types.MAX_PRECISION - whole);
  return types.decimal(whole + scale, scale);
}

function widerNested(a: SqlType, b: SqlType, readsText: boolean): SqlType | undefined {
  const [left, right] = [types.childTypes(a), types.childTypes(b)];
  if (a.kind !== b.kind || left.length !== right.length) return undefined;
  const children = left.flatMap((child, at) => widerType(child, right[at], readsText) ?? []);
  if (children.length < left.length) return undefined;
  if (a.kind === 'array') return types.arrayOf(children[0]);
  if (a.kind === 'map') return types.mapOf(...(types.childTypes(children[0]) as [SqlType, SqlType]));
  const [names, others] = [a, b].map((type) => (type as types.StructType).fields.map(({ name }) => name));
  const agree = names.every((name, at) => types.sameName(name, others[at]));
  return agree ? types.structOf(names.map((name, at) => ({ name, type: children[at] }))) : undefined;
}
