// hyparquet-writer encodes the headers, the levels and the footer. Its own columns take a JavaScript value for each cell
// and a whole row group in one step, so pages are made here, straight from Arrow's buffers.
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { MemoryHold } from '@pennon/core/internal';
import { type ColumnBatch, castData, loadZstd, splitBatch } from '@pennon/core/internal/arrow';
import type { Schema } from 'apache-arrow';
import type { ColumnChunk, CompressionCodec, RowGroup } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { checksumOf } from '../../checksum.js';
import { CREATED_BY } from '../../locate/receipt.js';
import { schemaText } from '../../schema-text.js';
import type { ExportJob } from '../job.js';
import type { ExportCompression } from '../options.js';
import { withLeaves } from '../stored-types.js';
import { Bounds } from './bounds.js';
import { type Shredded, shred } from './levels.js';
import { pageContent } from './pages.js';
import { addColumn, type LeafColumn, type ParquetSchema, storedLeaf, troubleForSpark } from './schema.js';

interface Codec {
  readonly name: CompressionCodec;
  pack(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

const MAGIC = Buffer.from('PAR1');
const PAGE_BYTES = 1 << 18;
const GROUP_ROWS = 1 << 20;

export async function* parquetBytes(
  schema: Schema,
  batches: AsyncIterable<ColumnBatch>,
  job: ExportJob,
): AsyncGenerator<Uint8Array> {
  const types = schema.fields.map(({ type }) => withLeaves(type, storedLeaf));
  const stored: ParquetSchema = { elements: [{ name: 'schema', num_children: types.length }], leaves: [] };
  for (const [at, { name }] of schema.fields.entries()) addColumn(stored, types[at], [name]);
  for (const { element, path } of stored.leaves) {
    const trouble = troubleForSpark(element);
    if (trouble) job.tell(path[0], `it is written as it is, but Spark reads no ${trouble}. --sql can cast it`);
  }
  const codec = await codecOf(job.plan.compression);
  const hold = job.share.memory.hold('Exporting');
  const groups: RowGroup[] = [];
  const newChunks = (): Chunk[] => stored.leaves.map((leaf) => new Chunk(leaf, codec, hold));
  let [chunks, position, rows, allRows] = [newChunks(), MAGIC.length, 0, 0];
  function* endGroup(): Generator<Uint8Array> {
    const columns: ColumnChunk[] = [];
    for (const chunk of chunks) {
      columns.push(chunk.describe(position));
      position += chunk.packedBytes;
      yield* chunk.parts;
    }
    const bytes = chunks.reduce((sum, { plainBytes }) => sum + plainBytes, 0);
    groups.push({ columns, num_rows: BigInt(rows), total_byte_size: BigInt(bytes) });
    [chunks, rows] = [newChunks(), 0];
    hold.release();
  }
  try {
    yield MAGIC;
    for await (const { length, columns } of batches) {
      let firstLeaf = 0;
      for (const [at, column] of columns.entries()) {
        const data = castData(column, types[at], { column: schema.fields[at].name, firstRow: allRows });
        let leaf = firstLeaf;
        for (const page of splitBatch({ length, columns: [data] }, PAGE_BYTES)) {
          leaf = firstLeaf;
          for (const shredded of shred(page.columns[0])) {
            await chunks[leaf++].add(shredded);
            await job.yielder.step();
          }
        }
        firstLeaf = leaf;
      }
      rows += length;
      allRows += length;
      const plainBytes = chunks.reduce((sum, chunk) => sum + chunk.plainBytes, 0);
      if (rows >= GROUP_ROWS || plainBytes >= job.gatheredBytes / 2) yield* endGroup();
    }
    if (rows > 0) yield* endGroup();
  } finally {
    hold.release();
  }
  const footer = new ByteWriter();
  writeMetadata(footer, {
    version: 2,
    created_by: CREATED_BY,
    schema: stored.elements,
    num_rows: BigInt(allRows),
    row_groups: groups,
    key_value_metadata: [{ key: 'ARROW:schema', value: schemaText(schema) }],
    metadata_length: 0,
  } as Parameters<typeof writeMetadata>[1]);
  yield Buffer.concat([footer.getBytes(), MAGIC]);
}

async function codecOf(compression: ExportCompression): Promise<Codec> {
  if (compression === 'zstd') return { name: 'ZSTD', pack: (await loadZstd()).compress };
  if (compression === 'gzip') return { name: 'GZIP', pack: promisify(gzip) };
  return compression === 'snappy'
    ? { name: 'SNAPPY', pack: snappyCompress }
    : { name: 'UNCOMPRESSED', pack: (bytes) => bytes };
}

/** The pages of one leaf in one row group. */
class Chunk {
  readonly parts: Uint8Array[] = [];
  packedBytes = 0;
  plainBytes = 0;
  #slots = 0;
  readonly #bounds: Bounds;

  constructor(
    private readonly leaf: LeafColumn,
    private readonly codec: Codec,
    private readonly hold: MemoryHold,
  ) {
    this.#bounds = new Bounds(leaf.element);
  }

  async add(shredded: Shredded): Promise<void> {
    const content = pageContent(this.leaf, shredded);
    const packed = await this.codec.pack(content);
    const { length } = shredded.defined;
    const header = new ByteWriter(64);
    writePageHeader(header, {
      type: 'DATA_PAGE',
      uncompressed_page_size: content.length,
      compressed_page_size: packed.length,
      crc: checksumOf(packed),
      data_page_header: {
        num_values: length,
        encoding: 'PLAIN',
        definition_level_encoding: 'RLE',
        repetition_level_encoding: 'RLE',
      },
    });
    this.hold.grow(header.offset + packed.length);
    this.parts.push(header.getBytes(), packed);
    this.packedBytes += header.offset + packed.length;
    this.plainBytes += header.offset + content.length;
    this.#slots += length;
    this.#bounds.add(shredded.values, length);
  }

  describe(position: number): ColumnChunk {
    return {
      file_offset: 0n,
      meta_data: {
        type: this.leaf.element.type ?? 'BYTE_ARRAY',
        encodings: ['PLAIN', 'RLE'],
        path_in_schema: [...this.leaf.path],
        codec: this.codec.name,
        num_values: BigInt(this.#slots),
        total_uncompressed_size: BigInt(this.plainBytes),
        total_compressed_size: BigInt(this.packedBytes),
        data_page_offset: BigInt(position),
        statistics: this.#bounds.statistics,
      },
    };
  }
}
