// Checks JSON objects, and sorts their values into places. The text is followed by a zero, so every search stops.
import { BOOLEAN, CELL_BYTES, CR, ESCAPED, hexAt, LF, LIST, NUMBER, OBJECT, QUOTED, storeCell, unescaped } from './cells';
import { allocateZeros, digitAt, sameBytes } from './heap';
import { decline } from './host';
import { fieldOf, newPlace, newRoot, Place, reserve } from './json-places';

const QUOTE: u32 = 0x22, COMMA: u32 = 0x2c, COLON: u32 = 0x3a, BACKSLASH: u32 = 0x5c;
const OPEN_LIST: u32 = 0x5b, CLOSE_LIST: u32 = 0x5d, OPEN_OBJECT: u32 = 0x7b, CLOSE_OBJECT: u32 = 0x7d;
const DEEPEST: u32 = 100;

let line: u32 = 0;
let hasEscapes = false;
let mostColumns: u32 = 0;
let mostFields: u32 = 0;

export function jsonLineCount(): u32 {
  return line;
}

@inline
function afterSpace(at: usize): usize {
  for (let byte = <u32>load<u8>(at); byte <= 32; byte = load<u8>(++at)) {
    if (byte == 32 || byte == 9) continue;
    if (byte == LF) line++;
    else if (byte == CR) line += u32(load<u8>(at, 1) != LF);
    else break;
  }
  return at;
}

/** From inside a string to its closing quote. */
@inline
function stringEnd(at: usize): usize {
  hasEscapes = false;
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(0x22)), i8x16.eq(bytes, i8x16.splat(0x5c)));
    const found = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(32))));
    if (!found) {
      at += 16;
      continue;
    }
    at += ctz(found);
    if (load<u8>(at) == QUOTE) break;
    const letter = <u32>load<u8>(at, 1);
    if (load<u8>(at) != BACKSLASH || (letter == 0x75 ? hexAt(at + 2) > 0xffff : !unescaped(letter))) decline();
    hasEscapes = true;
    at += 2;
  }
  return at;
}

@inline
function afterDigits(at: usize): usize {
  if (digitAt(at) > 9) decline();
  do at++;
  while (digitAt(at) < 10);
  return at;
}

/** Python writes NaN and Infinity bare. */
function numberEnd(at: usize): usize {
  if ((load<u32>(at) & 0xffffff) == 0x4e614e) return at + 3;
  if (load<u8>(at) == 0x2d) at++;
  if (load<u64>(at) == 0x7974696e69666e49) return at + 8;
  at = load<u8>(at) == 0x30 ? at + 1 : afterDigits(at);
  if (load<u8>(at) == 0x2e) at = afterDigits(at + 1);
  if ((load<u8>(at) | 32) != 0x65) return at;
  const sign = load<u8>(at, 1);
  return afterDigits(at + (sign == 0x2b || sign == 0x2d ? 2 : 1));
}

/** Without a place, the value is only checked. */
function readValue(at: usize, place: Place | null, slot: u32, depth: u32): usize {
  if (place) {
    // A repeated key.
    if (place.filled > slot) decline();
    place.filled = slot + 1;
    if (slot >= place.capacity) reserve(place, slot + 1);
  }
  const first = <u32>load<u8>(at);
  let end: usize, tag: u32;
  if (first == QUOTE) {
    end = stringEnd(at + 1);
    if (place) storeCell(place.cells + slot * CELL_BYTES, at + 1, end, hasEscapes ? ESCAPED : QUOTED);
    return end + 1;
  }
  if (first == OPEN_OBJECT) {
    end = readObject(at, place, slot, depth + 1);
    tag = OBJECT;
  } else if (first == OPEN_LIST) {
    end = readList(at, place, slot, depth + 1);
    tag = LIST;
  } else if (load<u32>(at) == 0x6c6c756e) return at + 4;
  else if (load<u32>(at) == 0x65757274 || (first == 0x66 && load<u32>(at, 1) == 0x65736c61)) {
    end = at + (first == 0x66 ? 5 : 4);
    tag = BOOLEAN;
  } else {
    end = numberEnd(at);
    tag = NUMBER;
  }
  if (place) storeCell(place.cells + slot * CELL_BYTES, at, end, tag);
  return end;
}

