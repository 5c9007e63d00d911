import { invalidInput } from '../../errors.js';
import { requireCount } from '../../options/counts.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import { isRecord } from '../../options/value-types.js';
import type { StoredColumn } from '../../read/columns.js';
import type { TextQuery } from './types.js';

/** Words to find in one column. */
export interface Leaf {
  readonly kind: 'words';
  readonly column: StoredColumn;
  readonly text: string;
  readonly needsAll: boolean;
  /** Only a phrase has one. */
  readonly slop: number | undefined;
  readonly boost: number;
  readonly fuzziness: number | 'auto';
  readonly prefixLength: number;
  readonly maxExpansions: number;
}

/** A query, checked against one version. */
export type Clause =
  | Leaf
  | { readonly kind: 'best'; readonly clauses: readonly Clause[] }
  | ({ readonly kind: 'boolean' } & Readonly<Record<'must' | 'should' | 'mustNot', readonly Clause[]>>)
  | { readonly kind: 'boost'; readonly positive: Clause; readonly negative: Clause; readonly negativeBoost: number };

const MOST_CLAUSES = 1024;
const MOST_DEPTH = 32;
/** Of all the words of a query together. */
const MOST_CHARACTERS = 100_000;
const PLAIN = { needsAll: false, slop: undefined, boost: 1, fuzziness: 0, prefixLength: 0, maxExpansions: 50 } as const;
const KEYS = {
  match: ['match', 'column', 'operator', 'boost', 'fuzziness', 'prefixLength', 'maxExpansions'],
  phrase: ['phrase', 'column', 'slop'],
  boost: ['positive', 'negative', 'negativeBoost'],
  bestOf: ['bestOf'],
  boolean: ['must', 'should', 'mustNot'],
};

export class ClauseReader {
  readonly leaves: Leaf[] = [];
  readonly #columnsOf: (name: string | undefined) => readonly StoredColumn[];
  #clauses = 0;
  #characters = 0;

  constructor(columnsOf: (name: string | undefined) => readonly StoredColumn[]) {
    this.#columnsOf = columnsOf;
  }

  read(given: TextQuery, depth = 0): Clause {
    if (++this.#clauses > MOST_CLAUSES) throw invalidInput(`A text query can have at most ${MOST_CLAUSES} parts`);
    if (depth > MOST_DEPTH) throw invalidInput(`A text query can be nested at most ${MOST_DEPTH} deep`);
    if (typeof given === 'string') return this.#words('text', given, undefined, PLAIN);
    const query = checkedShape(given);
    const list = (name: string, queries: readonly TextQuery[] = []): Clause[] => {
      if (!Array.isArray(queries)) throw invalidInput(`'${name}' must be an array of text queries`);
      return Array.from(queries, (each) => this.read(each, depth + 1));
    };
    if ('match' in query) return this.#words('match', query.match, query.column, matchOptionsOf(query));
    if ('phrase' in query) {
      const slop = requireCount('slop', query.slop ?? 0);
      return this.#words('phrase', query.phrase, query.column, { ...PLAIN, needsAll: true, slop });
    }
    if ('positive' in query) {
      const [positive, negative] = list('negative', [query.positive, query.negative]);
      const negativeBoost = requireWeight('negativeBoost', query.negativeBoost ?? 0.5);
      return { kind: 'boost', positive, negative, negativeBoost };
    }
    if ('bestOf' in query) {
      const clauses = list('bestOf', query.bestOf);
      if (clauses.length === 0) throw invalidInput("'bestOf' needs at least one query");
      return { kind: 'best', clauses };
    }
    const [must, should] = [list('must', query.must), list('should', query.should)];
    if (must.length + should.length === 0) throw invalidInput("A boolean query needs a query in 'must' or in 'should'");
    return { kind: 'boolean', must, should, mustNot: list('mustNot', query.mustNot) };
  }

  #words(name: string, text: string, column: string | undefined, options: LeafOptions): Clause {
    if (typeof text !== 'string') throw invalidInput(`'${name}' must be a string`);
    this.#characters += text.length;
    if (this.#characters > MOST_CHARACTERS)
      throw invalidInput(`A text query can have at most ${MOST_CHARACTERS} characters`);
    const clauses = this.#columnsOf(column).map((each): Leaf => ({ kind: 'words', column: each, text, ...options }));
    this.leaves.push(...clauses);
    return clauses.length === 1 ? clauses[0] : { kind: 'best', clauses };
  }
}

type LeafOptions = Omit<Leaf, 'kind' | 'column' | 'text'>;

/** Without the keys that are undefined. */
function checkedShape(given: Exclude<TextQuery, string>): Exclude<TextQuery, string> {
  const query = isRecord(given)
    ? Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined))
    : {};
  const [kind, keys] =
    Object.entries(KEYS).find(([, known]) => known[0] in query) ??
    (KEYS.boolean.some((key) => key in query) ? ['boolean', KEYS.boolean] : []);
  if (keys === undefined) {
    const shapes = "'match', 'phrase', 'must' or 'should', 'positive' and 'negative', or 'bestOf'";
    throw invalidInput(`A text query must be a string, or an object with ${shapes}`);
  }
  refuseUnknownKeys(query, keys, `${kind} query option`);
  return query;
}

function matchOptionsOf(query: Extract<TextQuery, { match: string }>): LeafOptions {
  const { operator = 'or', boost = 1, fuzziness = 0, prefixLength = 0, maxExpansions = PLAIN.maxExpansions } = query;
  if (operator !== 'or' && operator !== 'and')
    throw invalidInput(`'operator' must be 'or' or 'and', not '${operator}'`);
  return {
    needsAll: operator === 'and',
    slop: undefined,
    boost: requireWeight('boost', boost),
    fuzziness: fuzziness === 'auto' ? fuzziness : requireCount('fuzziness', fuzziness),
    prefixLength: requireCount('prefixLength', prefixLength),
    maxExpansions: requireCount('maxExpansions', maxExpansions),
  };
}

export function requireWeight(name: string, value: number): number {
  if (Number.isFinite(value) && value >= 0) return value;
  throw invalidInput(`'${name}' must be a finite number that is not negative`);
}

/** The words that rows are sought for, each text once. */
export function wordsOf(clause: Clause): string[] {
  if (clause.kind === 'words') return [clause.text];
  if (clause.kind === 'boost') return wordsOf(clause.positive);
  return [...new Set((clause.kind === 'best' ? clause.clauses : [...clause.must, ...clause.should]).flatMap(wordsOf))];
}
