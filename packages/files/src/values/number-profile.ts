import type { DecimalMark } from '../options.js';
import { digitsOf, fitsDouble, isCode, pointOfSimpleNumber, readNumeral } from './numbers.js';
import { SpellingProfile } from './spelling-profile.js';

export interface Example {
  readonly text: string;
  readonly line: number;
}

/** What it takes to hold a column's numbers, if they are read with one decimal mark. */
export class NumberRange {
  wholeDigits = 0;
  scale = 0;
  /** Some value has a decimal mark or an exponent, if only as in `12.0`. */
  fractional = false;
  fitsInt64 = true;
  fitsDouble = true;
  /** Some value can only be a number. */
  certain = false;

  add(plain: string): void {
    const point = pointOfSimpleNumber(plain);
    if (point !== -1 && this.addSimple(plain, point)) return;
    const { whole, scale } = digitsOf(plain);
    const integer = /^-?\d+$/.test(plain);
    this.widen(whole, scale, !integer);
    if (integer && whole > 18) this.fitsInt64 &&= BigInt.asIntN(64, BigInt(plain)) === BigInt(plain);
    this.fitsDouble &&= fitsDouble(plain);
  }

  /** The common case, from the length alone. Declines a number whose digits need a closer look. */
  addSimple(text: string, point: number): boolean {
    const sign = text.charCodeAt(0) === 45 ? 1 : 0;
    const scale = Math.max(text.length - point - 1, 0);
    const digits = (text.charCodeAt(sign) === 48 ? 0 : point - sign) + scale;
    if (digits > (scale >= 7 ? 17 : 15)) return false;
    this.widen(point - sign, scale, point < text.length);
    return true;
  }

  private widen(wholeDigits: number, scale: number, fractional: boolean): void {
    if (wholeDigits > this.wholeDigits) this.wholeDigits = wholeDigits;
    if (scale > this.scale) this.scale = scale;
    if (fractional) this.fractional = true;
  }
}

/** Follows both readings of a column, with a decimal point and with a decimal comma, until a value rules one out. */
export class NumberProfile {
  point: NumberRange | undefined;
  comma: NumberRange | undefined;
  /** The first values like `1.234` and `1,234`, on which the readings differ. */
  unclearPoint: Example | undefined;
  unclearComma: Example | undefined;
  /** The first value like `007`. */
  code: Example | undefined;

  readonly spellings: SpellingProfile = new SpellingProfile();

  constructor(mark: DecimalMark | undefined) {
    this.point = mark === ',' ? undefined : new NumberRange();
    this.comma = mark === '.' ? undefined : new NumberRange();
  }

  /** A JSON number, which knows no local spelling. */
  addPlain(plain: string): void {
    for (const range of [this.point, this.comma]) {
      range?.add(plain);
      if (range) range.certain = true;
    }
  }

  /** False, with nothing changed, if `text` is no number under any reading that is left. */
  add(text: string, line: number): boolean {
    const isNumber = this.addSimple(text) || this.addSpelled(text, line);
    if (isNumber) this.spellings.add(text, line);
    return isNumber;
  }

  private addSpelled(text: string, line: number): boolean {
    const withPoint = this.point && readNumeral(text, '.');
    const withComma = this.comma && readNumeral(text, ',');
    if (!withPoint && !withComma) return false;
    if (!withPoint) this.point = undefined;
    if (!withComma) this.comma = undefined;
    for (const [range, numeral] of [
      [this.point, withPoint],
      [this.comma, withComma],
    ] as const) {
      if (!range || !numeral) continue;
      range.add(numeral.plain);
      range.certain ||= !numeral.doubtful;
    }
    if (withPoint && withComma && withPoint.plain !== withComma.plain) {
      if (withPoint.plain.includes('.')) this.unclearPoint ??= { text, line };
      else this.unclearComma ??= { text, line };
    }
    if (!this.code && isCode(text)) this.code = { text, line };
    return true;
  }

  private addSimple(text: string): boolean {
    const at = pointOfSimpleNumber(text);
    const { point, comma } = this;
    if (at === -1 || (at < text.length && comma)) return false;
    if (point && !point.addSimple(text, at)) return false;
    if (comma && !comma.addSimple(text, at)) return false;
    if (point) point.certain = true;
    if (comma) comma.certain = true;
    return true;
  }
}
