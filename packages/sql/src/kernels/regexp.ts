// Java's regular expressions, run by JavaScript's engine.
import { uniqueKeys } from './collections.js';
import { type Kernel, type Kernels, memoized, refuse } from './kernel.js';

/** The insides of the character classes that differ between the two. */
const CLASSES: Readonly<Record<string, string>> = {
  s: ' \\t\\n\\v\\f\\r',
  h: ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000',
  v: '\\n-\\r\\x85\\u2028\\u2029',
  Lower: 'a-z',
  Upper: 'A-Z',
  ASCII: '\\x00-\\x7f',
  Alpha: 'a-zA-Z',
  Digit: '0-9',
  Alnum: 'a-zA-Z0-9',
  Punct: '!-\\/:-@\\[-`\\{-~',
  Graph: '!-~',
  Print: ' -~',
  Blank: ' \\t',
  Cntrl: '\\x00-\\x1f\\x7f',
  XDigit: '0-9a-fA-F',
  Space: ' \\t\\n\\v\\f\\r',
};
const END = '(?=(?:\\r\\n|[\\n\\r\\x85\\u2028\\u2029])?(?![^]))';
const ANCHORS: Readonly<Record<string, string>> = {
  A: '(?<![^])',
  z: '(?![^])',
  Z: END,
  R: `(?:\\r\\n|[${CLASSES.v}])`,
};
const PIECE = /\\Q(.*?)(?:\\E|$)|\\([pP])(?:\{(\w+)\}|(\w))|\\x\{([\da-fA-F]+)\}|\\(.)|\{\d+,?\d*\}|\[\^?\]?|./gsu;

