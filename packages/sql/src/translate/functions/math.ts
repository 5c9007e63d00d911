import { invalidInput } from '@pennon/core/adapter';
import { notSupported } from '../../syntax/cursor.js';
import {
  BIGINT,
  type DecimalType,
  DOUBLE,
  decimal,
  INT,
  INTEGER_BITS,
  isInteger,
  isInterval,
  isNumeric,
  STRING,
  TINYINT,
} from '../../types/sql-type.js';
import { asDecimal } from '../../types/widen.js';
import { cast } from '../typed/cast.js';
import { coerce, unify, wrongType } from '../typed/coerce.js';
import type { Translation } from '../typed/translation.js';
import { constant, nullOf, raise, requireConstant, share, type Typed, typed } from '../typed/typed.js';
import { type Functions, matched, named, native, requireCount, type SqlFunction, viaKernel } from './signature.js';

const NAN = "'nan'::DOUBLE";
const real = (build: (x: string) => string): SqlFunction => native('double -> double', build);
const logarithm = (name: string): SqlFunction => real((x) => `CASE WHEN ${x} > 0 THEN ${name}(${x}) END`);

function placesOf(count: Typed, name: string): number {
  const { literal } = requireConstant(count, `The number of places for ${name}`);
  if (literal === undefined) throw notSupported(`${name} with a number of places that is not a literal`);
  return Number(literal);
}

/** One more digit before the point, since 9.9 may become 10. */
function roundedType({ precision, scale }: DecimalType, places: number): DecimalType {
  const whole = precision - scale + 1;
  return places < 0
    ? decimal(Math.max(whole, 1 - places), 0)
    : decimal(whole + Math.min(scale, places), Math.min(scale, places));
}

const round: SqlFunction = (args, translation, name) => {
  const [value, count = constant(0, INT)] = matched('number, int?', args, translation, name);
  const places = placesOf(count, name);
  const type = value.type.kind === 'decimal' ? roundedType(value.type, places) : value.type;
  if (
    name === 'round' &&
    value.type.kind === 'decimal' &&
    places >= 0 &&
    count.literal !== null &&
    value.type.precision < 38
  )
    return typed(typed(value.sql, decimal(value.type.precision + 1, value.type.scale)).sql, type);
  return translation.kernel(name === 'round' ? 'round_half_up' : 'round_half_even', [value, count], type);
};

const floorOrCeiling: SqlFunction = (args, translation, name) => {
  const [value, count] = matched('number, int?', args, translation, name);
  const { type } = value;
  if (count !== undefined) {
    if (count.literal === null) throw invalidInput(`The number of places for ${name} cannot be null`);
    const exact = asDecimal(type);
    return translation.kernel(
      name === 'floor' ? 'round_floor' : 'round_ceiling',
      [cast(value, exact, translation), count],
      roundedType(exact, placesOf(count, name)),
    );
  }
  if (type.kind === 'decimal') return typed(`${name}(${value.sql})`, type.scale === 0 ? type : roundedType(type, 0));
  // Java saturates where it turns a double into a long.
  const saturated = (x: string): string =>
    `coalesce(TRY_CAST(${name}(${x}) AS BIGINT), CASE WHEN isnan(${x}) THEN 0 WHEN ${x} > 0 THEN ${2n ** 63n - 1n} WHEN ${x} < 0 THEN ${-(2n ** 63n)} END)`;
  return typed(isInteger(type) ? value.sql : share([value], saturated), BIGINT);
};

function integers(args: readonly Typed[], count: number, translation: Translation, name: string): Typed[] {
  requireCount(args, name, count);
  return unify(args, name, translation).map((value) => {
    if (!isInteger(value.type) && value.type.kind !== 'void') throw wrongType(value, 'an integer', name);
    return isInteger(value.type) ? value : cast(value, INT, translation);
  });
}

function bitwise(count: number, build: (...sql: string[]) => string): SqlFunction {
  return (args, translation, name) => {
    const values = integers(args, count, translation, name);
    return typed(build(...values.map(({ sql }) => sql)), values[0].type);
  };
}

function shift(kernel: string): SqlFunction {
  return (args, translation, name) => {
    const values = matched(`${args[0]?.type.kind === 'bigint' ? 'bigint' : 'int'}, int`, args, translation, name);
    return translation.kernel(kernel, values, values[0].type);
  };
}

