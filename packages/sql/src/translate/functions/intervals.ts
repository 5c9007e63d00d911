// Arithmetic on dates, timestamps and intervals.
import { invalidInput } from '@pennon/core/adapter';

import {
  BIGINT,
  DATE,
  DURATION,
  INT,
  type IntervalType,
  isDatetime,
  isFloating,
  isInteger,
  isInterval,
  isNumeric,
  MONTHS,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  typeText,
} from '../../types/sql-type.js';
import { widerInterval } from '../../types/widen.js';
import { MICROS_PER_DAY } from '../../values/zone.js';
import { cast } from '../typed/cast.js';
import { numeric, unify } from '../typed/coerce.js';
import type { Translation } from '../typed/translation.js';
import { computedFirst, type Typed, typed } from '../typed/typed.js';
import type { Operation } from './arithmetic.js';

export function temporalArithmetic(
  operation: Operation,
  left: Typed,
  right: Typed,
  translation: Translation,
  name: string,
  safe: boolean,
): Typed {
  if (!safe) return strictly(operation, left, right, translation, name);
  const { type } = strictly(operation, left, right, translation, name);
  const attempt = (x: string, y: string): string =>
    `TRY(${strictly(operation, { sql: x, type: left.type }, { sql: y, type: right.type }, translation, name).sql})`;
  return typed(computedFirst([left, right], attempt, 'tried'), type);
}

function strictly(operation: Operation, left: Typed, right: Typed, translation: Translation, name: string): Typed {
  const commutes =
    operation === 'add'
      ? isDatetime(right.type) || (isInterval(left.type) && right.type.kind === 'string')
      : operation === 'multiply' && isInterval(right.type);
  const [a, b] = commutes ? [right, left] : [left, right];
  const result =
    operation === 'add' || operation === 'subtract'
      ? addOrSubtract(a, b, operation === 'add' ? '+' : '-', translation)
      : scale(operation, a, b, translation);
  if (result === undefined)
    throw invalidInput(`${name} cannot take the types ${typeText(left.type)} and ${typeText(right.type)}`);
  return result;
}

function addOrSubtract(a: Typed, b: Typed, sign: '+' | '-', translation: Translation): Typed | undefined {
  if (isInterval(a.type) && (a.type.kind === b.type.kind || b.type.kind === 'void'))
    return typed(
      `${a.sql} ${sign} ${cast(b, b.type.kind === 'void' ? a.type : b.type, translation).sql}`,
      isInterval(b.type) ? widerInterval(a.type, b.type) : a.type,
    );
  if (isInterval(b.type)) {
    const amount = sign === '+' ? b : typed(`-(${b.sql})`, b.type);
    if (a.type.kind === 'void') return cast(a, b.type, translation);
    if (a.type.kind === 'string' && b.type.kind === 'duration')
      return cast(addInterval(cast(a, TIMESTAMP, translation), amount, translation), a.type, translation);
    return isDatetime(a.type) ? addInterval(a, amount, translation) : undefined;
  }
  if (a.type.kind === 'date' && isInteger(b.type) && b.type.kind !== 'bigint')
    return typed(`${a.sql} ${sign} ${cast(b, INT, translation).sql}`, DATE);
  if (sign === '+' && b.type.kind === 'void' && isDatetime(a.type))
    return addInterval(a, cast(b, DURATION, translation), translation);
  if (sign === '+' || ![a, b].every(({ type }) => isDatetime(type) || type.kind === 'string' || type.kind === 'void'))
    return undefined;
  const [x, y] = unify([a, b], '-', translation);
  if (x.type.kind === 'date') return typed(`(${x.sql} - ${y.sql}) * ${MICROS_PER_DAY}`, { ...DURATION, to: 'day' });
  const [from, to] = [x, y].map((value) => `epoch_us(${cast(value, TIMESTAMP_NTZ, translation).sql})`);
  return typed(`${from} - ${to}`, DURATION);
}

function addInterval(start: Typed, amount: Typed, translation: Translation): Typed {
  const { kind, to } = amount.type as IntervalType;
  if (start.type.kind === 'date' && to === 'day')
    return typed(`${start.sql} + CAST(${amount.sql} // ${MICROS_PER_DAY} AS INT)`, DATE);
  const time = start.type.kind === 'date' && kind === 'duration' ? cast(start, TIMESTAMP, translation) : start;
  const { fixed } = translation.zone;
  if (time.type.kind === 'timestamp' && (fixed === undefined || (fixed !== 0 && kind === 'months')))
    return translation.kernel('add_interval', [time, amount], TIMESTAMP);
  return typed(`${time.sql} + to_${kind === 'months' ? 'months' : 'microseconds'}(${amount.sql})`, time.type);
}

function scale(operation: Operation, a: Typed, b: Typed, translation: Translation): Typed | undefined {
  if (!isInterval(a.type)) return undefined;

  if (b.type.kind === a.type.kind && operation === 'quotient')
    return translation.kernel('exact_quotient', [a, b], BIGINT);
  if (
    (operation !== 'multiply' && operation !== 'divide') ||
    !(isNumeric(b.type) || b.type.kind === 'string' || b.type.kind === 'void')
  )
    return undefined;
  const [factor, type] = [numeric(b, '*', translation), a.type.kind === 'months' ? MONTHS : DURATION];
  const kernel = isFloating(factor.type) ? `interval_${operation}` : `exact_${operation}`;
  return { ...translation.kernel(kernel, [a, factor], type.kind === 'months' ? INT : BIGINT), type };
}
