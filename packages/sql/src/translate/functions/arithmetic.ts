import { invalidInput } from '@pennon/core/adapter';
import {
  BIGINT,
  type DecimalType,
  DOUBLE,
  decimal,
  isDatetime,
  isFloating,
  isInteger,
  isInterval,
  isNumeric,
  MAX_PRECISION,
  type SqlType,
  typeText,
} from '../../types/sql-type.js';
import { asDecimal } from '../../types/widen.js';
import { cast } from '../typed/cast.js';
import { narrowLiterals, numeric, unify, wrongType } from '../typed/coerce.js';
import type { Translation } from '../typed/translation.js';
import { raise, share, type Typed, typed } from '../typed/typed.js';
import { temporalArithmetic } from './intervals.js';
import { type Functions, named, requireCount, type SqlFunction } from './signature.js';

export type Operation = 'add' | 'subtract' | 'multiply' | 'divide' | 'quotient' | 'remainder' | 'modulus';

const SYMBOLS: Partial<Record<Operation, string>> = {
  add: '+',
  subtract: '-',
  multiply: '*',
  divide: '/',
  quotient: '//',
  remainder: '%',
};
/** Past this many digits, DuckDB keeps a decimal in 128 bits. */
const MOST_NARROW_DIGITS = 18;

/** The digits that the exact result needs. */
function exactShape(operation: Operation, a: DecimalType, b: DecimalType): { precision: number; scale: number } {
  const [wholeA, wholeB, finest] = [a.precision - a.scale, b.precision - b.scale, Math.max(a.scale, b.scale)];
  if (operation === 'multiply') return { precision: a.precision + b.precision + 1, scale: a.scale + b.scale };
  if (operation === 'add' || operation === 'subtract')
    return { precision: Math.max(wholeA, wholeB) + finest + 1, scale: finest };
  if (operation !== 'divide') return { precision: Math.min(wholeA, wholeB) + finest, scale: finest };
  const scale = Math.max(6, a.scale + b.precision + 1);
  return { precision: wholeA + b.scale + scale, scale };
}

function decimalArithmetic(
  operation: Operation,
  left: Typed,
  right: Typed,
  translation: Translation,
  safe: boolean,
): Typed {
  const [a, b] = narrowLiterals([left, right], translation).map((value) =>
    cast(value, asDecimal(value.type), translation),
  );
  const { precision, scale } = exactShape(operation, a.type as DecimalType, b.type as DecimalType);
  // Past 38 digits, Spark gives up those after the point, down to six.
  const type = decimal(
    precision,
    precision <= MAX_PRECISION ? scale : Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, 6)),
  );
  const isNative =
    !safe &&
    type.scale === scale &&
    ['add', 'subtract', 'multiply'].includes(operation) &&
    (operation === 'multiply' || precision <= MAX_PRECISION);
  if (!isNative)
    return translation.kernel(`exact_${operation}`, [a, b], operation === 'quotient' ? BIGINT : type, safe);
  // DuckDB would keep the result of two narrow decimals narrow, and overflow.
  const own = a.type as DecimalType;
  const first =
    precision > MOST_NARROW_DIGITS && own.precision <= MOST_NARROW_DIGITS
      ? typed(a.sql, decimal(MOST_NARROW_DIGITS + 1, own.scale))
      : a;
  return typed(`${first.sql} ${SYMBOLS[operation]} ${b.sql}`, type);
}

