// Between Arrow's buffers and slots.
import { append, lanesOf } from './bytes';
import { copySlot, DEFERRED, defer, endOf, NULL, PRESENT, setSpan, setState, sixteenStates, startOf, stateOf } from './slots';

function widen<T>(out: usize, size: usize, values: usize): void {
  for (let at: usize = 0; at < size; at += 8, values += sizeof<T>()) store<i64>(out + at, <i64>load<T>(values));
}

/** Integers of any width. One that does not fit 64 signed bits is deferred. */
export function exprWiden(out: usize, size: usize, values: usize, width: u32, signed: bool): void {
  if (width == 1) signed ? widen<i8>(out, size, values) : widen<u8>(out, size, values);
  else if (width == 2) signed ? widen<i16>(out, size, values) : widen<u16>(out, size, values);
  else if (width == 4) signed ? widen<i32>(out, size, values) : widen<u32>(out, size, values);
  else {
    for (let at: usize = 0; at < size; at += 8, values += width) {
      const low = load<i64>(values);
      let excess = signed ? 0 : low >> 63;
      for (let word: u32 = 8; word < width; word += 8) excess |= load<i64>(values + word) ^ (low >> 63);
      store<i64>(out + at, low);
      if (excess != 0) defer(out + at);
    }
  }
}

export function exprWidenFloats(out: usize, size: usize, values: usize): void {
  for (let at: usize = 0; at < size; at += 16) {
    v128.store(out + at, f64x2.promote_low_f32x4(v128.load64_zero(values + (at >> 1))));
  }
}

export function exprWidenBits(out: usize, size: usize, bits: usize, bit: u32): void {
  for (let at: usize = 0; at < size; at += 8, bit++) {
    store<i64>(out + at, (<u32>load<u8>(bits + (bit >> 3)) >> (bit & 7)) & 1);
  }
}

export function exprApplyValidity(out: usize, size: usize, bits: usize, bit: u32): void {
  for (let at: usize = 0; at < size; at += 8, bit++) {
    const valid = (<u32>load<u8>(bits + (bit >> 3)) >> (bit & 7)) & 1;
    setState(out + at, stateOf(out + at) | ((valid - 1) & NULL));
  }
}

/** The first offset is at `base`, and each unit of an offset takes `1 << shift` bytes. */
export function exprSpans(out: usize, size: usize, offsets: usize, width: u32, base: usize, shift: u32): void {
  const first = load<u32>(offsets);
  let start = base;
  for (let at: usize = 0; at < size; at += 8) {
    offsets += width;
    const end = base + ((load<u32>(offsets) - first) << shift);
    setSpan(out + at, start, end);
    start = end;
  }
}

export function exprEvenSpans(out: usize, size: usize, base: usize, length: usize): void {
  for (let at: usize = 0; at < size; at += 8, base += length) setSpan(out + at, base, base + length);
}

/** Defers each list that has a deferred item, so that no other kernel need look for one. */
export function exprDeferLists(lists: usize, size: usize): void {
  for (let list = lists; list < lists + size; list += 8) {
    for (let item = startOf(list); item < endOf(list); item += 8) if (stateOf(item) == DEFERRED) defer(list);
  }
}

/** `rows` are 32-bit, and `first` is the row of the first slot of `from`. */
export function exprGather(out: usize, size: usize, from: usize, rows: usize, first: u32): void {
  for (let at: usize = 0; at < size; at += 8) copySlot(out + at, from + ((load<u32>(rows + (at >> 1)) - first) << 3));
}

@inline
function twoTruths(slots: usize): i32 {
  return i64x2.bitmask(i64x2.shl(v128.load(slots), 63));
}

@inline
function eightTruths(slots: usize): i32 {
  return twoTruths(slots) | (twoTruths(slots + 16) << 2) | (twoTruths(slots + 32) << 4) | (twoTruths(slots + 48) << 6);
}

/** Lists those of the `rows` whose boolean is `wanted`, and gives their count. */
export function exprSelect(slots: usize, size: usize, wanted: u32, rows: usize, kept: usize): u32 {
  let next = kept;
  for (let at: usize = 0; at < size; at += 128, rows += 64) {
    const present = i8x16.bitmask(i8x16.eq(sixteenStates(slots + at), i8x16.splat(<i8>PRESENT)));
    const truths = eightTruths(slots + at) | (eightTruths(slots + at + 64) << 8);
    let passed = (wanted ? truths : ~truths) & present & lanesOf((size - at) >> 3);
    if (passed == 0xffff) {
      for (let part: usize = 0; part < 64; part += 16) v128.store(next + part, v128.load(rows + part));
      next += 64;
    } else for (; passed != 0; passed &= passed - 1, next += 4) store<u32>(next, load<u32>(rows + (ctz(passed) << 2)));
  }
  return <u32>((next - kept) >> 2);
}

/** One bit for each row: whether it is present, and with `ofValues` also true. */
export function exprPackBits(slots: usize, size: usize, bits: usize, ofValues: bool): void {
  if (!ofValues) {
    for (let at: usize = 0; at < size; at += 128) {
      const present = i8x16.bitmask(i8x16.eq(sixteenStates(slots + at), i8x16.splat(<i8>PRESENT)));
      store<u16>(bits + (at >> 6), present & lanesOf((size - at) >> 3));
    }
    return;
  }
  for (let at: usize = 0; at < size; at += 64) {
    let byte: u32 = 0;
    for (let bit: u32 = 0; bit < 8 && at + (bit << 3) < size; bit++) {
      const slot = slots + at + (bit << 3);
      byte |= (<u32>(stateOf(slot) == PRESENT) & load<u32>(slot)) << bit;
    }
    store<u8>(bits + (at >> 6), byte);
  }
}

/** Values of `width` bytes, which are zero where none is present. */
export function exprNarrow(slots: usize, size: usize, values: usize, width: u32, isFloat: bool): void {
  for (let slot = slots; slot < slots + size; slot += 8, values += width) {
    const value = select<i64>(load<i64>(slot), 0, stateOf(slot) == PRESENT);
    if (isFloat && width == 4) store<f32>(values, <f32>reinterpret<f64>(value));
    else store<i64>(values, value);
    for (let word: u32 = 8; word < width; word += 8) store<i64>(values + word, value >> 63);
  }
}

/** Puts the present texts, or the items of the present lists, side by side, and writes their 32-bit offsets. */
export function exprPack(slots: usize, size: usize, to: usize, limit: usize, offsets: usize, ofLists: bool): usize {
  const base = to;
  store<u32>(offsets, 0);
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(slots + at);
    const end = stateOf(slots + at) == PRESENT ? endOf(slots + at) : start;
    if (to + end - start > limit) return 0;
    if (ofLists) for (let item = start; item < end; item += 8, to += 8) copySlot(to, item);
    else to = append(to, start, end);
    store<u32>(offsets + (at >> 1), ofLists ? (to - base) >> 3 : to - base, 4);
  }
  return to;
}
