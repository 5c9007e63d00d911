// A pattern is the list of its segments between `%` signs. Two bytes that UTF-8 never has stand for `_` and `%`.
import { find, nextCharacter, previousCharacter } from './bytes';
import { defer, endOf, setSpan, startOf } from './slots';

const ANY_CHARACTER: u8 = 0xff;
const ANY_TEXT: u8 = 0xfe;

/** Where the match ends, or 0. */
@inline
function matchForward(at: usize, end: usize, from: usize, stop: usize): usize {
  for (; from < stop; from++) {
    if (at >= end) return 0;
    const wanted = load<u8>(from);
    if (wanted == load<u8>(at)) at++;
    else if (wanted == ANY_CHARACTER) at = nextCharacter(at, end);
    else return 0;
  }
  return at;
}

/** Where the match starts, or 0. */
@inline
function matchBackward(start: usize, at: usize, first: usize, from: usize): usize {
  while (from > first) {
    if (at <= start) return 0;
    const wanted = load<u8>(--from);
    if (wanted == load<u8>(at - 1)) at--;
    else if (wanted == ANY_CHARACTER) at = previousCharacter(start, at);
    else return 0;
  }
  return at;
}

/** Where the first match of a segment ends, or 0. Its first run of plain bytes is what is searched for. */
@inline
function search(at: usize, end: usize, from: usize, stop: usize): usize {
  for (; from < stop && load<u8>(from) == ANY_CHARACTER; from++) {
    if (at >= end) return 0;
    at = nextCharacter(at, end);
  }
  let rest = from;
  while (rest < stop && load<u8>(rest) != ANY_CHARACTER) rest++;
  for (; (at = find(at, end, from, rest - from)) != 0; at++) {
    const after = matchForward(at + rest - from, end, rest, stop);
    if (after) return after;
  }
  return 0;
}

/** The leftmost match of each segment is always good enough, so nothing is ever retried. */
@inline
function matches(start: usize, end: usize, first: usize, stop: usize): bool {
  if (first == stop) return start == end;
  const last = stop - 8;
  let at = matchForward(start, end, startOf(first), endOf(first));
  if (at == 0 || first == last) return at == end;
  const limit = matchBackward(at, end, startOf(last), endOf(last));
  if (limit == 0) return false;
  for (let segment = first + 8; segment < last && at != 0; segment += 8) {
    at = search(at, limit, startOf(segment), endOf(segment));
  }
  return at != 0;
}

export function exprLike(out: usize, size: usize, texts: usize, patterns: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const start = startOf(texts + at);
    store<i64>(out + at, <i64>matches(start, endOf(texts + at), startOf(patterns + at), endOf(patterns + at)));
  }
}

/** Replaces the wildcards of written patterns, and drops their escapes. `escape` is ASCII, or -1. */
export function exprMarkWildcards(out: usize, size: usize, to: usize, limit: usize, patterns: usize, escape: i32): usize {
  for (let at: usize = 0; at < size; at += 8) {
    const first = to;
    const end = endOf(patterns + at);
    if (to + end - startOf(patterns + at) > limit) return 0;
    for (let from = startOf(patterns + at); from < end; from++) {
      const byte = load<u8>(from);
      if (<i32>byte != escape) store<u8>(to++, byte == 0x5f ? ANY_CHARACTER : byte == 0x25 ? ANY_TEXT : byte);
      else if (++from < end) store<u8>(to++, load<u8>(from));
      else defer(out + at);
    }
    setSpan(out + at, first, to);
  }
  return to;
}
