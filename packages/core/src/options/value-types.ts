import { readSize, withinSafeRange } from './size.js';

/** What a setting holds. Values arrive as text from files and flags, and already typed from code. */
export interface ValueType<T> {
  /** For docs and help, such as `size`. */
  readonly name: string;
  /** Completes "must be ...". */
  readonly expected: string;
  /** Whether a refused value may be repeated in the error. Free text may be a secret. */
  readonly quotable: boolean;
  /** Undefined refuses the value. */
  parse(value: unknown): T | undefined;
}

export function scalarText(value: unknown): string | undefined {
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : undefined;
}

/** The type of a setting that takes text. */
export const textType: ValueType<string> = {
  name: 'text',
  expected: 'text that is not empty',
  quotable: false,
  parse: (value) => scalarText(value) || undefined,
};

/** Text of a form that shows it to be no secret. */
export function patternType(pattern: RegExp, expected: string): ValueType<string> {
  const parse = (value: unknown): string | undefined => pattern.exec(scalarText(value) ?? '')?.input;
  return { name: 'text', expected, quotable: true, parse };
}

/** An array, or text with commas between its items. */
export const listType: ValueType<readonly string[]> = {
  name: 'list',
  expected: 'a list of texts that are not empty',
  quotable: false,
  parse(value) {
    const items = Array.isArray(value) ? value : scalarText(value)?.split(/\s*,\s*/);
    return items?.length && items.every((item) => typeof item === 'string' && item !== '') ? items : undefined;
  },
};

/** Modules by name, or what was imported from them. */
export const modulesType: ValueType<readonly (string | object)[]> = {
  ...listType,
  expected: 'a list of modules',
  parse: (value) =>
    Array.isArray(value) && value.every((item) => item && /string|object/.test(typeof item))
      ? value
      : listType.parse(value),
};

/** The type of a setting that takes `true` or `false`. */
export const booleanType: ValueType<boolean> = choiceType({ true: true, false: false }, 'boolean');

/** The type of a setting that takes a whole number from `least` to `most`. */
export function integerType(least: number, most: number = Number.MAX_SAFE_INTEGER): ValueType<number> {
  return {
    name: 'integer',
    expected: `a whole number ${most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`}`,
    quotable: true,
    parse(value) {
      const text = scalarText(value)?.trim() ?? '';
      const number = /^-?\d+$/.test(text) ? withinSafeRange(Number(text)) : Number.NaN;
      return number >= least && number <= most ? number : undefined;
    },
  };
}

/** A count that is an upper bound. Java's `Long.MAX_VALUE` and `Integer.MAX_VALUE` ask for as many as there can be. */
export function countLimitType(most: number): ValueType<number> {
  const [bounded, unbounded] = [integerType(1, most), integerType(1)];
  return {
    ...bounded,
    parse(value) {
      const count = unbounded.parse(value);
      return count === Number.MAX_SAFE_INTEGER || count === 2 ** 31 - 1 ? Math.min(count, most) : bounded.parse(value);
    },
  };
}

export const shareType: ValueType<number> = {
  name: 'number',
  expected: 'a number from 0 to 1',
  quotable: true,
  parse(value) {
    const number = Number(scalarText(value)?.trim() || Number.NaN);
    return number >= 0 && number <= 1 ? number : undefined;
  },
};

/** The type of a setting that takes a size, such as `64MiB`, of at least `leastBytes`. */
export function sizeType(leastBytes: number): ValueType<number> {
  const least = leastBytes > 1 ? ` of at least ${leastBytes}` : leastBytes > 0 ? ' above 0' : '';
  return {
    name: 'size',
    expected: `a size${least}, in bytes or with a unit as in 256MB`,
    quotable: true,
    parse(value) {
      const bytes = readSize(scalarText(value) ?? '');
      return bytes !== undefined && bytes >= leastBytes ? bytes : undefined;
    },
  };
}

/** A size, or Infinity for `none`. */
export const sizeLimitType: ValueType<number> = orNone(sizeType(1));

function orNone(type: ValueType<number>): ValueType<number> {
  return {
    ...type,
    expected: `${type.expected}, or none`,
    parse: (value) => (value === Infinity || value === 'none' ? Infinity : type.parse(value)),
  };
}

/** One of the spellings in `choices`, in any case, each with what it means. */
export function choiceType<const T>(choices: Readonly<Record<string, T>>, name?: string): ValueType<T> {
  const spellings = Object.keys(choices);
  const meanings = new Map(spellings.map((spelling) => [spelling.toLowerCase(), choices[spelling]]));
  return {
    name: name ?? spellings.join(', '),
    expected: spellings.length > 2 ? `one of ${spellings.join(', ')}` : spellings.join(' or '),
    quotable: true,
    parse: (value) => meanings.get(scalarText(value)?.trim().toLowerCase() ?? ''),
  };
}

/** The type of a setting whose key ends in `.*`: everything under that prefix, without the prefix. */
export const groupType: ValueType<Record<string, string>> = {
  name: 'text',
  expected: 'text, or an object of text values',
  quotable: false,
  parse(value) {
    if (!isRecord(value)) return undefined;
    const entries: [string, string][] = [];
    for (const [key, member] of Object.entries(value)) {
      if (member === undefined) continue;
      const text = scalarText(member);
      if (text === undefined) return undefined;
      entries.push([key, text]);
    }
    return Object.fromEntries(entries);
  },
};

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(value) === '[object Object]';
}
