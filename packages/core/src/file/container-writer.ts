import { ColumnMessage, type EncodingLocation, FileSummary, type TypedMessage } from '../generated/container.js';
import { type FieldMessage, SchemaMessage } from '../generated/schema.js';
import type { Range } from '../store/object-store.js';
import { MAGIC, setUint64, viewOf } from './bytes.js';
import { FOOTER_SIZE, TABLE_ENTRY_SIZE } from './container-reader.js';
import type { FileVersion } from './data-file.js';
import { BUFFER_ALIGNMENT, type FileOutput } from './file-output.js';
import {
  BLOB_KEY,
  BLOB_V2_DESCRIPTOR,
  encodeMetadata,
  flattenFields,
  type LanceField,
  type LanceSchema,
} from './schema.js';
import { fieldMessage } from './schema-from-arrow.js';
import { footerNumbersOf } from './version.js';

export const COLUMN_ENCODING_TYPE = '/lance.encodings.ColumnEncoding';
/** A `ColumnEncoding` that holds only an empty field 1: the column is plain values. */
const PLAIN_COLUMN: TypedMessage = { typeUrl: COLUMN_ENCODING_TYPE, value: Uint8Array.of(0x0a, 0x00) };

export interface EncodedPage {
  /** A buffer may come in parts, which are written end to end with no copy. */
  readonly buffers: readonly (Uint8Array | readonly Uint8Array[])[];
  readonly length: number;
  /** The first top-level row that the page has values of. */
  readonly priority: number;
  readonly encoding: TypedMessage;
}

/** Frames the pages of a 2.x file. Await `output.drain()` after adding pages. */
export class ContainerWriter {
  readonly #output: FileOutput;
  readonly #version: FileVersion;
  readonly #columns: ColumnMessage[] = [];

  constructor(output: FileOutput, version: FileVersion) {
    this.#output = output;
    this.#version = version;
  }

  /** Gives the new column's index. */
  addColumn(encoding: TypedMessage = PLAIN_COLUMN): number {
    return this.#columns.push({ encoding: inline(encoding), pages: [], bufferOffsets: [], bufferSizes: [] }) - 1;
  }

  addPage(column: number, page: EncodedPage): void {
    const ranges = page.buffers.map((buffer) => this.#output.append(buffer, BUFFER_ALIGNMENT));
    this.#columns[column].pages.push({
      bufferOffsets: ranges.map((range) => range.start),
      bufferSizes: ranges.map((range) => range.end - range.start),
      length: page.length,
      priority: page.priority,
      encoding: inline(page.encoding),
    });
  }

  /** Adds `parts` to the column's last page, whose one buffer must be the last thing in the file so far. */
  extendPage(column: number, parts: readonly Uint8Array[], length: number, encoding: TypedMessage): void {
    const { pages } = this.#columns[column];
    const page = pages[pages.length - 1];
    const size = this.#output.append(parts).end - page.bufferOffsets[0];
    pages[pages.length - 1] = { ...page, bufferSizes: [size], length, encoding: inline(encoding) };
  }

  /** Queues the schema, the column metadata and the footer, and gives the file's size. */
  finish(schema: LanceSchema, rowCount: number, extraBuffers: readonly Uint8Array[] = []): number {
    const output = this.#output;
    const extra = extraBuffers.map((bytes) => output.append(bytes, BUFFER_ALIGNMENT));
    const fields = flattenFields(schema.fields).flatMap(fileFieldMessages);
    const storedSchema = SchemaMessage.encode({ fields, metadata: encodeMetadata(schema.metadata) }).finish();
    const summary = output.append(FileSummary.encode({ schema: storedSchema, rowCount }).finish(), BUFFER_ALIGNMENT);
    const columnsStart = output.position;
    const columns = this.#columns.map((column) => output.append(ColumnMessage.encode(column).finish()));
    const globalBuffers = [summary, ...extra];

    const footer = new Uint8Array(FOOTER_SIZE);
    const view = viewOf(footer);
    const [major, minor] = footerNumbersOf(this.#version);
    setUint64(view, 0, columnsStart);
    setUint64(view, 8, output.append(offsetTable(columns)).start);
    setUint64(view, 16, output.append(offsetTable(globalBuffers)).start);
    view.setUint32(24, globalBuffers.length, true);
    view.setUint32(28, columns.length, true);
    view.setUint16(32, major, true);
    view.setUint16(34, minor, true);
    view.setUint32(36, MAGIC, true);
    return output.append(footer).end;
  }
}

function inline(description: TypedMessage): EncodingLocation {
  return { inline: { description } };
}

function offsetTable(ranges: readonly Range[]): Uint8Array {
  const table = new Uint8Array(ranges.length * TABLE_ENTRY_SIZE);
  const view = viewOf(table);
  ranges.forEach(({ start, end }, index) => {
    setUint64(view, index * TABLE_ENTRY_SIZE, start);
    setUint64(view, index * TABLE_ENTRY_SIZE + 8, end - start);
  });
  return table;
}

/** A file describes a v2 blob as the packed descriptor that it holds, whose children Lance leaves without ids. */
function fileFieldMessages(field: LanceField): readonly FieldMessage[] {
  if (field.blob !== 'v2') return field.stored;
  const metadata = encodeMetadata(
    new Map([
      [BLOB_KEY, 'true'],
      ['lance-encoding:packed', 'true'],
    ]),
  );
  const children = BLOB_V2_DESCRIPTOR.children.map((child) => fieldMessage(child, -1, field.id));
  return [{ ...field.stored[0], metadata, extensionName: '' }, ...children];
}
