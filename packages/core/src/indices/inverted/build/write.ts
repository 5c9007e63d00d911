import { Binary, type Data, Field, Float32, LargeBinary, List, Schema, Uint32, Uint64 } from 'apache-arrow';
import { bytesOf, fixedWidthData, listData, variableData } from '../../../arrow/data.js';
import { encodeRoaring } from '../../../commit/roaring.js';
import type { Build } from '../../segment/build.js';
import { type RowIds, rowIdColumn } from '../../segment/segment-files.js';
import type { SegmentWriter } from '../../segment/segment-writer.js';
import { DOCUMENTS_FILE, METADATA_FILE, POSTINGS_FILE, TOKENS_FILE } from '../content.js';
import { layoutKeysOf, paramsOf, type TextSettings } from '../settings.js';
import type { BlockLists } from './encode.js';
import type { EncodedPartition } from './tasks.js';

const [BLOCK, NUMBER] = [new LargeBinary(), new Uint32()];
const [BLOCKS, NUMBERS] = [new List(new Field('item', BLOCK, true)), new List(new Field('item', NUMBER, true))];
const POSTING_FIELDS = [
  ...[new Field('_posting', BLOCKS), new Field('_max_score', new Float32())],
  ...[new Field('_length', NUMBER), new Field('_impacts', BLOCKS)],
];
const POSITION_FIELDS = [new Field('_compressed_position', BLOCK), new Field('_position_block_offset', NUMBERS)];
const DOCUMENT_FIELDS = [new Field('_rowid', new Uint64()), new Field('_num_tokens', NUMBER)];
const TOKEN_FIELDS = [
  ...[new Field('_token_fst_bytes', BLOCK), new Field('_token_next_id', NUMBER)],
  new Field('_token_total_length', new Uint64()),
];
const TOKENS_AT_ONCE = 4096;
const DOCUMENTS_AT_ONCE = 65_536;

export function prefixOf(partition: number): string {
  return `part_${partition}_`;
}

export async function writePartition(
  { segment }: Build,
  prefix: string,
  partition: EncodedPartition,
  settings: TextSettings,
): Promise<void> {
  const { dictionary, counts, tokenBytes } = partition;
  const fields = settings.withPosition ? [...POSTING_FIELDS, ...POSITION_FIELDS] : POSTING_FIELDS;
  await segment.write(prefix + POSTINGS_FILE, new Schema(fields, layoutKeysOf(settings)), postingBatches(partition));
  const tokens = [
    variableData(BLOCK, 1, Int32Array.of(0, dictionary.length), dictionary),
    numberColumn(Uint32Array.of(counts.length)),
    rowIdColumn(Uint32Array.of(tokenBytes, tokenBytes / 2 ** 32)),
  ];
  await segment.write(prefix + TOKENS_FILE, new Schema(TOKEN_FIELDS), [tokens]);
  await writeDocuments(segment, prefix, partition);
}

export function writeDocuments(
  segment: SegmentWriter,
  prefix: string,
  { ids, lengths, totalTokens }: { ids: RowIds; lengths: Uint32Array; totalTokens: number },
): Promise<void> {
  function* batches(): Generator<Data[]> {
    for (let start = 0; start < lengths.length; start += DOCUMENTS_AT_ONCE) {
      const end = start + DOCUMENTS_AT_ONCE;
      yield [rowIdColumn(ids.subarray(2 * start, 2 * end)), numberColumn(lengths.subarray(start, end))];
    }
  }
  const schema = new Schema(DOCUMENT_FIELDS, new Map([['total_tokens', String(totalTokens)]]));
  return segment.write(prefix + DOCUMENTS_FILE, schema, batches());
}

export async function writeMetadata(segment: SegmentWriter, partitions: number, settings: TextSettings): Promise<void> {
  const metadata = layoutKeysOf(settings)
    .set('partitions', JSON.stringify(Array.from({ length: partitions }, (_, id) => id)))
    .set('token_set_format', 'fst')
    .set('params', paramsOf(settings));
  const [field, none] = [new Field('deleted_fragments', new Binary()), await encodeRoaring(new Uint32Array(0))];
  const column = variableData(field.type, 1, Int32Array.of(0, none.length), none);
  await segment.write(METADATA_FILE, new Schema([field], metadata), [[column]]);
}

function* postingBatches({ postings, impacts, positions, maxScores, counts }: EncodedPartition): Generator<Data[]> {
  for (let start = 0; start < counts.length; start += TOKENS_AT_ONCE) {
    const end = Math.min(counts.length, start + TOKENS_AT_ONCE);
    yield [
      blocksColumn(postings, start, end),
      fixedWidthData(POSTING_FIELDS[1].type, end - start, bytesOf(maxScores.subarray(start, end))),
      numberColumn(counts.subarray(start, end)),
      blocksColumn(impacts, start, end),
      ...(positions === undefined ? [] : positionColumns(positions, start, end)),
    ];
  }
}

function blocksColumn({ listOffsets, offsets, bytes }: BlockLists, start: number, end: number): Data {
  const [first, last] = [listOffsets[start], listOffsets[end]];
  const blocks = variableData(BLOCK, last - first, offsets.subarray(first, last + 1), bytes);
  return listData(BLOCKS, end - start, listOffsets.subarray(start, end + 1), blocks);
}

/** The blocks of a token are one value, and beside it is where each of them starts. */
function positionColumns({ listOffsets, offsets, bytes }: BlockLists, start: number, end: number): Data[] {
  const lists = listOffsets.subarray(start, end + 1);
  const tokenOffsets = lists.map((block) => offsets[block]);
  const blockStarts = new Uint32Array(lists[end - start] - lists[0]);
  for (let token = 0; token < end - start; token++) {
    for (let block = lists[token]; block < lists[token + 1]; block++)
      blockStarts[block - lists[0]] = offsets[block] - tokenOffsets[token];
  }
  return [
    variableData(BLOCK, end - start, tokenOffsets, bytes),
    listData(NUMBERS, end - start, lists, numberColumn(blockStarts)),
  ];
}

function numberColumn(values: Uint32Array): Data {
  return fixedWidthData(NUMBER, values.length, bytesOf(values));
}
