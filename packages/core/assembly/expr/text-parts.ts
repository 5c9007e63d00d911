// Functions of text that make no new bytes: a part of a text is a span of the same memory.
import { codePointAt, countCharacters, find, lanesOf, nextCharacter, previousCharacter, sameBytes, skipBack, skipCharacters } from './bytes';
import { defer, endOf, PRESENT, setSpan, setState, startOf } from './slots';

/** The bytes of a text, or with `shift` 3 the items of a list. */
export function exprSpanLength(out: usize, size: usize, spans: usize, shift: u32): void {
  for (let at: usize = 0; at < size; at += 8) store<i64>(out + at, (endOf(spans + at) - startOf(spans + at)) >> shift);
}

export function exprLength(out: usize, size: usize, texts: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    store<i64>(out + at, countCharacters(startOf(texts + at), endOf(texts + at)));
  }
}

export function exprFirstCodePoint(out: usize, size: usize, texts: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    store<i64>(out + at, start < endOf(texts + at) ? codePointAt(start) : 0);
  }
}

/** The same bytes, deferred unless they are ASCII. */
export function exprIfAscii(out: usize, size: usize, texts: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const end = endOf(texts + at);
    let high = 0;
    for (let from = startOf(texts + at); from < end; from += 16) high |= i8x16.bitmask(v128.load(from)) & lanesOf(end - from);
    setSpan(out + at, startOf(texts + at), end);
    if (high != 0) defer(out + at);
  }
}

/** `counts` may be 0, for all the rest. */
export function exprSubstring(out: usize, size: usize, texts: usize, positions: usize, counts: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const end = endOf(texts + at);
    const position = load<i64>(positions + at);
    const count = counts ? load<i64>(counts + at) : 0;
    if (position != <i32>position || <u64>count > <u64>i32.MAX_VALUE) defer(out + at);
    const start = skipCharacters(startOf(texts + at), end, position - 1);
    setSpan(out + at, start, counts ? skipCharacters(start, end, count + min<i64>(position - 1, 0)) : end);
  }
}

/** The first characters, or with `fromEnd` the last. A negative count says how many to leave out. */
export function exprEdge(out: usize, size: usize, texts: usize, counts: usize, fromEnd: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    const end = endOf(texts + at);
    const count = max<i64>(load<i64>(counts + at), -i64.MAX_VALUE);
    const cut = count < 0 == fromEnd ? skipCharacters(start, end, abs(count)) : skipBack(start, end, abs(count));
    setSpan(out + at, fromEnd ? cut : start, fromEnd ? end : cut);
  }
}

function isAmong(start: usize, end: usize, characters: usize): bool {
  const first = startOf(characters);
  if (endOf(characters) - first == 1) return load<u8>(first) == load<u8>(start);
  return find(first, endOf(characters), start, end - start) != 0;
}

export function exprTrim(out: usize, size: usize, texts: usize, unwanted: usize, leading: bool, trailing: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    let start = startOf(texts + at);
    let end = endOf(texts + at);
    while (leading && start < end) {
      const next = nextCharacter(start, end);
      if (!isAmong(start, next, unwanted + at)) break;
      start = next;
    }
    while (trailing && start < end) {
      const previous = previousCharacter(start, end);
      if (!isAmong(previous, end, unwanted + at)) break;
      end = previous;
    }
    setSpan(out + at, start, end);
  }
}

export function exprPosition(out: usize, size: usize, texts: usize, parts: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    const found = find(start, endOf(texts + at), startOf(parts + at), endOf(parts + at) - startOf(parts + at));
    store<i64>(out + at, found ? countCharacters(start, found) + 1 : 0);
  }
}

export function exprContains(out: usize, size: usize, texts: usize, parts: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const length = endOf(parts + at) - startOf(parts + at);
    store<i64>(out + at, <i64>(find(startOf(texts + at), endOf(texts + at), startOf(parts + at), length) != 0));
  }
}

export function exprHasEdge(out: usize, size: usize, texts: usize, parts: usize, atEnd: bool): void {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    const end = endOf(texts + at);
    const length = endOf(parts + at) - startOf(parts + at);
    store<i64>(out + at, <i64>(length <= end - start && sameBytes(atEnd ? end - length : start, startOf(parts + at), length)));
  }
}

/** Where the part that begins at `start` ends. An empty separator is nowhere. */
@inline
export function endOfPart(start: usize, end: usize, separator: usize): usize {
  const length = endOf(separator) - startOf(separator);
  const found = length ? find(start, end, startOf(separator), length) : 0;
  return found ? found : end;
}

export function exprSplitPart(out: usize, size: usize, texts: usize, separators: usize, positions: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const end = endOf(texts + at);
    const step = endOf(separators + at) - startOf(separators + at);
    let position = load<i64>(positions + at);
    if (position == 0) defer(out + at);
    if (position < 0) {
      position += 2;
      for (let from = startOf(texts + at); (from = endOfPart(from, end, separators + at)) < end; from += step) position++;
    }
    setSpan(out + at, end, end);
    for (let start = startOf(texts + at); position > 0; position--) {
      const stop = endOfPart(start, end, separators + at);
      if (position == 1) setSpan(out + at, start, stop);
      if (stop == end) break;
      start = stop + step;
    }
  }
}

/** A list of the parts. An empty text has none. */
export function exprSplit(out: usize, size: usize, to: usize, limit: usize, texts: usize, separators: usize): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const end = endOf(texts + at);
    let start = startOf(texts + at);
    for (let more = start < end; more; to += 8) {
      if (to >= limit) return 0;
      const stop = endOfPart(start, end, separators + at);
      setSpan(to, start, stop);
      setState(to, PRESENT);
      more = stop < end;
      start = stop + endOf(separators + at) - startOf(separators + at);
    }
    setSpan(out + at, first, to);
  }
  return to;
}
