import type { Job, Run, Side } from '../../engines/case.js';
import { inTurn, NO_ANSWER } from '../../engines/engine.js';
import { connect, readArrow } from '../../engines/lancedb.js';
import { type CASES, rowObjects, smallAppends } from './cases.js';

async function writeArrow(job: Job, name: string): Promise<Run> {
  const table = await readArrow(job, name);
  const connection = await connect(job, job.scratch);
  return () => connection.createTable('t', table).then(() => NO_ANSWER);
}

export const side: Side<typeof CASES> = {
  writeDocuments: (job) => writeArrow(job, 'documents'),
  writeVectors: (job) => writeArrow(job, 'vectors'),
  writeLineitem: (job) => writeArrow(job, 'lineitem'),
  async writeRows(job) {
    const [connection, rows] = [await connect(job, job.scratch), rowObjects(0, 200_000)];
    return () => connection.createTable('t', rows).then(() => NO_ANSWER);
  },
  async append(job) {
    const table = await (await connect(job, job.scratch)).createTable('t', rowObjects(0, 10));
    const appends = smallAppends();
    return () => inTurn(appends, (rows) => table.add(rows)).then(() => NO_ANSWER);
  },
};
