import { isPennonError } from '@pennon/core';
import { inContext, invalidInput } from '@pennon/core/adapter';
import { runAhead, runSteps } from '@pennon/core/internal';
import { adoptSchema, type ColumnBatch, emptyBatch, nullData, toRecordBatch } from '@pennon/core/internal/arrow';
import type { RecordBatch, Schema } from 'apache-arrow';
import type { InputFile } from '../input-file.js';
import { findFiles } from '../locate/find-files.js';
import { type FileOptions, readFileOptions, refuseIdleOptions } from '../options.js';
import { withAddedColumns } from '../reader/added-columns.js';
import type { FileReader } from '../reader/file-reader.js';
import type { ByteSource } from '../source.js';
import { FileWork, hasRoomForFile, TUNING, type Tuning } from '../work.js';
import { identify } from './format.js';
import { Meter } from './meter.js';
import { partitionColumns } from './partitions.js';
import { planSchema } from './plan-schema.js';
import { exportedSchema, unpackAll } from './sources.js';

/** The rows of some files, ready for `createTable` or `append`. Without rows it gives one empty batch. */
export interface FileRows extends AsyncIterable<RecordBatch> {
  /** The columns that were found in the files, with their types. */
  readonly schema: Schema;
}

/**
 * Opens CSV, TSV, JSON, JSON Lines, Parquet, Arrow and Excel files as one stream of Arrow batches. A string is the path or
 * URI of a file or a folder, or a glob. Text files are read through once before this resolves, so that the types fit every row.
 */
export function openFiles(
  files: string | ByteSource | readonly (string | ByteSource)[],
  given: FileOptions = {},
): Promise<FileRows> {
  return openTuned(files, given, TUNING);
}

export async function openTuned(
  files: string | ByteSource | readonly (string | ByteSource)[],
  given: FileOptions,
  tuning: Tuning,
): Promise<FileRows> {
  const asked = { ...readFileOptions(given), schema: given.schema && adoptSchema(given.schema) };
  const work = new FileWork(tuning, asked.catalog, asked.signal);
  try {
    const sources = await unpackAll(await findFiles([files].flat(), asked, work), asked, work);
    if (sources.length === 0) throw invalidInput('There is no file to read');
    const options = { ...asked, schema: asked.schema ?? exportedSchema(sources, asked) };
    const meter = new Meter(sources, options);
    work.expect(meter.totalBytes);
    const inputs: InputFile[] = [];
    const open = async ({ source, fill, reach }: Meter['watched'][number]): Promise<InputFile> => ({
      ...(await identify(source, options)),
      work,
      fill,
      reach,
    });
    for await (const input of runAhead(meter.watched, open, hasRoomForFile)) inputs.push(input);
    meter.start('inspecting');
    refuseIdleOptions(options, [...new Set(inputs.map(({ format }) => format))]);
    const readers = await inspectAll(inputs, work);
    const plan = await runSteps(planSchema(readers, options), work.yielder);
    const { schema } = plan;
    return {
      schema,
      [Symbol.asyncIterator]: () => {
        const parts = readers.map((reader, index) => readAs(reader, schema, plan.sources[index]));
        return concatenate(parts, schema, meter, work);
      },
    };
  } catch (error) {
    work.forget();
    throw error;
  }
}

/** A file of a piece or two cannot keep the workers busy by itself, so those after it start beside it. */
function isSmall({ source, work }: InputFile): boolean {
  return source.size < work.depth * work.tuning.pieceBytes;
}

/** Notices and the first error come in the order of the files, whichever is done first. */
async function inspectAll(files: readonly InputFile[], work: FileWork): Promise<FileReader[]> {
  const start = async (file: InputFile): Promise<() => FileReader> => {
    let held: string[] | undefined = [];
    const { onNotice } = file.options;
    const options = { ...file.options, onNotice: (notice: string) => (held ? held.push(notice) : onNotice?.(notice)) };
    const [outcome] = await Promise.allSettled([inspect({ ...file, options })]);
    return () => {
      for (const notice of held ?? []) onNotice?.(notice);
      held = undefined;
      if (outcome.status === 'rejected') failIn(file, outcome.reason);
      return withAddedColumns(outcome.value, partitionColumns(outcome.value.file));
    };
  };
  const readers: FileReader[] = [];
  const hasRoom = (underWay: readonly InputFile[]): boolean => underWay.length < work.depth && underWay.every(isSmall);
  for await (const finish of runAhead(files, start, hasRoom)) readers.push(finish());
  return readers;
}

/** Each parser loads only when a file needs it. */
async function inspect(file: InputFile): Promise<FileReader> {
  switch (file.format) {
    case 'csv':
    case 'tsv':
    case 'xlsx':
      return (await import('../csv/reader.js')).inspectCsv(file);
    case 'json':
    case 'jsonl':
      return (await import('../json/reader.js')).inspectJson(file);
    case 'parquet':
      return (await import('../parquet/reader.js')).inspectParquet(file);
    case 'arrow':
      return (await import('../arrow/reader.js')).inspectArrow(file);
  }
}

interface Part {
  readonly file: InputFile;
  readonly batches: AsyncGenerator<ColumnBatch>;
}

function readAs(reader: FileReader, { fields }: Schema, sources: readonly (number | undefined)[]): Part {
  const batches = reader.read(
    sources.flatMap((index, at) => (index === undefined ? [] : { index, field: fields[at] })),
  );
  const widened = (async function* () {
    try {
      for await (const { length, columns } of batches) {
        let next = 0;
        yield {
          length,
          columns: fields.map(({ type }, at) => (sources[at] === undefined ? nullData(type, length) : columns[next++])),
        };
      }
    } catch (error) {
      failIn(reader.file, error);
    }
  })();
  return { file: reader.file, batches: widened };
}

async function* concatenate(
  parts: readonly Part[],
  schema: Schema,
  meter: Meter,
  work: FileWork,
): AsyncGenerator<RecordBatch> {
  meter.start('reading');
  const start = async (part: Part) => ({ ...part, first: await part.batches.next() });
  const hasRoom = (underWay: readonly Part[]): boolean =>
    underWay.length < work.depth && underWay.every(({ file }) => isSmall(file));
  try {
    for await (const { file, batches, first } of runAhead(parts, start, hasRoom)) {
      for (let next = first; !next.done; next = await batches.next()) {
        meter.advance(next.value.length);
        if (next.value.length > 0) yield toRecordBatch(schema, next.value);
      }
      file.reach(file.source.size);
    }
  } finally {
    work.forget();
    await Promise.allSettled(parts.map(({ batches }) => batches.return(undefined)));
  }
  if (meter.rows === 0) yield toRecordBatch(schema, emptyBatch(schema));
}

/** Whatever a parser throws is put down to its file. */
function failIn({ name }: InputFile, error: unknown): never {
  const placed = isPennonError(error) && (error.code === 'Aborted' || error.message.includes(name));
  throw placed ? error : inContext(name, error, 'InvalidInput');
}
