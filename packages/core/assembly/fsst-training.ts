// Learns FSST symbols from a sample. Each round encodes it, and keeps the symbols, and the joins of neighbouring symbols,
// that cover most of it.
import { addSymbol, clearMatcher, ESCAPE, fsstEncode, LENGTHS, TABLE_BYTES } from './fsst';

const ROUNDS: u32 = 6;
/** An escape takes two bytes and the decoder's slow path, so a lone byte is worth more than its length. */
const SINGLE_BYTE_WEIGHT: u32 = 8;
/** A token is a byte's value, or this plus a symbol's code. */
const FIRST_SYMBOL_TOKEN: u32 = 256;
const TOKEN_BITS: u32 = 9;
const TOKENS: u32 = 1 << TOKEN_BITS;
/** A sample has fewer than 2^15 bytes. Each makes at most two pairs, and a candidate occurs at least twice. */
const CANDIDATE_BITS: u32 = 15;
const MOST_CANDIDATES: u32 = 1 << CANDIDATE_BITS;
const MOST_PAIRS: u32 = 2 * MOST_CANDIDATES;

// The scratch area. Texts and their lengths are those of each token, and then of each candidate.
const SINGLES: usize = 0;
const PAIRS: usize = SINGLES + 4 * TOKENS;
const SEEN_PAIRS: usize = PAIRS + 2 * TOKENS * TOKENS;
const TEXTS: usize = SEEN_PAIRS + 4 * MOST_PAIRS;
const TEXT_LENGTHS: usize = TEXTS + 8 * (TOKENS + MOST_CANDIDATES);
/** Each candidate's gain, above its number, which is inverted so that the earlier of two equals is the greater. */
const RANKS: usize = TEXT_LENGTHS + TOKENS + MOST_CANDIDATES;
const SLOTS: usize = RANKS + 8 * MOST_CANDIDATES;
const ROUND_TABLE: usize = SLOTS + 4 * MOST_CANDIDATES;
const CODE_ENDS: usize = ROUND_TABLE + TABLE_BYTES;
const CODES: usize = CODE_ENDS + 4 * MOST_CANDIDATES;
const SCRATCH_BYTES: usize = CODES + 2 * MOST_CANDIDATES + 64;

export function fsstTrainingBytes(): usize {
  return SCRATCH_BYTES;
}

/** Writes the best symbols to `table`, leaves them in `matcher`, and returns their number. The rest is as for `fsstEncode`. */
export function fsstTrain(
  scratch: usize, table: usize, matcher: usize, room: usize, marks: usize,
  sample: usize, length: u32, ends: usize, endCount: u32,
): u32 {
  memory.fill(scratch + PAIRS, 0, SEEN_PAIRS - PAIRS);
  clearMatcher(matcher);
  let count: u32 = 0, bestCount: u32 = 0, bestSize = i32.MAX_VALUE;
  for (let round: u32 = 0; ; round++) {
    memory.copy(scratch + CODE_ENDS, ends, endCount << 2);
    const size = fsstEncode(matcher, room, marks, sample, length, 0, scratch + CODE_ENDS, endCount, scratch + CODES, 0);
    if (round > 0 && size < bestSize) {
      memory.copy(table, scratch + ROUND_TABLE, TABLE_BYTES);
      bestCount = count;
      bestSize = size;
    }
    if (round == ROUNDS) break;
    setTokens(scratch, count);
    // Early rounds take chances on rare candidates, and the last makes no new ones.
    const candidates = creditAll(scratch, countTokens(scratch, endCount), 2 + (round >> 1), round < ROUNDS - 1);
    count = adoptBest(scratch, candidates, matcher);
  }
  clearMatcher(matcher);
  for (let code: u32 = 0; code < bestCount; code++)
    addSymbol(matcher, load<u64>(table + (code << 3)), load<u8>(table + code, LENGTHS), code);
  return bestCount;
}

@inline
function textOf(scratch: usize, place: u32): u64 {
  return load<u64>(scratch + (place << 3), TEXTS);
}

@inline
function lengthOf(scratch: usize, place: u32): u32 {
  return load<u8>(scratch + place, TEXT_LENGTHS);
}

function setTokens(scratch: usize, symbolCount: u32): void {
  for (let byte: u32 = 0; byte < FIRST_SYMBOL_TOKEN; byte++) store<u64>(scratch + (byte << 3), byte, TEXTS);
  memory.fill(scratch + TEXT_LENGTHS, 1, TOKENS);
  memory.copy(scratch + TEXTS + 8 * FIRST_SYMBOL_TOKEN, scratch + ROUND_TABLE, symbolCount << 3);
  memory.copy(scratch + TEXT_LENGTHS + FIRST_SYMBOL_TOKEN, scratch + ROUND_TABLE + LENGTHS, symbolCount);
}

/**
 * A long symbol also counts as its first byte, so that a symbol may grow by one byte as well as by a whole neighbour.
 * Returns the number of distinct pairs.
 */
