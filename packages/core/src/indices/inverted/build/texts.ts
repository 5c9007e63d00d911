import { type Data, DataType } from 'apache-arrow';
import { getBit } from '../../../arrow/bitmap.js';
import { type ColumnBatch, validityOf, valueBytes } from '../../../arrow/data.js';
import { offsetsOf } from '../../../arrow/offsets.js';
import type { Yielder } from '../../../exec/yielding.js';
import { rowIdsOf } from '../../segment/segment-files.js';
import type { TokenizerSettings } from '../words/options.js';
import type { Texts } from './invert.js';

/** What a row takes beside its text, counted as text so that empty rows fill a chunk too. */
export const ROW_BYTES = 2;
/** For each byte of a text that is split into words. */
export const WORD_MEMORY = 16;
const SPACE = 0x20;

/** About how much memory it takes to invert each byte of text. */
export function memoryPerByte({ baseTokenizer, minNgramLength, maxNgramLength }: TokenizerSettings): number {
  return baseTokenizer === 'ngram' ? 32 * (maxNgramLength - minNgramLength + 1) : WORD_MEMORY;
}

/** Cuts batches of a column and its row ids into chunks, each of about the size that `sizeOfNext` gives meanwhile. */
export async function* chunksOf(
  batches: AsyncIterable<ColumnBatch>,
  sizeOfNext: () => number,
  yielder: Yielder,
): AsyncGenerator<Texts> {
  let [pieces, size]: [Texts[], number] = [[], 0];
  for await (const { columns } of batches) {
    const texts = textsOf(columns[0], rowIdsOf(columns[1]));
    const { ends } = texts;
    const target = sizeOfNext();
    for (let first = 0, row = 0; row < ends.length; row++) {
      size += ROW_BYTES + ends[row] - (row === 0 ? 0 : ends[row - 1]);
      if (size < target && row + 1 < ends.length) continue;
      pieces.push(sliceOf(texts, first, row + 1));
      first = row + 1;
      if (size < target) continue;
      yield await joined(pieces, yielder);
      [pieces, size] = [[], 0];
    }
    await yielder.step();
  }
  if (pieces.length > 0) yield await joined(pieces, yielder);
}

function sliceOf({ bytes, ends, ids }: Texts, first: number, end: number): Texts {
  const start = first === 0 ? 0 : ends[first - 1];
  return {
    bytes: bytes.subarray(start, ends[end - 1]),
    ends: start === 0 ? ends.subarray(first, end) : ends.slice(first, end).map((offset) => offset - start),
    ids: ids.subarray(2 * first, 2 * end),
  };
}

async function joined(pieces: readonly Texts[], yielder: Yielder): Promise<Texts> {
  const rows = pieces.reduce((sum, { ends }) => sum + ends.length, 0);
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.bytes.length, 0));
  const [ends, ids] = [new Int32Array(rows), new Uint32Array(2 * rows)];
  let [row, start] = [0, 0];
  for (const piece of pieces) {
    bytes.set(piece.bytes, start);
    ids.set(piece.ids, 2 * row);
    for (let at = 0; at < piece.ends.length; at++) ends[row++] = start + piece.ends[at];
    start += piece.bytes.length;
    await yielder.step();
  }
  return { bytes, ends, ids };
}

/** Leaves out the nulls. As in Lance, the items of a list are one text, with a space between them. */
export function textsOf(column: Data, rowIds: Uint32Array): Texts {
  const isList = !DataType.isUtf8(column.type) && !DataType.isLargeUtf8(column.type);
  const items = isList ? column.children[0] : column;
  const [source, offsets] = [valueBytes(items) as Uint8Array<ArrayBuffer>, offsetsOf(items)];
  if (!isList && column.nullCount === 0)
    return { bytes: source, ends: new Int32Array(offsets.subarray(1)), ids: rowIds as Uint32Array<ArrayBuffer> };
  const [rowValidity, itemValidity] = [validityOf(column), validityOf(items)];
  const firstItems = isList ? offsetsOf(column) : undefined;
  const bytes = new Uint8Array(source.length + items.length);
  const [ends, ids] = [new Int32Array(column.length), new Uint32Array(rowIds.length)];
  let [count, length] = [0, 0];
  for (let row = 0; row < column.length; row++) {
    if (rowValidity !== undefined && !getBit(rowValidity, row)) continue;
    const start = length;
    for (let item = firstItems?.[row] ?? row; item < (firstItems?.[row + 1] ?? row + 1); item++) {
      if (itemValidity !== undefined && !getBit(itemValidity, item)) continue;
      if (length > start) bytes[length++] = SPACE;
      bytes.set(source.subarray(offsets[item], offsets[item + 1]), length);
      length += offsets[item + 1] - offsets[item];
    }
    if (isList && length === start) continue;
    ids[2 * count] = rowIds[2 * row];
    ids[2 * count + 1] = rowIds[2 * row + 1];
    ends[count++] = length;
  }
  return { bytes: bytes.subarray(0, length), ends: ends.subarray(0, count), ids: ids.subarray(0, 2 * count) };
}
