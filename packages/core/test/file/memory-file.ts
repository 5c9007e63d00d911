// Data files in memory, with no table around them.
import { type Data, Field, type RecordBatch, Schema } from 'apache-arrow';
import { adoptBatch } from '../../src/arrow/adopt.js';
import { toRecordBatch } from '../../src/arrow/record-batch.js';
import { ByteCache } from '../../src/cache/byte-cache.js';
import type { FileSource, FileVersion } from '../../src/file/data-file.js';
import { FileOutput } from '../../src/file/file-output.js';
import { createDataFileWriter, openDataFile } from '../../src/file/open.js';
import type { LanceField, LanceSchema } from '../../src/file/schema.js';
import { schemaFromArrow } from '../../src/file/schema-from-arrow.js';
import type { Range } from '../../src/store/object-store.js';
import type { Random } from '../support/arbitraries-random.js';

export interface MemoryFile {
  bytes: Uint8Array;
  schema: LanceSchema;
  fieldIds: number[];
}

export function memoryOutput() {
  const parts: Uint8Array[] = [];
  const output = new FileOutput({
    write: async (more) => {
      for (const part of more) parts.push(part);
    },
    finish: async () => {},
    abort: async () => {},
  });
  return { output, bytes: () => output.finish().then(() => new Uint8Array(Buffer.concat(parts))) };
}

export async function writeFile(
  version: FileVersion,
  arrowSchema: Schema,
  batches: readonly (RecordBatch | Data[])[],
  rowsPerGroup = 1024,
): Promise<MemoryFile> {
  const schema = schemaFromArrow(arrowSchema, version);
  const { output, bytes } = memoryOutput();
  const writer = await createDataFileWriter(output, { version, schema, rowsPerGroup });
  for (const batch of batches) await writer.write(Array.isArray(batch) ? batch : adoptBatch(batch).columns);
  const { fieldIds } = await writer.finish();
  return { bytes: await bytes(), schema, fieldIds };
}

/** One column, named `c`. */
export function writeColumn(version: FileVersion, parts: Data[], metadata = {}, nullable = true) {
  const schema = new Schema([new Field('c', parts[0].type, nullable, new Map(Object.entries(metadata)))]);
  return writeFile(
    version,
    schema,
    parts.map((part) => [part]),
  );
}

export async function openFile({ bytes, schema, fieldIds }: MemoryFile) {
  const cache = new ByteCache(1 << 30);
  const fetched = { bytes: 0 };
  const source: FileSource = {
    cached: (key, loader, sizeOf) => cache.load(key, loader, sizeOf),
    peek: (key) => cache.peek(key),
    pause: () => undefined,
    read: async (ranges) =>
      ranges.map(({ start, end }) => {
        if (!(start <= end && end <= bytes.length)) throw new Error(`Bytes ${start} to ${end} are outside the file`);
        fetched.bytes += end - start;
        return bytes.slice(start, end);
      }),
  };
  const reader = await openDataFile(source, bytes.length, fieldIds);
  fetched.bytes = 0;
  const columns = new Map(fieldIds.map((id, index) => [id, index]));
  const all = reader.rowCount > 0 ? [{ start: 0, end: reader.rowCount }] : [];
  const read = (rows: Range[] = all, field: LanceField = schema.fields[0]) => reader.read(source, field, columns, rows);
  return {
    fetched,
    source,
    read,
    estimate: (rows: Range) => reader.estimateBytes(schema.fields[0], columns, rows),
    async readRows(arrowSchema: Schema, rows = all) {
      const data = await Promise.all(schema.fields.map((field) => read(rows, field)));
      return { schema: arrowSchema, batches: [toRecordBatch(arrowSchema, { length: data[0].length, columns: data })] };
    },
  };
}

export function randomRanges(rowCount: number, random: Random): Range[] {
  const ranges: Range[] = [];
  const step = () => (random.chance(0.7) ? random.below(4) : random.below(Math.ceil(rowCount / 5)));
  for (let start = step(); start < rowCount; ) {
    const end = Math.min(rowCount, start + 1 + step());
    ranges.push({ start, end });
    start = end + 1 + step();
  }
  return ranges;
}

export function rowNumbers(ranges: readonly Range[]): number[] {
  return ranges.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, i) => start + i));
}
