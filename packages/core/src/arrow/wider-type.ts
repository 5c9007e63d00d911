import { DataType, Decimal, Float64, Int, Int64, Timestamp, TimestampMillisecond } from 'apache-arrow';
import { isInstant, NANOS_PER_MILLI, nanosPerStepOf } from './temporal-types.js';
import { kindOf } from './value-kind.js';

const MOST_DIGITS = { 128: 38, 256: 76 };

/**
 * The narrowest type for the values of both, where there is one that keeps what they mean. Otherwise it is `own`, and
 * the cast refuses the values that do not fit. Nothing widens to text.
 */
export function widerType(own: DataType, given: DataType): DataType {
  if (DataType.isDictionary(given)) return widerType(own, given.dictionary);
  if (DataType.isInt(own) && DataType.isInt(given)) return widerInt(own, given);
  if (DataType.isInt(own) && DataType.isFloat(given)) return new Float64();
  if (DataType.isFloat(own) && DataType.isFloat(given)) return given.precision > own.precision ? given : own;
  if ((DataType.isInt(own) || DataType.isDecimal(own)) && DataType.isDecimal(given)) return widerDecimal(own, given);
  if (DataType.isDate(own) && DataType.isTimestamp(given)) return given;
  if (DataType.isTimestamp(own) && DataType.isTimestamp(given) && given.unit > own.unit)
    return new Timestamp(given.unit, own.timezone);
  if (DataType.isTime(own) && DataType.isTime(given)) return given.unit > own.unit ? given : own;
  if (DataType.isDuration(own) && DataType.isDuration(given)) return given.unit > own.unit ? given : own;
  return own;
}

/** The same for a JavaScript value, which has no type of its own: `own` stays for as long as the value fits it. */
export function typeToHold(own: DataType, value: unknown): DataType {
  if (DataType.isInt(own) && (typeof value === 'number' || typeof value === 'bigint')) {
    if (typeof value === 'number' && !Number.isSafeInteger(value)) return new Float64();
    const [least, end] = own.isSigned ? [-(2 ** (own.bitWidth - 1)), 2 ** (own.bitWidth - 1)] : [0, 2 ** own.bitWidth];
    return value >= least && value < end ? own : widerInt(own, new Int64());
  }
  if (!isInstant(own) || kindOf(value) !== 'date') return own;
  const step = Number(nanosPerStepOf(own) / NANOS_PER_MILLI);
  const millisInStep = DataType.isDate(own) ? 86_400_000 : Math.max(1, step);
  return (value as Date).getTime() % millisInStep ? widerType(own, new TimestampMillisecond('UTC')) : own;
}

function widerInt(own: Int, given: Int): DataType {
  const isSigned = own.isSigned || given.isSigned;
  const bits = Math.max(...[own, given].map((type) => type.bitWidth * (type.isSigned === isSigned ? 1 : 2)));
  if (bits > 64) return new Decimal(0, 20, 128);
  return bits === own.bitWidth && isSigned === own.isSigned ? own : new Int(isSigned, bits as Int['bitWidth']);
}

function widerDecimal(own: Int | Decimal, given: Decimal): DataType {
  const [ownWhole, ownScale, ownBits] = DataType.isInt(own)
    ? [Math.ceil((own.bitWidth - Number(own.isSigned)) * Math.log10(2)), 0, 128]
    : [own.precision - own.scale, own.scale, own.bitWidth];
  const [whole, scale] = [Math.max(ownWhole, given.precision - given.scale), Math.max(ownScale, given.scale)];
  const bits = Math.max(ownBits, given.bitWidth) > 128 ? 256 : 128;
  if ((whole === ownWhole && scale === ownScale) || whole + scale > MOST_DIGITS[bits]) return own;
  return new Decimal(scale, whole + scale, bits);
}
