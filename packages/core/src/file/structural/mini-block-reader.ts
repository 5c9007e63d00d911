import { corrupt } from '../../errors.js';
import type { Encoding, MiniBlockLayout } from '../../generated/encodings_v2_1.js';
import { concatBytes } from '../../platform/bytes.js';
import type { Range } from '../../store/object-store.js';
import type { FileSource } from '../data-file.js';
import { type BlockDecoder, blockDecoder, chunkDecoder, expectFixed } from '../encodings/decoders.js';
import { lookUp } from '../encodings/dictionary.js';
import { countInRunBlock } from '../encodings/run-length.js';
import { type Chunk, type ChunkDecoder, readUint } from '../encodings/values.js';
import { totalLength } from '../page-rows.js';
import { type ChunkTable, type PlannedChunk, padded, parseChunkTable, planChunks, runOf } from './chunk-table.js';
import {
  countValues,
  describeLayers,
  findRowStarts,
  joinLevels,
  type Layer,
  type LevelStretch,
  type Levels,
  rowRepetition,
} from './levels.js';
import {
  expansionOf,
  isWholePage,
  type LevelDecoder,
  levelDecoder,
  type PageContext,
  type PageDictionary,
  type PageReader,
  type PageRows,
  pageBuffer,
  sizeOf,
} from './page.js';
import { decodeRunRows, type RunWork, runTask } from './run-task.js';

interface PageIndex {
  readonly table: ChunkTable;
  readonly dictionary: PageDictionary | undefined;
}

/** Small values, compressed a few thousand at a time. A chunk is the least that can be read. */
export class MiniBlockReader implements PageReader {
  readonly decodedBytes: number;
  readonly entryCount: number | undefined;
  /** Low, since close ranges are picked from their chunks together, before their values are expanded. */
  readonly runCost = 256;
  readonly #layout: MiniBlockLayout;
  readonly #page: PageContext;
  readonly #layers: readonly Layer[];
  readonly #decodeValues: ChunkDecoder;
  readonly #decodeRepetition: LevelDecoder | undefined;
  readonly #decodeDefinition: LevelDecoder | undefined;
  readonly #decodeDictionary: BlockDecoder | undefined;

