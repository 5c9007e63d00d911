import { isPennonError } from '@pennon/core';
import { inContext, messageOf, throwIfAborted } from '@pennon/core/adapter';
import { corrupt } from '@pennon/core/internal';
import type { ColumnBatch } from '@pennon/core/internal/arrow';
import type { Data, Field, Schema } from 'apache-arrow';
import {
  type AsyncBuffer,
  type FileMetaData,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from 'hyparquet';
import { type InputFile, quoted, refusal } from '../input-file.js';
import { CREATED_BY } from '../locate/receipt.js';
import { withAddedColumns } from '../reader/added-columns.js';
import type { FileReader, WantedColumn } from '../reader/file-reader.js';
import { castBatches } from '../reader/typed-batches.js';
import { schemaOfText } from '../schema-text.js';
import { bareElements, type ColumnPlan, planColumn, planLeaves } from './columns.js';
import type { Leaf } from './decode/runs.js';
import { decodeGroups } from './groups.js';
import { hasInt96, inNanos, needsNanos } from './int96.js';
import { rangeIndexColumns } from './pandas.js';

interface Column extends ColumnPlan {
  readonly node: SchemaTree;
  /** The place of its first chunk in a row group. */
  readonly firstChunk: number;
  readonly leaves: readonly (Leaf | undefined)[];
}

export async function inspectParquet(file: InputFile): Promise<FileReader> {
  const metadata = await readFooter(file).catch((error: unknown) => {
    if (isPennonError(error)) throw error;
    throw refusal(file, {}, `this is no Parquet file, or it is truncated (${messageOf(error)})`);
  });
  const recorded = await recordedSchema(metadata);
  const hints = new Map(recorded?.fields.map((field) => [field.name, field]));
  const columns: Column[] = [];
  for (const [at, node] of parquetSchema(metadata).children.entries()) {
    const { name } = node.element;
    const firstChunk = at === 0 ? 0 : columns[at - 1].firstChunk + columns[at - 1].leaves.length;
    const planned = (hint: Field | undefined): Column => {
      const plan = planColumn(node, hint);
      return { node, ...plan, leaves: planLeaves(node, plan.field.type), firstChunk };
    };
    const hint = recorded?.fields[at]?.name === name ? recorded.fields[at] : hints.get(name);
    const column = planned(hint);
    const isFiner = !hint && hasInt96(node) && (await needsNanos(readGroups(file, metadata, [column])));
    columns.push(isFiner ? planned(inNanos(column.field)) : column);
  }
  // What we exported is stored in the nearest types that Parquet has, and converts back without loss.
  const isOurs = metadata.created_by === CREATED_BY && recorded?.fields.length === columns.length;
  const read = (wanted: readonly WantedColumn[]): AsyncIterable<ColumnBatch> =>
    castBatches(
      file,
      readGroups(
        file,
        metadata,
        wanted.map(({ index }) => columns[index]),
      ),
      wanted,
    );
  const reader = {
    file,
    columns: columns.map(({ field }, at) => ({ name: field.name, field: isOurs ? recorded.fields[at] : field })),
    metadata: recorded?.metadata,
    read,
  };
  return withAddedColumns(reader, rangeIndexColumns(metadata));
}

async function readFooter(file: InputFile): Promise<FileMetaData> {
  const metadata = await parquetMetadataAsync(asyncBufferOf(file), { geoparquet: false });
  if (metadata.schema.slice(1).every(({ name }) => typeof name === 'string')) return metadata;
  throw refusal(file, {}, 'its footer is damaged: a column has no name');
}

/** Arrow writers store their own schema, which tells of vectors, time zones and durations. The file reads without it. */
async function recordedSchema({ key_value_metadata: entries }: FileMetaData): Promise<Schema | undefined> {
  const text = entries?.find(({ key }) => key === 'ARROW:schema')?.value;
  return text === undefined ? undefined : schemaOfText(text);
}

async function* readGroups(
  file: InputFile,
  metadata: FileMetaData,
  wanted: readonly Column[],
): AsyncGenerator<ColumnBatch> {
  const groups = metadata.row_groups;
  const general = (index: number): Promise<ColumnBatch> => readGroup(file, metadata, index, wanted);
  if (file.work.tuning.usesKernels && wanted.length > 0 && wanted.every(({ leaves }) => leaves.every(Boolean))) {
    const columns = wanted.map(({ field: { name, type }, firstChunk, leaves }) => ({
      name,
      type,
      firstChunk,
      leaves: leaves as Leaf[],
    }));
    yield* decodeGroups(file, groups, columns, general);
  } else for (const [index, group] of groups.entries()) if (group.num_rows !== 0n) yield await general(index);
}

/** One column of one row group is JavaScript values at a time. */
async function readGroup(
  file: InputFile,
  metadata: FileMetaData,
  index: number,
  wanted: readonly Column[],
): Promise<ColumnBatch> {
  const group = metadata.row_groups[index];
  const columns: Data[] = [];
  for (const column of wanted) {
    try {
      columns.push(await readChunk(file, metadata, group, column));
    } catch (error) {
      throwIfAborted(file.options.signal);
      throw inContext(
        `${file.name}, row group ${index + 1}, column ${quoted(column.field.name)}`,
        error,
        'InvalidInput',
      );
    }
  }
  return { length: Number(group.num_rows), columns };
}

async function readChunk(
  file: InputFile,
  whole: FileMetaData,
  group: RowGroup,
  { node, build, firstChunk, leaves }: Column,
): Promise<Data> {
  const { name } = node.element;
  const metadata = {
    ...whole,
    num_rows: group.num_rows,
    schema: [{ name: 'root', num_children: 1 }, ...bareElements(node)],
    row_groups: [{ ...group, columns: group.columns.slice(firstChunk, firstChunk + leaves.length) }],
  };
  const parsers = { timestampFromNanoseconds: (nanos: bigint) => nanos };
  const { checkChunks } = await import('./chunks.js');
  const checked = await checkChunks(asyncBufferOf(file), metadata);
  const scan = await parquetScan({ ...checked, metadata, parsers, utf8: false });
  const rows = Number(group.num_rows);
  const values = await scan.readColumn({ column: name, rowStart: 0, rowEnd: rows });
  if (values.length !== rows) throw corrupt(`It has ${values.length} values for ${rows} rows`);
  return build(values);
}

function asyncBufferOf({ source }: InputFile): AsyncBuffer {
  const slice = async (start: number, end = source.size): Promise<ArrayBuffer> => {
    if (!(start >= 0 && start <= end && end <= source.size)) throw corrupt('Its footer points outside the file');
    const bytes = await source.read(start, end);
    return (bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
  };
  return { byteLength: source.size, slice };
}
