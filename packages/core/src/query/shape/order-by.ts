import { inContext, invalidInput } from '../../errors.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Token } from '../../expr/syntax/lexer.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import { holdsBlobs } from '../../read/user-schema.js';
import type { Direction } from '../order/key-bytes.js';
import type { OrderKey, QueryOptions } from '../types.js';
import { tokensOf } from './parameters.js';
import { isColumn, type Names, type Term } from './terms.js';

export interface SortKey extends Direction {
  readonly term: Term;
}

/** A column's name, an expression, or both where an expression is only a name. */
type WrittenKey = Direction & ({ column: string; sql?: string } | { column?: undefined; sql: string });

const MOST_KEYS = 1000;
const DEPTH_CHANGES: Readonly<Record<string, number>> = { '(': 1, '[': 1, ')': -1, ']': -1 };

/** A name means a column of the table, and failing that, one of `computed`. */
export async function sortKeysOf(
  orderBy: QueryOptions['orderBy'],
  names: Names,
  computed: ReadonlyMap<string, Term>,
  yielder: Yielder,
): Promise<SortKey[]> {
  const keys: SortKey[] = [];
  try {
    for (const given of orderBy === undefined ? [] : [orderBy].flat()) {
      for (const key of typeof given === 'string' ? await parseKeys(given, yielder) : [checkedKey(given)]) {
        if (keys.length === MOST_KEYS) throw invalidInput(`It has more than ${MOST_KEYS} keys`);
        const term = await termOf(key, names, computed);
        keys.push({ term: requireOrdered(term), descending: key.descending, nullsFirst: key.nullsFirst });
      }
    }
  } catch (error) {
    throw inContext("In 'orderBy'", error);
  }
  return keys;
}

async function termOf(key: WrittenKey, names: Names, computed: ReadonlyMap<string, Term>): Promise<Term> {
  if (key.column === undefined) return names.expression(key.sql, key.sql);
  const alias = names.has(key.column) ? undefined : computed.get(key.column);
  return alias ?? (key.sql === undefined ? names.column(key.column) : names.expression(key.sql, key.sql));
}

function requireOrdered(term: Term): Term {
  const [input] = term.inputs;
  if (term.expression === undefined && isColumn(input) && input.system === undefined && holdsBlobs(input.leaf))
    throw invalidInput(`'${term.field.name}' holds blobs, which have no order`);
  return term;
}

function checkedKey(key: OrderKey): WrittenKey {
  if (typeof key?.column !== 'string') throw invalidInput("A key must be SQL text, or an object with a 'column'");
  refuseUnknownKeys(key, ['column', 'descending', 'nullsFirst'], 'option of a key');
  const { column, descending = false, nullsFirst = false } = key;
  if (typeof descending !== 'boolean' || typeof nullsFirst !== 'boolean')
    throw invalidInput("'descending' and 'nullsFirst' must be true or false");
  return { column, descending, nullsFirst };
}

/** What follows ORDER BY in SQL. */
async function parseKeys(text: string, yielder: Yielder): Promise<WrittenKey[]> {
  const lists: Token[][] = [[]];
  let depth = 0;
  for (const token of await tokensOf(text, yielder)) {
    if (token.kind === 'symbol') depth += DEPTH_CHANGES[token.key] ?? 0;
    if (depth === 0 && token.key === ',') lists.push([]);
    else lists[lists.length - 1].push(token);
  }
  return lists.slice(0, MOST_KEYS + 1).map((tokens) => keyOf(text, tokens));
}

function keyOf(text: string, tokens: Token[]): WrittenKey {
  // A word that stands alone, or after a dot, is a name.
  const drop = (...words: string[]): boolean => {
    const start = tokens.length - words.length;
    const ends =
      start > 0 && tokens[start - 1].key !== '.' && words.every((word, at) => tokens[start + at].key === word);
    if (ends) tokens.length = start;
    return ends;
  };
  const nullsFirst = !drop('nulls', 'last') && drop('nulls', 'first');
  const descending = !drop('asc') && drop('desc');
  if (tokens.length === 0) throw invalidInput('A key is empty');
  const [first] = tokens;
  const sql = text.slice(first.at, tokens[tokens.length - 1].end);
  if (tokens.length > 1) return { sql, descending, nullsFirst };
  if (first.kind === 'number' || first.kind === 'string')
    throw invalidInput(`${sql} is a constant, which orders nothing. Name a column`);
  return first.kind === 'parameter'
    ? { sql, descending, nullsFirst }
    : { column: first.text, sql, descending, nullsFirst };
}

export function describeKey({ term, descending, nullsFirst }: SortKey): string {
  return `${term.field.name}${descending ? ' DESC' : ''}${nullsFirst ? ' NULLS FIRST' : ''}`;
}
