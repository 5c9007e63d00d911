import { corrupt } from '../../errors.js';
import type { BlobLayout } from '../../generated/encodings_v2_1.js';
import { expectFixed } from '../encodings/decoders.js';
import { type FixedValues, fixedValues, type Values } from '../encodings/values.js';
import { int32sOf } from '../encodings/words.js';
import { describeLayers, type Levels } from './levels.js';
import type { PageReader } from './page.js';

// A v1 blob's descriptor is never null itself. One of size 0 has its definition in bits 16 to 31 of its position.

export function blobReader(layout: BlobLayout, descriptors: PageReader): PageReader {
  const layers = describeLayers(layout.layers);
  return {
    decodedBytes: descriptors.decodedBytes,
    async read(source, rows) {
      const { values } = await descriptors.read(source, rows);
      const [positions, sizes] = wordsOf(values);
      const definition = new Uint16Array(values.length);
      for (let row = 0; row < values.length; row++) {
        if (sizes[row * 2] === 0 && sizes[row * 2 + 1] === 0) definition[row] = positions[row * 2] >>> 16;
      }
      return { values, levels: { layers, count: values.length, repetition: undefined, definition } };
    },
  };
}

export function withLevelsAsPositions(descriptors: Values, { count, definition }: Levels): FixedValues[] {
  const [positions, sizes] = wordsOf(descriptors).map((words) => words.slice());
  for (let row = 0; row < count; row++) {
    const level = definition === undefined ? 0 : definition[row];
    if (level === 0 && (sizes[row * 2] !== 0 || sizes[row * 2 + 1] !== 0)) continue;
    sizes.fill(0, row * 2, row * 2 + 2);
    positions[row * 2] = level << 16;
    positions[row * 2 + 1] = 0;
  }
  return [positions, sizes].map((words) => fixedValues(count, 64, new Uint8Array(words.buffer)));
}

function wordsOf(descriptors: Values): Int32Array[] {
  const fields = descriptors.kind === 'struct' ? descriptors.fields.map(expectFixed) : [];
  if (fields.length !== 2 || fields.some(({ bits }) => bits !== 64))
    throw corrupt('A blob page holds no positions and sizes');
  return fields.map(({ bytes }) => int32sOf(bytes));
}
