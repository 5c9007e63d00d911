import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Catalog, CatalogProperties, Table } from '@pennon/core';
import type { Table as ArrowTable } from 'apache-arrow';
import type { Job } from './case.js';

/** Imports here, so that the case that times importing can. */
export async function connect(job: Job, root: string, settings: CatalogProperties = {}): Promise<Catalog> {
  const { openCatalog } = await import('@pennon/core');
  return openCatalog({
    impl: 'dir',
    root,
    syncWrites: job.engine === 'pennon-sync',
    storage: job.s3?.storage,
    ...settings,
  });
}

export async function open(job: Job, name: string, settings?: CatalogProperties): Promise<Table> {
  return (await connect(job, job.s3?.root ?? job.data, settings)).openTable(name);
}

/** The copy of a fixture that the case `copies`. */
export async function openCopy(job: Job): Promise<Table> {
  return (await connect(job, job.scratch)).openTable('t');
}

export async function readArrow(job: Job, name: string): Promise<ArrowTable> {
  const { tableFromIPC } = await import('apache-arrow');
  return tableFromIPC(readFileSync(join(job.data, `${name}.arrow`)));
}
