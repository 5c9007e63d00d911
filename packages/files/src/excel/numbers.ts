import { isDateFormat } from 'numfmt';

/** Spells the number in a cell. A format only decides what it is: a date, a time, a code with leading zeros, or a number. */
export type Spelling = (value: number) => string;

const MS_PER_DAY = 86_400_000;
const DAYS_BEFORE_1970 = { 1900: 25_569, 1904: 24_107 };
/** The last serial number of the year 9999. */
const LAST_DAY = 2_958_465;

/** Formats that a workbook names by their number alone (ECMA-376, 18.8.30), as far as their kind goes. */
function builtInFormat(id: number): string {
  if (id === 46) return '[h]:mm:ss';
  if ([18, 19, 20, 21, 32, 33, 45, 47].includes(id)) return 'h:mm';
  if (id === 22) return 'yyyy h:mm';
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'yyyy' : 'General';
}

export function spellingOf(id: number, custom: string | undefined, epoch: 1900 | 1904): Spelling {
  const format = custom ?? builtInFormat(id);
  if (/^0{2,20}$/.test(format))
    return (value) => String(value).padStart(Number.isSafeInteger(value) && value >= 0 ? format.length : 0, '0');
  if (!isDate(format)) return String;
  const tokens = format.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|AM\/PM/gi, '');
  const hasClock = /[hs]/i.test(tokens);
  if (tokens.includes('[')) return clockOf;
  return (value) => {
    if (hasClock && value < 1 && !/[yd]/i.test(tokens)) return clockOf(value);
    if (value < 0 || value >= LAST_DAY + 1) return String(value);
    // Excel counts a 29 February 1900.
    const days = value - DAYS_BEFORE_1970[epoch] + Number(epoch === 1900 && value < 60);
    const text = new Date(Math.round(days * MS_PER_DAY)).toISOString();
    return hasClock || !Number.isInteger(value) ? text.replace(/(?:\.000)?Z/, '') : text.slice(0, 10);
  };
}

function isDate(format: string): boolean {
  try {
    return format.length < 256 && isDateFormat(format);
  } catch {
    return false;
  }
}

function clockOf(days: number): string {
  const ms = Math.round(Math.abs(days) * MS_PER_DAY);
  const rest = new Date(ms % 3_600_000)
    .toISOString()
    .slice(13)
    .replace(/(?:\.000)?Z/, '');
  return `${days < 0 ? '-' : ''}${String(Math.floor(ms / 3_600_000)).padStart(2, '0')}${rest}`;
}