export function arithmetic(
  operation: Operation,
  left: Typed,
  right: Typed,
  translation: Translation,
  name: string,
  safe = false,
): Typed {
  const types = [left.type, right.type];
  if (types.some((type) => isDatetime(type) || isInterval(type)))
    return temporalArithmetic(operation, left, right, translation, name, safe);
  if (
    !types.every((type) => isNumeric(type) || type.kind === 'void' || type.kind === 'string') ||
    types.every(({ kind }) => kind === 'string')
  )
    throw invalidInput(`${name} cannot take the types ${types.map((type) => typeText(type)).join(' and ')}`);
  const isExact = types.every((type) => isInteger(type) || type.kind === 'decimal');
  let [a, b] =
    isExact && types.some(({ kind }) => kind === 'decimal') ? [left, right] : unify([left, right], name, translation);
  if (a.type.kind === 'decimal' || b.type.kind === 'decimal')
    return decimalArithmetic(operation, a, b, translation, safe);
  const type: SqlType =
    operation === 'quotient' ? BIGINT : operation === 'divide' || !isNumeric(a.type) ? DOUBLE : a.type;
  if (operation === 'quotient' && isFloating(a.type)) throw wrongType(a, 'integers or decimals', name);
  [a, b] = [cast(a, type, translation), cast(b, type, translation)];
  if (safe && isInteger(type)) return translation.kernel(`exact_${operation}`, [a, b], type, true);
  if (operation === 'add' || operation === 'subtract' || operation === 'multiply') {
    const [x, y] = [Number(a.literal ?? Number.NaN), Number(b.literal ?? Number.NaN)];
    const known = { add: x + y, subtract: x - y, multiply: x * y }[operation];
    // Some arguments must be known before the query runs, such as the places of round.
    const literal =
      (type.kind === 'int' || type.kind === 'bigint') &&
      Math.abs(x) + Math.abs(y) < 2 ** 53 &&
      Math.abs(known) < 2 ** 31
        ? String(known)
        : undefined;
    return { sql: `(${a.sql} ${SYMBOLS[operation]} ${b.sql})`, type, literal };
  }
  const isSafeDivisor = Number(b.literal) > 0;
  const build = (x: string, y: string): string => {
    const plain =
      operation === 'modulus'
        ? `CASE WHEN ${x} % ${y} < 0 THEN (${x} % ${y} + ${y}) % ${y} ELSE ${x} % ${y} END`
        : `${x} ${SYMBOLS[operation]} ${y}`;
    if (isSafeDivisor) return plain;
    // DuckDB calls the least integer's remainder by -1 an overflow.
    const byMinusOne = isInteger(type) && operation !== 'quotient' ? `WHEN ${y} = -1 THEN ${x} * 0` : '';
    return `CASE WHEN ${y} = 0 AND ${x} IS NOT NULL THEN ${safe ? 'NULL' : raise('Division by zero. try_divide gives null instead')} ${byMinusOne} ELSE ${plain} END`;
  };
  return typed(share([a, b], build), type);
}

function binary(operation: Operation, safe = false): SqlFunction {
  return (args, translation, name) => {
    requireCount(args, name, 2);
    return arithmetic(operation, args[0], args[1], translation, name, safe);
  };
}

function signed(build: (sql: string) => string, fold: (value: number) => number): SqlFunction {
  return (args, translation, name) => {
    requireCount(args, name, 1);
    const { sql, type, literal } = isInterval(args[0].type) ? args[0] : numeric(args[0], name, translation);
    const isKnown = type.kind === 'int' && Math.abs(Number(literal ?? Number.NaN)) < 2 ** 31;
    return { ...typed(build(sql), type), literal: isKnown ? String(fold(Number(literal))) : undefined };
  };
}

export const ARITHMETIC: Functions = {
  '+': binary('add'),
  '-': binary('subtract'),
  '*': binary('multiply'),
  '/': binary('divide'),
  ...named('% mod', binary('remainder')),
  div: binary('quotient'),
  pmod: binary('modulus'),
  try_add: binary('add', true),
  try_subtract: binary('subtract', true),
  try_multiply: binary('multiply', true),
  try_divide: binary('divide', true),
  try_mod: binary('remainder', true),
  negative: signed(
    (x) => `-(${x})`,
    (n) => -n,
  ),
  positive: signed(
    (x) => x,
    (n) => n,
  ),
  abs: signed((x) => `abs(${x})`, Math.abs),
};
