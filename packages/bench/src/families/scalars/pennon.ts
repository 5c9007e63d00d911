import type { Job, Run, Side } from '../../engines/case.js';
import { inTurn } from '../../engines/engine.js';
import { open, openCopy } from '../../engines/pennon.js';
import type { CASES, Indexing, Order } from './cases.js';

async function top(job: Job<Order>): Promise<Run> {
  const table = await open(job, 'documents');
  const { keys, limit } = job.parameters;
  return async () => {
    const rows = await table.scan({ orderBy: keys, limit }).toArrow();
    return () => Array.from(rows.getChild('id') ?? [], Number).join();
  };
}

async function build(job: Job<Indexing>): Promise<Run> {
  const [table, { column, type, filters }] = [await openCopy(job), job.parameters];
  return async () => {
    await table.createIndex({ column, type });
    return () => inTurn(filters, (where) => table.countRows({ where }));
  };
}

async function query(job: Job<Indexing>): Promise<Run> {
  const count = await (await build(job))();
  await count();
  return async () => {
    const counts = await count();
    return () => counts;
  };
}

export const side: Side<typeof CASES> = {
  topByNumber: top,
  topByText: top,
  labelBuild: build,
  labelQuery: query,
  ngramBuild: build,
  ngramQuery: query,
};
