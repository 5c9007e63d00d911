import { orderOfBytes, sameBytes } from './bytes';
import { copySlot, DEFERRED, endOf, NULL, PRESENT, setState, startOf, stateOf } from './slots';

/** How slots are ordered, as in src/expr/vectorised/compare.ts. */
export const EXACT = 0;
export const FLOAT = 1;
export const BYTES = 2;

/** NaN equals itself and is above every other number. */
@inline
export function orderOf(order: i32, a: usize, b: usize): i32 {
  if (order == BYTES) return orderOfBytes(startOf(a), endOf(a), startOf(b), endOf(b));
  if (order == EXACT) return <i32>(load<i64>(a) > load<i64>(b)) - <i32>(load<i64>(a) < load<i64>(b));
  const x = load<f64>(a);
  const y = load<f64>(b);
  return <i32>(x > y) - <i32>(x < y) + <i32>(x != x) - <i32>(y != y);
}

@inline
export function areEqual(order: i32, a: usize, b: usize): bool {
  if (order != BYTES) return orderOf(order, a, b) == 0;
  const length = endOf(a) - startOf(a);
  return (length == endOf(b) - startOf(b)) & sameBytes(startOf(a), startOf(b), min(length, endOf(b) - startOf(b)));
}

/** Bits 0, 1 and 2 of `accepted` are the answers where `a` is less, equal and greater. */
export function exprCompare(out: usize, size: usize, a: usize, b: usize, order: i32, accepted: i32): void {
  if (order == BYTES) {
    for (let at: usize = 0; at < size; at += 8) {
      const sign = orderOf(BYTES, a + at, b + at);
      store<i64>(out + at, (accepted >> (<i32>(sign >= 0) + <i32>(sign > 0))) & 1);
    }
    return;
  }
  const ifLess = i64x2.splat(accepted & 1);
  const ifEqual = i64x2.splat((accepted >> 1) & 1);
  const ifGreater = i64x2.splat((accepted >> 2) & 1);
  for (let at: usize = 0; at < size; at += 16) {
    const x = v128.load(a + at);
    const y = v128.load(b + at);
    const less = order == EXACT ? i64x2.gt_s(y, x) : v128.andnot(f64x2.eq(x, x), f64x2.ge(x, y));
    const greater = order == EXACT ? i64x2.gt_s(x, y) : v128.andnot(f64x2.eq(y, y), f64x2.ge(y, x));
    v128.store(out + at, v128.bitselect(ifLess, v128.bitselect(ifGreater, ifEqual, greater), less));
  }
}

/** Whether each number is in a list, which is the same for every row and has no NaN. */
export function exprAmong(out: usize, size: usize, values: usize, lists: usize, ofFloats: bool): void {
  const first = startOf(lists);
  const end = endOf(lists);
  for (let at: usize = 0; at < size; at += 16) {
    const x = v128.load(values + at);
    let found = i64x2.splat(0);
    for (let member = first; member < end; member += 8) {
      const y = v128.load64_splat(member);
      found = v128.or(found, ofFloats ? f64x2.eq(x, y) : i64x2.eq(x, y));
    }
    v128.store(out + at, i64x2.shr_u(found, 63));
  }
}

/** IS FALSE, IS TRUE, or with `value` -1 IS NULL. */
export function exprIs(out: usize, size: usize, operand: usize, value: i32): void {
  for (let at: usize = 0; at < size; at += 8) {
    const state = stateOf(operand + at);
    store<i64>(out + at, <i64>(value < 0 ? state == NULL : (state == PRESENT) & (load<i32>(operand + at) == value)));
    setState(out + at, <u32>(state == DEFERRED));
  }
}

/** AND, or with `decisive` 1 OR. */
export function exprJunction(out: usize, size: usize, a: usize, b: usize, decisive: u32): void {
  for (let at: usize = 0; at < size; at += 8) {
    const first = stateOf(a + at);
    const second = stateOf(b + at);
    const decided = (((load<u32>(a + at) ^ decisive) | first) == 0) | (((load<u32>(b + at) ^ decisive) | second) == 0);
    store<i64>(out + at, <u32>decided ^ decisive ^ 1);
    const open = select(DEFERRED, first | second, (first == DEFERRED) | (second == DEFERRED));
    setState(out + at, select(PRESENT, open, decided));
  }
}

/** `then` where the condition is true, and else `otherwise`. */
export function exprChoose(out: usize, size: usize, conditions: usize, then: usize, otherwise: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const state = stateOf(conditions + at);
    const isTrue = <usize>(((load<u32>(conditions + at) ^ 1) | state) == 0);
    copySlot(out + at, otherwise + (then - otherwise) * isTrue + at);
    if (state == DEFERRED) setState(out + at, DEFERRED);
  }
}
