import type { Table as ArrowTable, Schema } from 'apache-arrow';
import { invalidInput } from '../errors.js';
import { adoptBatch, isArrowBatch } from './adopt.js';
import { adoptSchema } from './adopt-schema.js';
import { loadIpc, loadRecordBatches } from './on-demand.js';

/** An Arrow table, from any copy of apache-arrow, as an IPC stream. `name` is what an error calls it. */
export async function encodeArrowTable(table: unknown, name: string): Promise<Uint8Array> {
  const { schema, batches } = (table ?? {}) as { schema?: Schema; batches?: unknown };
  if (schema === undefined || !Array.isArray(batches) || !batches.every(isArrowBatch)) {
    throw invalidInput(`${name} must be an Arrow table, or the bytes of an Arrow IPC stream`);
  }
  const adopted = adoptSchema(schema);
  const columns = batches.map((batch) => adoptBatch(batch, adopted));
  return (await loadIpc()).encodeIpc(adopted, columns, 'stream');
}

/** Unlike apache-arrow's own reader, it refuses an IPC stream or file that is damaged or cut short. */
export async function decodeArrowTable(bytes: Uint8Array): Promise<ArrowTable> {
  const { schema, batches } = await (await loadIpc()).decodeIpc(bytes);
  return (await loadRecordBatches()).toArrowTable(schema, batches);
}
