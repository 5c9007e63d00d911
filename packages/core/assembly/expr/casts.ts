// Values to and from text, in their usual spellings. Any other spelling is deferred.
import { civilOf, dayOfDate, monthOf, yearOf } from './calendar';
import { defer, endOf, setNull, setSpan, startOf } from './slots';

const enum Target { Integer, Decimal, Float }

/** Of any one value here. */
const MOST_BYTES: usize = 40;
const MOST_DIGITS = 18;
const ZERO: u32 = 0x30;
const PLUS: u32 = 0x2b;
const MINUS: u32 = 0x2d;
const POINT: u32 = 0x2e;
const COLON: u32 = 0x3a;
const NANOS_PER_SECOND: i64 = 1_000_000_000;

@inline
function powerOfTen(exponent: i32): i64 {
  let power: i64 = 1;
  for (; exponent > 0; exponent--) power *= 10;
  return power;
}

/** The last `count` digits of `value`. */
@inline
function appendDigits(to: usize, value: u64, count: i32): usize {
  for (let at = to + count; at > to; value /= 10) store<u8>(--at, ZERO + <u32>(value % 10));
  return to + count;
}

@inline
function appendField(to: usize, before: u32, value: u32, count: i32): usize {
  store<u8>(to, before);
  return appendDigits(to + 1, value, count);
}

export function appendWhole(to: usize, value: u64): usize {
  let count = 1;
  for (let power: u64 = 10; count < 20 && value >= power; power *= 10) count++;
  return appendDigits(to, value, count);
}

/** `scale` is from 0 to 18. */
export function exprFormatNumber(out: usize, size: usize, to: usize, limit: usize, values: usize, scale: i32): usize {
  if (to + (size >> 3) * MOST_BYTES > limit) return 0;
  const unit = <u64>powerOfTen(scale);
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const value = load<i64>(values + at);
    const magnitude = <u64>abs(value);
    store<u8>(to, MINUS);
    to = appendWhole(to + <usize>(value < 0), scale ? magnitude / unit : magnitude);
    if (scale) {
      store<u8>(to, POINT);
      to = appendDigits(to + 1, magnitude, scale);
    }
    setSpan(out + at, first, to);
  }
  return to;
}

/** A date, and unless `nanos` is 0 the time into that day. `suffix` is one more byte, or 0. */
export function exprFormatInstant(out: usize, size: usize, to: usize, limit: usize, days: usize, nanos: usize, suffix: u32): usize {
  if (to + (size >> 3) * MOST_BYTES > limit) return 0;
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const day = load<i64>(days + at);
    // The years 0 to 9999.
    if (day < -719_528 || day > 2_932_896) defer(out + at);
    const civil = civilOf(<i32>day);
    to = appendDigits(to, <u32>yearOf(civil >> 5), 4);
    to = appendField(appendField(to, MINUS, monthOf(civil >> 5) + 1, 2), MINUS, civil & 31, 2);
    if (nanos) {
      const seconds = <u32>(load<u64>(nanos + at) / <u64>NANOS_PER_SECOND);
      const fraction = <u32>(load<u64>(nanos + at) % <u64>NANOS_PER_SECOND);
      to = appendField(to, 0x54, seconds / 3600, 2);
      to = appendField(appendField(to, COLON, (seconds / 60) % 60, 2), COLON, seconds % 60, 2);
      if (fraction) to = appendField(to, POINT, fraction, 9) - (fraction % 1000 ? 0 : fraction % 1_000_000 ? 3 : 6);
    }
    if (suffix) store<u8>(to++, suffix);
    setSpan(out + at, first, to);
  }
  return to;
}

export function exprFormatUuid(out: usize, size: usize, to: usize, limit: usize, uuids: usize): usize {
  if (to + (size >> 3) * MOST_BYTES > limit) return 0;
  for (let at: usize = 0; at < size; at += 8) {
    setSpan(out + at, to, to + 36);
    for (let place: u32 = 0; place < 32; place++) {
      if (place >= 8 && place <= 20 && (place & 3) == 0) store<u8>(to++, MINUS);
      const digit = (<u32>load<u8>(startOf(uuids + at) + (place >> 1)) >> (place & 1 ? 0 : 4)) & 15;
      store<u8>(to++, ZERO + digit + 39 * <u32>(digit > 9));
    }
  }
  return to;
}

