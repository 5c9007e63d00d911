// `WHERE lance_match(body, 'words')` makes its table a full-text search, of all the rows that match.
import type { Search, TextQuery } from '@pennon/core';
import { formatId, invalidInput, refuseUnknownKeys, unsupported } from '@pennon/core/adapter';
import { type Call, conjunctsOf, type Expr, type Name, type Relation, type Span, walk } from '../syntax/ast.js';
import { type QueryText, treeOf } from '../syntax/query-text.js';
import { type Edit, quoteName, renderName } from '../syntax/render.js';
import { sameName } from '../types/sql-type.js';
import type { PinnedTable, Source } from './sources.js';

/** One call, with the tables that it may be about. */
interface Match extends Span {
  readonly name: string;
  readonly columns: readonly Name[];
  /** Its other arguments. */
  readonly values: readonly Span[];
  /** Where each starts in the text, and what it is called there. */
  readonly tables: readonly { readonly start: number; readonly name: string }[];
}

type Evaluate = (spans: readonly Span[]) => Promise<unknown[]>;

const FUNCTIONS = ['lance_match', 'lance_match_phrase', 'lance_multi_match'];
const MATCH_OPTIONS = ['fuzziness', 'operator', 'boost', 'prefix_length', 'max_expansions'];
const MOST_MATCHES = 100;

export function mayHaveMatches(sql: string): boolean {
  return /lance_(?:multi_)?match/i.test(sql);
}

export const FIND_MATCHES = {
  name: 'findMatches',
  run({ text }: { text: QueryText }): Match[] {
    const matches = new Map<Call, Match>();
    walk([treeOf(text)], (node) => {
      if (node.kind === 'call' && FUNCTIONS.includes(node.name) && !matches.has(node))
        throw unsupported(`${node.name} can only be a condition of WHERE, alone or joined to others by AND`);
      if (node.kind !== 'select' || node.from === undefined) return;
      for (const each of conjunctsOf(node.where))
        if (each.kind === 'call' && FUNCTIONS.includes(each.name)) matches.set(each, matchOf(each, node.from));
      if (matches.size > MOST_MATCHES) throw invalidInput(`A query can have ${MOST_MATCHES} text matches at most`);
    });
    return [...matches.values()];
  },
};

function matchOf({ name, args, start, end }: Call, from: Relation): Match {
  const isMulti = name === 'lance_multi_match';
  const columnArgs = isMulti ? args.slice(nameIn(args[1]) === undefined ? 2 : 1) : args.slice(0, 1);
  const values = args.filter((arg) => !columnArgs.includes(arg)).map((arg) => ({ start: arg.start, end: arg.end }));
  const columns = columnArgs.map(nameIn).filter((parts) => parts !== undefined);
  if (columns.length === 0 || columns.length < columnArgs.length || values.length === 0 || values.length > 2)
    throw invalidInput(
      `${name} takes ${isMulti ? 'the words, perhaps options, and columns' : 'a column, the words, and one more value at most'}`,
    );
  return { name, start, end, columns, values, tables: tablesIn(from) };
}

/** As in Lance Spark, a column may be named by a string, unless that looks like options. */
function nameIn(arg: Expr | undefined): Name | undefined {
  if (arg?.kind === 'column') return arg.parts;
  const isName = arg?.kind === 'literal' && arg.type.kind === 'string' && /^[^=]+$/.test(arg.value ?? '');
  return isName ? [arg.value as string] : undefined;
}

function tablesIn(relation: Relation): Match['tables'] {
  if (relation.kind === 'join') return [...tablesIn(relation.left), ...tablesIn(relation.right)];
  if (relation.kind === 'lateralView') return tablesIn(relation.input);
  if (relation.kind !== 'table' || relation.alias?.columns.length) return [];
  return [{ start: relation.start, name: relation.alias?.name ?? (relation.name.at(-1) as string) }];
}

/** The matches of one query's text. Each table is offered to `narrow`, and then the calls are replaced by `edits`. */
export class TextMatches {
  readonly #unplaced: Set<Match>;

  constructor(
    private readonly matches: readonly Match[],
    private readonly evaluate: Evaluate,
  ) {
    this.#unplaced = new Set(matches);
  }

