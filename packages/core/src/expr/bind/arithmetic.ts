import type { DataType, Int } from 'apache-arrow';
import { type DecimalValue, parseDecimal, powerOfTen } from '../../arrow/decimal.js';
import { sameType, typeName } from '../../arrow/type-name.js';
import { invalidInput } from '../../errors.js';
import { type Bound, call, checkedCall, constant } from '../bound.js';
import type { ArithmeticOperator } from '../syntax/ast.js';
import { add, divide, type Exact, multiply, negate, remainder, subtract } from '../values/exact.js';
import {
  decimalOf,
  FLOAT32,
  INT64,
  isKind,
  isNumeric,
  MAX_PRECISION,
  ratioOfScales,
  rounderOf,
  scaleOf,
  wholeDigitsOf,
} from '../values/types.js';
import { Failure } from '../values/value.js';
import { chain } from '../vectorised/frame.js';
import { combining, NEGATE_EXACT, narrowing, onDouble, onDoubles, onExact, withExact } from '../vectorised/numbers.js';
import { adoptType, asDecimalOperand, cast, commonType, isUint64 } from './coerce.js';
import { integerLiteral } from './literals.js';
import { temporalArithmetic } from './temporal-arithmetic.js';

const ON_EXACT = { '+': add, '-': subtract, '*': multiply, '/': divide, '%': remainder } as const;
const ON_FLOAT: Readonly<Record<ArithmeticOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};
/** The decimals that a quotient has beyond its dividend's, as in Lance. */
const QUOTIENT_DECIMALS = 4;

export function arithmetic(operator: ArithmeticOperator, first: Bound, second: Bound): Bound {
  if (isKind(first.type, 'null') || isKind(second.type, 'null')) {
    return constant(isKind(first.type, 'null') ? second.type : first.type, null);
  }
  if (!isNumeric(first.type) || !isNumeric(second.type)) {
    const result = temporalArithmetic(operator, first, second);
    if (result) return result;
    throw invalidInput(`Cannot compute ${typeName(first.type)} ${operator} ${typeName(second.type)}`);
  }
  const [left, right] = [adapt(first, second), adapt(second, first)];
  const type = commonType(left.type, right.type);
  const compute = isKind(type, 'float') ? onFloats : isKind(type, 'decimal') ? onDecimals : onIntegers;
  return keepWritten(operator, first, second, compute(operator, left, right, type));
}

export function negative(operand: Bound): Bound {
  const { type } = operand;
  if (operand.kind === 'constant' && operand.written) {
    const written = { ...operand.written, unscaled: -operand.written.unscaled };
    if (!isKind(type, 'float')) return integerLiteral(written.unscaled);
    return { ...operand, value: -(operand.value as number), written };
  }
  if (isKind(type, 'float')) return call('negate', type, [operand], (value: number) => -value, onDouble('negate'));
  if (!isKind(type, 'null', 'integer', 'decimal', 'duration', 'months'))
    throw invalidInput(`Cannot negate ${typeName(type)}`);
  return checkedCall('negate', type, [operand], negate, NEGATE_EXACT);
}

/** A written number takes its width from what it is combined with. */
function adapt(node: Bound, other: Bound): Bound {
  if (node.kind !== 'constant' || !node.written || (other.kind === 'constant' && other.written)) return node;
  const { type } = other;
  if (isKind(type, 'decimal')) return asDecimalOperand(node);
  if (isUint64(type)) return adoptType(node, type);
  if (other.kind !== 'column') return node;
  if (isKind(type, 'integer')) return (type as Int).bitWidth === 32 ? adoptType(node, type) : node;
  const narrow = sameType(commonType(type, FLOAT32), FLOAT32);
  return narrow && Number.isFinite(Math.fround(Number(node.value))) ? cast(node, FLOAT32) : node;
}

function onFloats(operator: ArithmeticOperator, left: Bound, right: Bound, type: DataType): Bound {
  const [compute, round] = [ON_FLOAT[operator], rounderOf(type)];
  const args = [cast(left, type), cast(right, type)];
  const kernel = chain(onDoubles(operator), narrowing(type));
  return call(operator, type, args, (a: number, b: number) => round(compute(a, b)), kernel);
}

function onIntegers(operator: ArithmeticOperator, left: Bound, right: Bound, type: DataType): Bound {
  return checkedCall(operator, type, [left, right], guarded(operator), onExact(operator));
}

function onDecimals(operator: ArithmeticOperator, left: Bound, right: Bound): Bound {
  const [s1, s2] = [scaleOf(left.type), scaleOf(right.type)];
  const [w1, w2] = [wholeDigitsOf(left.type), wholeDigitsOf(right.type)];
  const compute = guarded(operator);
  if (operator === '*')
    return checkedCall('*', decimalOf(w1 + w2 + s1 + s2 + 1, s1 + s2), [left, right], compute, onExact('*'));
  const divides = operator === '/';
  const scale = divides ? Math.min(Math.max(s1 + QUOTIENT_DECIMALS, s1 - s2), MAX_PRECISION) : Math.max(s1, s2);
  const upLeft = ratioOfScales(s1, divides ? scale + s2 : scale).up;
  const upRight = divides ? 1 : ratioOfScales(s2, scale).up;
  const type = decimalOf((divides ? w1 + s2 : Math.max(w1, w2) + 1) + scale, scale);
  const scaled = (a: Exact, b: Exact): Exact | Failure => compute(multiply(a, upLeft), multiply(b, upRight));
  const kernel = combining(withExact('*', upLeft), withExact('*', upRight), onExact(operator));
  return checkedCall(operator, type, [left, right], scaled, kernel);
}

function guarded(operator: ArithmeticOperator): (a: Exact, b: Exact) => Exact | Failure {
  const compute = ON_EXACT[operator];
  if (operator !== '/' && operator !== '%') return compute;
  return (a, b) => (b === 0 ? new Failure('Division by zero') : compute(a, b));
}

/** Keeps `0.06 + 0.01` a written number, which a decimal column sees as exactly 0.07. */
function keepWritten(operator: ArithmeticOperator, left: Bound, right: Bound, result: Bound): Bound {
  if (result.kind !== 'constant' || left.kind !== 'constant' || right.kind !== 'constant') return result;
  if (!left.written || !right.written) return result;
  if (sameType(result.type, INT64)) return integerLiteral(BigInt(result.value as Exact));
  if (!isKind(result.type, 'float') || !Number.isFinite(result.value)) return result;
  const written = combineWritten(operator, left.written, right.written) ?? parseDecimal(String(result.value));
  return { ...result, written };
}

function combineWritten(operator: ArithmeticOperator, a: DecimalValue, b: DecimalValue): DecimalValue | undefined {
  if (operator === '/' || Math.abs(a.scale) + Math.abs(b.scale) > MAX_PRECISION) return undefined;
  if (operator === '*') return { unscaled: a.unscaled * b.unscaled, scale: a.scale + b.scale };
  const scale = Math.max(a.scale, b.scale);
  const [x, y] = [a.unscaled * powerOfTen(scale - a.scale), b.unscaled * powerOfTen(scale - b.scale)];
  return { unscaled: BigInt(ON_EXACT[operator](x, y)), scale };
}
