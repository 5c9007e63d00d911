import { unsupported } from '../../errors.js';
import { PageLayout } from '../../generated/encodings_v2_1.js';
import type { Range } from '../../store/object-store.js';
import { decodeMessage } from '../bytes.js';
import type { PageInfo } from '../container-reader.js';
import type { FileSource } from '../data-file.js';
import { unknownChoice } from '../encodings/decoders.js';
import { Decompressors } from '../encodings/general.js';
import { lastAtMost } from '../encodings/values.js';
import { boundsOf, rowsByPage, shareOfPages } from '../page-rows.js';
import { blobReader } from './blob-layout.js';
import { ConstantReader } from './constant-reader.js';
import { FullZipReader } from './full-zip-reader.js';
import { checkLevels, maxDefinition, rowRepetition } from './levels.js';
import { MiniBlockReader } from './mini-block-reader.js';
import { PAGE_LAYOUT_TYPE, type PageContext, type PageReader, type PageRows } from './page.js';

/** One leaf column's pages, each of which is understood on first use. */
export class ColumnReader {
  readonly #index: number;
  readonly #pages: readonly PageInfo[];
  readonly #bounds: readonly number[];
  readonly #keepsIndices: boolean;
  readonly #readers: (PageReader | undefined)[] = [];
  readonly #decompressors = new Decompressors();

  constructor(index: number, pages: readonly PageInfo[], keepsIndices: boolean) {
    this.#index = index;
    this.#pages = pages;
    this.#bounds = boundsOf(pages.map(({ length }) => length));
    this.#keepsIndices = keepsIndices;
  }

  get rowCount(): number {
    return this.#bounds[this.#pages.length];
  }

  /** One result for each page that has any of `rows`. */
  async read(source: FileSource, rows: readonly Range[], keepsIndices?: boolean): Promise<PageRows[]> {
    const reads = rowsByPage(this.#bounds, rows);
    const readers = reads.map(({ page }) => this.#reader(page));
    if (!this.#decompressors.ready) await this.#decompressors.load();
    const reading = readers.map((reader, index) => reader.read(source, reads[index].rows, keepsIndices));
    const parts = reading.length === 1 ? [await reading[0]] : await Promise.all(reading);
    for (const { levels } of parts) {
      checkLevels(levels.repetition, rowRepetition(levels.layers));
      checkLevels(levels.definition, maxDefinition(levels.layers));
    }
    return parts;
  }

  /** The entries in the dictionaries of the pages that have `rows`. Infinite if one has no dictionary. */
  countEntries(rows: Range): number {
    const counts = rowsByPage(this.#bounds, [rows]).map(({ page }) => this.#reader(page).entryCount);
    return counts.reduce((sum: number, count = Number.POSITIVE_INFINITY) => sum + count, 0);
  }

  pageEndAfter(row: number): number {
    return this.#bounds[lastAtMost(this.#bounds, row) + 1] ?? this.rowCount;
  }

  runCost(row: number): number | undefined {
    const page = lastAtMost(this.#bounds, row);
    return page < this.#pages.length ? this.#reader(page).runCost : undefined;
  }

  estimateBytes(rows: Range): number {
    return shareOfPages(this.#bounds, rows, (page) => this.#reader(page).decodedBytes);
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
      keepsIndices: this.#keepsIndices,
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
