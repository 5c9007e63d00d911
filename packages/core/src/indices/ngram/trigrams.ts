// A token is three letters or digits of ASCII, as a number in base 37. Token 0 stands for null.
import type { LikePattern } from '../../expr/values/like-pattern.js';

export const BASE = 37;
export const NULL_TOKEN = 0;
/** Stands for a byte that is in no token. */
export const BREAK = -1;

function digitsWith(capital: (byte: number) => number): Int16Array {
  return new Int16Array(256).map((_, byte) => {
    if (byte >= 0x30 && byte <= 0x39) return byte - 0x30 + 1;
    if (byte >= 0x61 && byte <= 0x7a) return byte - 0x61 + 11;
    return byte >= 0x41 && byte <= 0x5a ? capital(byte) : BREAK;
  });
}

/** For text that is all ASCII. */
export const DIGITS: Int16Array = digitsWith((byte) => byte - 0x41 + 11);
/** For text that was lowered and then folded. That can leave capitals, as of ™, for which Lance's arithmetic wraps around. */
export const FOLDED_DIGITS: Int16Array = digitsWith((byte) => (byte - 0x61 + 11) & 255);
export const TOKEN_COUNT: number = 255 * (BASE * BASE + BASE + 1) + 1;

const LATIN_LETTERS = /[\u00df-\u017f]/g;
const LONGEST_SEGMENT = 1024;

/**
 * Tokens that every text which matches the pattern has. Beyond ASCII, only accented Latin letters count: how other
 * characters are folded depends on the release of Lance.
 */
export function tokensOf(pattern: LikePattern): number[] {
  const tokens = new Set<number>();
  for (const segment of pattern.slice(0, LONGEST_SEGMENT)) {
    // A wildcard becomes a byte that is no UTF-8.
    const text = new TextDecoder().decode(Uint8Array.from(segment.subarray(0, LONGEST_SEGMENT)));
    const plain = text
      .toLowerCase()
      .replace(LATIN_LETTERS, (letter) => (letter === 'ß' ? 'ss' : letter.normalize('NFD')[0]));
    for (const [run] of plain.matchAll(/[a-z0-9]{3,}/g)) {
      const digits = Array.from(run, (letter) => DIGITS[letter.charCodeAt(0)]);
      for (let at = 2; at < digits.length; at++)
        tokens.add((digits[at - 2] * BASE + digits[at - 1]) * BASE + digits[at]);
    }
  }
  return [...tokens];
}
