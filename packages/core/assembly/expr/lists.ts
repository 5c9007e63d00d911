// A list is a span of slots. A struct is the list of its fields, and a map a list of structs.
import { areEqual, BYTES, EXACT, FLOAT, orderOf } from './logic';
import { adopt, copySlot, endOf, NULL, PRESENT, setNull, setSpan, setState, startOf, stateOf } from './slots';

/** Copies each slot of `from` to every `stride` bytes from `items`. */
export function exprSpread(from: usize, size: usize, items: usize, stride: usize): void {
  for (let at: usize = 0; at < size; at += 8, items += stride) copySlot(items, from + at);
}

/** From 1, or 0 if it is not there. */
@inline
function positionOf(order: i32, list: usize, wanted: usize): usize {
  const first = startOf(list);
  const end = endOf(list);
  for (let item = first; item < end; item += 8) {
    if (areEqual(order, item, wanted) && stateOf(item) == PRESENT) return ((item - first) >> 3) + 1;
  }
  return 0;
}

@inline
function eachPosition(order: i32, out: usize, size: usize, lists: usize, wanted: usize): void {
  for (let at: usize = 0; at < size; at += 8) store<i64>(out + at, positionOf(order, lists + at, wanted + at));
}

export function exprItemPosition(out: usize, size: usize, lists: usize, wanted: usize, order: i32): void {
  if (order == BYTES) eachPosition(BYTES, out, size, lists, wanted);
  else if (order == EXACT) eachPosition(EXACT, out, size, lists, wanted);
  else eachPosition(FLOAT, out, size, lists, wanted);
}

function hasNull(list: usize): bool {
  for (let item = startOf(list); item < endOf(list); item += 8) if (stateOf(item) == NULL) return true;
  return false;
}

@inline
function eachOverlap(order: i32, out: usize, size: usize, lists: usize, wanted: usize, every: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    let answer = every;
    for (let item = startOf(wanted + at); item < endOf(wanted + at) && answer == every; item += 8) {
      answer = stateOf(item) == NULL ? hasNull(lists + at) : positionOf(order, lists + at, item) != 0;
    }
    store<i64>(out + at, <i64>answer);
  }
}

/** Whether a list has some of the wanted items, or every one. Here a null matches a null. */
export function exprOverlap(out: usize, size: usize, lists: usize, wanted: usize, order: i32, every: bool): void {
  if (order == BYTES) eachOverlap(BYTES, out, size, lists, wanted, every);
  else if (order == EXACT) eachOverlap(EXACT, out, size, lists, wanted, every);
  else eachOverlap(FLOAT, out, size, lists, wanted, every);
}

@inline
function eachExtreme(order: i32, out: usize, size: usize, lists: usize, sign: i32): void {
  for (let at: usize = 0; at < size; at += 8) {
    let best: usize = 0;
    for (let item = startOf(lists + at); item < endOf(lists + at); item += 8) {
      if (stateOf(item) != PRESENT) continue;
      best = best == 0 ? item : best + (item - best) * <usize>(orderOf(order, item, best) * sign > 0);
    }
    if (best) adopt(out + at, best);
    else setNull(out + at);
  }
}

/** The greatest item that is not null, or with a negative `sign` the least. */
export function exprExtreme(out: usize, size: usize, lists: usize, order: i32, sign: i32): void {
  if (order == BYTES) eachExtreme(BYTES, out, size, lists, sign);
  else if (order == EXACT) eachExtreme(EXACT, out, size, lists, sign);
  else eachExtreme(FLOAT, out, size, lists, sign);
}

/** From 1, or from -1 for the last. */
export function exprItem(out: usize, size: usize, lists: usize, positions: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const length = <i64>((endOf(lists + at) - startOf(lists + at)) >> 3);
    const position = load<i64>(positions + at);
    const index = position < 0 ? length + position : position - 1;
    if (<u64>index < <u64>length) adopt(out + at, startOf(lists + at) + (<usize>index << 3));
    else setNull(out + at);
  }
}

/** The list of one field of each list's structs. */
export function exprFieldOfItems(out: usize, size: usize, to: usize, limit: usize, lists: usize, field: u32): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    if (to + endOf(lists + at) - startOf(lists + at) > limit) return 0;
    for (let item = startOf(lists + at); item < endOf(lists + at); item += 8, to += 8) {
      setState(to, stateOf(item));
      adopt(to, startOf(item) + (field << 3));
    }
    setSpan(out + at, first, to);
  }
  return to;
}
