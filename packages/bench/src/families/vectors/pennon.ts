import type { Table } from '@pennon/core';
import type { Side } from '../../engines/case.js';
import { type Columns, idsOf, inTurn } from '../../engines/engine.js';
import { open, openCopy } from '../../engines/pennon.js';
import { type CASES, type IvfJob, queriesOf, recallOf } from './cases.js';

function probe(job: IvfJob, table: Table, vectors: readonly number[][]): Promise<Columns[]> {
  return inTurn(vectors, (vector) =>
    table.search({ vector, k: 10, columns: ['id'], ...job.parameters.probing }).toArrow(),
  );
}

export const side: Side<typeof CASES> = {
  async nearest(job) {
    const [table, { vectors }] = [await open(job, 'vectors'), queriesOf(job, 'vectors')];
    return async () => {
      const found = await inTurn(vectors.slice(0, job.parameters.queries), (vector) =>
        table.search({ vector, k: 10, columns: ['id'] }).toArrow(),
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
    return async () => {
      await table.createIndex({ column: 'vector', type: 'ivf_pq', ...job.parameters.index });
      return async () => recallOf(queries, await probe(job, table, queries.vectors));
    };
  },
};
