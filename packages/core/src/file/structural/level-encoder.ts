import { bytesOf } from '../../arrow/data.js';
import { bitsFor } from '../bytes.js';
import { outOfLineEncoding, outOfLinePackedSize, packOutOfLine } from '../encodings/bit-packing.js';
import { encodeRunBlock, findRuns, runLengthEncoder } from '../encodings/run-length.js';
import { type ChunkEncoder, fixedValues } from '../encodings/values.js';

/** Encodes any stretch of a page's levels as one buffer. */
export type LevelEncoder = Pick<ChunkEncoder, 'encoding' | 'sizeOf' | 'encode'>;

/** Runs cost a header in every chunk, so they must win by this factor. */
const RUN_ADVANTAGE = 2;
const RUN_OVERHEAD = 16;

export function levelEncoder(levels: Uint16Array, max: number, version: '2.1' | '2.2'): LevelEncoder {
  const values = fixedValues(levels.length, 16, bytesOf(levels));
  const width = bitsFor(max);
  const packedSize = (start: number, end: number): number => outOfLinePackedSize(end - start, 16, width);
  const starts = version === '2.2' ? findRuns(values, 16, packedSize(0, levels.length) / RUN_ADVANTAGE) : undefined;
  if (starts !== undefined) {
    const runs = runLengthEncoder(values, 16, starts);
    return {
      encoding: runs.encoding,
      sizeOf: (start, end) => runs.sizeOf(start, end) + RUN_OVERHEAD,
      encode: (start, end, reserve) => encodeRunBlock(runs, 16, start, end, reserve),
    };
  }
  return {
    encoding: outOfLineEncoding(16, width),
    sizeOf: packedSize,
    encode: (start, end, reserve) =>
      packOutOfLine(values.bytes.subarray(start * 2, end * 2), 16, width, reserve(packedSize(start, end))),
  };
}
