// The spec's full-text queries, and what they are in Pennon.
import type { TextQuery } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { z } from 'zod';
import { count, mode, text } from './fields.js';
import { object } from './handler.js';

/** Checking a query is one step of the event loop, and goes as deep into the stack as it is nested. */
const MOST_PARTS = 4096;
export const MOST_LEVELS = 100;

const column = text.optional();

const match = object({
  terms: z.string(),
  column,
  operator: mode('or', 'and'),
  boost: z.number().optional(),
  fuzziness: z.union([count, z.literal('auto')]).optional(),
  prefix_length: count.optional(),
  max_expansions: count.optional(),
}).transform(({ terms, prefix_length: prefixLength, max_expansions: maxExpansions, ...rest }) => ({
  match: terms,
  prefixLength,
  maxExpansions,
  ...rest,
}));

const anyQuery: z.ZodType<TextQuery> = z.lazy(() => {
  const list = z.array(anyQuery).optional();
  return object({
    match: match.optional(),
    phrase: object({ terms: z.string(), column, slop: count.optional() })
      .transform(({ terms, ...rest }) => ({ phrase: terms, ...rest }))
      .optional(),
    boost: object({ positive: anyQuery, negative: anyQuery, negative_boost: z.number().optional() })
      .transform(({ negative_boost: negativeBoost, ...rest }) => ({ negativeBoost, ...rest }))
      .optional(),
    multi_match: object({ match_queries: z.array(match) })
      .transform(({ match_queries: bestOf }) => ({ bestOf }))
      .optional(),
    boolean: object({ must: list, should: list, must_not: list })
      .transform(({ must_not: mustNot, ...rest }) => ({ mustNot, ...rest }))
      .optional(),
  }).transform((kinds) => {
    const given = Object.values(kinds).filter((kind) => kind !== undefined);
    if (given.length === 1) return given[0];
    throw invalidInput("A text query has exactly one of 'match', 'phrase', 'boost', 'multi_match' and 'boolean'");
  });
});

export interface TextRequest {
  readonly text: TextQuery;
  readonly textColumn?: readonly string[];
}

/** Gives nothing for one that is empty. */
export const fullTextQuery: z.ZodType<TextRequest | undefined> = z.preprocess(
  withinLimits,
  object({
    string_query: object({ query: z.string(), columns: z.array(text).optional() }).optional(),
    structured_query: object({ query: anyQuery }).optional(),
  }).transform(({ string_query: plain, structured_query: structured }) => {
    if (plain && structured) throw invalidInput("Give 'string_query' or 'structured_query', not both");
    if (plain === undefined) return structured && { text: structured.query };
    return { text: plain.query, textColumn: plain.columns?.length ? plain.columns : undefined };
  }),
);

function withinLimits(query: unknown): unknown {
  let parts = 0;
  const visit = (value: unknown, level: number): void => {
    if (typeof value !== 'object' || value === null) return;
    if (++parts > MOST_PARTS || level > MOST_LEVELS)
      throw invalidInput(`'full_text_query' has at most ${MOST_PARTS} objects and arrays, ${MOST_LEVELS} levels deep`);
    for (const child of Object.values(value)) visit(child, level + 1);
  };
  visit(query, 1);
  return query;
}