  constructor(layout: MiniBlockLayout, page: PageContext) {
    const { decompressors } = page;
    this.#layout = layout;
    this.#page = page;
    this.#layers = describeLayers(layout.layers);
    this.#decodeValues = chunkDecoder(layout.values, decompressors);
    this.#decodeRepetition = layout.repetition && levelDecoder(layout.repetition, decompressors);
    this.#decodeDefinition = layout.definition && levelDecoder(layout.definition, decompressors);
    this.#decodeDictionary = layout.dictionary && blockDecoder(layout.dictionary, decompressors);
    if (rowRepetition(this.#layers) > 0 !== (layout.repetition !== undefined)) {
      throw corrupt("A page's repetition levels do not match its nesting");
    }
    this.entryCount = layout.dictionary && layout.dictionaryLength;
    this.decodedBytes =
      layout.dictionary && !page.keepsIndices
        ? (sizeOf(pageBuffer(page, 2)) * expansionOf(layout.dictionary) * layout.valueCount) /
          Math.max(1, layout.dictionaryLength)
        : Math.max(sizeOf(pageBuffer(page, 1)) * expansionOf(layout.values), layout.valueCount * 4);
  }

  async read(source: FileSource, rows: readonly Range[], keepsIndices = this.#page.keepsIndices): Promise<PageRows> {
    const known = source.peek<PageIndex>(this.#page.key);
    const [{ table, dictionary }, whole] = known ? [known] : await this.#load(source, rows);
    const run = runOf(table, rows);
    const planned = run ? [] : planChunks(table, rows);
    const spans = whole ? [pageBuffer(this.#page, 1)] : this.#spansOf(run ?? table, planned);
    const fetched = whole ?? (await source.read(spans));
    if (planned.length !== 1) await source.pause();
    const entries = keepsIndices ? undefined : dictionary?.entries;
    const kept = keepsIndices ? dictionary : undefined;
    const inRun =
      run && (await this.#decodeRun(source, { layout: this.#layout, table: run, bytes: fetched[0], rows, entries }));
    if (inRun) {
      source.spend?.(fetched[0]);
      return { ...inRun, dictionary: kept };
    }
    const { values, levels } = this.#decode(table, run ? planChunks(table, rows) : planned, spans, fetched);
    return { values: entries ? lookUp(entries, expectFixed(values)) : values, levels, dictionary: kept };
  }

  /** A whole page needs no table to be found, so it is fetched along with it, which saves a round trip. */
  #load(source: FileSource, rows: readonly Range[]): Promise<[PageIndex, Uint8Array[] | undefined]> {
    const page = this.#page;
    return Promise.all([
      source.cached(page.key, () => this.#loadIndex(source), retainedBytes),
      isWholePage(page, rows) ? source.read([pageBuffer(page, 1)]) : undefined,
    ]);
  }

  async #loadIndex(source: FileSource): Promise<PageIndex> {
    const layout = this.#layout;
    const page = this.#page;
    const extra = Number(layout.dictionary !== undefined) + Number(layout.repetition !== undefined);
    const [words, ...rest] = await source.read([0, 2, 3].slice(0, 1 + extra).map((index) => pageBuffer(page, index)));
    const table = parseChunkTable(layout, words, layout.repetition && rest.at(-1));
    const last = table.byteStarts.length - 1;
    if (table.byteStarts[last] > sizeOf(pageBuffer(page, 1)) || table.rowEnds[last] !== page.rowCount) {
      throw corrupt("A chunk table does not match its page's size");
    }
    const entries = this.#decodeDictionary?.(rest[0], layout.dictionaryLength);
    return { table, dictionary: entries && { entries } };
  }

  /** The bytes to fetch, with neighbouring chunks joined. With none planned, those of the whole table. */
  #spansOf({ byteStarts }: ChunkTable, planned: readonly PlannedChunk[]): Range[] {
    const base = pageBuffer(this.#page, 1).start;
    if (planned.length === 0) return [{ start: base + byteStarts[0], end: base + byteStarts[byteStarts.length - 1] }];
    const spans: { start: number; end: number }[] = [];
    for (const { index } of planned) {
      const last = spans.at(-1);
      if (last?.end === base + byteStarts[index]) last.end = base + byteStarts[index + 1];
      else spans.push({ start: base + byteStarts[index], end: base + byteStarts[index + 1] });
    }
    return spans;
  }

  #decodeRun(source: FileSource, work: RunWork): Promise<PageRows | undefined> | PageRows | undefined {
    const workers = source.workersFor?.((this.decodedBytes * totalLength(work.rows)) / this.#page.rowCount);
    if (workers === undefined) return decodeRunRows(work);
    // Other columns may share the buffer, and the chunks are needed again if the worker declines them.
    const bytes = concatBytes([work.bytes]);
    return workers.run(runTask, { ...work, bytes }, { transfer: [bytes.buffer as ArrayBuffer] });
  }

  #decode(
    table: ChunkTable,
    planned: readonly PlannedChunk[],
    spans: readonly Range[],
    fetched: Uint8Array[],
  ): PageRows {
    const base = pageBuffer(this.#page, 1).start;
    const stretches: LevelStretch[] = [];
    let span = 0;
    const chunks = planned.map(({ index, rows }): Chunk => {
      if (base + table.byteStarts[index] >= spans[span].end) span++;
      const shift = base - spans[span].start;
      const start = table.byteStarts[index] + shift;
      const buffers = splitChunk(this.#layout, fetched[span], start, table.byteStarts[index + 1] + shift);
      const count = table.valueStarts[index + 1] - table.valueStarts[index];
      if (this.#decodeRepetition === undefined && this.#decodeDefinition === undefined)
        return { buffers, count, wanted: rows };
      const levels = this.#takeLevels(buffers, readUint(fetched[span], start, 2), count);
      if (levels.repetition !== undefined) {
        const rowCount = table.rowStarts[index + 1] - table.rowStarts[index];
        return { buffers, count, wanted: selectLists(levels, rows, rowCount, stretches) };
      }
      for (const { start, end } of rows) stretches.push({ levels, start, end });
      return { buffers, count, wanted: rows };
    });
    const values = this.#decodeValues(chunks);
    if (stretches.length > 0) return { values, levels: joinLevels(this.#layers, stretches) };
    return {
      values,
      levels: { layers: this.#layers, count: values.length, repetition: undefined, definition: undefined },
    };
  }

  /** Removes the level buffers from the front of `buffers`, and decodes them. */
  #takeLevels(buffers: Uint8Array[], statedCount: number, valueCount: number): Levels {
    const { repetition: repetitionEncoding, definition: definitionEncoding } = this.#layout;
    const blocks = buffers.splice(0, buffers.length - this.#layout.bufferCount);
    const definitionBlock = blocks[blocks.length - 1];
    // Some releases let the 16-bit count wrap around, which only runs can show.
    const count =
      countInRuns(repetitionEncoding, blocks[0]) ?? countInRuns(definitionEncoding, definitionBlock) ?? statedCount;
    if (count % 2 ** 16 !== statedCount) throw corrupt("A chunk's runs of levels do not match their count");
    const repetition = this.#decodeRepetition?.(blocks[0], count);
    const levels = {
      layers: this.#layers,
      count,
      repetition,
      definition: this.#decodeDefinition?.(definitionBlock, count),
    };
    if (countValues(levels, 0, count) !== valueCount) throw corrupt("A chunk's levels do not match its values");
    return levels;
  }
}

function countInRuns(encoding: Encoding | undefined, block: Uint8Array): number | undefined {
  return encoding?.codec?.$case === 'runLength' ? countInRunBlock(block) : undefined;
}

/** A chunk is a count of levels, the size of each buffer, and then the buffers, with the levels first. */
function splitChunk(layout: MiniBlockLayout, bytes: Uint8Array, start: number, end: number): Uint8Array[] {
  const levelBuffers = Number(layout.repetition !== undefined) + Number(layout.definition !== undefined);
  const valueSizeBytes = layout.wideSizes ? 4 : 2;
  let at = start + padded(2 + levelBuffers * 2 + layout.bufferCount * valueSizeBytes);
  const buffers: Uint8Array[] = [];
  for (let index = 0, sizeAt = start + 2; index < levelBuffers + layout.bufferCount; index++) {
    const sizeBytes = index < levelBuffers ? 2 : valueSizeBytes;
    const size = readUint(bytes, sizeAt, sizeBytes);
    if (!(at + size <= end)) throw corrupt('A buffer runs past the end of its chunk');
    buffers.push(new Uint8Array(bytes.buffer, bytes.byteOffset + at, size));
    sizeAt += sizeBytes;
    at += padded(size);
  }
  return buffers;
}

/** Adds the levels of `rows` to `stretches`, and gives where their values are. */
function selectLists(levels: Levels, rows: readonly Range[], rowCount: number, stretches: LevelStretch[]): Range[] {
  const rowStarts = findRowStarts(levels);
  if (rowStarts.length !== rowCount + 1) throw corrupt("A chunk's lists do not match the repetition index");
  let entry = 0;
  let value = 0;
  return rows.map((range) => {
    const start = range.start < 0 ? 0 : rowStarts[range.start];
    const end = rowStarts[range.end];
    const first = value + countValues(levels, entry, start);
    value = first + countValues(levels, start, end);
    entry = end;
    stretches.push({ levels, start, end });
    return { start: first, end: value };
  });
}

function retainedBytes({ table, dictionary }: PageIndex): number {
  const entries = dictionary?.entries;
  const entryBytes = entries === undefined || !('bytes' in entries) ? 0 : entries.bytes.length + entries.length * 12;
  return 512 + table.byteStarts.byteLength * (table.rowStarts === table.valueStarts ? 2 : 4) + entryBytes;
}
