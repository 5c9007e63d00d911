import type { Table } from '@pennon/core';
import type { Run, Side } from '../../engines/case.js';
import { type Columns, inTurn } from '../../engines/engine.js';
import { open, openCopy } from '../../engines/pennon.js';
import { queriesOf, recallOf } from '../vectors/cases.js';
import { type BuildJob, batchRecallOf, type CASES, type Probing, type QueryJob, truthOf } from './cases.js';

function probe(table: Table, probing: Probing, vectors: readonly number[][]): Promise<Columns[]> {
  return inTurn(vectors, (vector) => table.search({ vector, k: 10, columns: ['id'], ...probing }).toArrow());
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
  const { index, probing } = job.parameters;
  const [table, queries] = [await openCopy(job), queriesOf(job, 'embeddings')];
  return async () => {
    await table.createIndex({ column: 'vector', ...index });
    return async () => recallOf(queries, await probe(table, probing, queries.vectors));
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
      const found = await table.search({ vector: queries.vectors, k: 10, columns: ['id'] }).toArrow();
      return () => batchRecallOf(queries.nearest, found);
    };
  },
};
