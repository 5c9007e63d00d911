// The operations are numbered as in src/expr/vectorised/numbers.ts. A result that 64 bits cannot hold is deferred.
import { defer } from './slots';

const enum Exact { Add, Subtract, Multiply, Divide, Remainder, DivideDown, DivideUp, DivideRounding }
const enum Float { Add, Subtract, Multiply, Divide }
const enum Rounding { Round, Trunc, Floor, Ceil }
const enum Unary { Abs, Negate, Sqrt, Sign, IsNan, ToSingle }

/** A little under 2 ** 63, so that an estimate below it is sure to fit. */
const SURELY_FITS: f64 = 9.2e18;

@inline
function exactly(operation: Exact, slot: usize, a: i64, b: i64): i64 {
  if (operation == Exact.Add) {
    if (((a ^ (a + b)) & (b ^ (a + b))) < 0) defer(slot);
    return a + b;
  }
  if (operation == Exact.Subtract) {
    if (((a ^ b) & (a ^ (a - b))) < 0) defer(slot);
    return a - b;
  }
  if (operation == Exact.Multiply) {
    if (abs(<f64>a * <f64>b) > SURELY_FITS) defer(slot);
    return a * b;
  }
  if (b == 0 || a == i64.MIN_VALUE) {
    defer(slot);
    return 0;
  }
  const quotient = a / b;
  const rest = a - quotient * b;
  if (operation == Exact.Divide) return quotient;
  if (operation == Exact.Remainder) return rest;
  if (operation == Exact.DivideDown) return quotient - <i64>(rest < 0);
  if (operation == Exact.DivideUp) return quotient + <i64>(rest > 0);
  return quotient + <i64>(rest > 0 && rest >= b - rest) - <i64>(rest < 0 && -rest >= b + rest);
}

@inline
function eachExactly(operation: Exact, out: usize, size: usize, a: usize, b: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    store<i64>(out + at, exactly(operation, out + at, load<i64>(a + at), load<i64>(b + at)));
  }
}

/** For the last three ways to divide, `b` is positive. */
export function exprExact(out: usize, size: usize, a: usize, b: usize, operation: i32): void {
  if (operation == Exact.Add) eachExactly(Exact.Add, out, size, a, b);
  else if (operation == Exact.Subtract) eachExactly(Exact.Subtract, out, size, a, b);
  else if (operation == Exact.Multiply) eachExactly(Exact.Multiply, out, size, a, b);
  else if (operation == Exact.Remainder) eachExactly(Exact.Remainder, out, size, a, b);
  else if (operation == Exact.DivideDown) eachExactly(Exact.DivideDown, out, size, a, b);
  else eachExactly(operation, out, size, a, b);
}

export function exprWithin(out: usize, size: usize, values: usize, least: i64, greatest: i64): void {
  for (let at: usize = 0; at < size; at += 8) {
    const value = load<i64>(values + at);
    store<i64>(out + at, value);
    if (<u64>(value - least) > <u64>(greatest - least)) defer(out + at);
  }
}

export function exprExactAbs(out: usize, size: usize, values: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const value = abs(load<i64>(values + at));
    store<i64>(out + at, value);
    if (value < 0) defer(out + at);
  }
}

export function exprToDouble(out: usize, size: usize, values: usize): void {
  for (let at: usize = 0; at < size; at += 8) store<f64>(out + at, <f64>load<i64>(values + at));
}

/** Drops the fraction. */
export function exprToExact(out: usize, size: usize, values: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const value = load<f64>(values + at);
    const fits = abs(value) < SURELY_FITS;
    store<i64>(out + at, fits ? <i64>value : 0);
    if (!fits) defer(out + at);
  }
}

/** To the nearest multiple of `1 / factor`. Near a half it defers, since there the double's shortest digits decide. */
export function exprToDecimal(out: usize, size: usize, values: usize, factor: f64): void {
  for (let at: usize = 0; at < size; at += 8) {
    const scaled = load<f64>(values + at) * factor;
    const isSure = 0.5 - abs(scaled - nearest(scaled)) > abs(scaled) * 1e-15;
    store<i64>(out + at, isSure ? <i64>nearest(scaled) : 0);
    if (!isSure) defer(out + at);
  }
}

export function exprFloat(out: usize, size: usize, a: usize, b: usize, operation: i32): void {
  for (let at: usize = 0; at < size; at += 16) {
    const x = v128.load(a + at);
    const y = v128.load(b + at);
    if (operation == Float.Add) v128.store(out + at, f64x2.add(x, y));
    else if (operation == Float.Subtract) v128.store(out + at, f64x2.sub(x, y));
    else if (operation == Float.Multiply) v128.store(out + at, f64x2.mul(x, y));
    else v128.store(out + at, f64x2.div(x, y));
  }
}

@inline
function unary(operation: Unary, x: v128): v128 {
  if (operation == Unary.Abs) return f64x2.abs(x);
  if (operation == Unary.Negate) return f64x2.neg(x);
  if (operation == Unary.Sqrt) return f64x2.sqrt(x);
  if (operation == Unary.IsNan) return v128.and(f64x2.ne(x, x), i64x2.splat(1));
  if (operation == Unary.ToSingle) return f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(x));
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const sign = f64x2.sub(v128.and(f64x2.gt(x, zero), one), v128.and(f64x2.lt(x, zero), one));
  return v128.bitselect(x, sign, f64x2.ne(x, x));
}

export function exprFloatUnary(out: usize, size: usize, values: usize, operation: i32): void {
  for (let at: usize = 0; at < size; at += 16) v128.store(out + at, unary(operation, v128.load(values + at)));
  if (operation != Unary.Sqrt) return;
  for (let at: usize = 0; at < size; at += 8) if (load<f64>(values + at) < 0) defer(out + at);
}

/** Defers where a finite value has become infinite. */
export function exprStillFinite(out: usize, size: usize, before: usize, after: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    store<f64>(out + at, load<f64>(after + at));
    if (isFinite(load<f64>(before + at)) && !isFinite(load<f64>(after + at))) defer(out + at);
  }
}

@inline
function toWhole(rounding: Rounding, x: f64): f64 {
  if (rounding == Rounding.Floor) return floor(x);
  if (rounding == Rounding.Ceil) return ceil(x);
  // The largest double below a half, which carries just those fractions that are a half or more.
  return trunc(rounding == Rounding.Trunc ? x : x + copysign<f64>(0.49999999999999994, x));
}

/** To a multiple of `1 / factor`. */
export function exprRound(out: usize, size: usize, values: usize, rounding: i32, factor: f64, single: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    const value = load<f64>(values + at);
    const scaled = single ? <f64>(<f32>(value * factor)) : value * factor;
    const rounded = toWhole(rounding, scaled) / factor;
    store<f64>(out + at, !isFinite(scaled) ? value : single ? <f64>(<f32>rounded) : rounded);
  }
}
