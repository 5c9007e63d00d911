import type { Table } from '@lancedb/lancedb';
import type { Run, Side } from '../../engines/case.js';
import { type Columns, inTurn } from '../../engines/engine.js';
import { open, openCopy } from '../../engines/lancedb.js';
import { queriesOf, recallOf } from '../vectors/cases.js';
import { type BuildJob, batchRecallOf, type CASES, type Probing, type QueryJob, truthOf } from './cases.js';

function probe(table: Table, probing: Probing, vectors: readonly number[][]): Promise<Columns[]> {
  const { nprobes, ef, refineFactor, where } = probing;
  return inTurn(vectors, (vector) => {
    const search = table.vectorSearch(vector).limit(10).select(['id', '_distance']).nprobes(nprobes);
    if (ef !== undefined) search.ef(ef);
    if (refineFactor !== undefined) search.refineFactor(refineFactor);
    if (where !== undefined) search.where(where);
    return search.toArrow();
  });
}

async function query(job: QueryJob): Promise<Run> {
  const { table: name, probing } = job.parameters;
  const [table, queries] = [await open(job, name), queriesOf(job, truthOf(probing))];
  await probe(table, probing, queries.vectors);
  return async () => {
    const found = await probe(table, probing, queries.vectors);
    return () => recallOf(queries, found);
  };
}

async function build(job: BuildJob): Promise<Run> {
  const { type, ...options } = job.parameters.index;
  const [table, queries] = [await openCopy(job), queriesOf(job, 'embeddings')];
  const { Index } = await import('@lancedb/lancedb');
  return async () => {
    await table.createIndex('vector', { config: type === 'ivf_rq' ? Index.ivfRq(options) : Index.hnswSq(options) });
    return async () => recallOf(queries, await probe(table, job.parameters.probing, queries.vectors));
  };
}

export const side: Side<typeof CASES> = {
  hnswSqQuery: query,
  hnswSqFiltered: query,
  hnswPqQuery: query,
  rqQuery: query,
  hnswSqBuild: build,
  rqBuild: build,
  async manyNearest(job) {
    const [table, queries] = [await open(job, 'embeddings'), queriesOf(job, 'embeddings')];
    return async () => {
      const [first, ...others] = queries.vectors;
      const search = others.reduce((all, vector) => all.addQueryVector(vector), table.vectorSearch(first));
      const found = await search.limit(10).select(['id', '_distance']).toArrow();
      return () => batchRecallOf(queries.nearest, found);
    };
  },
};
