// Functions that make new text.
import { append, appendCodePoint, codePointAt, countCharacters, lanesOf, nextCharacter, skipCharacters } from './bytes';
import { defer, endOf, PRESENT, setSpan, startOf, stateOf } from './slots';
import { endOfPart } from './text-parts';

/** What `exprChangeCase` gives when it needs a table. */
const NEEDS_TABLE: usize = 1;
/** No character from here on has a case. Emoji are among them. */
const FIRST_CASELESS: u32 = 0x1f000;
const DROPPED: u8 = 0xff;

/**
 * Changes the case of the 26 letters from `firstLetter`. `table` has 16 bits for each code point below 65,536: what it
 * becomes, or 0 if that is not one character or depends on its neighbours. It may be 0 while all the text is ASCII.
 */
export function exprChangeCase(out: usize, size: usize, to: usize, limit: usize, texts: usize, firstLetter: u32, table: usize): usize {
  const toLowest = i8x16.splat(<i8>(128 - firstLetter));
  const pastLetters = i8x16.splat(-102);
  const caseBit = i8x16.splat(32);
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const end = endOf(texts + at);
    let from = startOf(texts + at);
    if (to + 2 * (end - from) > limit) return 0;
    while (from < end) {
      const bytes = v128.load(from);
      const isLetter = i8x16.lt_s(i8x16.add(bytes, toLowest), pastLetters);
      v128.store(to, v128.xor(bytes, v128.and(isLetter, caseBit)));
      const high = i8x16.bitmask(bytes) & lanesOf(end - from);
      if (high == 0) {
        to += min<usize>(end - from, 16);
        from += 16;
        continue;
      }
      if (table == 0) return NEEDS_TABLE;
      to += ctz(high);
      for (from += ctz(high); from < end && load<i8>(from) < 0; from = nextCharacter(from, end)) {
        const code = codePointAt(from);
        const changed = code < 0x10000 ? <u32>load<u16>(table + 2 * code) : code < FIRST_CASELESS ? 0 : code;
        if (changed == 0) defer(out + at);
        to = appendCodePoint(to, changed);
      }
    }
    setSpan(out + at, first, to);
  }
  return to;
}

/** Of ASCII alone. */
export function exprInitcap(out: usize, size: usize, to: usize, limit: usize, texts: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const end = endOf(texts + at);
    let from = startOf(texts + at);
    if (to + end - from > limit) return 0;
    setSpan(out + at, to, to + end - from);
    for (let inWord: u32 = 0; from < end; from++) {
      const byte = <u32>load<u8>(from);
      const isLetter = <u32>((byte | 32) - 97 < 26);
      store<u8>(to++, (byte & ~(isLetter << 5)) | ((isLetter & inWord) << 5));
      inWord = isLetter | <u32>(byte - 48 < 10);
    }
  }
  return to;
}

/** `table` says what each of the 256 bytes becomes. */
export function exprTranslate(out: usize, size: usize, to: usize, limit: usize, texts: usize, table: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const end = endOf(texts + at);
    if (to + end - startOf(texts + at) > limit) return 0;
    for (let from = startOf(texts + at); from < end; from++) {
      const byte = load<u8>(table + load<u8>(from));
      store<u8>(to, byte);
      to += <usize>(byte != DROPPED);
    }
    setSpan(out + at, first, to);
  }
  return to;
}

/** Joins the items of each list that are not null. */
export function exprJoin(out: usize, size: usize, to: usize, limit: usize, lists: usize, separators: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const separator = startOf(separators + at);
    let gap: usize = 0;
    for (let item = startOf(lists + at); item < endOf(lists + at); item += 8) {
      if (stateOf(item) != PRESENT) continue;
      if (to + gap + endOf(item) - startOf(item) > limit) return 0;
      if (gap) to = append(to, separator, separator + gap);
      to = append(to, startOf(item), endOf(item));
      gap = endOf(separators + at) - separator;
    }
    setSpan(out + at, first, to);
  }
  return to;
}

export function exprReplace(out: usize, size: usize, to: usize, limit: usize, texts: usize, olds: usize, news: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const end = endOf(texts + at);
    for (let start = startOf(texts + at); ; ) {
      const stop = endOfPart(start, end, olds + at);
      if (to + stop - start + endOf(news + at) - startOf(news + at) > limit) return 0;
      to = append(to, start, stop);
      if (stop == end) break;
      to = append(to, startOf(news + at), endOf(news + at));
      start = stop + endOf(olds + at) - startOf(olds + at);
    }
    setSpan(out + at, first, to);
  }
  return to;
}

/** The count of a row that is null or deferred means nothing, and may be huge. */
@inline
function countAt(out: usize, counts: usize): i64 {
  if (load<i64>(counts) > i32.MAX_VALUE) defer(out);
  return stateOf(out) == PRESENT ? max<i64>(load<i64>(counts), 0) : 0;
}

export function exprRepeat(out: usize, size: usize, to: usize, limit: usize, texts: usize, counts: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    const end = endOf(texts + at);
    const total = countAt(out + at, counts + at) * <i64>(end - start);
    if (<i64>to + total > <i64>limit) return 0;
    setSpan(out + at, to, to + <usize>total);
    while (to < endOf(out + at)) to = append(to, start, end);
  }
  return to;
}

export function exprPad(out: usize, size: usize, to: usize, limit: usize, texts: usize, widths: usize, fillers: usize, onRight: bool): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    const end = endOf(texts + at);
    const filler = startOf(fillers + at);
    const fillerEnd = endOf(fillers + at);
    const width = countAt(out + at, widths + at);
    const each = countCharacters(filler, fillerEnd);
    let missing = width - countCharacters(start, end);
    if (missing <= 0 || each == 0) {
      setSpan(out + at, start, skipCharacters(start, end, width));
      continue;
    }
    if (<i64>(to + end - start) + 4 * missing > <i64>limit) return 0;
    const first = to;
    if (onRight) to = append(to, start, end);
    for (; missing >= each; missing -= each) to = append(to, filler, fillerEnd);
    to = append(to, filler, skipCharacters(filler, fillerEnd, missing));
    if (!onRight) to = append(to, start, end);
    setSpan(out + at, first, to);
  }
  return to;
}

export function exprReverse(out: usize, size: usize, to: usize, limit: usize, texts: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    let end = endOf(texts + at);
    if (to + end - start > limit) return 0;
    setSpan(out + at, to, to + end - start);
    while (end > start) {
      const bytes = v128.load(end - 16);
      const backwards = i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
      let length = min<usize>(ctz(i8x16.bitmask(backwards) | 0x10000), end - start);
      v128.store(to, backwards);
      if (length == 0) {
        do length++;
        while (end - length > start && load<i8>(end - length) < -64);
        append(to, end - length, end);
      }
      to += length;
      end -= length;
    }
  }
  return to;
}

export function exprCharacter(out: usize, size: usize, to: usize, limit: usize, codes: usize): usize {
  if (to + size > limit) return 0;
  for (let at: usize = 0; at < size; at += 8) {
    const code = load<u64>(codes + at);
    const valid = code <= 0x10ffff && code >> 11 != 0xd800 >> 11;
    if (!valid) defer(out + at);
    const first = to;
    to = appendCodePoint(to, valid ? <u32>code : 0);
    setSpan(out + at, first, to);
  }
  return to;
}
