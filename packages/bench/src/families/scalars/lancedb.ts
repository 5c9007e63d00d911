import type { Job, Run, Side } from '../../engines/case.js';
import { open } from '../../engines/lancedb.js';
import type { CASES, Order } from './cases.js';

async function top(job: Job<Order>): Promise<Run> {
  const table = await open(job, 'documents');
  const { keys, limit } = job.parameters;
  const order = keys.map(({ column, descending }) => ({ columnName: column, ascending: !descending }));
  return async () => {
    const rows = await table.query().orderBy(order).limit(limit).toArrow();
    return () => Array.from(rows.getChild('id') ?? [], Number).join();
  };
}

export const side: Side<typeof CASES> = { topByNumber: top, topByText: top };
