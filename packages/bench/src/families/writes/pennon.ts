import type { Job, Run, Side } from '../../engines/case.js';
import { inTurn, NO_ANSWER } from '../../engines/engine.js';
import { connect, readArrow } from '../../engines/pennon.js';
import { type CASES, rowObjects, smallAppends } from './cases.js';

async function writeArrow(job: Job, name: string): Promise<Run> {
  const table = await readArrow(job, name);
  const catalog = await connect(job, job.scratch);
  return () => catalog.createTable('t', table).then(() => NO_ANSWER);
}

export const side: Side<typeof CASES> = {
  writeDocuments: (job) => writeArrow(job, 'documents'),
  writeVectors: (job) => writeArrow(job, 'vectors'),
  writeLineitem: (job) => writeArrow(job, 'lineitem'),
  async writeRows(job) {
    const [catalog, rows] = [await connect(job, job.scratch), rowObjects(0, 200_000)];
    const { Field, FixedSizeList, Float32, Float64, Schema, Utf8 } = await import('apache-arrow');
    // The columns that LanceDB infers: it takes any list named `vector` for floats.
    const vector = new FixedSizeList(32, new Field('item', new Float32(), true));
    const types = { id: new Float64(), price: new Float64(), text: new Utf8(), vector };
    const schema = new Schema(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
    return () => catalog.createTable('t', rows, { schema }).then(() => NO_ANSWER);
  },
  async append(job) {
    const first = rowObjects(0, 10).map((row) => ({ ...row, vector: Float32Array.from(row.vector as number[]) }));
    const table = await (await connect(job, job.scratch)).createTable('t', first);
    const appends = smallAppends();
    return () => inTurn(appends, (rows) => table.append(rows)).then(() => NO_ANSWER);
  },
};
