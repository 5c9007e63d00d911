import type { PennonError } from '@pennon/core';
import { invalidInput, unsupported } from '@pennon/core/adapter';
import type { Name, Span } from './ast.js';
import { spend } from './effort.js';
import { type ComputedName, withIdentifiers } from './identifier-clause.js';
import { syntaxError, type Token, tokenize } from './lexer.js';

export const MAX_SQL_LENGTH = 8_000_000;
export const MAX_DEPTH = 200;

export function checkLength(length: number): void {
  if (length > MAX_SQL_LENGTH)
    throw invalidInput(`SQL text, with the values of its parameters, can have at most ${MAX_SQL_LENGTH} characters`);
}

export function notSupported(what: string, remedy?: string): PennonError {
  return unsupported(`${what} is not supported${remedy === undefined ? '' : `. ${remedy}`}`);
}

/** For what is an error in Spark too, unless one of its legacy settings is on. */
export function notAllowed(what: string): PennonError {
  return invalidInput(`${what} is not supported`);
}

/** The parser's place among the tokens. A `phrase` is keywords or symbols with a space between them. */
export class Cursor {
  readonly text: string;
  readonly computedNames: readonly ComputedName[];
  readonly #tokens: Token[];
  #at = 0;
  #depth = 0;

  constructor(text: string) {
    checkLength(text.length);
    this.text = text;
    ({ tokens: this.#tokens, computed: this.computedNames } = withIdentifiers(tokenize(text)));
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#at + ahead, this.#tokens.length - 1)];
  }

  next(): Token {
    spend();
    const token = this.peek();
    if (token.type !== 'end') this.#at++;
    return token;
  }

  get start(): number {
    return this.peek().start;
  }

  /** From `start` to the end of the last token that was taken. */
  since(start: number): Span {
    return { start, end: this.#tokens[this.#at - 1].end };
  }

  get atStatementEnd(): boolean {
    return this.peek().type === 'end' || this.peek().key === ';';
  }

  sees(...phrases: string[]): boolean {
    return phrases.some((phrase) => this.#lengthOf(phrase) > 0);
  }

  /** Takes the first of the phrases that comes next, and gives it. */
  take<Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    for (const phrase of phrases) {
      const length = this.#lengthOf(phrase);
      this.#at += length;
      if (length > 0) return phrase;
    }
    return undefined;
  }

  accept(...phrases: string[]): boolean {
    return this.take(...phrases) !== undefined;
  }

  expect<Phrase extends string>(...phrases: Phrase[]): Phrase {
    return (
      this.take(...phrases) ??
      this.fail(phrases.map((phrase) => (/\w/.test(phrase) ? phrase : `'${phrase}'`)).join(' or '))
    );
  }

  /** Refuses by name the first of these Spark constructs that comes next. */
  refuse(...phrases: string[]): void {
    const found = this.take(...phrases);
    if (found !== undefined) throw notSupported(found);
  }

  fail(expected: string): never {
    const token = this.peek();
    if (token.type === 'unclosed') throw this.error('this quote or comment is never closed');
    if (this.sees('$ {')) throw notSupported('Substituting a setting into the text', 'Use a parameter or a variable');
    const found =
      token.type === 'end' ? 'the end' : `'${this.text.slice(token.start, Math.min(token.end, token.start + 40))}'`;
    throw this.error(`expected ${expected}, but found ${found}`);
  }

  error(problem: string, at: number = this.start): PennonError {
    return syntaxError(this.text, at, problem);
  }

  seesName(ahead = 0): boolean {
    const { type } = this.peek(ahead);
    return type === 'word' || type === 'quoted';
  }

  identifier(): string {
    return this.seesName() ? this.next().text : this.fail('a name');
  }

  name(): Name {
    return this.list(() => this.identifier(), '.');
  }

  /** Strings side by side are one. */
  string(): string {
    if (this.peek().type !== 'string') this.fail('a string');
    let text = '';
    while (this.peek().type === 'string') text += this.next().text;
    return text;
  }

  integer(): number {
    return /^\d{1,9}$/.test(this.peek().text) && this.peek().type === 'number'
      ? Number(this.next().text)
      : this.fail('a whole number');
  }

  list<T>(item: () => T, separator = ','): T[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  inParentheses<T>(inner: () => T): T {
    this.expect('(');
    const result = this.nested(inner);
    this.expect(')');
    return result;
  }

  identifiers(): string[] {
    return this.inParentheses(() => this.list(() => this.identifier()));
  }

  /** Counts one level, and with it every `deepen` that happens inside. */
  nested<T>(inner: () => T): T {
    const before = this.#depth;
    this.deepen();
    const result = inner();
    this.#depth = before;
    return result;
  }

  /** For a chain, which the parser reads in a loop but which makes a tree as deep as it is long. */
  deepen(): void {
    spend();
    if (++this.#depth > MAX_DEPTH) throw this.error(`the statement has more than ${MAX_DEPTH} levels of nesting`);
  }

  #lengthOf(phrase: string): number {
    const { key } = this.peek();
    if (key === phrase) return 1;
    if (phrase[key.length] !== ' ' || !phrase.startsWith(key)) return 0;
    const words = phrase.split(' ');
    return words.every((word, ahead) => this.peek(ahead).key === word) ? words.length : 0;
  }
}
