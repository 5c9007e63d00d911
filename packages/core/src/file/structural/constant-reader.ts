import { corrupt } from '../../errors.js';
import type { ConstantLayout } from '../../generated/encodings_v2_1.js';
import type { Range } from '../../store/object-store.js';
import type { FileSource } from '../data-file.js';
import {
  allocate,
  allocateOffsets,
  checkBufferSize,
  fixedValues,
  readUint,
  type Values,
  variableValues,
} from '../encodings/values.js';
import { uint16sOf } from '../encodings/words.js';
import { totalLength } from '../page-rows.js';
import {
  countValues,
  describeLayers,
  findRowStarts,
  joinLevels,
  type Layer,
  type Levels,
  rowRepetition,
} from './levels.js';
import { type LevelDecoder, levelDecoder, type PageContext, type PageReader, type PageRows, sizeOf } from './page.js';

interface Scalar {
  readonly bytes: Uint8Array;
  readonly isVariable: boolean;
}

interface Contents {
  readonly scalar: Scalar | undefined;
  readonly levels: Levels;
  readonly rowStarts: Int32Array | undefined;
}

const copyLevels: LevelDecoder = (block) => uint16sOf(new Uint8Array(block));

/** Every value is the same one, or null. The levels are not chunked, so they are loaded whole and kept. */
export class ConstantReader implements PageReader {
  readonly decodedBytes: number;
  readonly #layout: ConstantLayout;
  readonly #page: PageContext;
  readonly #layers: readonly Layer[];
  readonly #decodeRepetition: LevelDecoder;
  readonly #decodeDefinition: LevelDecoder;

  constructor(layout: ConstantLayout, page: PageContext) {
    const { buffers, decompressors } = page;
    this.#layout = layout;
    this.#page = page;
    this.#layers = describeLayers(layout.layers);
    this.#decodeRepetition = layout.repetition ? levelDecoder(layout.repetition, decompressors) : copyLevels;
    this.#decodeDefinition = layout.definition ? levelDecoder(layout.definition, decompressors) : copyLevels;
    const hasScalarBuffer = buffers.length % 2 === 1;
    if (buffers.length > 3 || (hasScalarBuffer && layout.inlineValue)) {
      throw corrupt(`A constant page cannot have ${buffers.length} buffers`);
    }
    const entries = Math.max(page.rowCount, buffers.length > 1 ? sizeOf(buffers[buffers.length - 2]) / 2 : 0);
    this.decodedBytes = entries * (hasScalarBuffer ? sizeOf(buffers[0]) : (layout.inlineValue?.length ?? 4));
  }

  async read(source: FileSource, rows: readonly Range[]): Promise<PageRows> {
    const { key, buffers } = this.#page;
    const load = async (): Promise<Contents> => this.#parse(await source.read(buffers));
    const {
      scalar,
      levels: all,
      rowStarts,
    } = buffers.length === 0 ? this.#parse([]) : await source.cached(key, load, retainedBytes);
    const entries = rowStarts ? rows.map(({ start, end }) => ({ start: rowStarts[start], end: rowStarts[end] })) : rows;
    checkBufferSize(totalLength(entries) * 2);
    const levels = joinLevels(
      this.#layers,
      entries.map((range) => ({ ...range, levels: all })),
    );
    const length = countValues(levels, 0, levels.count);
    if (scalar === undefined) return { levels, values: { kind: 'null', length } };
    return {
      levels,
      values: scalar.isVariable ? repeatVariable(scalar.bytes, length, levels) : repeatFixed(scalar.bytes, length),
    };
  }

  #parse(buffers: readonly Uint8Array[]): Contents {
    const { inlineValue, repetitionCount, definitionCount } = this.#layout;
    const { rowCount } = this.#page;
    const inline = inlineValue && { bytes: inlineValue, isVariable: false };
    const [repeated, defined] = buffers.slice(buffers.length % 2);
    const repetition = repeated?.length ? this.#decodeRepetition(repeated, repetitionCount) : undefined;
    const definition = defined?.length ? this.#decodeDefinition(defined, definitionCount) : undefined;
    const levels = { layers: this.#layers, count: repetition?.length ?? rowCount, repetition, definition };
    const rowStarts = rowRepetition(this.#layers) > 0 ? findRowStarts(levels) : undefined;
    const storedRows = rowStarts ? rowStarts.length - 1 : levels.count;
    if (storedRows !== rowCount || (definition && definition.length !== levels.count)) {
      throw corrupt("A constant page's levels do not match its rows");
    }
    return { scalar: buffers.length % 2 === 1 ? parseScalar(buffers[0]) : inline, levels, rowStarts };
  }
}

/** A count of Arrow buffers, their sizes, and the buffers: one of a fixed value, or the offsets and bytes of a string. */
function parseScalar(stored: Uint8Array): Scalar {
  const count = readUint(stored, 0, 4);
  const first = readUint(stored, 4, 4);
  if (count === 1 && stored.length === 8 + first)
    return { bytes: new Uint8Array(stored.subarray(8)), isVariable: false };
  if (count === 2 && (first === 8 || first === 16)) {
    const start = 12 + first + readUint(stored, 12, first / 2);
    const end = 12 + first + readUint(stored, 12 + first / 2, first / 2);
    if (start <= end && end <= stored.length)
      return { bytes: new Uint8Array(stored.subarray(start, end)), isVariable: true };
  }
  throw corrupt('The value of a constant page is damaged');
}

function repeatBytes(bytes: Uint8Array, times: number): Uint8Array {
  const output = allocate(bytes.length * times);
  if (times > 0) output.set(bytes);
  for (let filled = bytes.length; filled < output.length; filled *= 2) output.copyWithin(filled, 0, filled);
  return output;
}

function repeatFixed(bytes: Uint8Array, length: number): Values {
  return fixedValues(length, bytes.length * 8, repeatBytes(bytes, length));
}

/** Nulls get no bytes: a long string among many nulls would otherwise be copied for each. */
function repeatVariable(bytes: Uint8Array, length: number, { layers, count, definition }: Levels): Values {
  const offsets = allocateOffsets(length);
  let present = 0;
  for (let entry = 0, value = 0; entry < count; entry++) {
    const level = definition === undefined ? 0 : definition[entry];
    if (level === 0) present++;
    if (level <= layers[0].maxDefinition) offsets[++value] = present * bytes.length;
  }
  return variableValues(offsets, repeatBytes(bytes, present));
}

function retainedBytes({ scalar, levels, rowStarts }: Contents): number {
  const arrays = [scalar?.bytes, levels.repetition, levels.definition, rowStarts];
  return arrays.reduce((sum, array) => sum + (array?.byteLength ?? 0), 512);
}
