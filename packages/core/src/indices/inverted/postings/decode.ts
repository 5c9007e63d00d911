import type { Data } from 'apache-arrow';
import { valueBytes } from '../../../arrow/data.js';
import { offsetsOf } from '../../../arrow/offsets.js';
import { corrupt } from '../../../errors.js';
import type { Steps } from '../../../exec/steps.js';
import { ByteReader } from '../bytes.js';
import type { Layout } from '../settings.js';
import {
  allocatePostings,
  completePostings,
  POSTINGS_IN_STEP,
  type Positions,
  type Postings,
  startsOf,
} from './postings.js';

const POSITION_GROUP = 128;

/** `blocks` is a column of binaries, and `lengths` are those of the partition's documents. */
export function* decodePostings(blocks: Data, count: number, lengths: Uint32Array, layout: Layout): Steps<Postings> {
  const { blockSize } = layout;
  if (count > lengths.length || blocks.length !== Math.ceil(count / blockSize))
    throw corrupt(`A token has ${blocks.length} blocks for ${count} documents`);
  const postings = allocatePostings(count);
  const [offsets, reader] = [offsetsOf(blocks), new ByteReader(valueBytes(blocks))];
  for (let block = 0, start = 0; start < count; block++, start += blockSize) {
    const end = Math.min(count, start + blockSize);
    // Blocks of 128 start with their best score.
    reader.seek(offsets[block] + (blockSize === 128 ? 4 : 0), offsets[block + 1]);
    readBlock(reader, postings, start, end, layout);
    requireSound(postings, start, end, lengths.length);
    if (end % POSTINGS_IN_STEP === 0) yield;
  }
  return yield* completePostings(postings, lengths);
}

function readBlock(
  reader: ByteReader,
  { documents, frequencies }: Postings,
  start: number,
  end: number,
  layout: Layout,
): void {
  const { blockSize } = layout;
  if (end - start === blockSize) {
    readAscending(reader, documents, start, blockSize);
    if (blockSize === 128) reader.packed(frequencies, start, blockSize, reader.byte());
    else readPatched(reader, frequencies, start, blockSize);
  } else if (layout.hasVarintTails) {
    for (let at = start; at < end; at++) documents[at] = reader.varint() + (at > start ? documents[at - 1] : 0);
    for (let at = start; at < end; at++) frequencies[at] = reader.varint();
  } else {
    for (let at = start; at < end; at++) documents[at] = reader.uint32();
    for (let at = start; at < end; at++) frequencies[at] = reader.uint32();
  }
}

export function requireSound({ documents, frequencies }: Postings, start: number, end: number, limit: number): void {
  for (let at = start; at < end; at++) {
    if (documents[at] >= limit || (at > 0 && documents[at] <= documents[at - 1]) || frequencies[at] === 0)
      throw corrupt("A token's documents are out of order or out of range");
  }
}

/** The first value, and a group of gaps. */
function readAscending(reader: ByteReader, values: Uint32Array, start: number, size: number): void {
  let value = reader.uint32();
  reader.packed(values, start, size, reader.byte());
  for (let at = start; at < start + size; at++) {
    value += values[at];
    values[at] = value;
  }
}

/** A group, and the high bits of the few values that are too wide for it. */
function readPatched(reader: ByteReader, values: Uint32Array, start: number, size: number): void {
  const [width, exceptions] = [reader.byte(), reader.byte()];
  reader.packed(values, start, size, width);
  for (let left = exceptions; left > 0; left--) {
    const at = start + reader.byte();
    values[at] |= reader.varint() << width;
  }
}

/** Checked against the bytes that hold them, of which one gives a group at most, so that damage cannot ask for gigabytes. */
function allocatePositions(postings: Postings, byteLength: number): Positions {
  const total = postings.frequencies.reduce((sum, frequency) => sum + frequency, 0);
  if (total > byteLength * POSITION_GROUP) throw corrupt('A token has fewer positions than it needs');
  return { starts: startsOf(postings), values: new Uint32Array(total) };
}

/** For each block of postings, the gaps between the positions of each of its documents. */
export function* decodePositions(
  bytes: Uint8Array,
  blockStarts: ArrayLike<number>,
  postings: Postings,
  { blockSize, positions: codec }: Layout,
): Steps<Positions> {
  const count = postings.documents.length;
  if (blockStarts.length !== Math.ceil(count / blockSize)) throw corrupt("A token's positions lack a block");
  const positions = allocatePositions(postings, bytes.length);
  const { starts, values } = positions;
  const reader = new ByteReader(bytes);
  for (let block = 0, due = POSTINGS_IN_STEP; block < blockStarts.length; block++) {
    const [first, last] = [block * blockSize, Math.min(count, (block + 1) * blockSize)];
    reader.seek(blockStarts[block], blockStarts[block + 1] ?? bytes.length);
    let at = starts[first];
    for (; codec === 'packed' && at + POSITION_GROUP <= starts[last]; at += POSITION_GROUP)
      reader.packed(values, at, POSITION_GROUP, reader.byte());
    for (; at < starts[last]; at++) values[at] = reader.varint();
    for (let posting = first; posting < last; posting++)
      for (let next = starts[posting] + 1; next < starts[posting + 1]; next++) values[next] += values[next - 1];
    if (at < due) continue;
    due = at + POSTINGS_IN_STEP;
    yield;
  }
  return positions;
}

/** Format 1 has a list for each document: the count of its positions, their full groups, and the rest unpacked. */
export function* decodeListedPositions(lists: Data, postings: Postings): Steps<Positions> {
  const [blocks] = lists.children;
  if (lists.length !== postings.documents.length) throw corrupt("A token's positions lack a document");
  const positions = allocatePositions(postings, valueBytes(blocks).length);
  const { starts, values } = positions;
  const [firstBlocks, offsets, reader] = [offsetsOf(lists), offsetsOf(blocks), new ByteReader(valueBytes(blocks))];
  for (let posting = 0; posting < lists.length; posting++) {
    const end = starts[posting + 1];
    reader.seek(offsets[firstBlocks[posting]] + 4, offsets[firstBlocks[posting + 1]]);
    let at = starts[posting];
    for (; at + POSITION_GROUP <= end; at += POSITION_GROUP) readAscending(reader, values, at, POSITION_GROUP);
    for (; at < end; at++) values[at] = reader.uint32();
    if (posting % POSTINGS_IN_STEP === POSTINGS_IN_STEP - 1) yield;
  }
  return positions;
}
