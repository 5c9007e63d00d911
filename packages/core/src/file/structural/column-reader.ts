import { corrupt, unsupported } from '../../errors.js';
import { PageLayout } from '../../generated/encodings_v2_1.js';
import type { Range } from '../../store/object-store.js';
import { decodeMessage } from '../bytes.js';
import type { PageInfo } from '../container-reader.js';
import type { FileSource } from '../data-file.js';
import { unknownChoice } from '../encodings/decoders.js';
import { Decompressors } from '../encodings/general.js';
import { lastAtMost } from '../encodings/values.js';
import { blobReader } from './blob-layout.js';
import { ConstantReader } from './constant-reader.js';
import { FullZipReader } from './full-zip-reader.js';
import { checkLevels, maxDefinition, rowRepetition } from './levels.js';
import { MiniBlockReader } from './mini-block-reader.js';
import { PAGE_LAYOUT_TYPE, type PageContext, type PageReader, type PageRows, sizeOf } from './page.js';

/** One leaf column's pages, each of which is understood on first use. */
export class ColumnReader {
  readonly #index: number;
  readonly #pages: readonly PageInfo[];
  readonly #rowStarts: number[] = [0];
  readonly #readers: (PageReader | undefined)[] = [];
  readonly #decompressors = new Decompressors();

  constructor(index: number, pages: readonly PageInfo[]) {
    this.#index = index;
    this.#pages = pages;
    for (const [page, { length }] of pages.entries()) this.#rowStarts.push(this.#rowStarts[page] + length);
  }

  get rowCount(): number {
    return this.#rowStarts[this.#pages.length];
  }

  /** One result for each page that has any of `rows`. */
  async read(source: FileSource, rows: readonly Range[]): Promise<PageRows[]> {
    const reads = [...this.#splitByPage(rows)].map(([page, rows]) => ({ reader: this.#reader(page), rows }));
    if (!this.#decompressors.ready) await this.#decompressors.load();
    const parts = await Promise.all(reads.map(({ reader, rows }) => reader.read(source, rows)));
    for (const { levels } of parts) {
      checkLevels(levels.repetition, rowRepetition(levels.layers));
      checkLevels(levels.definition, maxDefinition(levels.layers));
    }
    return parts;
  }

  estimateBytes(rows: Range): number {
    let bytes = 0;
    for (const [page, [range]] of this.#splitByPage([rows])) {
      bytes += (this.#reader(page).decodedBytes * sizeOf(range)) / this.#pages[page].length;
    }
    return bytes;
  }

  #splitByPage(rows: readonly Range[]): Map<number, Range[]> {
    const starts = this.#rowStarts;
    const split = new Map<number, Range[]>();
    for (const { start, end } of rows) {
      if (end > this.rowCount)
        throw corrupt(`Column ${this.#index} has ${this.rowCount} rows, and so no row ${end - 1}`);
      for (let row = start; row < end; ) {
        const page = lastAtMost(starts, row);
        const stop = Math.min(end, starts[page + 1]);
        const ranges = split.get(page) ?? [];
        ranges.push({ start: row - starts[page], end: stop - starts[page] });
        split.set(page, ranges);
        row = stop;
      }
    }
    return split;
  }

  #reader(page: number): PageReader {
    this.#readers[page] ??= this.#openPage(page);
    return this.#readers[page];
  }

  #openPage(page: number): PageReader {
    const { encoding, length, buffers } = this.#pages[page];
    if (!encoding.typeUrl.endsWith(PAGE_LAYOUT_TYPE))
      throw unsupported(`Pages of type '${encoding.typeUrl}' are not supported`);
    const context = {
      key: `page/${this.#index}/${page}`,
      rowCount: length,
      buffers,
      decompressors: this.#decompressors,
    };
    return openLayout(decodeMessage(PageLayout, encoding.value, `The layout of page ${page}`), context);
  }
}

function openLayout(message: PageLayout | undefined, page: PageContext): PageReader {
  const layout = message?.layout;
  switch (layout?.$case) {
    case 'miniBlock':
      return new MiniBlockReader(layout.value, page);
    case 'fullZip':
      return new FullZipReader(layout.value, page);
    case 'constant':
      return new ConstantReader(layout.value, page);
    case 'blob':
      return blobReader(layout.value, openLayout(layout.value.descriptors, page));
    default:
      throw unsupported(`The page layout '${unknownChoice(message)}' is not supported`);
  }
}
