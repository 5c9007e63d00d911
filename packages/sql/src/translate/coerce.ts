// Spark's rules, with ANSI mode on, for bringing values to one type.
import { invalidInput } from '@pennon/core/internal';
import * as types from '../types/sql-type.js';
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
  typeText,
} from '../types/sql-type.js';
import { cast } from './cast.js';
import type { Translation } from './translation.js';
import type { Typed } from './typed.js';

const DIGITS: Readonly<Record<types.IntegerKind, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const LADDERS: readonly (readonly SqlType['kind'][])[] = [
  ['tinyint', 'smallint', 'int', 'bigint'],
  ['date', 'timestamp_ntz', 'timestamp'],
];

/** For an integer or a decimal. */
export function asDecimal(type: SqlType): DecimalType {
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

export function commonType(given: readonly SqlType[], where: string, readsText = true): SqlType {
  return given.reduce((common, type) => {
    const wider = common === type ? type : widerType(common, type, readsText);
    if (wider === undefined)
      throw invalidInput(`${where} cannot mix the types ${typeText(common)} and ${typeText(type)}`);
    return wider;
  }, types.VOID);
}

/** For where the fields of structs pair up by position, whatever their names. */
export function withNamesOf(type: SqlType, model: SqlType): SqlType {
  const [own, others] = [types.childTypes(type), types.childTypes(model)];
  if (type.kind !== model.kind || own.length !== others.length) return type;
  if (type.kind === 'array') return types.arrayOf(withNamesOf(own[0], others[0]));
  return model.kind === 'struct'
    ? types.structOf(model.fields.map(({ name }, at) => ({ name, type: withNamesOf(own[at], others[at]) })))
    : type;
}

export function unify(values: readonly Typed[], where: string, translation: Translation, readsText = true): Typed[] {
  const common = commonType(
    values.map(({ type }) => type),
    where,
    readsText,
  );
  return values.map((value) => cast(value, common, translation));
}

/** Beside a decimal, an integer literal has only as many digits as it needs. */
export function narrowLiterals(values: readonly Typed[], translation: Translation): Typed[] {
  if (!values.some(({ type }) => type.kind === 'decimal')) return [...values];
  return values.map((value) =>
    isInteger(value.type) && value.isWritten && value.literal && value.type.kind !== 'tinyint'
      ? cast(value, types.decimal(value.literal.replace('-', '').length, 0), translation)
      : value,
  );
}

/** Whether a function that wants `to` also takes `from`. */
export function isImplicit(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'void') return true;
  if (isNested(from) || isNested(to)) {
    const [given, wanted] = [types.childTypes(from), types.childTypes(to)];
    return (
      from.kind === to.kind &&
      given.length === wanted.length &&
      given.every((child, at) => isImplicit(child, wanted[at]))
    );
  }
  if (from.kind === to.kind || from.kind === 'string' || to.kind === 'string') return true;
  return (isNumeric(from) && isNumeric(to)) || (types.isDatetime(from) && types.isDatetime(to));
}

export function coerce(value: Typed, to: SqlType, where: string, translation: Translation): Typed {
  if (!isImplicit(value.type, to)) throw wrongType(value, typeText(to), where);
  return cast(value, to, translation);
}

/** Text and nulls become doubles. */
export function numeric(value: Typed, where: string, translation: Translation): Typed {
  return isNumeric(value.type) ? value : coerce(value, types.DOUBLE, where, translation);
}

/** Unlike a function's argument, a condition is not read from text. */
export function condition(value: Typed, where: string): string {
  if (value.type.kind !== 'boolean' && value.type.kind !== 'void') throw wrongType(value, 'boolean', where);
  return value.sql;
}

export function wrongType({ type }: Pick<Typed, 'type'>, wanted: string, where: string): Error {
  return invalidInput(`${where} needs ${wanted}, but was given ${typeText(type)}`);
}
