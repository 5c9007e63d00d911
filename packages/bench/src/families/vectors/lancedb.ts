import type { Table } from '@lancedb/lancedb';
import type { Side } from '../../engines/case.js';
import { type Columns, idsOf, inTurn } from '../../engines/engine.js';
import { open, openCopy } from '../../engines/lancedb.js';
import { type CASES, type IvfJob, queriesOf, recallOf } from './cases.js';

function probe({ parameters: { probing } }: IvfJob, table: Table, vectors: readonly number[][]): Promise<Columns[]> {
  return inTurn(vectors, (vector) =>
    table
      .vectorSearch(vector)
      .limit(10)
      .select(['id', '_distance'])
      .nprobes(probing.nprobes)
      .refineFactor(probing.refineFactor)
      .toArrow(),
  );
}

export const side: Side<typeof CASES> = {
  async nearest(job) {
    const [table, { vectors }] = [await open(job, 'vectors'), queriesOf(job, 'vectors')];
    return async () => {
      const found = await inTurn(vectors.slice(0, job.parameters.queries), (vector) =>
        table.vectorSearch(vector).limit(10).select(['id', '_distance']).toArrow(),
      );
      return () => found.map((each) => idsOf(each));
    };
  },
  async ivfQuery(job) {
    const [table, queries] = [await open(job, 'indexed'), queriesOf(job, 'clustered')];
    await probe(job, table, queries.vectors);
    return async () => {
      const found = await probe(job, table, queries.vectors);
      return () => recallOf(queries, found);
    };
  },
  async ivfBuild(job) {
    const [table, queries] = [await openCopy(job), queriesOf(job, 'clustered')];
    const { Index } = await import('@lancedb/lancedb');
    return async () => {
      await table.createIndex('vector', { config: Index.ivfPq(job.parameters.index) });
      return async () => recallOf(queries, await probe(job, table, queries.vectors));
    };
  },
};
