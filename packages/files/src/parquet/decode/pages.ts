import type { Encoding } from 'hyparquet';
import { checksumOf } from '../../checksum.js';
import { Declined } from '../../kernels/declined.js';
import type { Heap } from '../../kernels/heap.js';
import type { Unpack } from './codecs.js';
import type { Page } from './page-header.js';
import type { Leaf } from './runs.js';

/** Gathers the levels and the physical values of one leaf's pages in the heap. */
export class PageDecoder {
  /** A byte for each entry, or 0 where the leaf has no such levels. */
  readonly definitions: number;
  readonly repetitions: number;
  /** Side by side, without the nulls. */
  readonly values: number;
  readonly mostDefinition: number;
  entries = 0;
  private valueCount = 0;
  private readonly mostRepetition: number;
  private dictionary: { readonly address: number; readonly count: number } | undefined;

  constructor(
    private readonly heap: Heap,
    private readonly leaf: Leaf,
    private readonly unpack: Unpack,
    private readonly capacity: number,
  ) {
    const { allocate } = heap.kernels;
    this.mostDefinition = leaf.layers[leaf.layers.length - 1].level;
    this.mostRepetition = leaf.layers.filter(({ isList }) => isList).length;
    this.definitions = this.mostDefinition && allocate(capacity);
    this.repetitions = this.mostRepetition && allocate(capacity);
    this.values = allocate(capacity * leaf.width);
  }

  add(page: Page | undefined): Page {
    if (!page || this.entries + page.entries > this.capacity) throw new Declined();
    const { header, body } = page;
    if (header.crc !== undefined && header.crc !== checksumOf(body)) throw new Declined();
    if (header.type === 'DICTIONARY_PAGE') this.addDictionary(page);
    else {
      const mark = this.heap.kernels.heapTop();
      if (header.type === 'DATA_PAGE') this.addFirstVersion(page);
      else this.addSecondVersion(page);
      // Byte arrays stay where the page has them.
      if (this.leaf.physical !== 'BYTE_ARRAY') this.heap.kernels.freeFrom(mark);
    }
    this.entries += page.entries;
    return page;
  }

  private addDictionary({ header, body }: Page): void {
    const { num_values: count = 0, encoding } = header.dictionary_page_header ?? {};
    if (this.dictionary || this.entries > 0 || !encoding?.startsWith('PLAIN')) throw new Declined();
    const start = this.unpack(body, header.uncompressed_page_size);
    const address = this.heap.kernels.allocate(count * this.leaf.width);
    this.decode('PLAIN', start, start + header.uncompressed_page_size, count, address);
    this.dictionary = { address, count };
  }

  private addFirstVersion({ header, body, entries }: Page): void {
    const { encoding, repetition_level_encoding, definition_level_encoding } = header.data_page_header ?? {};
    let at = this.unpack(body, header.uncompressed_page_size);
    const end = at + header.uncompressed_page_size;
    const takeLevels = (most: number, levels: number, levelEncoding: Encoding | undefined): number => {
      if (most === 0) return entries;
      const start = at + 4;
      at = start + this.heap.wordAt(at);
      if (levelEncoding !== 'RLE' || at > end) throw new Declined();
      return this.heap.kernels.decodeLevels(start, at, most, entries, levels + this.entries);
    };
    takeLevels(this.mostRepetition, this.repetitions, repetition_level_encoding);
    const count = takeLevels(this.mostDefinition, this.definitions, definition_level_encoding);
    this.addValues(encoding, at, end, count);
  }

  private addSecondVersion({ header, body, entries }: Page): void {
    const { heap } = this;
    const page = header.data_page_header_v2;
    const levelBytes = page ? page.repetition_levels_byte_length + page.definition_levels_byte_length : 0;
    if (!page || levelBytes > body.length) throw new Declined();
    const start = heap.copyIn(body.subarray(0, levelBytes));
    const middle = start + page.repetition_levels_byte_length;
    const levels = (from: number, to: number, most: number, output: number): number =>
      most === 0 ? entries : heap.kernels.decodeLevels(from, to, most, entries, output + this.entries);
    levels(start, middle, this.mostRepetition, this.repetitions);
    const count = levels(middle, start + levelBytes, this.mostDefinition, this.definitions);
    if (count !== entries - page.num_nulls) throw new Declined();
    if (count === 0) return;
    const stored = body.subarray(levelBytes);
    const size = page.is_compressed ? header.uncompressed_page_size - levelBytes : stored.length;
    const at = page.is_compressed ? this.unpack(stored, size) : heap.copyIn(stored);
    this.addValues(page.encoding, at, at + size, count);
  }

  private addValues(encoding: Encoding | undefined, at: number, end: number, count: number): void {
    if (count > 0) this.decode(encoding, at, end, count, this.values + this.valueCount * this.leaf.width);
    this.valueCount += count;
  }

  private decode(encoding: Encoding | undefined, at: number, end: number, count: number, to: number): void {
    const { kernels } = this.heap;
    const { dictionary } = this;
    const { physical, width } = this.leaf;
    const [isBits, isArrays] = [physical === 'BOOLEAN', physical === 'BYTE_ARRAY'];
    const isFixed = !isBits && !isArrays;
    if (encoding === 'PLAIN' && isBits) kernels.decodeBits(at, end, count, to);
    else if (encoding === 'PLAIN' && isArrays) kernels.decodeByteArrays(at, end, count, to);
    else if (encoding === 'PLAIN' && count * width <= end - at) this.heap.bytes.copyWithin(to, at, at + count * width);
    else if (encoding?.endsWith('_DICTIONARY') && dictionary && !isBits)
      kernels.decodeIndices(at, end, count, dictionary.address, dictionary.count, width, to);
    else if (encoding === 'RLE' && isBits) kernels.decodeLevels(at + 4, end, 1, count, to);
    else if (encoding === 'BYTE_STREAM_SPLIT' && isFixed) kernels.decodeSplitBytes(at, end, count, width, to);
    else if (encoding === 'DELTA_BINARY_PACKED' && (physical === 'INT32' || physical === 'INT64'))
      kernels.decodeDeltas(at, end, count, width, to);
    else if (encoding === 'DELTA_LENGTH_BYTE_ARRAY' && isArrays) kernels.decodeDeltaLengths(at, end, count, to);
    else if (encoding === 'DELTA_BYTE_ARRAY' && isArrays) kernels.decodePrefixed(at, end, count, to);
    else throw new Declined();
  }
}
