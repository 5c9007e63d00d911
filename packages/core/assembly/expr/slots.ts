// The kernels of expressions work on slots, which src/expr/vectorised/frame.ts describes. Most take `out`, the slots of
// the result, whose states are already those of the arguments, and `size`, the bytes of those slots. They compute every
// row whatever its state, so each slot must hold a value that is safe to read. One that makes text or lists also takes
// the free room from `to` up to `limit`, and gives where it stopped, or 0 if that was too little.

export const PRESENT: u32 = 0;
export const DEFERRED: u32 = 1;
export const NULL: u32 = 3;

/** The one thing that is kept between calls. Expressions have an instance of the module to themselves. */
let states: usize = 0;

/** The state of the slot at an address is the byte at `base` plus an eighth of that address. */
export function exprUseStates(base: usize): void {
  states = base;
}

@inline
export function stateOf(slot: usize): u32 {
  return load<u8>(states + (slot >> 3));
}

@inline
export function sixteenStates(slot: usize): v128 {
  return v128.load(states + (slot >> 3));
}

@inline
export function setState(slot: usize, state: u32): void {
  store<u8>(states + (slot >> 3), state);
}

/** A null stays null. */
@inline
export function defer(slot: usize): void {
  setState(slot, stateOf(slot) | DEFERRED);
}

/** A deferred row stays deferred, since its arguments were not the real ones. */
@inline
export function setNull(slot: usize): void {
  store<i64>(slot, 0);
  if (stateOf(slot) == PRESENT) setState(slot, NULL);
}

@inline
export function startOf(slot: usize): usize {
  return load<u32>(slot);
}

@inline
export function endOf(slot: usize): usize {
  return load<u32>(slot, 4);
}

@inline
export function setSpan(slot: usize, start: usize, end: usize): void {
  store<u32>(slot, start);
  store<u32>(slot, end, 4);
}

@inline
export function copySlot(to: usize, from: usize): void {
  store<i64>(to, load<i64>(from));
  setState(to, stateOf(from));
}

/** Makes `out` the slot `from`, unless it is already null or deferred. */
@inline
export function adopt(out: usize, from: usize): void {
  store<i64>(out, load<i64>(from));
  if (stateOf(out) == PRESENT) setState(out, stateOf(from));
}

export function exprAddStates(out: usize, size: usize, from: usize): void {
  const target = states + (out >> 3);
  const source = states + (from >> 3);
  for (let at: usize = 0; at < size >> 3; at += 16) {
    v128.store(target + at, v128.or(v128.load(target + at), v128.load(source + at)));
  }
}

/** Defers each row that is deferred in `from`, even a null one. */
export function exprKeepDeferred(out: usize, size: usize, from: usize): void {
  const target = states + (out >> 3);
  const source = states + (from >> 3);
  const deferred = i8x16.splat(<i8>DEFERRED);
  for (let at: usize = 0; at < size >> 3; at += 16) {
    v128.store(target + at, v128.bitselect(deferred, v128.load(target + at), i8x16.eq(v128.load(source + at), deferred)));
  }
}

/** Lists the positions of the deferred rows, and gives their count. */
export function exprListDeferred(slots: usize, size: usize, positions: usize): u32 {
  const source = states + (slots >> 3);
  let count: usize = 0;
  for (let row: usize = 0; row < size >> 3; row += 16) {
    let found = i8x16.bitmask(i8x16.eq(v128.load(source + row), i8x16.splat(<i8>DEFERRED)));
    for (; found != 0 && row + ctz(found) < size >> 3; found &= found - 1) {
      store<u32>(positions + (count++ << 2), row + ctz(found));
    }
  }
  return <u32>count;
}

/** Gives every row the first one's value. */
export function exprRepeatFirst(out: usize, size: usize): void {
  const value = v128.load64_splat(out);
  for (let at: usize = 0; at < size; at += 32) {
    v128.store(out + at, value);
    v128.store(out + at, value, 16);
  }
  memory.fill(states + (out >> 3), <u8>stateOf(out), size >> 3);
}
