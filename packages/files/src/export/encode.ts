import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import {
  batchByteSize,
  type ColumnBatch,
  castData,
  concatBatches,
  loadZstd,
  streamIpcFile,
  withFieldType,
} from '@pennon/core/internal/arrow';
import { Schema } from 'apache-arrow';
import { quoted } from '../input-file.js';
import { encodeLines } from '../write/format-rows.js';
import { csvLines, jsonLines } from '../write/lines.js';
import type { ExportJob } from './job.js';
import { partsOf } from './parts.js';
import { withLeaves } from './stored-types.js';

export type Batches = AsyncIterable<ColumnBatch> | Iterable<ColumnBatch>;

const BATCH_BYTES = 4 << 20;
const BATCH_ROWS = 1 << 16;
const PACKED_BYTES = 1 << 20;

/** The bytes of one file. */
export async function* encodeFile(schema: Schema, batches: Batches, job: ExportJob): AsyncGenerator<Uint8Array> {
  const { format, compression, formulaGuard, header, delimiter } = job.plan;
  const even = evenBatches(schema, batches, job);
  if (format === 'parquet') return yield* (await import('./parquet/writer.js')).parquetBytes(schema, even, job);
  if (format === 'arrow') return yield* arrowBytes(schema, even);
  const onFormula = (column: string, text: string): void =>
    job.tell(
      column,
      `${quoted(text)} gets a ' before it, so that no spreadsheet runs it. --no-formula-guard keeps it as it is`,
    );
  const style = { marksFloats: true, formulaGuard, header, delimiter, onFormula };
  const text = encodeLines(format === 'csv' ? csvLines(schema, even, style) : jsonLines(schema, even, style));
  if (compression === 'none') {
    for await (const chunk of text) {
      yield chunk;
      await job.yielder.step();
    }
    return;
  }
  // Both formats read several packed parts in a row as one.
  const pack = compression === 'gzip' ? promisify(gzip) : (await loadZstd()).compress;
  let [held, size] = [[] as Uint8Array[], 0];
  for await (const chunk of text) {
    if (size >= PACKED_BYTES) {
      yield await pack(Buffer.concat(held));
      [held, size] = [[], 0];
    }
    held.push(chunk);
    size += chunk.length;
    await job.yielder.step();
  }
  yield await pack(Buffer.concat(held));
}

/** The file format cannot replace a dictionary, so it gets the values. */
function arrowBytes(schema: Schema, batches: AsyncIterable<ColumnBatch>): AsyncIterable<Uint8Array> {
  const fields = schema.fields.map((field) =>
    withFieldType(
      field,
      withLeaves(field.type, (leaf) => leaf),
    ),
  );
  async function* plain(): AsyncGenerator<ColumnBatch> {
    for await (const { length, columns } of batches)
      yield {
        length,
        columns: fields.map(({ name, type }, at) => castData(columns[at], type, { column: name, firstRow: 0 })),
      };
  }
  return streamIpcFile(new Schema(fields, schema.metadata), plain());
}

/** Small batches would make small pages, and large ones long steps. */
async function* evenBatches({ fields }: Schema, batches: Batches, job: ExportJob): AsyncGenerator<ColumnBatch> {
  const mostBytes = Math.min(BATCH_BYTES, job.gatheredBytes / 8);
  // Joined dictionaries could outgrow their indices.
  const mostHeld = fields.some(({ type }) => String(type).includes('Dictionary')) ? 1 : 1 + 4096 / fields.length;
  let [held, bytes, rows] = [[] as ColumnBatch[], 0, 0];
  for await (const batch of batches) {
    for (const part of partsOf(batch, mostBytes, BATCH_ROWS)) {
      await job.yielder.step();
      held.push(part);
      bytes += batchByteSize(part);
      rows += part.length;
      if (bytes < mostBytes / 2 && rows < BATCH_ROWS / 2 && held.length < mostHeld) continue;
      yield held.length === 1 ? part : concatBatches(fields, held);
      [held, bytes, rows] = [[], 0, 0];
    }
  }
  if (held.length > 0) yield concatBatches(fields, held);
}
