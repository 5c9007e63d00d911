import {
  BooleanQuery,
  type FullTextQuery,
  Index,
  MatchQuery,
  Occur,
  Operator,
  PhraseQuery,
  type Table,
} from '@lancedb/lancedb';
import type { Run, Side } from '../../engines/case.js';
import { type Columns, inTurn } from '../../engines/engine.js';
import { open, openCopy } from '../../engines/lancedb.js';
import { answerOf, type BuildJob, type CASES, type Query, queriesOf, type SearchJob, sideOf } from './cases.js';

function textOf({ parameters: { kind } }: SearchJob, { words, phrase }: Query): FullTextQuery {
  if (kind === 'all') return new MatchQuery(words.join(' '), 'text', { operator: Operator.And });
  if (kind === 'phrase') return new PhraseQuery(phrase, 'text');
  if (kind === 'fuzzy') return new MatchQuery(words[0], 'text', { fuzziness: 1 });
  if (kind !== 'boolean') return new MatchQuery(words.join(' '), 'text');
  return new BooleanQuery([
    [Occur.Must, new MatchQuery(words[0], 'text')],
    [Occur.Should, new MatchQuery(phrase, 'text')],
  ]);
}

function search(job: SearchJob, table: Table, query: Query): Promise<Columns> {
  const { kind, where } = job.parameters;
  const matching = table.query().fullTextSearch(textOf(job, query)).limit(10);
  if (where !== undefined) matching.where(where);
  if (kind === 'hybrid') return matching.nearestTo(query.vector).select(['id', 'text']).toArrow();
  return matching.select(['id', 'text', '_score']).toArrow();
}

async function searching(job: SearchJob): Promise<Run> {
  const [table, queries] = [await open(job, job.parameters.corpus), queriesOf(job, job.parameters.queries)];
  if (!job.parameters.unseen) await inTurn(queries, (query) => search(job, table, query));
  return async () => {
    const found = await inTurn(queries, (query) => search(job, table, query));
    return () => answerOf(job, queries, found);
  };
}

async function building(job: BuildJob): Promise<Run> {
  const table = await openCopy(job);
  const count = async ({ words }: Query): Promise<number> =>
    (await table.query().fullTextSearch(words[0]).limit(1000).select(['id', '_score']).toArrow()).numRows;
  return async () => {
    await table.createIndex('text', { config: Index.fts({ withPosition: false }) });
    return () => inTurn(queriesOf(job, 20), count);
  };
}

export const side: Side<typeof CASES> = sideOf(searching, building);
