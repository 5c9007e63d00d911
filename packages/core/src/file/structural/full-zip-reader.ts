import { corrupt } from '../../errors.js';
import type { FullZipLayout } from '../../generated/encodings_v2_1.js';
import { concatBytes } from '../../platform/bytes.js';
import type { Range } from '../../store/object-store.js';
import type { FileSource } from '../data-file.js';
import { type PerValueDecoder, perValueDecoder } from '../encodings/decoders.js';
import {
  allocate,
  allocateOffsets,
  checkBufferSize,
  copyBytes,
  type FixedValues,
  fixedValues,
  readUint,
  type VariableValues,
  variableValues,
} from '../encodings/values.js';
import { totalLength } from '../page-rows.js';
import { describeLayers, type Layer, type Levels, rowRepetition } from './levels.js';
import {
  expansionOf,
  isWholePage,
  PAGE_BYTES,
  type PageContext,
  type PageReader,
  type PageRows,
  pageBuffer,
  sizeOf,
} from './page.js';

/** Unless it is asked to, Lance compresses values one by one only when some are this long. */
const COMPRESSED_VALUE_BYTES = 32 * 1024;

/** More take long enough to unzip that others may be due a turn first. */
const FEW_ROWS = 256;

/** The size of the word that holds an entry's repetition above its definition. */
export function controlSizeOf({
  repetitionBits,
  definitionBits,
}: Pick<FullZipLayout, 'repetitionBits' | 'definitionBits'>): number {
  const bits = repetitionBits + definitionBits;
  return bits > 16 ? 4 : Math.ceil(bits / 8);
}

/** Each value lies whole behind its own levels, so a read fetches exactly its rows. */
export class FullZipReader implements PageReader {
  readonly decodedBytes: number;
  readonly #layout: FullZipLayout;
  readonly #page: PageContext;
  readonly #layers: readonly Layer[];
  readonly #decode: PerValueDecoder;
  readonly #controlSize: number;
  /** One of these two is 0. */
  readonly #valueSize: number;
  readonly #lengthSize: number;

