import type { PennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { Span } from './ast.js';
import { spend } from './effort.js';

export interface Token extends Span {
  readonly type: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'hint' | 'unclosed' | 'end';
  /** A string or a quoted name without its quotes and escapes. */
  readonly text: string;
  /** What the parser matches: a word in upper case, or a symbol. Empty for the other types. */
  readonly key: string;
}

const SPACE = /\s+|--(?:\\\n|[^\r\n])*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsyfd])?(?![\p{L}\p{N}_])/iuy;
const WORD = /[\p{L}\p{N}_]+/uy;
// `>` stands alone, since two of them may close two types.
const SYMBOL = /<=>|<>|<=|>=|!=|==|!<|!>|=>|->|\|\||\|>|::|<<|./suy;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|(.))/gs;
const ESCAPED: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

export function syntaxError(text: string, at: number, problem: string): PennonError {
  const lines = text.slice(0, at).split('\n');
  return invalidInput(
    `Syntax error at line ${lines.length}, column ${[...lines[lines.length - 1]].length + 1}: ${problem}`,
  );
}

/** Never throws: an open quote or comment becomes an `unclosed` token. The last token is `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    return pattern.exec(text)?.[0];
  };
  const push = (type: Token['type'], end: number, value: string, key = ''): void => {
    tokens.push(
      end < 0
        ? { type: 'unclosed', text: '', key, start: at, end: text.length }
        : { type, text: value, key, start: at, end },
    );
    at = end < 0 ? text.length : end;
  };
  while (at < text.length) {
    spend();
    const [first, second] = [text[at], text[at + 1]];
    const space = match(SPACE);
    if (space !== undefined) {
      at += space.length;
    } else if (first === '/' && second === '*') {
      const end = commentEnd(text, at);
      if (end < 0 || (text[at + 2] === '+' && tokens.at(-1)?.key === 'SELECT'))
        push('hint', end, text.slice(at + 3, end - 2));
      else at = end;
    } else if (first === '`') {
      const end = quoteEnd(text, at, false);
      push('quoted', end, text.slice(at + 1, end - 1).replaceAll('``', '`'));
    } else if (first === "'" || first === '"') {
      const end = quoteEnd(text, at, true);
      push('string', end, unescaped(text.slice(at + 1, end - 1), first));
    } else if ((first === 'r' || first === 'R') && (second === "'" || second === '"')) {
      const close = text.indexOf(second, at + 2);
      push('string', close < 0 ? close : close + 1, text.slice(at + 2, close));
    } else {
      const number =
        first === '.' && /[\w`)\]]/.test(text[at - 1] ?? '') && tokens.at(-1)?.type !== 'number'
          ? undefined
          : match(NUMBER);
      const word = number === undefined ? match(WORD) : undefined;
      const found = number ?? word ?? match(SYMBOL) ?? first;
      const type = number !== undefined ? 'number' : word !== undefined ? 'word' : 'symbol';
      push(type, at + found.length, found, type === 'number' ? '' : found.toUpperCase());
    }
  }
  push('end', at, '');
  return tokens;
}

/** Comments nest. -1 if it is never closed. */
function commentEnd(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return -1;
}

function quoteEnd(text: string, start: number, hasEscapes: boolean): number {
  for (let at = start + 1; at < text.length; at++) {
    if (hasEscapes && text[at] === '\\') at++;
    else if (text[at] === text[start] && text[++at] !== text[start]) return at;
  }
  return -1;
}

function unescaped(body: string, quote: string): string {
  if (!body.includes('\\')) return body.replaceAll(quote + quote, quote);
  return body.replace(new RegExp(`${ESCAPE.source}|${quote}${quote}`, 'gs'), (_, short, long, octal, other) => {
    if (short ?? long) return String.fromCodePoint(Math.min(0x10ffff, Number.parseInt(short ?? long, 16)));
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8));
    return other === undefined ? quote : (ESCAPED[other] ?? other);
  });
}

/** Whether the text ends with a semicolon that closes a statement. A shell waits for more lines until it does. */
export function endsStatement(text: string): boolean {
  return tokenize(text).at(-2)?.key === ';';
}

/** The same statements with no line break, for a shell's history. Comments that run to the end of a line go. */
export function onOneLine(text: string): string {
  let [line, at] = ['', 0];
  for (const { type, start, end } of tokenize(text)) {
    const gap = text.slice(at, start).replace(/(\/\*.*?\*\/)|--[^\n]*/gs, '$1');
    const own = text.slice(start, end);
    line += gap.replace(/\s+/g, ' ') + own.replace(/\r?\n/g, type === 'string' && !/^r/i.test(own) ? '\\n' : ' ');
    at = end;
  }
  return line.trim();
}