function readList(at: usize, place: Place | null, slot: u32, depth: u32): usize {
  if (depth > DEEPEST) decline();
  if (place && !place.item) {
    place.item = newPlace();
    place.sizes = allocateZeros(<f64>place.capacity * 4);
  }
  const item = place ? place.item : null;
  const before = place ? place.itemCount : 0;
  let count: u32 = 0;
  at = afterSpace(at + 1);
  if (load<u8>(at) == CLOSE_LIST) return at + 1;
  while (true) {
    at = afterSpace(readValue(at, item, before + count++, depth));
    if (load<u8>(at) != COMMA) break;
    at = afterSpace(at + 1);
  }
  if (load<u8>(at) != CLOSE_LIST) decline();
  if (place) {
    place.itemCount += count;
    store<u32>(place.sizes + (slot << 2), count);
  }
  return at + 1;
}

function readObject(at: usize, place: Place | null, slot: u32, depth: u32): usize {
  if (depth > DEEPEST) decline();
  at = afterSpace(at + 1);
  if (load<u8>(at) == CLOSE_OBJECT) return at + 1;
  let previous: Place | null = null;
  while (true) {
    if (load<u8>(at++) != QUOTE) decline();
    let field = previous ? previous.follower : place ? place.opener : null;
    if (field && sameBytes(at, field.key, field.keyLength + 1)) at += field.keyLength;
    else {
      const key = at;
      at = stringEnd(at);
      field = place ? fieldOf(place, key, at - key, depth == 0 ? mostColumns : mostFields) : null;
      if (previous) previous.follower = field;
      else if (place) place.opener = field;
    }
    previous = field;
    at = afterSpace(at + 1);
    if (load<u8>(at) != COLON) decline();
    at = afterSpace(readValue(afterSpace(at + 1), field, slot, depth));
    if (load<u8>(at) != COMMA) break;
    at = afterSpace(at + 1);
  }
  if (load<u8>(at) != CLOSE_OBJECT) decline();
  return at + 1;
}

/**
 * Reads objects that follow one another. In an array a comma follows each, but a bracket the one that `closes` it.
 * Gives the place of the rows, whose `itemCount` is their number.
 */
export function splitJson(at: usize, end: usize, lines: usize, inArray: bool, closes: bool, columns: u32, fields: u32): usize {
  const root = newRoot();
  mostColumns = columns;
  mostFields = fields;
  line = 0;
  let isOpen = inArray;
  for (at = afterSpace(at); at < end; at = afterSpace(at)) {
    if (load<u8>(at) != OPEN_OBJECT || isOpen != inArray) decline();
    store<u32>(lines + (root.itemCount << 2), line);
    at = readObject(at, root, root.itemCount++, 0);
    if (!inArray) continue;
    at = afterSpace(at);
    if (load<u8>(at) == CLOSE_LIST) isOpen = false;
    else if (load<u8>(at) != COMMA) decline();
    at++;
  }
  if (inArray && isOpen == closes) decline();
  return changetype<usize>(root);
}

/** How many bytes from `start` are whole rows, each with its comma if they are in an array. Negative if they end that array. */
export function wholeJsonRows(start: usize, end: usize, inArray: bool): i32 {
  let whole = start, escaped: usize = 0;
  let depth = 0;
  let isInside = false;
  for (let block = start; block < end; block += 16) {
    const bytes = v128.load(block), folded = v128.or(bytes, i8x16.splat(32));
    const brackets = v128.or(i8x16.eq(folded, i8x16.splat(0x7b)), i8x16.eq(folded, i8x16.splat(0x7d)));
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(0x22)), i8x16.eq(bytes, i8x16.splat(0x5c)));
    for (let found = i8x16.bitmask(v128.or(brackets, marks)); found; found &= found - 1) {
      const at = block + ctz(found), byte = <u32>load<u8>(at);
      if (at >= end || at == escaped) continue;
      if (byte == QUOTE) isInside = !isInside;
      else if (byte == BACKSLASH) escaped = at + 1;
      else if (isInside) continue;
      else if ((byte | 32) == OPEN_OBJECT) depth++;
      else if (inArray && depth == 0) return -(<i32>(at + 1 - start));
      else if (--depth == 0) {
        if (!inArray) whole = at + 1;
        else {
          const next = afterSpace(at + 1);
          if (next < end && load<u8>(next) == COMMA) whole = next + 1;
        }
      }
    }
  }
  return whole - start;
}