/** Possessive quantifiers, atomic groups, flags within a pattern, and escapes that JavaScript lacks. */
const JAVA_ONLY = /[*+?}]\+|\(\?[>a-zA-Z-]|\\[aeGXN0pP]|\[.*\\[dws]/;

function literal(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

function compile(pattern: string): RegExp {
  const [prefix = '', flags = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const fail = (isJavaOnly = true): never => {
    throw new Error(`The regular expression '${pattern.slice(0, 100)}' is not ${isJavaOnly ? 'supported' : 'valid'}`);
  };
  let inClass = false;
  const asClass = (inside: string, negated: boolean): string =>
    !inClass ? `[${negated ? '^' : ''}${inside}]` : negated ? fail() : inside;
  const source = pattern.slice(prefix.length).replace(PIECE, (piece, quoted, p, long, short, hex, escaped, at, all) => {
    if (quoted !== undefined) return literal(quoted);
    if (hex !== undefined) return `\\u{${hex}}`;
    if (p !== undefined) {
      const name = (long ?? short)
        .replace(/^Is(?=Latin|Greek|Cyrillic|Han|Arabic|Hebrew)/, 'Script=')
        .replace(/^Is/, '');
      return Object.hasOwn(CLASSES, long) ? asClass(CLASSES[long], p === 'P') : `\\${p}{${name}}`;
    }
    if (escaped !== undefined) {
      if (inClass && escaped === 'S') return piece;
      if (/[shv]/i.test(escaped)) return asClass(CLASSES[escaped.toLowerCase()], escaped < 'a');
      return /[\da-z]/i.test(escaped) ? (ANCHORS[escaped] ?? piece) : literal(escaped);
    }
    if (inClass) {
      if (piece.startsWith('[') || all.startsWith('&&', at)) fail();
      inClass = piece !== ']';
      const followsClass = piece === '-' && /\\[dwsDWS]$/.test(all.slice(Math.max(0, at - 2), at));
      return followsClass ? '\\-' : piece;
    }
    inClass = piece.startsWith('[');
    if (inClass) return piece.replace(']', '\\]');
    if (piece === '$' && !flags.includes('m')) return END;
    return piece === ']' || piece === '}' ? literal(piece) : piece;
  });
  try {
    return new RegExp(source, `gu${[...new Set(flags)].join('')}`);
  } catch {
    return fail(JAVA_ONLY.test(source));
  }
}

function groupOf(match: RegExpMatchArray, index: number): string {
  return index < 0 || index >= match.length
    ? refuse(`The regular expression has no group ${index}`)
    : (match[index] ?? '');
}

/** `$1` and `${name}` are groups, and a backslash quotes the next character. */
function substitute(replacement: string, match: RegExpMatchArray): string {
  return replacement.replace(/\\(.?)|\$(?:(\d+)|\{(\w+)\})?/gs, (_, quoted, number, name) => {
    if (quoted) return quoted;
    if (name !== undefined && match.groups && name in match.groups) return match.groups[name] ?? '';
    if (number === undefined) refuse(`'${replacement.slice(0, 100)}' is not a valid replacement`);
    let digits = number.length;
    while (digits > 1 && Number(number.slice(0, digits)) >= match.length) digits--;
    return groupOf(match, Number(number.slice(0, digits))) + number.slice(digits);
  });
}

function split(text: string, pattern: RegExp, limit = -1): string[] {
  if (pattern.source === '(?:)' && text !== '') {
    const characters = [...text];
    return limit > 0 && limit < characters.length
      ? [...characters.slice(0, limit - 1), characters.slice(limit - 1).join('')]
      : characters;
  }
  const parts: string[] = [];
  let from = 0;
  for (const { 0: found, index } of text.matchAll(pattern)) {
    if (parts.length === limit - 1) break;
    if (index === 0 && found === '') continue;
    parts.push(text.slice(from, index));
    from = index + found.length;
  }
  return [...parts, text.slice(from)];
}

function replace(text: string, pattern: RegExp, replacement: string, position = 1): string {
  if (position < 1) refuse('The position must be 1 or more');
  if (position > Math.max(1, text.length)) return text;
  const [head, tail] = [text.slice(0, position - 1), text.slice(position - 1)];
  let [result, from] = [head, 0];
  for (const match of tail.matchAll(pattern)) {
    result += tail.slice(from, match.index) + substitute(replacement, match);
    from = match.index + match[0].length;
  }
  return result + tail.slice(from);
}

function firstMatch(text: string, pattern: RegExp): RegExpExecArray | undefined {
  const match = pattern.exec(text);
  pattern.lastIndex = 0;
  return match ?? undefined;
}

function matcher(
  signature: string,
  run: (text: string, pattern: RegExp, ...rest: never[]) => ReturnType<ReturnType<Kernel['create']>>,
): Kernel {
  return {
    signature,
    backtracks: true,
    create() {
      const compiled = memoized(compile);
      return (text: string, pattern: string, ...rest: never[]) => run(text, compiled(pattern), ...rest);
    },
  };
}

const like = matcher('string, string -> boolean', (text, pattern) => firstMatch(text, pattern) !== undefined);

export const REGEXP_KERNELS: Kernels = {
  rlike: like,
  regexp: like,
  regexp_like: like,
  split: matcher('string, string, int? -> array<string>', split),
  regexp_replace: matcher('string, string, string, int? -> string', replace),
  regexp_count: matcher('string, string -> int', (text, pattern) => [...text.matchAll(pattern)].length),
  regexp_substr: matcher('string, string -> string', (text, pattern) => firstMatch(text, pattern)?.[0] || undefined),
  regexp_instr: matcher('string, string, int? -> int', (text, pattern) => (firstMatch(text, pattern)?.index ?? -1) + 1),
  regexp_extract: matcher('string, string, int? -> string', (text, pattern, group: number = 1) => {
    const match = firstMatch(text, pattern);
    return match ? groupOf(match, group) : '';
  }),
  regexp_extract_all: matcher('string, string, int? -> array<string>', (text, pattern, group: number = 1) =>
    Array.from(text.matchAll(pattern), (match) => groupOf(match, group)),
  ),
  str_to_map: {
    signature: 'string, string?, string? -> map<string,string>',
    backtracks: true,
    create() {
      const [betweenPairs, withinPair] = [memoized(compile), memoized(compile)];
      return (text: string, pairs = ',', pair = ':') =>
        uniqueKeys(
          split(text, betweenPairs(pairs))
            .map((entry) => split(entry, withinPair(pair), 2))
            .map(([key, value = null]) => [key, value]),
        );
    },
  },
};
