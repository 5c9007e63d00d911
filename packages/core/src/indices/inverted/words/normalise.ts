// How Lance evens out the spelling of a word.
import { utf8Length } from '../../../platform/bytes.js';

const BEYOND_ASCII = /[^\0-\x7f]/gu;
const FOLDED: Readonly<Record<string, string>> = {
  ...{ ß: 'ss', ẞ: 'SS', Æ: 'AE', æ: 'ae', Œ: 'OE', œ: 'oe', Þ: 'TH', þ: 'th', ı: 'i', ĸ: 'k' },
  ...{ Ø: 'O', ø: 'o', Ł: 'L', ł: 'l', Đ: 'D', Ð: 'D', đ: 'd', ð: 'd' },
  ...{ Ħ: 'H', ħ: 'h', Ŧ: 'T', ŧ: 't', Ŋ: 'N', ŋ: 'n' },
};

/** Letter by letter, so a final sigma gets no form of its own. */
export function lowerCase(word: string): string {
  return (word.includes('Σ') ? word.replaceAll('Σ', 'σ') : word).toLowerCase();
}

/** A character that has nothing of ASCII in it stays as it is, accents and all. */
export function foldToAscii(word: string): string {
  return utf8Length(word) === word.length ? word : word.replace(BEYOND_ASCII, foldCharacter);
}

/** As an NGRAM does, which does not join a letter with the accents that follow it. */
export function foldEachToAscii(text: string): string {
  return text.replace(BEYOND_ASCII, foldCharacter);
}

function foldCharacter(character: string): string {
  return character.normalize('NFKD').replace(BEYOND_ASCII, (part) => FOLDED[part] ?? '') || character;
}
