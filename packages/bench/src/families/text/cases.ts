import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case, Job } from '../../engines/case.js';
import { type Columns, idsOf } from '../../engines/engine.js';

type Corpus = 'glosses' | 'more_glosses';

interface Searching {
  readonly corpus: Corpus;
  readonly kind: 'any' | 'all' | 'phrase' | 'fuzzy' | 'boolean' | 'hybrid';
  readonly queries: number;
  readonly where?: string;
  /** Whether the table is newly opened, so that nothing of its index is cached. */
  readonly unseen?: boolean;
}

export type SearchJob = Job<Searching>;
export type BuildJob = Job<{ readonly corpus: Corpus }>;

const SIZES = { glosses: "WordNet's 117,791 glosses", more_glosses: '1.2M glosses' };

function searching(what: string, parameters: Searching): Case & { parameters: Searching } {
  const { corpus, kind, queries } = parameters;
  const title = `${what} in ${SIZES[corpus]}, ${queries} times`;
  return { title, needs: [corpus], parameters, ...(kind === 'hybrid' && { tolerance: 0.02 }) };
}

function building(corpus: Corpus): Case & { parameters: BuildJob['parameters'] } {
  const title = `Full-text index of ${SIZES[corpus]}`;
  return {
    title,
    target: 1,
    needs: [corpus],
    copies: `${corpus}_plain`,
    cold: true,
    rounds: 3,
    parameters: { corpus },
  };
}

export const CASES = {
  textQuery: searching('Any of 1 to 5 words', { corpus: 'glosses', kind: 'any', queries: 500 }),
  textQueryLarge: searching('Any of 1 to 5 words', { corpus: 'more_glosses', kind: 'any', queries: 500 }),
  textUnseen: searching('Words not yet cached', { corpus: 'more_glosses', kind: 'any', queries: 200, unseen: true }),
  textAll: searching('All of 1 to 5 words', { corpus: 'more_glosses', kind: 'all', queries: 300 }),
  textPhrase: searching('A phrase', { corpus: 'more_glosses', kind: 'phrase', queries: 300 }),
  textFuzzy: searching('A word with one edit', { corpus: 'more_glosses', kind: 'fuzzy', queries: 200 }),
  textBoolean: searching('Must and should', { corpus: 'more_glosses', kind: 'boolean', queries: 200 }),
  textFiltered: searching('Words and a filter', { corpus: 'glosses', kind: 'any', queries: 100, where: 'id % 10 = 3' }),
  hybridQuery: searching('Words and a vector', { corpus: 'glosses', kind: 'hybrid', queries: 200 }),
  hybridQueryLarge: searching('Words and a vector', { corpus: 'more_glosses', kind: 'hybrid', queries: 200 }),
  textBuild: building('glosses'),
  textBuildLarge: { ...building('more_glosses'), rounds: 1 },
} satisfies Record<string, Case>;

/** Each is made from one row. */
export interface Query {
  readonly id: number;
  readonly words: string[];
  readonly phrase: string;
  readonly vector: number[];
}

export function queriesOf({ data, parameters: { corpus } }: BuildJob, count: number): Query[] {
  return (JSON.parse(readFileSync(join(data, `${corpus}.json`), 'utf8')) as Query[]).slice(0, count);
}

/** Rows that tie may differ, so a text search is judged by its scores. A hybrid one is judged by finding its own row. */
export function answerOf(
  { parameters: { kind } }: SearchJob,
  queries: readonly Query[],
  found: readonly Columns[],
): unknown {
  if (kind === 'hybrid') return queries.filter(({ id }, at) => idsOf(found[at]).includes(id)).length / queries.length;
  const scores = found.flatMap((table) => (table.numRows === 0 ? [] : idsOf(table, '_score')));
  return [scores.length, Math.round(scores.reduce((sum, score) => sum + score, 0) / 10)];
}

/** A side's function for each case. */
export function sideOf<Run>(search: (job: SearchJob) => Run, build: (job: BuildJob) => Run) {
  const entries = Object.entries(CASES).map(([name, each]) => [name, each.copies === undefined ? search : build]);
  return Object.fromEntries(entries) as {
    [Name in keyof typeof CASES]: (job: Job<(typeof CASES)[Name]['parameters']>) => Run;
  };
}
