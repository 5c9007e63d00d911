import { Duration, Int, IntervalYearMonth, Timestamp, TimeUnit } from 'apache-arrow';
import { type DecimalValue, parseDecimal, rescaleDecimal } from '../../arrow/decimal.js';
import { NANOS_PER_DAY, NANOS_PER_UNIT } from '../../arrow/temporal.js';
import { invalidInput } from '../../errors.js';
import { type Bound, constant } from '../bound.js';
import { excerpt } from '../syntax/source.js';
import { divide, type Exact, exact, remainder } from '../values/exact.js';
import { parseInstant } from '../values/text.js';
import { decimalOf, FLOAT64, INT64, MAX_PRECISION } from '../values/types.js';

const NANOS_PER = new Map([
  ['week', 7n * NANOS_PER_DAY],
  ['day', NANOS_PER_DAY],
  ['hour', 3_600_000_000_000n],
  ['minute', 60_000_000_000n],
  ['second', 1_000_000_000n],
  ['millisecond', 1_000_000n],
  ['microsecond', 1_000n],
  ['nanosecond', 1n],
]);
const MONTHS_PER = new Map([
  ['year', 12n],
  ['month', 1n],
]);

export function numberLiteral(text: string): Bound {
  if (/^-?\d{1,19}$/.test(text)) return integerLiteral(BigInt(text));
  const written = parseDecimal(text);
  if (!written || !Number.isFinite(Number(text))) throw invalidInput('This number is out of range');
  return /[.e]/i.test(text) ? { ...constant(FLOAT64, Number(text)), written } : integerLiteral(written.unscaled);
}

export function integerLiteral(value: bigint): Bound {
  const written = { unscaled: value, scale: 0 };
  if (BigInt.asIntN(64, value) === value) return { kind: 'constant', type: INT64, value: exact(value), written };
  if (BigInt.asUintN(64, value) === value) return { ...constant(new Int(false, 64), value), written };
  return { ...(decimalLiteral(written) ?? constant(FLOAT64, Number(value))), written } as Bound;
}

/** Undefined if no decimal type is wide enough. */
export function decimalLiteral(written: DecimalValue): Bound | undefined {
  const scale = Math.max(written.scale, 0);
  const unscaled = rescaleDecimal(written.unscaled, written.scale, scale) ?? 0n;
  const digits = Math.max(String(unscaled < 0n ? -unscaled : unscaled).length, scale);
  return digits > MAX_PRECISION ? undefined : constant(decimalOf(digits, scale), exact(unscaled));
}

export function timestampLiteral(text: string): Bound {
  const parsed = parseInstant(text.trim());
  if (!parsed) throw invalidInput(`'${excerpt(text)}' is not a date or time such as '2024-01-31 12:30:00'`);
  const { unit, ticks } = inSuitableUnit(parsed.nanos);
  return constant(new Timestamp(unit, parsed.hasOffset ? 'UTC' : null), ticks);
}

/** Text such as `1 day 12 hours` or `-3 months`. */
export function intervalLiteral(text: string): Bound {
  const words = text.trim().toLowerCase().split(/\s+/);
  let [months, nanos] = [0n, 0n];
  for (let i = 0; i < words.length; i += 2) {
    const amount = parseDecimal(words[i]);
    const unit = (words[i + 1] ?? '').replace(/s$/, '');
    const size = MONTHS_PER.get(unit) ?? NANOS_PER.get(unit);
    const total = amount && size && rescaleDecimal(amount.unscaled * size, amount.scale, 0);
    if (total === undefined) throw invalidInput(`'${excerpt(text)}' is not an interval such as '1 day 12 hours'`);
    if (MONTHS_PER.has(unit)) months += total;
    else nanos += total;
  }
  if (months !== 0n && nanos !== 0n) throw invalidInput('Write months and days as two intervals, added in turn');
  const { unit, ticks } = inSuitableUnit(exact(nanos));
  if (BigInt.asIntN(32, months) !== months || BigInt.asIntN(64, BigInt(ticks)) !== BigInt(ticks)) {
    throw invalidInput('This interval is out of range');
  }
  return months === 0n ? constant(new Duration(unit), ticks) : constant(new IntervalYearMonth(), Number(months));
}

/** Microseconds, unless that would lose digits. */
function inSuitableUnit(nanos: Exact): { unit: TimeUnit; ticks: Exact } {
  const unit = remainder(nanos, 1000) === 0 ? TimeUnit.MICROSECOND : TimeUnit.NANOSECOND;
  return { unit, ticks: divide(nanos, exact(NANOS_PER_UNIT[unit])) };
}
