import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Connection, ConnectionOptions, Table } from '@lancedb/lancedb';
import type { Table as ArrowTable } from 'apache-arrow-18';
import type { Job } from './case.js';

/** Imports here, so that the case that times importing can. */
export async function connect(job: Job, root: string, settings: Partial<ConnectionOptions> = {}): Promise<Connection> {
  return (await import('@lancedb/lancedb')).connect(root, { storageOptions: job.s3?.storage, ...settings });
}

export async function open(job: Job, name: string, settings?: Partial<ConnectionOptions>): Promise<Table> {
  return (await connect(job, job.s3?.root ?? job.data, settings)).openTable(name);
}

/** The copy of a fixture that the case `copies`. */
export async function openCopy(job: Job): Promise<Table> {
  return (await connect(job, job.scratch)).openTable('t');
}

export async function readArrow(job: Job, name: string): Promise<ArrowTable> {
  // LanceDB loads Arrow as CommonJS, and copies the data of any other instance.
  const { createRequire } = await import('node:module');
  const { tableFromIPC } = createRequire(import.meta.url)('apache-arrow-18') as typeof import('apache-arrow-18');
  return tableFromIPC(readFileSync(join(job.data, `${name}.arrow`)));
}
