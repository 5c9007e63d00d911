import { randomUUID } from 'node:crypto';
import { invalidInput } from '@pennon/core/adapter';
import { adoptSchema, type ColumnBatch } from '@pennon/core/internal/arrow';
import type { Schema } from 'apache-arrow';
import { quoted } from '../input-file.js';
import { spotAt, storesOf } from '../locate/folder.js';
import { receiptBytes } from '../locate/receipt.js';
import { adoptAll } from '../write/format-rows.js';
import { fileDestination, folderDestination } from './destination.js';
import { type Batches, encodeFile } from './encode.js';
import { ExportJob } from './job.js';
import { type ExportOptions, extensionOf, planExport } from './options.js';
import { Partitioner } from './partitioner.js';
import type { ExportResult, ExportRows } from './types.js';

export async function runExport(rows: ExportRows, location: string, options: ExportOptions): Promise<ExportResult> {
  const plan = planExport(location, options);
  const job = new ExportJob(plan);
  const stores = storesOf(plan.catalog);
  const spot = await spotAt(stores, location);
  const schema = adoptSchema(typeof rows.schema === 'function' ? await rows.schema() : rows.schema);
  requireDistinctNames(schema);
  const partitioner = plan.partitionBy.length > 0 ? new Partitioner(schema, job) : undefined;
  const id = randomUUID();
  const destination = await (plan.isFolder ? folderDestination : fileDestination)({ spot, stores, plan, id });
  const done = { rows: 0, files: 0, bytes: 0 };
  async function* counted(): AsyncGenerator<ColumnBatch> {
    for await (const batch of adoptAll(schema, rows)) {
      done.rows += batch.length;
      yield batch;
      plan.onProgress?.({ rows: done.rows, bytes: done.bytes });
    }
  }
  const write = async (folder: string, columns: Schema, batches: Batches): Promise<void> => {
    const name = `${folder}part-${String(done.files++).padStart(5, '0')}-${id}${extensionOf(plan)}`;
    await destination.write(name, encodeFile(columns, batches, job), (bytes) => {
      done.bytes += bytes;
    });
  };
  try {
    if (partitioner) await partitioner.split(counted(), write);
    // Without rows there is no partition, and a file still tells the columns.
    if (done.files === 0) await write('', schema, partitioner ? [] : counted());
    await job.yielder.step();
    const readsAsOurs = plan.header !== false && (plan.delimiter ?? ',') === ',';
    await destination.publish(readsAsOurs ? receiptBytes({ id, rows: done.rows, schema }) : new Uint8Array(0));
  } finally {
    await destination.cleanUp().catch(() => undefined);
  }
  plan.onProgress?.({ rows: done.rows, bytes: done.bytes });
  return done;
}

function requireDistinctNames({ fields }: Schema): void {
  if (fields.length === 0) throw invalidInput('There are no columns to export');
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name)) throw invalidInput(`Two columns are called ${quoted(name)}. Rename one`);
    seen.add(name);
  }
}
