// Turns a column of cells into Arrow values. On the way it picks witnesses: the first few cells of each signature, which
// together tell src/values/shape.ts all that the whole column would.
import { BOOLEAN, CELL_BYTES, DOUBLED, ESCAPED, lengthOf, NULL, NUMBER, QUOTED_EMPTY, tagOf } from './cells';
import * as date from './dates';
import { setBit } from './heap';
import * as number from './numbers';

// As src/pieces/parsed.ts has them.
const INTEGER = 0, FLOAT = 1, DECIMAL = 2, DATE = 3, TIMESTAMP = 4;
const UNUSABLE = 1, HAS_POINT = 2, HAS_COMMA = 4, HAS_YEAR_LAST = 8, HAS_UNZONED = 16, HAS_OFFSET = 32, NEEDS_NANOS = 64;
const WITNESSES_OF_A_KIND: u32 = 4;

const MARKER: u32 = 1 << 25, NAN: u32 = MARKER + 1, WORD: u32 = MARKER + 2;
/** The signature of a cell that is always a witness. */
const UNIQUE: u32 = MARKER - 1;
/** Counts by signature. One that is pushed out only gets more witnesses than it needs. */
const SEEN = memory.data(256 * 8, 8);

let traits = 0;
let witnessCount: u32 = 0;

export function witnessesFound(): u32 {
  return witnessCount;
}

/** Up to eight bytes in lower case, the first highest. All ones for more, or for a zero byte. */
function wordAt(start: usize, length: usize): u64 {
  if (length > 8) return u64.MAX_VALUE;
  let word: u64 = 0;
  for (let at: usize = 0; at < length; at++) {
    const byte = <u32>load<u8>(start + at);
    if (byte == 0) return u64.MAX_VALUE;
    word = (word << 8) | (byte - 65 < 26 ? byte | 32 : byte);
  }
  return word;
}

/** The commonest of those in src/values/words.ts: nothing, na, n/a, #n/a, <na>, null, none, nat, \n, -, --, . and ? */
function isMarker(word: u64): bool {
  if (word == 0 || word == 0x6e61 || word == 0x6e2f61 || word == 0x236e2f61 || word == 0x3c6e613e) return true;
  if (word == 0x6e756c6c || word == 0x6e6f6e65 || word == 0x6e6174 || word == 0x5c6e) return true;
  return word == 0x2d || word == 0x2d2d || word == 0x2e || word == 0x3f;
}

// Each of these stores one value and gives its signature, or gives 0 for a cell that it cannot read.

@inline
function storeInteger(start: usize, length: usize, to: usize, width: u32, isSigned: bool): u32 {
  if (!number.readNumber(start, length) || number.mark || number.hasExponent) return 0;
  const all = u64.MAX_VALUE >> (64 - width * 8);
  const most: u64 = isSigned ? (all >> 1) + u64(number.isNegative) : number.isNegative ? 0 : all;
  if (number.isCode || !number.isShort || number.digits > most) traits |= UNUSABLE;
  // What spills past a narrow value is overwritten by the next, or is zeroed for a null.
  store<u64>(to, number.isNegative ? 0 - number.digits : number.digits);
  return number.signature;
}

@inline
function noteMark(): void {
  if (number.mark) traits |= number.mark == 0x2e ? HAS_POINT : HAS_COMMA;
}

@inline
function storeFloat(start: usize, length: usize, tag: u32, to: usize, width: u32): u32 {
  let value: f64, signature: u32;
  if (number.readNumber(start, length)) {
    value = number.nearestDouble(start, length);
    // In JSON, `1.0e3` says that its column is a float, and `1.5e3` does not.
    signature = tag == NUMBER && number.hasExponent && value == floor(value) && abs(value) < 1e16 ? UNIQUE : number.signature;
    noteMark();
    const isLost = !number.fitsDouble && abs(value) > f64.MAX_SAFE_INTEGER;
    if (number.isCode || isLost || (width == 4 && !isFinite(<f32>value))) traits |= UNUSABLE;
  } else {
    const minus = u32(length > 0 && load<u8>(start) == 0x2d);
    const word = wordAt(start + minus, length - minus);
    const isNan = word == 0x6e616e;
    signature = isNan ? NAN : word == 0x696e66 || word == 0x696e66696e697479 ? UNIQUE : 0;
    value = isNan ? NaN : minus ? -Infinity : Infinity;
  }
  if (width == 4) store<f32>(to, <f32>value);
  else store<f64>(to, value);
  return signature;
}

