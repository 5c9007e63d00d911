// format_string and format_number, as Java's formatters write them in the US locale.
import { INTEGER_BITS, isFloating, isInteger, isNumeric, type SqlType, STRING, typeText } from '../types/sql-type.js';
import { castValue } from './cast.js';
import { checkedLength, type KernelContext, type Kernels, refuse, type Value } from './kernel.js';
import { type Exact, exactOf, exactText, magnitude, parseExact, rescale } from './numbers.js';

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?(.?)/gs;

function grouped(text: string): string {
  return text.replace(/\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ','));
}

function fixed(exact: Exact, places: number, rounding: 'halfUp' | 'halfEven'): string {
  return exactText({
    digits: magnitude(rescale(exact, Math.min(places, 340), rounding)),
    scale: Math.min(places, 340),
  });
}

function scientific({ digits, scale }: Exact, places: number): string {
  const rounded = String(
    rescale({ digits: magnitude(digits), scale: String(magnitude(digits)).length - 1 }, places),
  ).padEnd(places + 1, '0');
  const exponent = digits === 0n ? 0 : String(magnitude(digits)).length - 1 - scale + (rounded.length - places - 1);
  return `${rounded[0]}${places > 0 ? '.' : ''}${rounded.slice(1, places + 1)}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

/** The sign and the digits. */
function numberText(value: number | bigint, type: SqlType, conversion: string, places: number): [boolean, string] {
  if ('xo'.includes(conversion) && isInteger(type))
    return [false, BigInt.asUintN(INTEGER_BITS[type.kind], BigInt(value)).toString(conversion === 'x' ? 16 : 8)];
  if (conversion === 'd' && isInteger(type)) return [value < 0, String(magnitude(BigInt(value)))];
  if (!'fe'.includes(conversion) || !isFloating(type))
    refuse(`%${conversion} cannot format a value of type ${typeText(type)}`);
  const exact = exactOf(value, type);
  return [
    value < 0,
    exact === undefined
      ? String(Math.abs(Number(value)))
      : conversion === 'f'
        ? fixed(exact, places, 'halfUp')
        : scientific(exact, places),
  ];
}

function formatString({ types, zone }: KernelContext, format: string, args: readonly Value[]): string {
  let next = 0;
  return format.replace(
    SPECIFIER,
    (whole, index, flags: string, width = '0', precision: string | undefined, letter: string) => {
      if (letter === '%' || letter === 'n') return letter === 'n' ? '\n' : letter;
      const conversion = letter.toLowerCase();
      if (!/^[sSdfeExXobB]$/.test(letter) || /[#(<]/.test(flags))
        throw new Error(`The format ${whole} is not supported`);
      const at = index === undefined ? next++ : Number(index) - 1;
      const [value, type] = [args[at], types[at + 1]];
      if (value === undefined) refuse(`The format ${whole} has no argument`);
      if (conversion === 's' && !isNumeric(type) && !['string', 'boolean', 'void'].includes(type.kind))
        throw new Error(`%s of a ${type.kind} is not supported`);
      let text: string;
      if (conversion === 'b') text = String(value !== null && value !== false);
      else if (conversion === 's' || value === null)
        text = String(castValue(type, STRING, zone)(value)).slice(0, Number(precision ?? 2 ** 30));
      else {
        const [isNegative, digits] = numberText(value as number, type, conversion, Number(precision ?? 6));
        const sign = isNegative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
        text =
          sign +
          (flags.includes(',') ? grouped(digits) : digits).padStart(
            flags.includes('0') ? checkedLength(Number(width)) - sign.length : 0,
            '0',
          );
      }
      const padded = flags.includes('-')
        ? text.padEnd(checkedLength(Number(width)))
        : text.padStart(checkedLength(Number(width)));
      return letter === conversion ? padded : padded.toUpperCase();
    },
  );
}

/** Ties go by the double's exact value, not by its shortest digits. */
function formatNumber(value: number | bigint, type: SqlType, places: number | string): string | undefined {
  const pattern = typeof places === 'string' ? /^([#,]*)([0,]*)(?:\.(0*)(#*))?$/.exec(places || '#,##0') : undefined;
  if (pattern === null || (pattern && /,(?![#0]{3}(?:[,.]|$))/.test(pattern[0])))
    throw new Error(`The number format '${places}' is not supported`);
  if (Number(places) < 0) return undefined;
  const exact =
    isFloating(type) && Math.abs(Number(value)) < 1e15 ? parseExact(Number(value).toFixed(100)) : exactOf(value, type);
  if (exact === undefined) return Number.isNaN(value) ? 'NaN' : `${value < 0 ? '-' : ''}∞`;
  const [, hashes = ',', zeros = '0', least = '', optional = ''] = pattern ?? [];
  const [most, fewest] = pattern ? [least.length + optional.length, least.length] : [Number(places), Number(places)];
  const shortest = exactOf(value, type) as Exact;
  const [whole, decimals = ''] = fixed(shortest.scale <= most ? shortest : exact, most, 'halfEven').split('.');
  const fraction = decimals.replace(/0+$/, '').padEnd(Math.min(fewest, 340), '0');
  const wholeDigits = zeros.replaceAll(',', '').length || Number(least === '');
  const padded = whole.replace(/^0$/, '').padStart(wholeDigits, '0');
  return `${value < 0 ? '-' : ''}${(hashes + zeros).includes(',') ? grouped(padded) : padded}${fraction && `.${fraction}`}`;
}

const formatKernel: Kernels[string] = {
  signature: 'string, any... -> string',
  takesNulls: true,
  create:
    (context) =>
    (format: string | null, ...args: Value[]) =>
      format === null ? null : formatString(context, format, args),
};

export const FORMAT_KERNELS: Kernels = {
  format_string: formatKernel,
  printf: formatKernel,
  format_number: {
    signature: 'number, intOrString -> string',
    create:
      ({ types }) =>
      (value: number | bigint, places: number | string) =>
        formatNumber(value, types[0], places),
  },
};
