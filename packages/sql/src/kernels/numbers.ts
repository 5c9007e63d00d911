import {
  type DecimalType,
  INTEGER_BITS,
  type IntegerKind,
  isFloating,
  isInteger,
  type SqlType,
  typeText,
} from '../types/sql-type.js';
import { type Kernels, kernel, refuse } from './kernel.js';

/** `digits` / 10 ** `scale`. */
export interface Exact {
  readonly digits: bigint;
  readonly scale: number;
}

type Rounding = 'halfUp' | 'halfEven' | 'floor' | 'ceiling' | 'down';

const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i;
/** Beyond any double, so larger exponents change nothing. */
const MOST_SCALE = 700;

export function divide(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const [quotient, remainder] = [dividend / divisor, dividend % divisor];
  if (remainder === 0n || rounding === 'down') return quotient;
  const away = dividend < 0n === divisor < 0n ? 1n : -1n;
  if (rounding === 'floor' || rounding === 'ceiling')
    return (rounding === 'floor') === away < 0n ? quotient + away : quotient;
  const excess = 2n * magnitude(remainder) - magnitude(divisor);
  return excess > 0n || (excess === 0n && (rounding === 'halfUp' || quotient % 2n !== 0n)) ? quotient + away : quotient;
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

const POWERS = Array.from({ length: 80 }, (_, exponent) => 10n ** BigInt(exponent));

function power(exponent: number): bigint {
  return POWERS[exponent] ?? 10n ** BigInt(Math.min(exponent, MOST_SCALE));
}

export function rescale({ digits, scale }: Exact, to: number, rounding: Rounding = 'halfUp'): bigint {
  return to >= scale ? digits * power(to - scale) : divide(digits, power(scale - to), rounding);
}

export function parseExact(text: string): Exact | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL_TEXT.exec(text) ?? [];
  if (whole === undefined || whole + fraction === '' || text.length > MOST_SCALE) return undefined;
  return { digits: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

export function exactText({ digits, scale }: Exact): string {
  const text = String(magnitude(digits)).padStart(scale + 1, '0');
  return (digits < 0n ? '-' : '') + (scale === 0 ? text : `${text.slice(0, -scale)}.${text.slice(-scale)}`);
}

/** A double counts as the shortest decimal that stands for it. Undefined for NaN and the infinities. */
export function exactOf(value: number | bigint, type: SqlType): Exact | undefined {
  if (isFloating(type)) return parseExact(String(value));
  return { digits: BigInt(value), scale: type.kind === 'decimal' ? type.scale : 0 };
}

/** An integer or a decimal of this type. */
export function fitted(exact: Exact, type: SqlType, rounding: Rounding = 'halfUp'): number | bigint {
  const digits = rescale(exact, type.kind === 'decimal' ? type.scale : 0, rounding);
  const fits = isInteger(type)
    ? BigInt.asIntN(INTEGER_BITS[type.kind], digits) === digits
    : magnitude(digits) < power((type as DecimalType).precision);
  if (!fits)
    refuse(
      `Overflow: ${exact.scale >= 0 && exact.scale < 80 ? exactText(exact) : 'the value'} does not fit ${typeText(type)}`,
    );
  return type.kind === 'decimal' || type.kind === 'bigint' ? digits : Number(digits);
}

function shortestFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++)
    if (Math.fround(Number(value.toPrecision(digits))) === value) return Number(value.toPrecision(digits));
  return Number(value.toPrecision(9));
}

/** As Java prints a double or a float. */
export function floatText(value: number, type: SqlType): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const shortest = type.kind === 'float' ? shortestFloat(value) : value;
  const isPlain = Math.abs(shortest) >= 1e-3 && Math.abs(shortest) < 1e7;
  const [digits, exponent] = (isPlain ? String(shortest) : shortest.toExponential()).split('e');
  return `${digits}${digits.includes('.') ? '' : '.0'}${isPlain ? '' : `E${Number(exponent)}`}`;
}

function aligned(a: Exact, b: Exact, combine: (x: bigint, y: bigint) => bigint): Exact {
  const scale = Math.max(a.scale, b.scale);
  return { digits: combine(rescale(a, scale), rescale(b, scale)), scale };
}

function nonZero(divisor: bigint): bigint {
  return divisor === 0n ? refuse('Division by zero. try_divide gives null instead') : divisor;
}

const OPERATIONS: Readonly<Record<string, (a: Exact, b: Exact, scale: number) => Exact>> = {
  add: (a, b) => aligned(a, b, (x, y) => x + y),
  subtract: (a, b) => aligned(a, b, (x, y) => x - y),
  multiply: (a, b) => ({ digits: a.digits * b.digits, scale: a.scale + b.scale }),
  divide: (a, b, scale) => ({
    digits: divide(a.digits * power(scale + b.scale), nonZero(b.digits) * power(a.scale), 'halfUp'),
    scale,
  }),
  quotient: (a, b) => ({ digits: aligned(a, b, (x, y) => x / nonZero(y)).digits, scale: 0 }),
  remainder: (a, b) => aligned(a, b, (x, y) => x % nonZero(y)),
  modulus: (a, b) => aligned(a, b, (x, y) => (x % nonZero(y) < 0n ? ((x % y) + y) % y : x % y)),
};