/** An interval counts as its months or microseconds. */
function takingIntervals(count: number, implementation: SqlFunction): SqlFunction {
  return (args, translation, name) => {
    const counts = args.slice(0, count).every(({ type }) => isInterval(type) && type.kind === args[0].type.kind);
    return implementation(
      args.map((arg, at) => (counts && at < count ? typed(arg.sql, DOUBLE) : arg)),
      translation,
      name,
    );
  };
}

export const MATH: Functions = {
  ...Object.fromEntries(
    ['atan', 'cbrt', 'cosh', 'sinh', 'tanh', 'exp', 'degrees', 'radians'].map((name) => [
      name,
      real((x) => `${name}(${x})`),
    ]),
  ),
  ...Object.fromEntries(
    ['sin', 'cos'].map((name) => [name, real((x) => `CASE WHEN isinf(${x}) THEN ${NAN} ELSE ${name}(${x}) END`)]),
  ),
  ...named('round bround', round),
  ...named('floor ceil ceiling', floorOrCeiling),
  ...named(
    'pow power',
    native(
      'double, double -> double',
      (x, y) => `CASE WHEN abs(${x}) = 1 AND NOT isfinite(${y}) THEN ${NAN} ELSE pow(${x}, ${y}) END`,
    ),
  ),
  ...named(
    'sign signum',
    takingIntervals(
      1,
      real((x) => `CASE WHEN isnan(${x}) OR ${x} = 0 THEN ${x} ELSE sign(${x}) END`),
    ),
  ),
  width_bucket: takingIntervals(3, viaKernel('width_bucket', 'double, double, double, bigint -> bigint')),
  e: native('-> double', () => `'${Math.E}'`),
  pi: native('-> double', () => 'pi()'),
  atan2: native('double, double -> double', (y, x) => `atan2(${y}, ${x})`),
  sqrt: real((x) => `CASE WHEN ${x} < 0 THEN ${NAN} ELSE sqrt(${x}) END`),
  ln: logarithm('ln'),
  log10: logarithm('log10'),
  log2: logarithm('log2'),
  log: native('double, double? -> double', (base, x) =>
    x === undefined
      ? `CASE WHEN ${base} > 0 THEN ln(${base}) END`
      : `CASE WHEN ${base} > 0 AND ${x} > 0 THEN ln(${x}) / ln(${base}) END`,
  ),
  isnan: native('double -> boolean', (x) => `coalesce(isnan(${x}), false)`),
  nanvl(args, translation, name) {
    const values = matched(
      args.every(({ type }) => type.kind === 'float') ? 'float, float' : 'double, double',
      args,
      translation,
      name,
    );
    return typed(
      share(values, (x, y) => `CASE WHEN isnan(${x}) THEN ${y} ELSE ${x} END`),
      values[0].type,
    );
  },

  '&': bitwise(2, (x, y) => `${x} & ${y}`),
  '|': bitwise(2, (x, y) => `${x} | ${y}`),
  '^': bitwise(2, (x, y) => `xor(${x}, ${y})`),
  '~': bitwise(1, (x) => `~ ${x}`),
  ...named('<< shiftleft', shift('shift_left')),
  ...named('>> shiftright', shift('shift_right')),
  ...named('>>> shiftrightunsigned', shift('shift_right_unsigned')),
  bit_count(args, translation, name) {
    const [value] = args[0]?.type.kind === 'boolean' && args.length === 1 ? args : integers(args, 1, translation, name);
    return typed(`bit_count(CAST(${value.sql} AS BIGINT))`, INT);
  },
  ...named<SqlFunction>('bit_get getbit', (args, translation, name) => {
    requireCount(args, name, 2);
    const [value] = integers(args.slice(0, 1), 1, translation, name);
    const bits = INTEGER_BITS[value.type.kind as 'int'];
    const build = (x: string, at: string): string =>
      `CASE WHEN ${x} IS NOT NULL AND ${at} NOT BETWEEN 0 AND ${bits - 1} THEN ${raise(`${name} takes a position from 0 to ${bits - 1}`)} ELSE (${x} >> ${at}) & 1 END`;
    return typed(share([value, coerce(args[1], INT, name, translation)], build), TINYINT);
  }),
  hex(args, translation, name) {
    const kind = args[0] && isNumeric(args[0].type) ? 'bigint' : args[0]?.type.kind === 'binary' ? 'binary' : 'string';
    return args[0]?.literal === null
      ? nullOf(STRING)
      : native(`${kind} -> string`, (x) => `hex(${x})`)(args, translation, name);
  },
};
