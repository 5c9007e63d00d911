// The formats of to_number and to_char, such as `S$999,999.00`.
import { type DecimalType, decimal, MAX_PRECISION } from '../types/sql-type.js';
import { type Kernels, memoized, refuse } from './kernel.js';
import { magnitude } from './numbers.js';

interface NumberFormat {
  /** `S`, `MI`, `PR` and `$`. */
  readonly before: readonly string[];
  readonly after: readonly string[];
  /** Zeros, nines and commas. */
  readonly whole: string;
  /** Absent without a decimal point. */
  readonly fraction?: string;
  readonly type: DecimalType;
}

const FORMAT = /^(S|MI)?(\$)?([09,]*)(?:\.([09]*))?(\$)?(PR|MI|S)?$/;
const LONGEST_FORMAT = 200;
/** With any spaces around it. */
const LONGEST_NUMBER = 10_000;

/** Undefined if it is not one. */
export function numberFormatOf(text: string): NumberFormat | undefined {
  const plain = text.toUpperCase().replaceAll('G', ',').replaceAll('D', '.');
  const [, sign, dollar, whole, fraction, lateDollar, lateSign] =
    (text.length <= LONGEST_FORMAT && FORMAT.exec(plain)) || [];
  if (whole === undefined || /^,|,,|,$/.test(whole) || (sign && sign === lateSign)) return undefined;
  const digits = whole.replaceAll(',', '').length + (fraction?.length ?? 0);
  if (digits === 0 || digits > MAX_PRECISION || lateDollar) return undefined;
  const [before, after] = [[sign, dollar], [lateSign]].map((marks) => marks.filter(Boolean));
  return { before, after, whole, fraction, type: decimal(digits, fraction?.length ?? 0) };
}

const MARK_SOURCES: Readonly<Record<string, string>> = { S: '[+-]?', MI: '-?', $: '\\$', PR: '>?' };

function parserOf({ before, after, whole, fraction, type }: NumberFormat): (text: string) => bigint | undefined {
  const marks = (listed: readonly string[]): string => listed.map((mark) => `${MARK_SOURCES[mark]}\\s*`).join('');
  const point = fraction === undefined ? '()' : '(?:\\.(\\d*))?';
  const shape = new RegExp(
    `^${after.includes('PR') ? '<?' : ''}\\s*${marks(before)}([\\d,]*)${point}\\s*${marks(after)}$`,
  );
  const groups = whole.split(',').reverse();
  return (written) => {
    if (written.length > LONGEST_NUMBER) return undefined;
    // Runs of spaces would make the expression backtrack.
    const text = written
      .trim()
      .replace(/\s+/g, ' ')
      .replace(/(?<=[\d,.]) (?=[\d,.])/g, '');
    const [, digits, decimals = ''] = shape.exec(text) ?? [];
    if (digits === undefined || !/\d/.test(text) || text.startsWith('<') !== text.endsWith('>')) return undefined;
    const given = digits.split(',').reverse();
    const fits = (group: string, at: number): boolean => {
      const { length } = given[at] ?? '';
      return group.startsWith('0') ? length === group.length : length <= group.length;
    };
    if (given.length > groups.length || !groups.every(fits) || decimals.length > type.scale) return undefined;
    const size = BigInt(digits.replaceAll(',', '') + decimals.padEnd(type.scale, '0'));
    return (text.match(/[-<]/g)?.length ?? 0) % 2 === 1 ? -size : size;
  };
}

/** A number that does not fit is shown as `#`. */
function numberText(digits: bigint, scale: number, { before, after, whole, fraction, type }: NumberFormat): string {
  const all = String(magnitude(digits)).padStart(scale + 1, '0');
  const wholeDigits = all.slice(0, all.length - scale).replace(/^0$/, '');
  const decimals = all.slice(all.length - scale).replace(/0+$/, '');
  const room = type.precision - type.scale;
  const overflows = wholeDigits.length > room || decimals.length > type.scale;
  const shown = overflows ? '#'.repeat(room) : wholeDigits.padStart(room);
  let [body, at] = ['', 0];
  for (const [place, group] of whole.split(',').entries()) {
    if (place > 0) body += /\d$/.test(body) ? ',' : ' ';
    const part = shown.slice(at, at + group.length);
    body += group.startsWith('0') ? part.replaceAll(' ', '0') : part;
    at += group.length;
  }
  const isNegative = digits < 0n;
  const signOf = (mark: string): string => (isNegative ? '-' : mark === 'S' ? '+' : ' ');
  const isBracketed = after.includes('PR');
  const opening = [
    isBracketed && isNegative ? '<' : '',
    ...before.map((mark) => (mark === '$' ? mark : signOf(mark))),
  ].join('');
  const closing = isBracketed ? (isNegative ? '>' : '  ') : after.map(signOf).join('');
  // A sign stands next to the digits, and a dollar sign keeps its place.
  const signed = before.includes('$') ? opening + body : body.replace(/^ */, (spaces) => spaces + opening);
  if (fraction === undefined) return signed + closing;
  const places = overflows ? '#'.repeat(type.scale) : decimals.padEnd(type.scale, '0');
  return signed.replace(/ $/, '0') + (places ? `.${places}${closing}` : `${closing} `);
}

const known = (text: string): NumberFormat => numberFormatOf(text) as NumberFormat;

export const NUMBER_FORMAT_KERNELS: Kernels = {
  parse_number: {
    create() {
      const parser = memoized((format) => parserOf(known(format)));
      return (text: string, format: string) =>
        parser(format)(text) ??
        refuse(`'${text.slice(0, 100)}' does not fit the format '${format}'. try_to_number gives null instead`);
    },
  },
  number_text: {
    create({ types: [type] }) {
      const formatOf = memoized(known);
      return (digits: bigint, format: string) => numberText(digits, (type as DecimalType).scale, formatOf(format));
    },
  },
};
