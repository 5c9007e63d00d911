import type { Example } from './number-profile.js';
import { pointOfSimpleNumber } from './numbers.js';

/** Spellings that numbers share with lists, codes and versions, which a column of numbers would not give back. */
export class SpellingProfile {
  /** The first values like `3,7` or `101,205,309`; like `1-` or `(1)`; like `12E12`; and like `1.10`. */
  commas: Example | undefined;
  ledger: Example | undefined;
  exponent: Example | undefined;
  paddedFraction: Example | undefined;
  /** Some value has a decimal point or a signed exponent, so the column was written as numbers. */
  hasFloats = false;
  private shortestFraction = Number.POSITIVE_INFINITY;
  private longestFraction = 0;

  /** Amounts are all padded to one length, and floats are not padded at all. */
  get mayBeVersions(): boolean {
    return (
      this.paddedFraction !== undefined && this.shortestFraction < this.longestFraction && this.longestFraction <= 3
    );
  }

  add(text: string, line: number): void {
    const point = pointOfSimpleNumber(text);
    if (point === text.length) return;
    if (point !== -1) {
      const digits = text.length - point - 1;
      this.hasFloats = true;
      this.shortestFraction = Math.min(this.shortestFraction, digits);
      this.longestFraction = Math.max(this.longestFraction, digits);
      if (digits > 1 && text.endsWith('0')) this.paddedFraction ??= { text, line };
    } else if (/\.|e[+-]/i.test(text)) this.hasFloats = true;
    else if (/e/i.test(text)) this.exponent ??= { text, line };
    else if (/[-−)]\s*$/.test(text)) this.ledger ??= { text, line };
    else if (text.includes(',')) this.commas ??= { text, line };
  }
}