/** Whether the text is empty, or starts with a letter that neither `inf` nor `nan` does. */
@inline
function isNoNumber(start: usize, end: usize): bool {
  const letter = <u32>load<u8>(start) | 32;
  return start == end || (letter - 97 < 26 && letter != 0x69 && letter != 0x6e);
}

/** A sign, digits and a point. `scale` is a decimal's, from 0 to 18. */
export function exprParseNumber(out: usize, size: usize, texts: usize, target: i32, scale: i32, orNull: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    const end = endOf(texts + at);
    let from = startOf(texts + at);
    if (orNull && isNoNumber(from, end)) {
      setNull(out + at);
      continue;
    }
    const sign = <u32>load<u8>(from);
    if (sign == MINUS || sign == PLUS) from++;
    let digits: i64 = 0;
    let count = 0;
    let point: usize = 0;
    for (; from < end; from++) {
      const digit = <u32>load<u8>(from) - ZERO;
      if (digit < 10) {
        digits = digits * 10 + digit;
        count++;
      } else if (digit == POINT - ZERO && point == 0 && target != Target.Integer) point = from;
      else break;
    }
    const decimals = point ? <i32>(end - point - 1) : 0;
    // One division of two exact doubles rounds correctly.
    const fits = target == Target.Float ? digits <= (<i64>1) << 53 : count + scale - decimals <= MOST_DIGITS;
    if (from != end || count == 0 || count > MOST_DIGITS || !fits) {
      store<i64>(out + at, 0);
      defer(out + at);
    } else if (target == Target.Float) {
      store<f64>(out + at, (<f64>digits / <f64>powerOfTen(decimals)) * (sign == MINUS ? -1 : 1));
    } else {
      const step = powerOfTen(abs(scale - decimals));
      const scaled = scale >= decimals ? digits * step : (digits + (step >> 1)) / step;
      store<i64>(out + at, sign == MINUS ? -scaled : scaled);
    }
  }
}

/** Negative unless all are digits. */
@inline
function digitsAt(from: usize, count: i32): i32 {
  let value = 0;
  let valid = true;
  for (let at = 0; at < count; at++) {
    const digit = <u32>load<u8>(from + at) - ZERO;
    valid = valid & (digit < 10);
    value = value * 10 + <i32>digit;
  }
  return valid ? value : -1;
}

/** The nanoseconds of ` 12:30:05.123` or `T12:30:05`, or a negative number. */
function timeAt(from: usize, length: i32): i64 {
  const hours = <u32>digitsAt(from + 1, 2);
  const minutes = <u32>digitsAt(from + 4, 2);
  const seconds = <u32>digitsAt(from + 7, 2);
  const isMarked = (load<u8>(from) == 0x54 || load<u8>(from) == 0x20) && load<u8>(from, 3) == COLON && load<u8>(from, 6) == COLON;
  if (length < 9 || !isMarked || hours > 23 || minutes > 59 || seconds > 59) return -1;
  const whole = <i64>((hours * 60 + minutes) * 60 + seconds) * NANOS_PER_SECOND;
  if (length == 9) return whole;
  const fraction = length > 10 && length <= 19 && load<u8>(from, 9) == POINT ? digitsAt(from + 10, length - 10) : -1;
  return fraction < 0 ? -1 : whole + fraction * powerOfTen(19 - length);
}

/** A date and maybe a time, as nanoseconds. With `inUtc`, the time may end in Z. */
export function exprParseInstant(out: usize, size: usize, texts: usize, inUtc: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    const from = startOf(texts + at);
    let length = <i32>(endOf(texts + at) - from);
    if (inUtc && length > 19 && load<u8>(from + length - 1) == 0x5a) length--;
    const year = digitsAt(from, 4);
    const time = length == 10 ? 0 : timeAt(from + 10, length - 10);
    if (year < 1678 || year > 2261 || time < 0 || load<u8>(from, 4) != MINUS || load<u8>(from, 7) != MINUS) defer(out + at);
    const day = dayOfDate(out + at, year, digitsAt(from + 5, 2), digitsAt(from + 8, 2));
    store<i64>(out + at, day * 86_400 * NANOS_PER_SECOND + time);
  }
}
