// A query of the `db://` client, in the spec's form. What is not as expected is left for the spec's checks to refuse.
import { isRecord } from '@pennon/core/internal';
import { MOST_LEVELS } from '../routes/text-query.js';

type Fields = Readonly<Record<string, unknown>>;

export function specQueryOf({ k, vector, columns, full_text_query: words, ...rest }: Fields): Fields {
  const isSearch = Array.isArray(vector) && vector.length > 0;
  return {
    ...rest,
    // To the spec, 0 is all rows. To the client it is none, and all is the largest number that it has.
    ...(k === 0 ? { k: 1, filter: 'false' } : { k: Number(k) > Number.MAX_SAFE_INTEGER && !isSearch ? 0 : k }),
    vector: Array.isArray(vector) ? { [Array.isArray(vector[0]) ? 'multi_vector' : 'single_vector']: vector } : vector,
    columns: columns && { [Array.isArray(columns) ? 'column_names' : 'column_aliases']: columns },
    full_text_query: isRecord(words) ? textOf(words) : words,
  };
}

function textOf(words: Fields): Fields {
  if (typeof words.query === 'string') return { string_query: words };
  return { structured_query: { query: clauseOf(words.query, 0) } };
}

function clauseOf(clause: unknown, level: number): unknown {
  if (!isRecord(clause) || level > MOST_LEVELS) return clause;
  const { match, multi_match: many, boost, boolean } = clause;
  const inner = (part: unknown): unknown =>
    Array.isArray(part) ? part.map((each) => clauseOf(each, level + 1)) : clauseOf(part, level + 1);
  const within = (parts: Fields): Fields =>
    Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, inner(part)]));
  if (isRecord(boost)) return { ...clause, boost: within(boost) };
  if (isRecord(boolean)) return { ...clause, boolean: within(boolean) };
  // In Lance, a fuzziness that is null goes by the length of each word.
  if (isRecord(match) && match.fuzziness === null) return { ...clause, match: { ...match, fuzziness: 'auto' } };
  if (!isRecord(many)) return clause;
  const { query: terms, columns, boost: boosts, ...shared } = many;
  if (!Array.isArray(columns)) return clause;
  const boostAt = (at: number): unknown => (Array.isArray(boosts) ? boosts[at] : boosts);
  return {
    ...clause,
    multi_match: { match_queries: columns.map((column, at) => ({ ...shared, terms, column, boost: boostAt(at) })) },
  };
}
