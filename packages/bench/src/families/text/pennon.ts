import type { Table, TextQuery } from '@pennon/core';
import type { Run, Side } from '../../engines/case.js';
import { type Columns, inTurn } from '../../engines/engine.js';
import { open, openCopy } from '../../engines/pennon.js';
import { answerOf, type BuildJob, type CASES, type Query, queriesOf, type SearchJob, sideOf } from './cases.js';

function textOf({ parameters: { kind } }: SearchJob, { words, phrase }: Query): TextQuery {
  if (kind === 'all') return { match: words.join(' '), operator: 'and' };
  if (kind === 'phrase') return { phrase };
  if (kind === 'fuzzy') return { match: words[0], fuzziness: 1 };
  return kind === 'boolean' ? { must: [words[0]], should: [phrase] } : words.join(' ');
}

function search(job: SearchJob, table: Table, query: Query): Promise<Columns> {
  const options = { text: textOf(job, query), where: job.parameters.where, k: 10, columns: ['id', 'text'] };
  return table.search(job.parameters.kind === 'hybrid' ? { ...options, vector: query.vector } : options).toArrow();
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
    (await table.search({ text: words[0], k: 1000, columns: ['id'] }).toArrow()).numRows;
  return async () => {
    await table.createIndex({ column: 'text', type: 'fts' });
    return () => inTurn(queriesOf(job, 20), count);
  };
}

export const side: Side<typeof CASES> = sideOf(searching, building);
