import type { Job, Run, Side } from '../../engines/case.js';
import { NO_ANSWER } from '../../engines/engine.js';
import { openCopy, readArrow } from '../../engines/lancedb.js';
import { CASES, type Change } from './cases.js';

async function prepare(job: Job<Change>): Promise<Run> {
  const [table, change] = [await openCopy(job), job.parameters];
  switch (change.kind) {
    case 'upsert': {
      const source = await readArrow(job, change.source);
      const upsert = table.mergeInsert(change.on).whenMatchedUpdateAll().whenNotMatchedInsertAll();
      return () => upsert.execute(source).then(() => NO_ANSWER);
    }
    case 'delete':
      return () => table.delete(change.where).then(() => NO_ANSWER);
    case 'update':
      return () => table.update({ where: change.where, valuesSql: change.set }).then(() => NO_ANSWER);
    case 'addColumn':
      return () => table.addColumns([{ name: change.name, valueSql: change.sql }]).then(() => NO_ANSWER);
    case 'index': {
      const config = (await import('@lancedb/lancedb')).Index[change.type]();
      return () => table.createIndex(change.column, { config }).then(() => () => table.countRows(change.where));
    }
    case 'optimize':
      return () => table.optimize().then(() => NO_ANSWER);
  }
}

export const side: Side<typeof CASES> = Object.fromEntries(Object.keys(CASES).map((name) => [name, prepare]));
