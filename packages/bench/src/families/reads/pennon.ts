import { join } from 'node:path';
import type { CatalogProperties } from '@pennon/core';
import type { Job, Run, Side } from '../../engines/case.js';
import { inTurn, repeat, summaryOf } from '../../engines/engine.js';
import { connect, open } from '../../engines/pennon.js';
import type { CASES, Takes } from './cases.js';

const REMEMBERED = { readConsistencyInterval: 'never' };
const NEWEST = { readConsistencyInterval: 0 };

async function scan(job: Job, name: string, column: string, where?: string): Promise<Run> {
  const table = await open(job, name, REMEMBERED);
  return async () => {
    const found = await table.scan({ where }).toArrow();
    return () => summaryOf(found.batches, column);
  };
}

async function take(job: Job<Takes>, settings: CatalogProperties): Promise<Run> {
  const table = await open(job, 'vectors', settings);
  return async () => {
    const found = await inTurn(job.parameters, (rows) => table.takeArrow(rows));
    return () => summaryOf(found);
  };
}

async function reopen(job: Job, settings: CatalogProperties): Promise<Run> {
  const catalog = await connect(job, job.data, settings);
  return async () => {
    const table = await repeat(2000, () => catalog.openTable('vectors'));
    return () => table.countRows();
  };
}

export const side: Side<typeof CASES> = {
  scanDocuments: (job) => scan(job, 'documents', 'id'),
  scanVectors: (job) => scan(job, 'vectors', 'id'),
  scanLineitem: (job) => scan(job, 'lineitem', 'l_orderkey'),
  filterLineitem: (job) => scan(job, 'lineitem', 'l_orderkey', job.parameters),
  s3Scan: (job) => scan(job, 'vectors', 'id'),
  takeOne: (job) => take(job, REMEMBERED),
  takeOneNewest: (job) => take(job, NEWEST),
  takeHundred: (job) => take(job, REMEMBERED),
  s3Take: (job) => take(job, REMEMBERED),
  s3TakeNewest: (job) => take(job, NEWEST),
  open: (job) => reopen(job, {}),
  openRemembered: (job) => reopen(job, REMEMBERED),
  async list(job) {
    const catalog = await connect(job, join(job.data, 'namespace'));
    return async () => {
      const names = await repeat(10, () => catalog.listTables('many'));
      return () => names.length;
    };
  },
  firstRow: async (job) => async () => {
    const [row] = await (await open(job, 'vectors')).scan({ limit: 1 }).toArray();
    return () => Number(row.id);
  },
};