function countTokens(scratch: usize, endCount: u32): u32 {
  memory.fill(scratch + SINGLES, 0, 4 * TOKENS);
  let seen: u32 = 0, at: u32 = 0;
  for (let value: u32 = 0; value < endCount; value++) {
    let previous = -1;
    for (const end = load<u32>(scratch + (value << 2), CODE_ENDS); at < end; ) {
      const code = <u32>load<u8>(scratch + at++, CODES);
      const symbol = FIRST_SYMBOL_TOKEN + code;
      const first = code == ESCAPE ? <u32>load<u8>(scratch + at++, CODES) : <u32>textOf(scratch, symbol) & 0xff;
      const whole = code != ESCAPE && lengthOf(scratch, symbol) > 1 ? symbol : first;
      for (let token = first; ; token = whole) {
        store<u32>(scratch + (token << 2), load<u32>(scratch + (token << 2), SINGLES) + 1, SINGLES);
        if (previous >= 0) {
          const pair = (<u32>previous << TOKEN_BITS) | token;
          const before = load<u16>(scratch + (pair << 1), PAIRS);
          store<u16>(scratch + (pair << 1), before + 1, PAIRS);
          if (before == 0) store<u32>(scratch + (seen++ << 2), pair, SEEN_PAIRS);
        }
        if (token == whole) break;
      }
      previous = whole;
    }
  }
  return seen;
}

/** Makes candidates of the tokens, and with `join` of the pairs, that occur `minCount` times. Returns their number. */
function creditAll(scratch: usize, seen: u32, minCount: u32, join: bool): u32 {
  memory.fill(scratch + SLOTS, 0, ROUND_TABLE - SLOTS);
  let candidates: u32 = 0;
  for (let token: u32 = 0; token < TOKENS; token++) {
    const count = load<u32>(scratch + (token << 2), SINGLES), length = lengthOf(scratch, token);
    if (count >= (length == 1 ? 1 : minCount))
      candidates = credit(scratch, candidates, textOf(scratch, token), length, count);
  }
  for (let at: u32 = 0; at < seen; at++) {
    const pair = load<u32>(scratch + (at << 2), SEEN_PAIRS), count = <u32>load<u16>(scratch + (pair << 1), PAIRS);
    store<u16>(scratch + (pair << 1), 0, PAIRS);
    const first = pair >> TOKEN_BITS, second = pair & (TOKENS - 1), length = lengthOf(scratch, first);
    if (!join || count < minCount || length == 8) continue;
    const text = textOf(scratch, first) | (textOf(scratch, second) << (8 * <u64>length));
    candidates = credit(scratch, candidates, text, min<u32>(8, length + lengthOf(scratch, second)), count);
  }
  return candidates;
}

/** Several pairs can spell the same text. Returns the new number of candidates. */
function credit(scratch: usize, candidates: u32, text: u64, length: u32, count: u32): u32 {
  let slot = <u32>(((text + length) * 0x9e3779b97f4a7c15) >> 48);
  let place = <u32>load<u16>(scratch + (slot << 1), SLOTS);
  while (place != 0 && (textOf(scratch, place) != text || lengthOf(scratch, place) != length)) {
    slot = (slot + 1) & 0xffff;
    place = load<u16>(scratch + (slot << 1), SLOTS);
  }
  if (place == 0) {
    place = TOKENS + candidates;
    store<u16>(scratch + (slot << 1), place, SLOTS);
    store<u64>(scratch + (place << 3), text, TEXTS);
    store<u8>(scratch + place, length, TEXT_LENGTHS);
    store<u64>(scratch + (candidates << 3), MOST_CANDIDATES - 1 - candidates, RANKS);
    candidates++;
  }
  const rank = scratch + ((place - TOKENS) << 3);
  const gain = <u64>(count * (length == 1 ? SINGLE_BYTE_WEIGHT : length));
  store<u64>(rank, load<u64>(rank, RANKS) + (gain << CANDIDATE_BITS), RANKS);
  return candidates;
}

/** Takes the best candidates that the matcher has a place for, off a heap. Returns how many it took. */
function adoptBest(scratch: usize, candidates: u32, matcher: usize): u32 {
  const heap = scratch + RANKS, table = scratch + ROUND_TABLE;
  for (let parent = candidates >> 1; parent > 0; parent--) sink(heap, candidates, parent - 1);
  clearMatcher(matcher);
  let code: u32 = 0;
  while (candidates > 0 && code < ESCAPE) {
    const place = TOKENS + MOST_CANDIDATES - 1 - (load<u32>(heap) & (MOST_CANDIDATES - 1));
    store<u64>(heap, load<u64>(heap + (--candidates << 3)));
    sink(heap, candidates, 0);
    if (!addSymbol(matcher, textOf(scratch, place), lengthOf(scratch, place), code)) continue;
    store<u64>(table + (code << 3), textOf(scratch, place));
    store<u8>(table + code++, lengthOf(scratch, place), LENGTHS);
  }
  return code;
}

function sink(heap: usize, size: u32, at: u32): void {
  const rank = load<u64>(heap + (at << 3));
  for (let child: u32 = 2 * at + 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && load<u64>(heap + (child << 3), 8) > load<u64>(heap + (child << 3))) child++;
    if (load<u64>(heap + (child << 3)) <= rank) break;
    store<u64>(heap + (at << 3), load<u64>(heap + (child << 3)));
    at = child;
  }
  store<u64>(heap + (at << 3), rank);
}