  constructor(layout: FullZipLayout, page: PageContext) {
    const { width, repetitionBits, definitionBits } = layout;
    this.#layout = layout;
    this.#page = page;
    this.#layers = describeLayers(layout.layers);
    this.#decode = perValueDecoder(layout.values, page.decompressors);
    this.#controlSize = controlSizeOf(layout);
    this.#valueSize = width?.$case === 'valueBits' ? width.value / 8 : 0;
    this.#lengthSize = width?.$case === 'lengthBits' ? width.value / 8 : 0;
    const widthIsSound = width?.$case === 'valueBits' ? width.value % 8 === 0 : [4, 8].includes(this.#lengthSize);
    const hasLists = rowRepetition(this.#layers) > 0;
    if (!widthIsSound || repetitionBits > 16 || definitionBits > 16 || hasLists !== repetitionBits > 0) {
      throw corrupt('A full-zip page has impossible widths');
    }
    const guess = sizeOf(pageBuffer(page, 0)) * expansionOf(layout.values);
    const isCompressed = layout.values?.codec?.$case === 'general';
    this.decodedBytes = isCompressed ? Math.max(guess, PAGE_BYTES, layout.valueCount * COMPRESSED_VALUE_BYTES) : guess;
  }

  async read(source: FileSource, rows: readonly Range[]): Promise<PageRows> {
    const isUniform = this.#lengthSize === 0 && this.#layout.repetitionBits === 0;
    const spans = isUniform ? this.#uniformSpans(rows) : await this.#indexedSpans(source, rows);
    const fetched = await source.read(spans);
    const rowCount = totalLength(rows);
    if (!isUniform || this.#controlSize > 0) {
      if (rowCount > FEW_ROWS) await source.pause();
      const { levels, stored } = this.#unzip(fetched, rowCount);
      return { levels, values: this.#decode(stored) };
    }
    const bytes = fetched.length === 1 ? fetched[0] : concatBytes(fetched);
    const levels = { layers: this.#layers, count: rowCount, repetition: undefined, definition: undefined };
    return { levels, values: this.#decode(fixedValues(rowCount, this.#valueSize * 8, bytes)) };
  }

  #uniformSpans(rows: readonly Range[]): Range[] {
    const data = pageBuffer(this.#page, 0);
    const rowSize = this.#controlSize + this.#valueSize;
    if (this.#page.rowCount * rowSize !== sizeOf(data)) throw corrupt("A full-zip page's size does not match its rows");
    return rows.map(({ start, end }) => ({ start: data.start + start * rowSize, end: data.start + end * rowSize }));
  }

  async #indexedSpans(source: FileSource, rows: readonly Range[]): Promise<Range[]> {
    const page = this.#page;
    const data = pageBuffer(page, 0);
    if (isWholePage(page, rows)) return [data];
    const size = sizeOf(pageBuffer(page, 1)) / (page.rowCount + 1);
    if (![1, 2, 4, 8].includes(size)) throw corrupt("A full-zip page's index does not match its rows");
    const load = async (): Promise<Uint8Array> => new Uint8Array((await source.read([pageBuffer(page, 1)]))[0]);
    const index = await source.cached(page.key, load, (bytes) => 128 + bytes.length);
    let previous = data.start;
    return rows.map((range) => {
      const start = data.start + readUint(index, range.start * size, size);
      const end = data.start + readUint(index, range.end * size, size);
      if (start < previous || end <= start || end > data.end) throw corrupt("A full-zip page's index is out of order");
      previous = end;
      return { start, end };
    });
  }

  #unzip(fetched: readonly Uint8Array[], rowCount: number): { levels: Levels; stored: FixedValues | VariableValues } {
    const { repetitionBits, definitionBits } = this.#layout;
    const { count, valueCount, byteCount } = this.#walk(fetched);
    if (repetitionBits === 0 && count !== rowCount)
      throw corrupt('A full-zip page has not the rows that its index says');
    const output: Unzipped = {
      repetition: repetitionBits > 0 ? new Uint16Array(count) : undefined,
      definition: definitionBits > 0 ? new Uint16Array(count) : undefined,
      offsets: this.#lengthSize > 0 ? allocateOffsets(valueCount) : undefined,
      bytes: allocate(byteCount),
    };
    this.#walk(fetched, output);
    const { repetition, definition, offsets, bytes } = output;
    const stored = offsets ? variableValues(offsets, bytes) : fixedValues(valueCount, this.#valueSize * 8, bytes);
    return { levels: { layers: this.#layers, count, repetition, definition }, stored };
  }

  /** Counts and checks the entries, and with `output` copies them. A null keeps its bytes if fixed, and has no length if not. */
  #walk(fetched: readonly Uint8Array[], output?: Unzipped): { count: number; valueCount: number; byteCount: number } {
    const controlSize = this.#controlSize;
    const lengthSize = this.#lengthSize;
    const { definitionBits } = this.#layout;
    const maxWithValue = this.#layers[0].maxDefinition;
    let count = 0;
    let valueCount = 0;
    let byteCount = 0;
    for (const bytes of fetched) {
      for (let at = 0; at < bytes.length; count++) {
        const control = readUint(bytes, at, controlSize);
        const definition = control & ((1 << definitionBits) - 1);
        const hasLength = lengthSize > 0 && definition === 0;
        const start = at + controlSize + (hasLength ? lengthSize : 0);
        const size = hasLength
          ? readUint(bytes, at + controlSize, lengthSize)
          : definition <= maxWithValue
            ? this.#valueSize
            : 0;
        if (!(start + size <= bytes.length && start + size > at)) throw corrupt('A value runs past the end of its row');
        at = start + size;
        if (output?.repetition) output.repetition[count] = control >>> definitionBits;
        if (output?.definition) output.definition[count] = definition;
        if (definition > maxWithValue) continue;
        if (output) copyBytes(bytes, start, at, output.bytes, byteCount);
        byteCount += size;
        valueCount++;
        if (output?.offsets) output.offsets[valueCount] = byteCount;
      }
    }
    checkBufferSize(byteCount);
    return { count, valueCount, byteCount };
  }
}

interface Unzipped {
  readonly repetition: Uint16Array | undefined;
  readonly definition: Uint16Array | undefined;
  readonly offsets: Int32Array | undefined;
  readonly bytes: Uint8Array;
}
