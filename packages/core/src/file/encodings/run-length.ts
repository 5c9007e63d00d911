import { corrupt } from '../../errors.js';
import type { Encoding } from '../../generated/encodings_v2_1.js';
import { Spool } from '../../wasm/spool.js';
import { Workspace } from '../../wasm/workspace.js';
import { flatEncoding } from './flat.js';
import {
  allocate,
  bufferOf,
  type Chunk,
  type ChunkEncoder,
  copyBytes,
  type FixedValues,
  fixedValues,
  lastAtMost,
  MAX_CHUNK_COUNT,
  type Reserve,
  readUint,
  wantedCount,
  wholeChunk,
  writeUint,
} from './values.js';
import { int32sOf, type WordBits, wordsOf } from './words.js';

/** Lengths take one byte, so a longer run is stored as several. */
const LONGEST_RUN = 255;
const BLOCK_HEADER_SIZE = 8;
const SAMPLE_SIZE = 512;
/** Up to this many values of a chunk are picked out one by one, which beats expanding it. */
const FEW_VALUES = 8;

type Words = ReturnType<typeof wordsOf>;

/** A chunk is a buffer of values and a buffer of lengths. */
export function decodeRuns(chunks: readonly Chunk[], bits: WordBits): FixedValues {
  for (const chunk of chunks) {
    const runCount = bufferOf(chunk, 1).length;
    if (chunk.buffers[0].length !== (runCount * bits) / 8 || chunk.count > runCount * LONGEST_RUN) throw tooFewRuns();
  }
  const length = wantedCount(chunks);
  const bytes = allocate((length * bits) / 8);
  (length <= chunks.length * FEW_VALUES ? pickWanted : expandWanted)(chunks, bits / 8, bytes);
  return fixedValues(length, bits, bytes);
}

function tooFewRuns(): Error {
  return corrupt('The runs of a run-length encoded chunk do not cover its values');
}

function pickWanted(chunks: readonly Chunk[], size: number, output: Uint8Array): void {
  let at = 0;
  for (const { buffers, wanted } of chunks) {
    const lengths = buffers[1];
    let runs = 0;
    let covered = 0;
    for (const { start, end } of wanted) {
      for (let index = start; index < end; index++, at += size) {
        while (covered <= index && runs < lengths.length) covered += lengths[runs++];
        if (covered <= index) throw tooFewRuns();
        copyBytes(buffers[0], (runs - 1) * size, runs * size, output, at);
      }
    }
  }
}

function expandWanted(chunks: readonly Chunk[], size: number, output: Uint8Array): void {
  const mostRuns = chunks.reduce((most, { buffers }) => Math.max(most, buffers[1].length), 0);
  const room = (chunks.reduce((most, { count }) => Math.max(most, count), 0) + LONGEST_RUN) * size;
  const space = Workspace.open(mostRuns * (size + 1) + Spool.bytesFor(room));
  const [values, lengths] = [space.allocate(mostRuns * size), space.allocate(mostRuns)];
  const spool = new Spool(space, room, output);
  for (const { buffers, wanted } of chunks) {
    space.bytes.set(buffers[0], values);
    space.bytes.set(buffers[1], lengths);
    const count = wanted.at(-1)?.end ?? 0;
    if (!space.kernels.expandRuns(values, size, lengths, buffers[1].length, count, spool.address)) throw tooFewRuns();
    spool.keepRanges(wanted, size);
  }
  spool.flush();
}

/** A block is the size of the values, the values, and the lengths. */
function splitBlock(block: Uint8Array): [values: Uint8Array, lengths: Uint8Array] {
  const lengthsStart = BLOCK_HEADER_SIZE + readUint(block, 0, BLOCK_HEADER_SIZE);
  if (!(lengthsStart <= block.length)) throw corrupt('A run-length encoded block is cut short');
  return [block.subarray(BLOCK_HEADER_SIZE, lengthsStart), block.subarray(lengthsStart)];
}