  /** `source` is what the text has at `start`. */
  async narrow(start: number, source: Source): Promise<Source> {
    if (!('description' in source)) return source;
    const must: TextQuery[] = [];
    for (const match of this.matches) {
      const alias = match.tables.find((table) => table.start === start)?.name;
      const columns = alias === undefined ? [] : match.columns.flatMap((parts) => pathIn(source, alias, parts) ?? []);
      if (columns.length < match.columns.length) continue;
      this.#unplaced.delete(match);
      must.push(queryOf(match.name, columns, await this.evaluate(match.values)));
    }
    return must.length === 0 ? source : matching(source as PinnedTable, must.length === 1 ? must[0] : { must });
  }

  /** Every row that is left has a value there, but the rows that an outer join makes up have none. */
  edits(): Edit[] {
    for (const { name, columns } of this.#unplaced)
      throw invalidInput(
        `${name} needs ${columns.map(formatId).join(' and ')} to be in one table that its own FROM names`,
      );
    return this.matches.map(({ start, end, columns }) => ({
      start,
      end,
      text: `(${columns.map((parts) => `${renderName(parts)} IS NOT NULL`).join(' OR ')})`,
    }));
  }
}

/** As core names the column, if the table has it. */
function pathIn({ stored }: Source, alias: string, parts: Name): string | undefined {
  const has = (name: string | undefined): boolean => stored.some((field) => sameName(field.name, name ?? ''));
  const at = parts.findIndex((part, place) => sameName(part, alias) && has(parts[place + 1]));
  return at >= 0 || has(parts[0]) ? renderName(parts.slice(at + 1)) : undefined;
}

function queryOf(name: string, columns: readonly string[], [words, more]: readonly unknown[]): TextQuery {
  if (typeof words !== 'string') throw invalidInput(`The words of ${name} must be a string`);
  const [column] = columns;
  if (name === 'lance_match_phrase') return { phrase: words, column, slop: numberOf('slop', more ?? 0) };
  const { operator, ...numbers } = optionsOf(name, more);
  const how = operator?.toLowerCase() ?? 'or';
  if (how !== 'or' && how !== 'and') throw invalidInput(`The operator of ${name} must be AND or OR, not '${operator}'`);
  if (name === 'lance_multi_match')
    return { bestOf: columns.map((each) => ({ match: words, column: each, operator: how })) };
  const [fuzziness, boost, prefixLength, maxExpansions] = ['fuzziness', 'boost', 'prefix_length', 'max_expansions'].map(
    (key) => (key in numbers ? numberOf(key, numbers[key]) : undefined),
  );
  return { match: words, column, operator: how, fuzziness, boost, prefixLength, maxExpansions };
}

function optionsOf(name: string, text: unknown = ''): Record<string, string> {
  const pairs = String(text)
    .split(',')
    .filter((pair) => pair.trim() !== '')
    .map((pair) => pair.split('=').map((part) => part.trim()));
  if (typeof text !== 'string' || pairs.some((pair) => pair.length !== 2))
    throw invalidInput(`The options of ${name} must be a string such as 'operator=AND'`);
  const options = Object.fromEntries(pairs.map(([key, value]) => [key.toLowerCase(), value]));
  refuseUnknownKeys(options, name === 'lance_match' ? MATCH_OPTIONS : ['operator'], `${name} option`);
  return options;
}

function numberOf(key: string, value: unknown): number {
  if (value !== '' && Number.isFinite(Number(value))) return Number(value);
  throw invalidInput(`The ${key} of a text match must be a number, not '${value}'`);
}

async function matching(pinned: PinnedTable, text: TextQuery): Promise<Source> {
  const { table, description, label, stamp, fields, stored, rows } = pinned;
  const options = { text, k: Number.POSITIVE_INFINITY, version: description.version, blobs: 'bytes' } as const;
  const search = (columns: readonly string[], signal?: AbortSignal): Search =>
    table.search({ ...options, columns: columns.map(quoteName), signal });
  await search([]).schema();
  return {
    label,
    source: { kind: 'rows', read: search, explain: (signal) => search([], signal).explain() },
    stamp: stamp + JSON.stringify(text),
    fields,
    stored,
    rows,
  };
}