function storeDecimal(start: usize, length: usize, tag: u32, to: usize, scale: i32, precision: i32): u32 {
  if (!number.readNumber(start, length) || number.isCode || !number.isShort) return 0;
  // A longer JSON number stands for the double that is nearest.
  if (tag == NUMBER && number.significant > 15) return 0;
  noteMark();
  let value = number.digits;
  let shift = scale + number.exponent;
  for (; shift < 0 && value % 10 == 0; shift++) value /= 10;
  for (; shift > 0 && value < 100000000000000000; shift--) value *= 10;
  if (shift != 0 || precision < 1 || value >= <u64>number.exactPower(min(precision, 18))) return 0;
  const signed = number.isNegative ? -(<i64>value) : <i64>value;
  store<i64>(to, signed);
  store<i64>(to, signed >> 63, 8);
  return number.signature;
}

@inline
function storeDate(start: usize, length: usize, to: usize, kind: i32, unit: i32, order: i32): u32 {
  if (!date.readDate(start, length, order) || (kind == DATE && date.hasClock)) return 0;
  if (date.isYearLast) traits |= date.days == date.NO_DAY ? UNUSABLE | HAS_YEAR_LAST : HAS_YEAR_LAST;
  if (kind == DATE) store<i32>(to, date.days);
  else {
    const perSecond = unit == 0 ? 1 : unit == 1 ? 1000 : unit == 2 ? 1000000 : 1000000000;
    const part = date.nanos / (1000000000 / perSecond);
    if (part * (1000000000 / perSecond) != date.nanos) traits |= UNUSABLE | NEEDS_NANOS;
    if (unit == 3 && abs(date.days) > 106740 && !date.isYearLast) traits |= UNUSABLE;
    traits |= !date.hasZone ? HAS_UNZONED : date.offsetMinutes ? HAS_OFFSET : 0;
    store<i64>(to, (<i64>date.days * 86400 + date.seconds) * perSecond + part);
  }
  return date.dateSignature;
}

function storeBoolean(start: usize, length: usize, bits: usize, slot: u32): u32 {
  const word = wordAt(start, length);
  const isTrue = word == 0x74727565 || word == 0x796573 || word == 0x74 || word == 0x79;
  if (!isTrue && word != 0x66616c7365 && word != 0x6e6f && word != 0x66 && word != 0x6e) return 0;
  if (isTrue) setBit(bits, slot);
  return WORD + u32(isTrue) + (length > 3 ? 2 : 0);
}

/**
 * Gives the column's traits, or -1 if some cell is not of this kind. Values are `width` bytes each, or bits. With room for
 * `witnesses`, it writes the signature and the slot of each there.
 */
export function readScalars(
  kind: i32, width: u32, first: i32, second: i32, cells: usize, count: u32, values: usize, validity: usize, witnesses: usize,
): i32 {
  traits = witnessCount = 0;
  if (witnesses) memory.fill(SEEN, 0, 256 * 8);
  for (let slot: u32 = 0; slot < count; slot++, cells += CELL_BYTES) {
    const tag = tagOf(cells), start = <usize>load<u32>(cells), length = lengthOf(cells), to = values + slot * width;
    let signature: u32 = 0;
    if (tag != NULL && tag != QUOTED_EMPTY) {
      if (tag == DOUBLED || tag == ESCAPED || tag > BOOLEAN) return -1;
      if (kind == INTEGER) signature = storeInteger(start, length, to, width, <bool>first);
      else if (kind == FLOAT) signature = storeFloat(start, length, tag, to, width);
      else if (kind == DECIMAL) signature = storeDecimal(start, length, tag, to, first, second);
      else if (kind == DATE || kind == TIMESTAMP) signature = storeDate(start, length, to, kind, first, second);
      else signature = storeBoolean(start, length, values, slot);
      if (signature) setBit(validity, slot);
      else if (isMarker(wordAt(start, length))) signature = MARKER;
      else return -1;
    }
    if (width && (signature == 0 || signature == MARKER)) v128.store(to, i32x4.splat(0));
    if (!witnesses || !signature) continue;
    const key: u32 = signature == UNIQUE ? 0 : (signature << 3) | tag;
    const seen = SEEN + (((key * <u32>0x9e3779b1) >>> 24) << 3);
    const before: u32 = key && load<u32>(seen) == key ? load<u32>(seen, 4) : 0;
    if (before == WITNESSES_OF_A_KIND) continue;
    store<u32>(seen, key);
    store<u32>(seen, before + 1, 4);
    store<u32>(witnesses + (witnessCount << 3), key);
    store<u32>(witnesses + (witnessCount++ << 3), slot, 4);
  }
  return traits;
}
