// JSON as Spark reads it. `JSON.parse` would lose the digits of long numbers and the order of keys, and refuse single quotes.
import { DOUBLE } from '../types/sql-type.js';
import { floatText } from './numbers.js';

export type Json =
  | { readonly type: 'null' | 'boolean' | 'number' | 'string'; readonly text: string }
  | { readonly type: 'array'; readonly items: readonly Json[] }
  | { readonly type: 'object'; readonly members: readonly (readonly [string, Json])[] };

const TOKEN = /[ \t\r\n]*([[\]{},:]|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w.+-]+)/sy;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const ESCAPES: Readonly<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '/': '/',
  '\\': '\\',
  '"': '"',
  "'": "'",
};
const MAX_DEPTH = 1000;
const MALFORMED = Symbol('malformed');

function malformed(): never {
  throw MALFORMED;
}

function unquoted(token: string): string {
  if (!/^["']/.test(token)) malformed();
  return token
    .slice(1, -1)
    .replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, hex, other) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[other] ?? malformed()),
    );
}

/** The first value in the text. Undefined if it is malformed. */
export function parseJson(text: string, allowsLeadingZeros = false): Json | undefined {
  TOKEN.lastIndex = 0;
  const next = (): string => TOKEN.exec(text)?.[1] ?? malformed();
  const listed = <T>(close: string, item: (first: string) => T): T[] => {
    const first = next();
    const items = first === close ? [] : [item(first)];
    for (let token = first === close ? close : next(); token !== close; token = next())
      items.push(token === ',' ? item(next()) : malformed());
    return items;
  };
  const value = (token: string, depth: number): Json => {
    if (depth > MAX_DEPTH) malformed();
    if (token === '[') return { type: 'array', items: listed(']', (first) => value(first, depth + 1)) };
    if (token === '{')
      return {
        type: 'object',
        members: listed(
          '}',
          (key) => [unquoted(key), next() === ':' ? value(next(), depth + 1) : malformed()] as const,
        ),
      };
    if (token === 'null' || token === 'true' || token === 'false')
      return { type: token === 'null' ? 'null' : 'boolean', text: token };
    const digits = allowsLeadingZeros ? token.replace(/^(-?)0+(?=\d)/, '$1') : token;
    return NUMBER.test(digits) ? { type: 'number', text: digits } : { type: 'string', text: unquoted(token) };
  };
  try {
    return value(next(), 0);
  } catch (error) {
    if (error === MALFORMED) return undefined;
    throw error;
  }
}

export function quoteJson(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u00..|.)/g, (escaped) =>
    escaped.length === 2 ? escaped : `\\u${escaped.slice(2).toUpperCase()}`,
  );
}

export function jsonText(json: Json): string {
  if (json.type === 'array') return `[${json.items.map(jsonText).join(',')}]`;
  if (json.type === 'object')
    return `{${json.members.map(([key, value]) => `${quoteJson(key)}:${jsonText(value)}`).join(',')}}`;
  if (json.type === 'string') return quoteJson(json.text);
  return json.type === 'number' && /[.e]/i.test(json.text) ? floatText(Number(json.text), DOUBLE) : json.text;
}

/** A string without its quotes, and anything else as JSON. */
export function plainText(json: Json): string {
  return json.type === 'string' ? json.text : jsonText(json);
}
