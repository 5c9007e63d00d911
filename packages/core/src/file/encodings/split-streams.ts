import { corrupt } from '../../errors.js';
import { joinStreams, splitStreams } from './byte-stream-split.js';
import { decodeFlat, flatEncoder } from './flat.js';
import { bufferOf, type Chunk, type ChunkEncoder, type FixedValues } from './values.js';

/** A chunk holds the first byte of every value, then every second byte, and so on, which compresses better. */
export function decodeSplit(chunks: readonly Chunk[], bits: number): FixedValues {
  const joined = chunks.map((chunk) => {
    const streams = bufferOf(chunk, 0);
    if (streams.length * 8 !== chunk.count * bits)
      throw corrupt('Split byte streams do not match their count of values');
    return { ...chunk, buffers: [joinStreams(streams, bits / 8)] };
  });
  return decodeFlat(joined, bits);
}

export function splitEncoder(values: FixedValues): ChunkEncoder {
  const flat = flatEncoder(values);
  const size = values.bits / 8;
  return {
    ...flat,
    encoding: { codec: { $case: 'byteStreamSplit', value: { values: flat.encoding } } },
    encode(start, end, reserve) {
      reserve((end - start) * size).set(splitStreams(values.bytes.subarray(start * size, end * size), size));
    },
  };
}
