// Stored JSON (src/arrow/jsonb-layout.ts). A slot holds an item: the address of its bytes, then its entry, which is its
// tag and size. Damage is deferred, and so is any number whose text or value takes more than a few steps.
import { append, sameBytes } from './bytes';
import { appendWhole } from './casts';
import { defer, endOf, PRESENT, setNull, setSpan, startOf, stateOf } from './slots';

const enum Kind { Scalar = 1, Object = 2, Array = 4 }
const enum Tag { Null, String, Number, False, True, Container }
const enum Form { Zero = 0, Int = 64, Uint = 80, Float = 96 }
/** As in src/expr/vectorised/json.ts. */
const enum As { Integer, Float, Boolean }

const SIZE_BITS: u32 = (1 << 28) - 1;
const QUOTE: u32 = 0x22;

@inline
function wordAt(at: usize): u32 {
  return bswap(load<u32>(at));
}

@inline
function tagOf(item: usize): i32 {
  return <i32>(endOf(item) >> 28);
}

@inline
function sizeOf(item: usize): usize {
  return endOf(item) & SIZE_BITS;
}

/** How many members or elements a container of this kind has, or -1. Damage defers `out`. */
@inline
function countOf(out: usize, item: usize, kind: Kind): i32 {
  const header = wordAt(startOf(item));
  if (tagOf(item) != Tag.Container || <i32>(header >> 29) != kind) return -1;
  const count = header & ((1 << 29) - 1);
  if (4 + <u64>count * (kind == Kind.Object ? 8 : 4) <= <u64>sizeOf(item)) return <i32>count;
  defer(out);
  return -1;
}

/** Makes `out` the part at `index` of a container that has `count` entries. */
@inline
function takePart(out: usize, item: usize, count: i32, index: i32): void {
  const entries = startOf(item) + 4;
  const end = <u64>(startOf(item) + sizeOf(item));
  let start = <u64>(entries + 4 * count);
  for (let before = 0; before < index; before++) start += wordAt(entries + 4 * before) & SIZE_BITS;
  const entry = wordAt(entries + 4 * index);
  const fits = start + (entry & SIZE_BITS) <= end;
  setSpan(out, fits ? <usize>start : 0, fits ? <usize>entry : 0);
  if (!fits) defer(out);
}

export function exprJsonRoot(out: usize, size: usize, documents: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(documents + at);
    const length = endOf(documents + at) - start;
    setSpan(out + at, start, length ? (<usize>Tag.Container << 28) | length : 0);
    if (length && <i32>(wordAt(start) >> 29) == Kind.Scalar) takePart(out + at, out + at, 1, 0);
  }
}

/** With `ofArrays`, a key that may be a position defers an array. */
export function exprJsonMember(out: usize, size: usize, items: usize, keys: usize, ofArrays: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    const item = items + at;
    const key = startOf(keys + at);
    const length = endOf(keys + at) - key;
    if (ofArrays && load<u8>(key) <= 0x39 && countOf(out + at, item, Kind.Array) >= 0) defer(out + at);
    const count = countOf(out + at, item, Kind.Object);
    let name = startOf(item) + 4 + 8 * count;
    let index = 0;
    for (; index < count; index++) {
      const nameLength = <usize>(wordAt(startOf(item) + 4 + 4 * index) & SIZE_BITS);
      if (name + nameLength > startOf(item) + sizeOf(item)) {
        defer(out + at);
        break;
      }
      if (nameLength == length && sameBytes(name, key, length)) break;
      name += nameLength;
    }
    if (index < count) takePart(out + at, item, 2 * count, count + index);
    else setNull(out + at);
  }
}

export function exprJsonElement(out: usize, size: usize, items: usize, offset: i32, fromLast: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    const count = countOf(out + at, items + at, Kind.Array);
    const index = fromLast ? count - 1 + offset : offset;
    if (index >= 0 && index < count) takePart(out + at, items + at, count, index);
    else setNull(out + at);
  }
}

export function exprJsonLength(out: usize, size: usize, items: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const count = countOf(out + at, items + at, Kind.Array);
    if (count >= 0) store<i64>(out + at, count);
    else setNull(out + at);
  }
}

/** Defers `out` unless the number is stored as an integer that fits. */
function integerOf(out: usize, item: usize): i64 {
  const form = <i32>load<u8>(startOf(item));
  const width = sizeOf(item) - 1;
  if (form == Form.Zero && width == 0) return 0;
  const bits = bswap(load<i64>(startOf(item), 1));
  const unused = <i64>(64 - 8 * width);
  const value = form == Form.Int ? bits >> unused : bits >>> unused;
  if (width > 8 || popcnt(width) != 1 || (form != Form.Int && (form != Form.Uint || value < 0))) defer(out);
  return value;
}

