import { corrupt, unsupported } from '../../errors.js';
import type { Encoding, RunLength } from '../../generated/encodings_v2_1.js';
import { decodeInlinePacked, decodeOutOfLinePacked } from './bit-packing.js';
import { decodeFlat, flatBits } from './flat.js';
import { type Decompressors, decompressEach } from './general.js';
import { unpackFixedStructs, unpackVariableStructs } from './packed-struct.js';
import { decodeRunBlock, decodeRuns } from './run-length.js';
import { decodeSplit } from './split-streams.js';
import { symbolDecoder } from './symbols.js';
import {
  bufferOf,
  type ChunkDecoder,
  type FixedValues,
  type Values,
  type VariableValues,
  wholeChunk,
} from './values.js';
import { decodeVariable, decodeVariableBlock, offsetBitsOf } from './variable.js';
import { decodeVectors, unzipVectors, vectorShape } from './vector.js';
import { type WordBits, wordBits } from './words.js';

// One description can mean different bytes in a chunk, in a block of levels or dictionary entries, and in a full-zip page.

/** The result owns its memory. */
export type BlockDecoder = (block: Uint8Array, count: number) => Values;
export type PerValueDecoder = (stored: FixedValues | VariableValues) => Values;

export function chunkDecoder(encoding: Encoding | undefined, decompressors: Decompressors): ChunkDecoder {
  const codec = encoding?.codec;
  switch (codec?.$case) {
    case 'flat': {
      const bits = flatBits(encoding, 'Values');
      return (chunks) => decodeFlat(chunks, bits);
    }
    case 'variable': {
      const bits = offsetBitsOf(codec.value);
      return (chunks) => decodeVariable(chunks, bits);
    }
    case 'inlineBitPacking': {
      if (codec.value.compression !== undefined) throw unsupported('Compressed bit-packing is not supported');
      const bits = wordBits(codec.value.bits, 'Bit-packing');
      return (chunks) => decodeInlinePacked(chunks, bits);
    }
    case 'runLength': {
      const bits = runBits(codec.value);
      return (chunks) => decodeRuns(chunks, bits);
    }
    case 'byteStreamSplit': {
      const bits = flatBits(codec.value.values, 'Split byte streams');
      if (bits !== 32 && bits !== 64) throw corrupt(`Split byte streams cannot hold values of ${bits} bits`);
      return (chunks) => decodeSplit(chunks, bits);
    }
    case 'fsst': {
      const inner = chunkDecoder(codec.value.codes, decompressors);
      const expand = symbolDecoder(codec.value.symbolTable);
      return (chunks) => expand(expectVariable(inner(chunks)));
    }
    case 'general': {
      const inner = chunkDecoder(codec.value.inner, decompressors);
      const decompress = decompressors.for(codec.value.compression);
      return (chunks) =>
        inner(chunks.map((chunk) => ({ ...chunk, buffers: chunk.buffers.with(0, decompress(bufferOf(chunk, 0))) })));
    }
    case 'fixedSizeList': {
      const shape = vectorShape(codec.value);
      return (chunks) => decodeVectors(chunks, shape);
    }
    case 'packedStruct': {
      const bits = flatBits(codec.value.rows, 'Packed structs');
      return (chunks) => unpackFixedStructs(decodeFlat(chunks, bits), codec.value.fieldBits);
    }
    default:
      throw unknownCodec(encoding, 'a mini-block page');
  }
}

export function blockDecoder(encoding: Encoding | undefined, decompressors: Decompressors): BlockDecoder {
  const codec = encoding?.codec;
  switch (codec?.$case) {
    case 'flat':
    case 'inlineBitPacking': {
      const decode = chunkDecoder(encoding, decompressors);
      return (block, count) => decode(count === 0 ? [] : [wholeChunk([block], count)]);
    }
    case 'variable':
      return decodeVariableBlock;
    case 'outOfLineBitPacking': {
      const bits = wordBits(codec.value.bits, 'Bit-packing');
      const width = flatBits(codec.value.packed, 'Bit-packed blocks');
      return (block, count) => decodeOutOfLinePacked(block, count, bits, width);
    }
    case 'runLength': {
      const bits = runBits(codec.value);
      return (block, count) => decodeRunBlock(block, count, bits);
    }
    case 'general': {
      const inner = blockDecoder(codec.value.inner, decompressors);
      const decompress = decompressors.for(codec.value.compression);
      return (block, count) => inner(decompress(block), count);
    }
    default:
      throw unknownCodec(encoding, 'levels or a dictionary');
  }
}

export function perValueDecoder(encoding: Encoding | undefined, decompressors: Decompressors): PerValueDecoder {
  const codec = encoding?.codec;
  switch (codec?.$case) {
    case 'flat':
      flatBits(encoding, 'Values');
      return expectFixed;
    case 'variable':
      offsetBitsOf(codec.value);
      return expectVariable;
    case 'fsst': {
      const expand = symbolDecoder(codec.value.symbolTable);
      return (stored) => expand(expectVariable(stored));
    }
    case 'general': {
      const inner = perValueDecoder(codec.value.inner, decompressors);
      const decompress = decompressors.for(codec.value.compression);
      return (stored) => inner(decompressEach(expectVariable(stored), decompress));
    }
    case 'fixedSizeList': {
      const shape = vectorShape(codec.value);
      return (stored) => unzipVectors(expectFixed(stored), shape);
    }
    case 'packedStruct':
      return (stored) => unpackFixedStructs(expectFixed(stored), codec.value.fieldBits);
    case 'variablePackedStruct': {
      const decoders = codec.value.fields.map((field) => perValueDecoder(field.values, decompressors));
      return (stored) => {
        const fields = unpackVariableStructs(expectVariable(stored), codec.value.fields);
        return { kind: 'struct', length: stored.length, fields: fields.map((field, index) => decoders[index](field)) };
      };
    }
    default:
      throw unknownCodec(encoding, 'a full-zip page');
  }
}

function runBits({ values, lengths }: RunLength): WordBits {
  const lengthBits = flatBits(lengths, 'Run lengths');
  if (lengthBits !== 8) throw unsupported(`Run lengths of ${lengthBits} bits are not supported`);
  return wordBits(flatBits(values, 'The values of runs'), 'Run-length encoding');
}

export function expectFixed(values: Values): FixedValues {
  if (values.kind !== 'fixed') throw corrupt(`An encoding needs fixed-width values, but is given ${values.kind} ones`);
  return values;
}

export function expectVariable(values: Values): VariableValues {
  if (values.kind !== 'variable')
    throw corrupt(`An encoding needs variable-width values, but is given ${values.kind} ones`);
  return values;
}

/** Names a choice of a protobuf `oneof` that we have no name for by its field number. */
export function unknownChoice(message: { _unknownFields?: object } | undefined): string {
  const [tag] = Object.keys(message?._unknownFields ?? {});
  return tag === undefined ? 'none' : `number ${Number(tag) >>> 3}`;
}

function unknownCodec(encoding: Encoding | undefined, place: string): Error {
  return unsupported(
    `The encoding '${encoding?.codec?.$case ?? unknownChoice(encoding)}' is not supported in ${place}`,
  );
}
