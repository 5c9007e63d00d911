import type { DataType } from 'apache-arrow';
import { powerOfTen } from '../../arrow/decimal.js';
import { invalidInput } from '../../errors.js';
import { arithmetic, negative } from '../bind/arithmetic.js';
import { cast, requireKind } from '../bind/coerce.js';
import { type Bound, call, checkedCall, constant } from '../bound.js';
import { divide, divideDown, divideRounding, divideUp, type Exact, exact, multiply, negate } from '../values/exact.js';
import { BOOLEAN, decimalOf, FLOAT64, INT64, isKind, rounderOf, scaleOf, wholeDigitsOf } from '../values/types.js';
import { Failure, type Outcome } from '../values/value.js';
import { type ColumnKernel, chain, running } from '../vectorised/frame.js';
import { choice, strictIn } from '../vectorised/logic.js';
import { MATH_NAMES, mathKernel } from '../vectorised/math.js';
import { eachDouble, onDouble, type Rounding, roundingFloats, withDouble, withExact } from '../vectorised/numbers.js';
import { define, type FunctionTable, type SqlFunction } from './arguments.js';

const MAX_ROUNDING_DIGITS = 300;

const LOG_10 = fromMath('log10');
const LOG_TO_BASE = ofTwo((base, x) => Math.log(x) / Math.log(base));
const IS_NAN = onDouble('isnan');

export const MATH_FUNCTIONS: FunctionTable = {
  ...Object.fromEntries(MATH_NAMES.map((name) => [name === 'log' ? 'ln' : name, fromMath(name)])),
  log: define(1, 2, (args, ...rest) => (args.length === 1 ? LOG_10 : LOG_TO_BASE).bind(args, ...rest)),
  sqrt: onDoubles(
    1,
    (x) => (x < 0 ? new Failure('A negative number has no square root') : Math.sqrt(x)),
    onDouble('sqrt'),
  ),
  'power pow': ofTwo((base, exponent) => (base === 1 ? 1 : base ** exponent)),
  atan2: ofTwo(Math.atan2),
  degrees: times(180 / Math.PI),
  radians: times(Math.PI / 180),
  'sign signum': onDoubles(1, (x) => Math.sign(x) + 0, onDouble('sign')),
  pi: define(0, 0, () => constant(FLOAT64, Math.PI)),
  isnan: define(1, 1, ([value]) => {
    const kernel = isKind(value.type, 'float') ? IS_NAN : chain(running('exprToDouble'), IS_NAN);
    return call('isnan', BOOLEAN, [numeric(value)], Number.isNaN, kernel);
  }),
  nanvl: onDoubles(
    2,
    (x, fallback) => (Number.isNaN(x) ? fallback : x),
    (frame, x, fallback) => strictIn(frame, choice(frame, IS_NAN(frame, x), fallback, x), x, fallback),
  ),
  positive: define(1, 1, ([value]) => numeric(value)),
  negative: define(1, 1, ([value]) => negative(value)),
  mod: define(2, 2, ([a, b]) => arithmetic('%', numeric(a), numeric(b))),
  div: define(2, 2, (args) => {
    const [a, b] = args.map((arg) => requireKind(arg, 'integer', 'decimal'));
    return cast(arithmetic('/', a, b), INT64);
  }),
  abs: define(1, 1, ([value]) => {
    if (isKind(numeric(value).type, 'float')) return call('abs', value.type, [value], Math.abs, onDouble('abs'));
    return checkedCall('abs', value.type, [value], (x) => (x < 0 ? negate(x) : x), running('exprExactAbs'));
  }),
  round: rounding(2, 'rounding', divideRounding, (x) => Math.sign(x) * Math.round(Math.abs(x))),
  trunc: rounding(2, '/', divide, Math.trunc),
  floor: rounding(1, 'down', divideDown, Math.floor),
  'ceil ceiling': rounding(1, 'up', divideUp, Math.ceil),
};

function numeric(node: Bound): Bound {
  return requireKind(node, 'integer', 'decimal', 'float');
}

function fromMath(name: (typeof MATH_NAMES)[number]): SqlFunction {
  return onDoubles(1, Math[name], mathKernel(name));
}

function ofTwo(compute: (a: number, b: number) => number): SqlFunction {
  return onDoubles(2, compute, eachDouble(compute));
}

function times(factor: number): SqlFunction {
  return onDoubles(1, (x) => x * factor, withDouble('*', factor));
}

function onDoubles(count: number, compute: (a: number, b: number) => Outcome, kernel: ColumnKernel): SqlFunction {
  return define(count, count, (args, name) => {
    const doubles = args.map((arg) => cast(numeric(arg), FLOAT64));
    return call(name, FLOAT64, doubles, compute, kernel);
  });
}

function rounding(
  maxArgs: number,
  mode: Rounding,
  onExact: (a: Exact, b: Exact) => Exact,
  onFloat: (x: number) => number,
): SqlFunction {
  return define(1, maxArgs, ([value, places], name) => {
    const { type } = numeric(value);
    const digits = places ? digitsOf(places) : 0;
    if (isKind(type, 'float')) {
      const factor = Number(`1e${digits}`);
      return call(name, type, [value], floatRounder(type, factor, onFloat), roundingFloats(type, mode, factor));
    }
    const scale = scaleOf(type);
    if (digits >= scale || isKind(type, 'null')) return value;
    const kept = Math.max(digits, 0);
    const [step, back] = [exact(powerOfTen(scale - digits)), exact(powerOfTen(kept - digits))];
    const resultType = isKind(type, 'decimal') ? decimalOf(wholeDigitsOf(type) + 1 + kept, kept) : type;
    const kernel = chain(withExact(mode, step), withExact('*', back));
    return checkedCall(name, resultType, [value], (x) => multiply(onExact(x, step), back), kernel);
  });
}

function digitsOf(places: Bound): number {
  const digits = places.kind === 'constant' && isKind(places.type, 'integer') ? places.value : null;
  if (typeof digits === 'number' && Math.abs(digits) <= MAX_ROUNDING_DIGITS) return digits;
  throw invalidInput(`The number of decimals must be a constant integer, at most ${MAX_ROUNDING_DIGITS}`);
}

function floatRounder(type: DataType, factor: number, toWhole: (x: number) => number): (x: number) => number {
  const narrow = rounderOf(type);
  return (x) => {
    const scaled = narrow(x * factor);
    return Number.isFinite(scaled) ? narrow(toWhole(scaled) / factor) : x;
  };
}
