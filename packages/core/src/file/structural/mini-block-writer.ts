import type { MiniBlockLayout } from '../../generated/encodings_v2_1.js';
import { type Block, type ChunkEncoder, writeUint } from '../encodings/values.js';
import { padded } from './chunk-table.js';
import { type LevelEncoder, levelEncoder } from './level-encoder.js';
import { type Levels, maxDefinition, rowRepetition } from './levels.js';
import type { BuiltPage } from './page.js';

/** A read of one row decodes a whole chunk, so they are kept to about two disk sectors. */
const CHUNK_BYTES = 8 * 1024;
/** With two of the longest values that format 2.1 allows in a chunk, this keeps it within that format's 32 KiB. */
const MAX_LEVEL_BYTES = 12 * 1024;
const MAX_LEVELS = 0xffff;
const FIRST_SLAB_BYTES = 512;
const MAX_SLAB_BYTES = 256 * 1024;

export interface MiniBlockContent {
  readonly count: number;
  readonly encoder: ChunkEncoder;
  readonly dictionary?: Block & { readonly length: number };
}

interface ChunkPlan {
  readonly valueEnd: number;
  readonly levelEnd: number;
}

/** Gives `undefined` where too many null or empty lists lie between two values for a chunk to hold. */
export function miniBlockPage(
  levels: Levels,
  content: MiniBlockContent,
  version: '2.1' | '2.2',
): BuiltPage | undefined {
  const { layers } = levels;
  const { encoder, dictionary } = content;
  const repetition = levels.repetition && levelEncoder(levels.repetition, rowRepetition(layers), version);
  const definition = levels.definition && levelEncoder(levels.definition, maxDefinition(layers), version);
  const levelEncoders = [repetition, definition].filter((each) => each !== undefined);
  const plans = planChunks(levels, content, levelEncoders);
  if (plans === undefined) return undefined;

  const wideSizes = version === '2.2';
  const buffers: BuiltPage['buffers'][number][] = writeChunks(plans, encoder, levelEncoders, wideSizes ? 4 : 2);
  if (dictionary) buffers.push(dictionary.bytes);
  if (levels.repetition) buffers.push(repetitionIndex(levels.repetition, rowRepetition(layers), plans));
  const value: MiniBlockLayout = {
    repetition: repetition?.encoding,
    definition: definition?.encoding,
    values: encoder.encoding,
    dictionary: dictionary?.encoding,
    dictionaryLength: dictionary?.length ?? 0,
    layers: layers.map(({ kind }) => kind),
    bufferCount: encoder.bufferCount,
    indexDepth: repetition ? 1 : 0,
    valueCount: content.count,
    wideSizes,
  };
  return { layout: { layout: { $case: 'miniBlock', value } }, buffers };
}

/** Every chunk but the last holds a power of two of values, at least 2. Its levels end with its last value's. */
function planChunks(
  levels: Levels,
  { count, encoder }: MiniBlockContent,
  levelEncoders: readonly LevelEncoder[],
): ChunkPlan[] | undefined {
  const valueEntries = findValueEntries(levels, count);
  const plans: ChunkPlan[] = [];
  for (let value = 0, level = 0; value < count; ) {
    for (let size = encoder.maxCount; ; size /= 2) {
      const valueEnd = Math.min(count, value + size);
      const levelEnd = valueEnd === count ? levels.count : valueEntries ? valueEntries[valueEnd - 1] + 1 : valueEnd;
      if (size > 2 && encoder.sizeOf(value, valueEnd) > CHUNK_BYTES) continue;
      const levelBytes = levelEncoders.reduce((sum, each) => sum + each.sizeOf(level, levelEnd), 0);
      if (levelEnd - level <= MAX_LEVELS && levelBytes <= MAX_LEVEL_BYTES) {
        plans.push({ valueEnd, levelEnd });
        [value, level] = [valueEnd, levelEnd];
        break;
      }
      if (size === 2) return undefined;
    }
  }
  return plans;
}

/** The entry of each value, unless every entry has one. */
function findValueEntries({ layers, count, definition }: Levels, valueCount: number): Int32Array | undefined {
  if (definition === undefined || count === valueCount) return undefined;
  const entries = new Int32Array(valueCount);
  const limit = layers[0].maxDefinition;
  for (let entry = 0, value = 0; entry < count; entry++) if (definition[entry] <= limit) entries[value++] = entry;
  return entries;
}

function writeChunks(
  plans: readonly ChunkPlan[],
  encoder: ChunkEncoder,
  levelEncoders: readonly LevelEncoder[],
  sizeBytes: number,
): [table: Uint8Array, chunks: Uint8Array[]] {
  const table = new Uint8Array(plans.length * sizeBytes);
  const slabs = new Slabs();
  const headerSize = 2 + levelEncoders.length * 2 + encoder.bufferCount * sizeBytes;
  let previous: ChunkPlan = { valueEnd: 0, levelEnd: 0 };
  for (const [index, plan] of plans.entries()) {
    const start = slabs.size;
    const header = slabs.reserve(headerSize);
    let at = 2;
    const reserveListed = (fieldBytes: number, size: number): Uint8Array => {
      writeUint(header, at, fieldBytes, size);
      at += fieldBytes;
      return slabs.reserve(size);
    };
    if (levelEncoders.length > 0) writeUint(header, 0, 2, plan.levelEnd - previous.levelEnd);
    for (const each of levelEncoders) each.encode(previous.levelEnd, plan.levelEnd, (size) => reserveListed(2, size));
    encoder.encode(previous.valueEnd, plan.valueEnd, (size) => reserveListed(sizeBytes, size));
    const log = index === plans.length - 1 ? 0 : Math.log2(plan.valueEnd - previous.valueEnd);
    writeUint(table, index * sizeBytes, sizeBytes, ((slabs.size - start) / 8 - 1) * 16 + log);
    previous = plan;
  }
  return [table, slabs.parts()];
}

function repetitionIndex(repetition: Uint16Array, rowLevel: number, plans: readonly ChunkPlan[]): Uint8Array {
  const index = new Uint8Array(plans.length * 16);
  let start = 0;
  for (const [chunk, { levelEnd }] of plans.entries()) {
    let rows = 0;
    let lastRowEnd = start;
    for (let entry = start + 1; entry <= levelEnd; entry++) {
      if (entry < repetition.length && repetition[entry] !== rowLevel) continue;
      rows++;
      lastRowEnd = entry;
    }
    writeUint(index, chunk * 16, 8, rows);
    writeUint(index, chunk * 16 + 8, 8, levelEnd - lastRowEnd);
    start = levelEnd;
  }
  return index;
}

/** Zeroed, aligned pieces of one long buffer. They never move, so a header can be filled in after its contents. */
class Slabs {
  size = 0;
  readonly #filled: Uint8Array[] = [];
  #slab = new ArrayBuffer(0);
  #used = 0;

  reserve(size: number): Uint8Array {
    if (this.#used + padded(size) > this.#slab.byteLength) {
      this.#filled.push(new Uint8Array(this.#slab, 0, this.#used));
      this.#slab = new ArrayBuffer(Math.max(padded(size), FIRST_SLAB_BYTES, Math.min(MAX_SLAB_BYTES, this.size)));
      this.#used = 0;
    }
    const piece = new Uint8Array(this.#slab, this.#used, size);
    this.#used += padded(size);
    this.size += padded(size);
    return piece;
  }

  parts(): Uint8Array[] {
    return [...this.#filled, new Uint8Array(this.#slab, 0, this.#used)];
  }
}
