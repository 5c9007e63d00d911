// `IDENTIFIER(text)` is a name. It is replaced among the tokens, so that it works wherever a name does.
import { invalidInput, unsupported } from '@pennon/core/adapter';
import type { Name, Span } from './ast.js';
import { spend } from './effort.js';
import { type Token, tokenize } from './lexer.js';

/** A clause whose text is not written out. A stand-in has its place until the statement runs. */
export interface ComputedName {
  readonly value: Span;
  /** The parameters within the value. */
  readonly marks: readonly (Span & { readonly name?: string })[];
}

export function withIdentifiers(tokens: Token[]): { tokens: Token[]; computed: ComputedName[] } {
  const opens = (at: number): boolean => tokens[at].key === 'IDENTIFIER' && tokens[at + 1].key === '(';
  const [result, computed] = [[] as Token[], [] as ComputedName[]];
  if (!tokens.some((_, at) => opens(at))) return { tokens, computed };
  for (let at = 0; at < tokens.length; at++) {
    const close = opens(at) ? closeOf(tokens, at + 1) : undefined;
    const inner = close === undefined ? [] : tokens.slice(at + 2, close);
    // `AS identifier(column)` names a table and its column.
    const isAlias = inner.length === 1 && inner[0].type === 'word' && /^(AS|WITH)$/.test(tokens[at - 1]?.key ?? '');
    if (close === undefined || inner.length === 0 || isAlias) {
      result.push(tokens[at]);
      continue;
    }
    const span = { start: tokens[at].start, end: tokens[close].end };
    const isWritten = inner.every(({ type }) => type === 'string');
    refuseWhereUnsupported(tokens.slice(Math.max(0, at - 2), at), inner);
    if (!isWritten)
      computed.push({ value: { start: inner[0].start, end: tokens[close].start }, marks: marksIn(inner) });
    const parts = isWritten ? nameIn(inner.map(({ text }) => text).join('')) : [`identifier${at}`];
    for (const [place, text] of parts.entries()) {
      if (place > 0) result.push({ type: 'symbol', text: '.', key: '.', ...span });
      result.push({ type: 'quoted', text, key: '', ...span });
    }
    at = close;
  }
  return { tokens: result, computed };
}

function refuseWhereUnsupported(before: readonly Token[], inner: readonly Token[]): void {
  const place = before.map(({ key }) => key).join(' ');
  if (/^DROP COLUMNS?$/.test(place)) throw unsupported('IDENTIFIER for a column to drop is not supported');
  const isGiven = ({ type, key }: Token, at: number): boolean =>
    type === 'string' || key === '?' || key === ':' || inner[at - 1]?.key === ':';
  if (/(^| )(MERGE INTO|UPDATE)$/.test(place) && !inner.every(isGiven))
    throw unsupported(
      'For the target of UPDATE or MERGE, IDENTIFIER of an expression is not supported. Give it a string or a parameter',
    );
  if (inner.some(({ key }) => key === 'SELECT')) throw invalidInput('IDENTIFIER needs a constant, and not a subquery');
}

/** Undefined unless the parentheses hold one item. */
function closeOf(tokens: readonly Token[], open: number): number | undefined {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    spend();
    const { key } = tokens[at];
    depth += Number(key === '(') - Number(key === ')');
    if (depth === 0) return at;
    if (key === ';' || (key === ',' && depth === 1)) break;
  }
  return undefined;
}

function marksIn(tokens: readonly Token[]): ComputedName['marks'] {
  return tokens.flatMap(({ key, start, end }, at) => {
    if (key === '?') return { start, end };
    return key === ':' && at + 1 < tokens.length ? { start, end: tokens[at + 1].end, name: tokens[at + 1].text } : [];
  });
}

function nameIn(text: string): Name {
  const tokens = tokenize(text).slice(0, -1);
  const fits = ({ type, key }: Token, at: number): boolean =>
    at % 2 === 1 ? key === '.' : type === 'word' || type === 'quoted';
  if (tokens.length % 2 === 0 || !tokens.every(fits))
    throw invalidInput(
      `IDENTIFIER needs a name, but was given '${text.slice(0, 100)}'. Put odd characters in backticks`,
    );
  return tokens.filter((_, at) => at % 2 === 0).map((token) => token.text);
}
