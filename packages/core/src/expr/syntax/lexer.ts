import { invalidInput, type PennonError } from '../../errors.js';
import { errorAt, MAX_TEXT_LENGTH } from './source.js';

type TokenKind = 'word' | 'backticked' | 'string' | 'doubleQuoted' | 'hex' | 'number' | 'parameter' | 'symbol' | 'end';

export interface Token {
  readonly kind: TokenKind;
  /** The content, without quotes. */
  readonly text: string;
  /** A symbol, or a bare word in lower case; empty for anything else, so that quoted text is never a keyword. */
  readonly key: string;
  readonly at: number;
  readonly end: number;
}

const QUOTES = new Map<string, TokenKind>([
  ["'", 'string'],
  ['"', 'doubleQuoted'],
  ['`', 'backticked'],
]);
const PATTERNS: readonly [TokenKind, RegExp][] = [
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy],
  ['symbol', /<=>|!~\*?|~\*?|[<>!=]=|<>|\|\||::|[-+*/%<>=(),.[\]]/y],
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_]{0,1000}/uy],
  ['parameter', /\?|:[\p{L}_][\p{L}\p{M}\p{N}_]{0,1000}/uy],
];
const SPACE = /\s+|--[^\n]*/y;
const WORD_CHARACTER = /[\p{L}\p{N}_]/u;

/** Reads tokens on demand, so a refusal costs no more than the text before it. */
export class Lexer {
  current: Token;
  private escapedQuote = false;

  constructor(private readonly sql: string) {
    if (typeof sql !== 'string') throw invalidInput(`A SQL expression must be a string, not ${typeof sql}`);
    if (sql.length > MAX_TEXT_LENGTH) {
      throw invalidInput(`The expression is over ${MAX_TEXT_LENGTH} characters; pass long lists as array parameters`);
    }
    this.current = this.read(0);
  }

  next(): Token {
    const token = this.current;
    this.current = this.read(token.end);
    return token;
  }

  peek(): Token {
    return this.read(this.current.end);
  }

  accept(key: string): boolean {
    if (this.current.key !== key) return false;
    this.next();
    return true;
  }

  expect(key: string): void {
    if (!this.accept(key)) throw this.expected(key.toUpperCase());
  }

  expected(what: string): PennonError {
    return this.error(this.current.at, `Expected ${what}`);
  }

  error(at: number, message: string): PennonError {
    const hint = this.escapedQuote ? "; a backslash escapes nothing, so write a quote inside text as ''" : '';
    return errorAt(this.sql, at, message + hint);
  }

  private read(from: number): Token {
    const { sql } = this;
    const at = this.skipSpace(from);
    if (at >= sql.length) return { kind: 'end', text: '', key: '', at, end: at };
    const quoted = QUOTES.get(sql[at]);
    if (quoted) return this.readQuoted(quoted, at, at);
    if (sql[at + 1] === "'" && sql[at].toLowerCase() === 'x') return this.readQuoted('hex', at, at + 1);
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = at;
      if (!pattern.test(sql)) continue;
      const end = pattern.lastIndex;
      if (kind === 'number' && WORD_CHARACTER.test(sql.charAt(end))) {
        throw this.error(at, 'This is not a number; put a name that starts with a digit in backticks');
      }
      const text = sql.slice(at, end);
      return { kind, text, key: kind === 'word' || kind === 'symbol' ? text.toLowerCase() : '', at, end };
    }
    throw this.error(at, 'Unexpected character');
  }

  private skipSpace(from: number): number {
    for (let at = from; ; ) {
      SPACE.lastIndex = at;
      if (SPACE.test(this.sql)) at = SPACE.lastIndex;
      else if (this.sql.startsWith('/*', at)) {
        const close = this.sql.indexOf('*/', at + 2);
        if (close < 0) throw this.error(at, 'This comment is never closed');
        // Other engines nest comments, and would see different text after this one.
        if (this.sql.slice(at + 2, close + 1).includes('/*')) throw this.error(at, 'Comments cannot be nested');
        at = close + 2;
      } else return at;
    }
  }

  private readQuoted(kind: TokenKind, at: number, open: number): Token {
    const { sql } = this;
    const quote = sql[open];
    let close = sql.indexOf(quote, open + 1);
    while (close >= 0 && sql[close + 1] === quote) close = sql.indexOf(quote, close + 2);
    if (close < 0) throw this.error(at, `The opening ${quote} is never closed`);
    if (sql[close - 1] === '\\' && WORD_CHARACTER.test(sql.charAt(close + 1))) this.escapedQuote = true;
    return { kind, text: sql.slice(open + 1, close).replaceAll(quote + quote, quote), key: '', at, end: close + 1 };
  }
}