export function exprJsonScalar(out: usize, size: usize, items: usize, type: i32): void {
  for (let at: usize = 0; at < size; at += 8) {
    const item = items + at;
    const tag = tagOf(item);
    if (tag == Tag.String || tag > Tag.Container) defer(out + at);
    if (tag < Tag.Number || tag > Tag.True) {
      setNull(out + at);
      continue;
    }
    if (tag == Tag.Number && <i32>load<u8>(startOf(item)) == Form.Float && sizeOf(item) == 9) {
      const value = reinterpret<f64>(bswap(load<i64>(startOf(item), 1)));
      const fits = abs(value) < 9e15;
      if (type == As.Float ? !isFinite(value) : !fits) defer(out + at);
      const whole = fits ? <i64>(value + copysign<f64>(0.49999999999999994, value)) : 0;
      store<i64>(out + at, type == As.Float ? reinterpret<i64>(value) : type == As.Integer ? whole : <i64>(value != 0));
      continue;
    }
    const whole = tag == Tag.Number ? integerOf(out + at, item) : <i64>(tag == Tag.True);
    store<i64>(out + at, type == As.Float ? reinterpret<i64>(<f64>whole) : type == As.Integer ? whole : <i64>(whole != 0));
  }
}

/** The JSON of an item. It takes at most 24 bytes more than the item does. Containers and escapes are deferred. */
function appendJson(out: usize, to: usize, item: usize): usize {
  const tag = tagOf(item);
  if (tag == Tag.Number) {
    const value = integerOf(out, item);
    store<u8>(to, 0x2d);
    return appendWhole(to + <usize>(value < 0), <u64>abs(value));
  }
  if (tag == Tag.String) {
    const start = startOf(item);
    for (let from = start; from < start + sizeOf(item); from++) {
      const byte = <u32>load<u8>(from);
      if (byte < 0x20 || byte == QUOTE || byte == 0x5c) defer(out);
    }
    store<u8>(to, QUOTE);
    to = append(to + 1, start, start + sizeOf(item));
    store<u8>(to, QUOTE);
    return to + 1;
  }
  if (tag >= Tag.Container) defer(out);
  // The letters of null, true and false, with the first in the lowest byte.
  store<u64>(to, tag == Tag.Null ? 0x6c6c756e : tag == Tag.True ? 0x65757274 : 0x65736c6166);
  return to + (tag == Tag.False ? 5 : 4);
}

/** With `plain`, a string is its own text, and JSON's null and containers are null. */
export function exprJsonText(out: usize, size: usize, to: usize, limit: usize, items: usize, plain: bool): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const item = items + at;
    if (to + sizeOf(item) + 24 > limit) return 0;
    if (plain && tagOf(item) == Tag.String) setSpan(out + at, startOf(item), startOf(item) + sizeOf(item));
    else if (plain && (tagOf(item) == Tag.Null || tagOf(item) == Tag.Container)) setNull(out + at);
    else {
      const first = to;
      to = appendJson(out + at, to, item);
      setSpan(out + at, first, to);
    }
  }
  return to;
}

/** It keeps nothing in the room, but spells each element there. */
export function exprJsonContains(out: usize, size: usize, to: usize, limit: usize, items: usize, values: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const array = items + at;
    const wanted = startOf(values + at);
    const length = endOf(values + at) - wanted;
    if (to + sizeOf(array) + 32 > limit) return 0;
    const count = countOf(out + at, array, Kind.Array);
    let start = startOf(array) + 4 + 4 * count;
    let found = false;
    for (let index = 0; index < count && !found && stateOf(out + at) == PRESENT; index++) {
      setSpan(to, start, wordAt(startOf(array) + 4 + 4 * index));
      const isString = tagOf(to) == Tag.String;
      if (start + sizeOf(to) > startOf(array) + sizeOf(array)) defer(out + at);
      else if (isString && sizeOf(to) == length && sameBytes(start, wanted, length)) found = true;
      else if (!isString || load<u8>(wanted) == QUOTE) {
        found = appendJson(out + at, to + 8, to) == to + 8 + length && sameBytes(to + 8, wanted, length);
      }
      start += sizeOf(to);
    }
    store<i64>(out + at, <i64>found);
  }
  return to;
}