type Numeric = number | bigint;

function rounder(rounding: Rounding): Kernels[string] {
  return {
    create:
      ({ types: [type], result }) =>
      (value: Numeric, places: number) => {
        const exact = exactOf(value, type);
        if (exact === undefined) return value;
        const scale = Math.min(exact.scale, Math.max(places, -MOST_SCALE / 2));
        const rounded = { digits: rescale(exact, scale, rounding), scale };
        return isFloating(result) ? Number(`${rounded.digits}e${-scale}`) : fitted(rounded, result);
      },
  };
}

/** An interval by a double. */
function scaler(scale: (count: number, by: number) => number): Kernels[string] {
  return {
    create:
      ({ result }) =>
      (count: Numeric, by: number) => {
        const scaled = scale(Number(count), by);
        if (!Number.isFinite(scaled)) refuse(`An interval cannot be ${scaled}`);
        return fitted({ digits: BigInt(Math.sign(scaled) * Math.round(Math.abs(scaled))), scale: 0 }, result);
      },
  };
}

function shifter(shift: (value: bigint, by: bigint, bits: number) => bigint): Kernels[string] {
  return {
    create:
      ({ result }) =>
      (value: Numeric, by: number) => {
        const bits = INTEGER_BITS[result.kind as IntegerKind];
        return BigInt.asIntN(bits, shift(BigInt(value), BigInt(by & (bits - 1)), bits));
      },
  };
}

function convertBase(text: string, from: number, to: number): string | undefined {
  const digits = text.replace(/^ +| +$/g, '');
  if (from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36 || digits === '') return undefined;
  const isNegative = digits.startsWith('-');
  let value = 0n;
  for (const character of digits.slice(Number(isNegative))) {
    const digit = Number.parseInt(character, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value >= 2n ** 64n) refuse('Overflow in conv');
  }
  const signed = BigInt.asIntN(64, value);
  const converted =
    to > 0
      ? (isNegative ? BigInt.asUintN(64, signed < 0n ? -1n : -value) : value).toString(to)
      : `${isNegative || signed < 0n ? '-' : ''}${magnitude(signed).toString(-to)}`;
  return converted.toUpperCase();
}

function widthBucket(value: number, low: number, high: number, buckets: bigint): bigint | undefined {
  if (
    buckets <= 0n ||
    buckets === 2n ** 63n - 1n ||
    Number.isNaN(value) ||
    low === high ||
    !Number.isFinite(low) ||
    !Number.isFinite(high)
  )
    return undefined;
  if (low < high ? value < low : value > low) return 0n;
  if (low < high ? value >= high : value <= high) return buckets + 1n;
  return BigInt(Math.trunc((Number(buckets) * (value - low)) / (high - low))) + 1n;
}

const real = (run: (x: number) => number | undefined): Kernels[string] => kernel('double -> double', run);

export const NUMBER_KERNELS: Kernels = {
  ...Object.fromEntries(
    Object.entries(OPERATIONS).map(([name, operate]): [string, Kernels[string]] => [
      `exact_${name}`,
      {
        create:
          ({ types, result }) =>
          (a: Numeric, b: Numeric) =>
            fitted(
              operate(
                exactOf(a, types[0]) as Exact,
                exactOf(b, types[1]) as Exact,
                result.kind === 'decimal' ? result.scale : 0,
              ),
              result,
            ),
      },
    ]),
  ),
  join_halves: {
    create:
      ({ result }) =>
      (high: bigint, low: bigint) =>
        fitted({ digits: (high << 64n) + low, scale: (result as DecimalType).scale }, result),
  },
  interval_multiply: scaler((count, factor) => count * factor),
  interval_divide: scaler((count, divisor) => count / (divisor || Number(nonZero(0n)))),
  round_half_up: rounder('halfUp'),
  round_half_even: rounder('halfEven'),
  round_floor: rounder('floor'),
  round_ceiling: rounder('ceiling'),
  shift_left: shifter((value, by) => value << by),
  shift_right: shifter((value, by) => value >> by),
  shift_right_unsigned: shifter((value, by, bits) => BigInt.asUintN(bits, value) >> by),
  // DuckDB refuses arguments for which these are NaN or infinite.
  ...Object.fromEntries(
    (['acos', 'asin', 'acosh', 'asinh', 'atanh', 'expm1', 'tan'] as const).map((name) => [name, real(Math[name])]),
  ),
  cot: real((x) => 1 / Math.tan(x)),
  csc: real((x) => 1 / Math.sin(x)),
  sec: real((x) => 1 / Math.cos(x)),
  log1p: real((x) => (x <= -1 ? undefined : Math.log1p(x))),
  rint: real((x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x))),
  hypot: kernel('double, double -> double', Math.hypot),
  factorial: kernel('int -> bigint', (n: number) =>
    n < 0 || n > 20 ? undefined : Array.from({ length: n }, (_, at) => BigInt(at + 1)).reduce((a, b) => a * b, 1n),
  ),
  bin: kernel('bigint -> string', (value: bigint) => BigInt.asUintN(64, value).toString(2)),
  conv: kernel('string, int, int -> string', convertBase),
  width_bucket: kernel(undefined, widthBucket),
};