export function decodeRunBlock(block: Uint8Array, count: number, bits: WordBits): FixedValues {
  return decodeRuns([wholeChunk(splitBlock(block), count)], bits);
}

export function countInRunBlock(block: Uint8Array): number {
  let count = 0;
  for (const length of splitBlock(block)[1]) count += length;
  return count;
}

/** Where each run starts, and last the count of values; `undefined` if the runs would take over `maxSize` bytes. */
export function findRuns({ length, bytes }: FixedValues, bits: WordBits, maxSize: number): Int32Array | undefined {
  const maxRuns = Math.min(length, Math.floor(maxSize / (bits / 8 + 1) - length / LONGEST_RUN));
  const words = wordsOf(bytes, bits);
  if (maxRuns < 1 || sampledRunCount(words, bits, length) > 1.5 * maxRuns) return undefined;
  const space = Workspace.open(bytes.length + (maxRuns + 1) * 4);
  const found = space.allocate((maxRuns + 1) * 4);
  const count = space.kernels.findRuns(space.copyIn(bytes), bits / 8, length, maxRuns, found);
  if (count < 0) return undefined;
  const starts = int32sOf(space.copyOut(found, (count + 1) * 4));
  starts[count] = length;
  return starts;
}

function startsRun(words: Words, bits: WordBits, index: number): boolean {
  if (bits !== 64) return words[index] !== words[index - 1];
  return words[index * 2] !== words[index * 2 - 2] || words[index * 2 + 1] !== words[index * 2 - 1];
}

/** The places are staggered, so that runs in step with the sample do not fool it. */
function sampledRunCount(words: Words, bits: WordBits, length: number): number {
  const step = Math.floor(length / SAMPLE_SIZE);
  if (step < 16) return 0;
  let found = 0;
  for (let sample = 0; sample < SAMPLE_SIZE; sample++) {
    if (startsRun(words, bits, sample * step + 1 + (sample % 13))) found++;
  }
  return found * step;
}

export function runLengthEncoder({ bytes }: FixedValues, bits: WordBits, starts: Int32Array): ChunkEncoder {
  const size = bits / 8;
  const encoding: Encoding = {
    codec: { $case: 'runLength', value: { values: flatEncoding(bits), lengths: flatEncoding(8) } },
  };
  return {
    encoding,
    bufferCount: 2,
    maxCount: MAX_CHUNK_COUNT,
    sizeOf: (start, end) =>
      (lastAtMost(starts, end - 1) - lastAtMost(starts, start) + Math.ceil((end - start) / LONGEST_RUN)) * (size + 1),
    encode(start, end, reserve) {
      const first = lastAtMost(starts, start);
      let count = 0;
      for (let run = first; starts[run] < end; run++) {
        count += Math.ceil((Math.min(starts[run + 1], end) - Math.max(starts[run], start)) / LONGEST_RUN);
      }
      const values = reserve(count * size);
      const lengths = reserve(count);
      for (let index = 0, run = first, position = start; index < count; index++) {
        lengths[index] = Math.min(starts[run + 1], end, position + LONGEST_RUN) - position;
        copyBytes(bytes, position * size, (position + 1) * size, values, index * size);
        position += lengths[index];
        if (position === starts[run + 1]) run++;
      }
    },
  };
}

/** Writes a stretch of what `encoder`, a `runLengthEncoder`, holds as one block. */
export function encodeRunBlock(
  encoder: ChunkEncoder,
  bits: WordBits,
  start: number,
  end: number,
  reserve: Reserve,
): void {
  let block: Uint8Array | undefined;
  encoder.encode(start, end, (size) => {
    if (block !== undefined) return block.subarray(block.length - size);
    block = reserve(BLOCK_HEADER_SIZE + size + size / (bits / 8));
    writeUint(block, 0, BLOCK_HEADER_SIZE, size);
    return block.subarray(BLOCK_HEADER_SIZE, BLOCK_HEADER_SIZE + size);
  });
}
