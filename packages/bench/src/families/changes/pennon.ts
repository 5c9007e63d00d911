import type { Job, Run, Side } from '../../engines/case.js';
import { NO_ANSWER } from '../../engines/engine.js';
import { openCopy, readArrow } from '../../engines/pennon.js';
import { CASES, type Change } from './cases.js';

async function prepare(job: Job<Change>): Promise<Run> {
  const [table, change] = [await openCopy(job), job.parameters];
  switch (change.kind) {
    case 'upsert': {
      const source = await readArrow(job, change.source);
      return () => table.merge(source, { on: change.on }).then(() => NO_ANSWER);
    }
    case 'delete':
      return () => table.delete({ where: change.where }).then(() => NO_ANSWER);
    case 'update':
      return () => table.update({ where: change.where, set: change.set }).then(() => NO_ANSWER);
    case 'addColumn':
      return () => table.addColumns({ set: { [change.name]: change.sql } }).then(() => NO_ANSWER);
    case 'index': {
      const { column, type, where } = change;
      return () => table.createIndex({ column, type }).then(() => () => table.countRows({ where }));
    }
    case 'optimize':
      return () => table.optimize().then(() => NO_ANSWER);
  }
}

export const side: Side<typeof CASES> = Object.fromEntries(Object.keys(CASES).map((name) => [name, prepare]));
