import { bytesOf, offsetsOf, valueBytes } from '@pennon/core/internal/arrow';
import { type Data, DataType } from 'apache-arrow';
import type { SchemaElement } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import type { Shredded } from './levels.js';
import type { LeafColumn } from './schema.js';

/** The content of a data page of the first version, which every reader takes. Values are plain, for the codec to pack. */
export function pageContent(leaf: LeafColumn, { repeated, defined, values }: Shredded): Uint8Array {
  return Buffer.concat([
    ...levelBytes(repeated, leaf.mostRepeated),
    ...levelBytes(defined, leaf.mostDefined),
    plainBytes(leaf.element, values),
  ]);
}

function levelBytes(levels: Uint8Array, most: number): Uint8Array[] {
  if (most === 0) return [];
  const writer = new ByteWriter();
  writeRleBitPackedHybrid(writer, levels, 32 - Math.clz32(most));
  return [bytesOf(Uint32Array.of(writer.offset)), writer.getBytes()];
}

function plainBytes({ type, type_length: width = 0 }: SchemaElement, data: Data): Uint8Array {
  if (data.length === 0) return new Uint8Array(0);
  if (type === 'BYTE_ARRAY') return withLengths(data);
  if (DataType.isDecimal(data.type)) return bigEndian(data, data.type.bitWidth / 8, width);
  return type === 'INT32' && data.values.BYTES_PER_ELEMENT < 4
    ? bytesOf(new Int32Array(data.values))
    : valueBytes(data);
}

function withLengths(data: Data): Uint8Array {
  const [bytes, offsets] = [valueBytes(data), offsetsOf(data)];
  const output = new Uint8Array(bytes.length + 4 * data.length);
  const view = new DataView(output.buffer);
  for (let row = 0, at = 0; row < data.length; row++) {
    const start = offsets[row];
    const end = offsets[row + 1];
    view.setUint32(at, end - start, true);
    at += 4;
    // A view costs more than a short copy does.
    if (end - start > 32) output.set(bytes.subarray(start, end), at);
    else for (let from = start; from < end; from++) output[at + from - start] = bytes[from];
    at += end - start;
  }
  return output;
}

function bigEndian(data: Data, storedWidth: number, width: number): Uint8Array {
  const [bytes, output] = [valueBytes(data), new Uint8Array(width * data.length)];
  for (let row = 0; row < data.length; row++)
    for (let at = 0; at < width; at++) output[row * width + at] = bytes[row * storedWidth + width - 1 - at];
  return output;
}
