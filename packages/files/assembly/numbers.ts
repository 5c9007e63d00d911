// Reads the plain spellings of numbers: a minus, digits, a decimal point or comma, and an exponent.
import { digitAt } from './heap';
import { fitsDoubleAt, numberAt } from './host';

const EXACT_POWERS = memory.data<f64>([
  1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
]);
/** The top 64 bits of each power of ten, which JavaScript fills in. */
const POWER_REACH = 80;
const POWERS = memory.data((2 * POWER_REACH + 1) * 8, 8);
const LONGEST: usize = 48;
const MAX_SAFE: u64 = (1 << 53) - 1;

/** The parts of the number that was read last. It is `digits` times ten to the `exponent`, if it `isShort`. */
export let digits: u64 = 0;
export let exponent = 0;
export let isShort = false;
export let isNegative = false;
/** The byte between its whole part and its fraction, or 0. */
export let mark: u32 = 0;
export let hasExponent = false;
/** Like `007`. Only whole numbers are read if they start so. */
export let isCode = false;
/** As src/values/numbers.ts has them. */
export let significant = 0;
export let fitsDouble = false;
/** Two numbers that share it tell the same about their column: see src/values/number-profile.ts. Never 0. */
export let signature: u32 = 0;

export function powersOfTen(): usize {
  return POWERS;
}

export function powerReach(): i32 {
  return POWER_REACH;
}

@inline
export function exactPower(exponent: i32): f64 {
  return load<f64>(EXACT_POWERS + (exponent << 3));
}

export function readNumber(start: usize, length: usize): bool {
  if (length > LONGEST) return false;
  const end = start + length;
  const negative = load<u8>(start) == 0x2d;
  const first = start + u32(negative);
  let at = first;
  let value: u64 = 0;
  for (; at < end && digitAt(at) < 10; at++) value = value * 10 + digitAt(at);
  const whole = <i32>(at - first);
  if (whole == 0) return false;
  const startsWithZero = load<u8>(first) == 0x30;
  isNegative = negative;
  isCode = startsWithZero && whole > 1;
  if (at == end) {
    digits = value;
    exponent = mark = 0;
    hasExponent = false;
    isShort = whole <= 19;
    significant = whole;
    fitsDouble = isShort && value <= MAX_SAFE;
    const fitsInt64 = isShort && value <= <u64>i64.MAX_VALUE + u64(negative);
    signature = isCode ? 1 : (whole << 4) | (u32(fitsInt64) << 3) | (u32(fitsDouble) << 2) | 2;
    return true;
  }
  if (isCode) return false;

  const separator = <u32>load<u8>(at);
  let fraction = 0;
  if (separator == 0x2e || separator == 0x2c) {
    const fractionStart = ++at;
    for (; at < end && digitAt(at) < 10; at++) value = value * 10 + digitAt(at);
    fraction = <i32>(at - fractionStart);
    if (fraction == 0) return false;
  }
  const digitsEnd = at;
  let power = 0;
  let isSigned = false;
  if (at < end) {
    if ((load<u8>(at++) | 32) != 0x65 || at == end) return false;
    const sign = load<u8>(at);
    isSigned = sign == 0x2b || sign == 0x2d;
    at += u32(isSigned);
    if (at == end || end - at > 3) return false;
    for (; at < end; at++) {
      if (digitAt(at) > 9) return false;
      power = power * 10 + digitAt(at);
    }
    if (sign == 0x2d) power = -power;
  }
  let leading = 0, trailing = 0;
  if (startsWithZero) for (at = first; at < digitsEnd && digitAt(at) - 1 > 8; at++) leading += i32(digitAt(at) == 0);
  const count = whole + fraction - leading;
  if (count > 0) for (at = digitsEnd - 1; digitAt(at) - 1 > 8; at--) trailing += i32(digitAt(at) == 0);
  const point = count == 0 ? 0 : whole - leading + power;
  const scale = max(count - trailing - point, 0);
  hasExponent = digitsEnd < end;
  // Near the limits of a double, and where JavaScript would print it as a long whole number, each number is its own case.
  if (abs(point) > 200 || (hasExponent && point >= 16 && point <= 21)) return false;

  digits = value;
  exponent = power - fraction;
  mark = fraction == 0 ? 0 : separator;
  isShort = count <= 19;
  significant = count - trailing;
  const isSure = (significant <= 15 || (significant <= 17 && scale >= 7)) && (hasExponent || point < 16);
  fitsDouble = isSure || fitsDoubleAt(start, length);
  const mayBeGrouped = fraction == 3 && whole <= 3 && !startsWithZero;
  const traits = u32(fitsDouble) | (u32(mayBeGrouped) << 1) | (u32(hasExponent) << 2) | (u32(mark == 0x2c) << 3);
  signature = (u32(isSigned) << 28) | (1 << 27) | ((point + 256) << 18) | (scale << 10) | (fraction << 4) | traits;
  return true;
}

@inline
function highProduct(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff, aHigh = a >> 32, bLow = b & 0xffffffff, bHigh = b >> 32;
  const middle = aHigh * bLow + ((aLow * bLow) >> 32);
  return aHigh * bHigh + (middle >> 32) + (((middle & 0xffffffff) + aLow * bHigh) >> 32);
}

/** The double that is nearest to the number just read: Clinger's exact case, or else Eisel and Lemire's estimate. */
export function nearestDouble(start: usize, length: usize): f64 {
  if (!isShort || abs(exponent) > POWER_REACH) return numberAt(start, length);
  let size: f64 = 0;
  if (digits <= MAX_SAFE && abs(exponent) <= 22) {
    const power = exactPower(abs(exponent));
    size = exponent < 0 ? <f64>(<i64>digits) / power : <f64>(<i64>digits) * power;
  } else if (digits != 0) {
    const shift = clz(digits);
    const product = highProduct(digits << shift, load<u64>(POWERS + ((exponent + POWER_REACH) << 3)));
    // The true product is less than two above this. Only so near a boundary could that change the rounding.
    if (((product + 1) & 0x1ff) <= 1) return numberAt(start, length);
    const top = product >> 63;
    const rounded = ((product >> (top + 9)) + 1) >> 1;
    const biased = <u64>(((217706 * exponent) >> 16) + 1085) + top - shift;
    size = reinterpret<f64>((biased << 52) + rounded);
  }
  return isNegative ? -size : size;
}
