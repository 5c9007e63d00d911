import { CompressionType, type DataType, type Dictionary, type Schema, Struct, Type } from 'apache-arrow';
import type { RecordBatch as BatchHeader, Message } from 'apache-arrow/ipc/metadata/message';
import { corrupt, PennonError, unsupported } from '../../errors.js';
import { type AdoptedDictionaries, adoptBatch, adoptSchema, type DataLike } from '../adopt.js';
import { bitmapBytes } from '../bitmap.js';
import { type ColumnBatch, layoutOf } from '../data.js';
import { MAX_SMALL_OFFSET } from '../offsets.js';
import { childFieldsOf } from '../types.js';

/** A compressed buffer starts with its original size, or with this when it was left as it is. */
const NOT_COMPRESSED = -1;
const SIZE_BYTES = 8;

type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

/** Turns the messages that follow a schema into batches, and keeps the dictionaries that they refer to. */
export class BatchDecoder {
  readonly schema: Schema;
  private readonly dictionaries = new Map<number, { data: DataLike[] }>();
  private readonly adopted: AdoptedDictionaries = new WeakMap();

  constructor(
    private readonly stored: Schema,
    private readonly largestBatch: number,
  ) {
    this.schema = adoptSchema(stored);
  }

  checkSize(bytes: number): void {
    if (bytes <= this.largestBatch) return;
    const message = `An Arrow batch of ${bytes} bytes is too large to read: the limit is ${this.largestBatch}`;
    throw new PennonError('ResourceExhausted', message);
  }

  /** Gives nothing for a dictionary. */
  async decode(message: Message, body: Uint8Array): Promise<ColumnBatch | undefined> {
    if (message.isRecordBatch()) {
      const header = message.header();
      const cursor = new BodyCursor(header, await buffersOf(header, body, this), this.dictionaries);
      const children = cursor.readColumns(this.stored.fields.map((field) => field.type));
      const data = { type: new Struct([]), length: header.length, offset: 0, nullCount: 0, children };
      return adoptBatch({ schema: this.stored, data }, this.schema, this.adopted);
    }
    if (!message.isDictionaryBatch()) throw corrupt('A second schema follows the first');
    const { id, isDelta, data: header } = message.header();
    const type = this.stored.dictionaries.get(id);
    if (!type) throw corrupt(`No column uses dictionary ${id}`);
    const chunks = new BodyCursor(header, await buffersOf(header, body, this), this.dictionaries).readColumns([type]);
    const earlier = isDelta ? (this.dictionaries.get(id)?.data ?? []) : [];
    this.dictionaries.set(id, { data: [...earlier, ...chunks] });
    return undefined;
  }
}

/** Hands out a body's nodes and buffers in the order of a depth-first walk of the columns. */
class BodyCursor {
  private nextNode = 0;
  private nextBuffer = 0;
  private nextView = 0;

  constructor(
    private readonly header: BatchHeader,
    private readonly buffers: readonly Uint8Array[],
    private readonly dictionaries: ReadonlyMap<number, { data: DataLike[] }>,
  ) {}

  readColumns(types: readonly DataType[]): DataLike[] {
    const { length, nodes } = this.header;
    const columns = types.map((type) => this.read(type));
    if (!isCount(length) || columns.some((column) => column.length !== length)) {
      throw corrupt(`A batch of ${length} rows has a column of another length`);
    }
    if (this.nextNode < nodes.length || this.nextBuffer < this.buffers.length) {
      throw corrupt('A batch has more columns than the schema');
    }
    return columns;
  }

  private read(type: DataType): DataLike {
    const node = this.header.nodes[this.nextNode++];
    if (!node) throw corrupt('A batch has fewer columns than the schema');
    const { length, nullCount } = node;
    if (!isCount(length) || !isCount(nullCount)) throw corrupt(`A column claims ${length} rows and ${nullCount} nulls`);
    if (type.typeId === Type.Null) return { type, length, offset: 0, nullCount: length, children: [] };
    const nullBitmap = this.buffer();
    if (nullCount > 0 && nullBitmap.length < bitmapBytes(length)) throw corrupt('A validity buffer is too short');
    const buffers = this.readBuffers(type);
    const children = childFieldsOf(type).map((child) => this.read(child.type));
    return { type, length, offset: 0, nullCount, nullBitmap, ...buffers, children };
  }

  private readBuffers(type: DataType): Partial<DataLike> {
    if (type.typeId === Type.Utf8View || type.typeId === Type.BinaryView) {
      const values = this.buffer();
      const count = Math.min(this.header.variadicBufferCounts[this.nextView++] ?? 0, this.buffers.length);
      return { values, variadicBuffers: Array.from({ length: count }, () => this.buffer()) };
    }
    switch (layoutOf(type)) {
      case 'variable':
        return { valueOffsets: this.buffer(), values: this.buffer() };
      case 'list':
        return { valueOffsets: this.buffer() };
      case 'fixedSizeList':
      case 'struct':
        return {};
      case 'dictionary':
        return { values: this.buffer(), dictionary: this.dictionaries.get((type as Dictionary).id) };
      default:
        return { values: this.buffer() };
    }
  }

  private buffer(): Uint8Array {
    const buffer = this.buffers[this.nextBuffer++];
    if (!buffer) throw corrupt('A batch has fewer buffers than its columns need');
    return buffer;
  }
}

function isCount(value: number): boolean {
  return value >= 0 && value <= MAX_SMALL_OFFSET;
}

async function buffersOf(header: BatchHeader, body: Uint8Array, decoder: BatchDecoder): Promise<Uint8Array[]> {
  const buffers = header.buffers.map(({ offset, length }) => {
    if (offset < 0 || length < 0 || offset + length > body.length) throw corrupt('A buffer lies outside its batch');
    return body.subarray(offset, offset + length);
  });
  if (!header.compression) return buffers;
  decoder.checkSize(buffers.reduce((sum, buffer) => sum + Math.max(0, claimedSize(buffer)), 0));
  const decompress = await loadCodec(header.compression.type);
  return buffers.map((buffer) => decompressBuffer(buffer, decompress));
}

async function loadCodec(codec: CompressionType): Promise<Decompress> {
  if (codec === CompressionType.LZ4_FRAME) {
    const { lz4DecompressFrame } = await import('../compression/lz4.js');
    return lz4DecompressFrame;
  }
  if (codec !== CompressionType.ZSTD) throw unsupported(`Arrow compression codec ${codec} is not supported`);
  const zstd = await (await import('../compression/zstd.js')).loadZstd();
  return (bytes, size) => zstd.decompress(bytes, size);
}

/** What a compressed buffer says that it holds. */
function claimedSize(buffer: Uint8Array): number {
  return buffer.length === 0
    ? 0
    : Number(new DataView(buffer.buffer, buffer.byteOffset, buffer.length).getBigInt64(0, true));
}

function decompressBuffer(buffer: Uint8Array, decompress: Decompress): Uint8Array {
  if (buffer.length === 0) return buffer;
  const size = claimedSize(buffer);
  if (size === NOT_COMPRESSED) return buffer.subarray(SIZE_BYTES);
  if (size === 0) return new Uint8Array(0);
  if (!isCount(size)) throw corrupt(`A compressed buffer claims ${size} bytes`);
  const bytes = decompress(buffer.subarray(SIZE_BYTES), size);
  if (bytes.length !== size) throw corrupt(`A compressed buffer has ${bytes.length} bytes, not ${size}`);
  return bytes;
}
