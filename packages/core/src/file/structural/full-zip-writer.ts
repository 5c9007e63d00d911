import type { FullZipLayout } from '../../generated/encodings_v2_1.js';
import { bitsFor } from '../bytes.js';
import { appendValue } from '../encodings/packed-struct.js';
import { type PerValue, writeUint } from '../encodings/values.js';
import { controlSizeOf } from './full-zip-reader.js';
import { type Levels, maxDefinition, rowRepetition } from './levels.js';
import type { BuiltPage } from './page.js';

export function fullZipPage(levels: Levels, { encoding, stored, lengthBits }: PerValue): BuiltPage {
  const { layers } = levels;
  const value: FullZipLayout = {
    repetitionBits: bitsFor(rowRepetition(layers)),
    definitionBits: bitsFor(maxDefinition(layers)),
    width:
      stored.kind === 'fixed' ? { $case: 'valueBits', value: stored.bits } : { $case: 'lengthBits', value: lengthBits },
    levelCount: levels.count,
    valueCount: stored.length,
    values: encoding,
    layers: layers.map(({ kind }) => kind),
  };
  const isBare = stored.kind === 'fixed' && controlSizeOf(value) === 0;
  return {
    layout: { layout: { $case: 'fullZip', value } },
    buffers: isBare ? [stored.bytes] : zip(levels, value, stored, lengthBits / 8),
  };
}

function zip(levels: Levels, layout: FullZipLayout, stored: PerValue['stored'], lengthSize: number): Uint8Array[] {
  const { layers, count, repetition, definition } = levels;
  const controlSize = controlSizeOf(layout);
  const output = new Uint8Array(count * controlSize + stored.length * lengthSize + stored.bytes.length);
  const indexSize = output.length <= 0xff ? 1 : output.length <= 0xffff ? 2 : 4;
  const hasIndex = repetition !== undefined || stored.kind === 'variable';
  const index = new Uint8Array(hasIndex ? (count + 1) * indexSize : 0);
  const rowLevel = rowRepetition(layers);
  let at = 0;
  let rows = 0;
  for (let entry = 0, value = 0; entry < count; entry++) {
    const repeated = repetition === undefined ? 0 : repetition[entry];
    const defined = definition === undefined ? 0 : definition[entry];
    if (hasIndex && repeated === rowLevel) writeUint(index, rows++ * indexSize, indexSize, at);
    writeUint(output, at, controlSize, (repeated << layout.definitionBits) | defined);
    at += controlSize;
    if (defined > layers[0].maxDefinition) continue;
    if (defined === 0 || stored.kind === 'fixed') at = appendValue(stored, value, lengthSize, output, at);
    value++;
  }
  if (!hasIndex) return [output];
  writeUint(index, rows * indexSize, indexSize, at);
  return [output.subarray(0, at), index.subarray(0, (rows + 1) * indexSize)];
}
