import type { Job, Run, Side } from '../../engines/case.js';
import { open } from '../../engines/pennon.js';
import { CASES } from './cases.js';

async function count(job: Job<string>): Promise<Run> {
  const table = await open(job, 'documents');
  return async () => {
    const rows = await table.countRows({ where: job.parameters });
    return () => rows;
  };
}

export const side: Side<typeof CASES> = Object.fromEntries(Object.keys(CASES).map((name) => [name, count]));
