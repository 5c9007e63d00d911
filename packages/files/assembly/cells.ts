// Splitting CSV or JSON gives each column an array of cells. A cell is the address of its text, then its length and tag.
import { copyRoughly, sameBytes } from './heap';

export const CELL_BYTES: usize = 8;

export const NULL: u32 = 0;
export const BARE: u32 = 1;
/** Its text is what stands between the quotes. */
export const QUOTED: u32 = 2;
/** Quoted in CSV, with doubled quotes inside. */
export const DOUBLED: u32 = 3;
/** A JSON string with backslashes. */
export const ESCAPED: u32 = 4;
export const NUMBER: u32 = 5;
export const BOOLEAN: u32 = 6;
export const LIST: u32 = 7;
export const OBJECT: u32 = 8;
/** `""` in CSV, which is empty among text and null among other values. */
export const QUOTED_EMPTY: u32 = 9;

export const LF: u32 = 10;
export const CR: u32 = 13;

@inline
export function storeCell(cell: usize, start: usize, end: usize, tag: u32): void {
  store<u32>(cell, start);
  store<u32>(cell, ((end - start) << 4) | tag, 4);
}

@inline
export function tagOf(cell: usize): u32 {
  return load<u32>(cell, 4) & 15;
}

@inline
export function lengthOf(cell: usize): usize {
  return load<u32>(cell, 4) >> 4;
}

/** Makes null the cells that are this text. */
export function markNulls(cells: usize, count: u32, text: usize, length: usize): void {
  for (const end = cells + count * CELL_BYTES; cells < end; cells += CELL_BYTES) {
    if (lengthOf(cells) == length && sameBytes(load<u32>(cells), text, length)) store<u64>(cells, 0);
  }
}

/** A bit for each tag that occurs. */
export function tagsOf(cells: usize, count: u32): i32 {
  let tags = 0;
  for (let slot: u32 = 0; slot < count; slot++) tags |= 1 << tagOf(cells + slot * CELL_BYTES);
  return tags;
}

export function markPresent(cells: usize, count: u32, validity: usize): void {
  for (let slot: u32 = 0; slot < count; slot += 8) {
    let bits: u32 = 0;
    for (let at: u32 = 0, last = min<u32>(count - slot, 8); at < last; at++, cells += CELL_BYTES) bits |= u32(tagOf(cells) != NULL) << at;
    store<u8>(validity + (slot >> 3), bits);
  }
}

/** With `asJson`, each value as it is written. Gives the bytes written, or -1 for half of a surrogate pair. */
export function copyText(cells: usize, count: u32, offsets: usize, output: usize, asJson: bool): i32 {
  let to = output;
  store<u32>(offsets, 0);
  for (let slot: u32 = 0; slot < count; slot++, cells += CELL_BYTES) {
    const tag = tagOf(cells);
    let from = <usize>load<u32>(cells);
    let length = lengthOf(cells);
    if (asJson && (tag == QUOTED || tag == ESCAPED)) {
      from--;
      length += 2;
    }
    if (tag == DOUBLED) to = copyUndoubled(to, from, from + length);
    else if (tag == ESCAPED && !asJson) {
      to = copyUnescaped(to, from, from + length);
      if (to == 0) return -1;
    } else {
      copyRoughly(to, from, length);
      to += length;
    }
    store<u32>(offsets + (slot << 2), to - output, 4);
  }
  return <i32>(to - output);
}

/** Copies up to the next `stop`, or to `end`, and gives how many bytes that was. */
@inline
function copyUntil(to: usize, from: usize, end: usize, stop: v128): usize {
  let done: usize = 0;
  let found = 0;
  for (; ; done += 16) {
    const bytes = v128.load(from + done);
    v128.store(to + done, bytes);
    found = i8x16.bitmask(i8x16.eq(bytes, stop));
    if (found || from + done + 16 >= end) break;
  }
  return min(done + ctz(found), end - from);
}

function copyUndoubled(to: usize, from: usize, end: usize): usize {
  const quote = v128.load8_splat(end);
  while (from < end) {
    const length = copyUntil(to, from, end, quote);
    from += length;
    to += length;
    if (from == end) break;
    to++;
    from += 2;
  }
  return to;
}

/** Above 0xffff unless there are four hexadecimal digits. */
export function hexAt(at: usize): u32 {
  let code: u32 = 0;
  for (const end = at + 4; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte - 48 < 10) code = (code << 4) | (byte - 48);
    else if ((byte | 32) - 97 < 6) code = (code << 4) | ((byte | 32) - 87);
    else return 0x10000;
  }
  return code;
}

/** What a backslash and this letter stand for, or 0. */
export function unescaped(letter: u32): u32 {
  if (letter == 0x22 || letter == 0x5c || letter == 0x2f) return letter;
  return letter == 0x6e ? 10 : letter == 0x74 ? 9 : letter == 0x72 ? 13 : letter == 0x62 ? 8 : letter == 0x66 ? 12 : 0;
}

function copyUnescaped(to: usize, from: usize, end: usize): usize {
  while (from < end) {
    const length = copyUntil(to, from, end, i8x16.splat(0x5c));
    from += length;
    to += length;
    if (from == end) break;
    if (load<u8>(from, 1) != 0x75) {
      store<u8>(to++, unescaped(load<u8>(from, 1)));
      from += 2;
      continue;
    }
    let code = hexAt(from + 2);
    from += 6;
    if (code - 0xd800 < 0x800) {
      const low = hexAt(from + 2) - 0xdc00;
      if (code >= 0xdc00 || load<u16>(from) != 0x755c || low >= 0x400) return 0;
      code = 0x10000 + ((code - 0xd800) << 10) + low;
      from += 6;
    }
    to = writeUtf8(to, code);
  }
  return to;
}

function writeUtf8(to: usize, code: u32): usize {
  const more: u32 = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(to++, more == 0 ? code : (0xff80 >> more) | (code >> (6 * more)));
  for (let left = more; left > 0; left--) store<u8>(to++, 0x80 | ((code >> (6 * (left - 1))) & 63));
  return to;
}
