import { type DataType, Duration, Timestamp } from 'apache-arrow';
import { civilFromDays, daysFromCivil, daysInMonth } from '../../arrow/temporal.js';
import { type Bound, checkedCall, constant } from '../bound.js';
import type { ArithmeticOperator } from '../syntax/ast.js';
import { ticksPerDay } from '../values/convert.js';
import { add, divide, divideDown, type Exact, multiply, remainder, subtract } from '../values/exact.js';
import { asInstant } from '../values/order.js';
import { DATE, familyOf, INT64, isKind, nanosPerTick, ratioOf, zoneOf } from '../values/types.js';
import { Failure } from '../values/value.js';
import { clockOf } from '../values/zone.js';
import { addingMonths, asInstants } from '../vectorised/dates.js';
import { chain } from '../vectorised/frame.js';
import { combining, onExact, withExact } from '../vectorised/numbers.js';
import { cast, commonType } from './coerce.js';

/** Undefined when the operator does not apply to these types. */
export function temporalArithmetic(operator: ArithmeticOperator, left: Bound, right: Bound): Bound | undefined {
  if (operator === '*') {
    const [span, count] = isKind(left.type, 'integer') ? [right, left] : [left, right];
    const applies = isKind(span.type, 'duration', 'months') && isKind(count.type, 'integer');
    return applies ? checkedCall('*', span.type, [span, count], multiply, onExact('*')) : undefined;
  }
  if (operator !== '+' && operator !== '-') return undefined;
  const [fromInstant, toInstant] = [familyOf(left.type) === 'instant', familyOf(right.type) === 'instant'];
  if (fromInstant && toInstant) return operator === '-' ? difference(left, right) : undefined;
  if (fromInstant) return shift(operator, left, right);
  if (toInstant) return operator === '+' ? shift('+', right, left) : undefined;
  if (!isKind(left.type, 'duration') || !isKind(right.type, 'duration')) return undefined;
  return inUnitOf(commonType(left.type, right.type), operator, left, right);
}

export function addMonths(instant: Bound, months: Bound, sign = 1): Bound {
  const { type } = instant;
  const clock = clockOf(type);
  const perDay = ticksPerDay(type);
  const later = (value: Exact, count: Exact): Exact | Failure => {
    const wall = clock.toWall(value);
    const days = Number(divideDown(wall, perDay));
    const { year, month, day } = civilFromDays(days);
    const index = year * 12 + month - 1 + sign * Number(count);
    const toYear = Math.floor(index / 12);
    const toMonth = index - toYear * 12 + 1;
    const toDays = daysFromCivil(toYear, toMonth, Math.min(day, daysInMonth(toYear, toMonth)));
    if (toDays === undefined || !Number.isSafeInteger(toDays)) return new Failure('The date is out of range');
    return clock.toInstant(add(wall, multiply(toDays - days, perDay)));
  };
  return checkedCall('add_months', type, [instant, months], later, addingMonths(type, sign));
}

function shift(operator: '+' | '-', instant: Bound, amount: Bound): Bound | undefined {
  if (isKind(amount.type, 'months')) return addMonths(instant, amount, operator === '+' ? 1 : -1);
  if (isKind(instant.type, 'date')) {
    const days = wholeDays(amount);
    const combine = operator === '+' ? add : subtract;
    if (days) return checkedCall(operator, DATE, [cast(instant, DATE), days], combine, onExact(operator));
  }
  if (!isKind(amount.type, 'duration')) return undefined;
  const finer = nanosPerTick(instant.type) < nanosPerTick(amount.type) ? instant.type : amount.type;
  return inUnitOf(new Timestamp((finer as Timestamp).unit, zoneOf(instant.type)), operator, instant, amount);
}

function wholeDays(amount: Bound): Bound | undefined {
  if (isKind(amount.type, 'integer')) return amount;
  if (amount.kind !== 'constant' || amount.value === null || !isKind(amount.type, 'duration')) return undefined;
  const [ticks, perDay] = [amount.value as Exact, ticksPerDay(amount.type)];
  return remainder(ticks, perDay) === 0 ? constant(INT64, divide(ticks, perDay)) : undefined;
}

/** Two dates are a number of days apart, and anything else a duration. */
function difference(left: Bound, right: Bound): Bound {
  const common = commonType(left.type, right.type);
  if (isKind(common, 'date'))
    return checkedCall('-', INT64, [cast(left, DATE), cast(right, DATE)], subtract, onExact('-'));
  return inUnitOf(new Duration((common as Timestamp).unit), '-', left, right);
}

function inUnitOf(type: DataType, operator: '+' | '-', left: Bound, right: Bound): Bound {
  const [upLeft, upRight] = [ratioOf(left.type, type).up, ratioOf(right.type, type).up];
  const [toA, toB] = [asInstant(left.type, right.type), asInstant(right.type, left.type)];
  const combine = operator === '+' ? add : subtract;
  const compute = (a: Exact, b: Exact): Exact => combine(multiply(toA(a), upLeft), multiply(toB(b), upRight));
  const kernel = combining(
    chain(asInstants(left.type, right.type), withExact('*', upLeft)),
    chain(asInstants(right.type, left.type), withExact('*', upRight)),
    onExact(operator),
  );
  return checkedCall(operator, type, [left, right], compute, kernel);
}
