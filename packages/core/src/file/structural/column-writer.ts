import { type Data, DataType, Type } from 'apache-arrow';
import { concatData } from '../../arrow/concat.js';
import { byteSizeOf, dictionaryValuesOf, layoutOf, valueBytes } from '../../arrow/data.js';
import { dictionaryCapacity } from '../../arrow/dictionary.js';
import { hasLargeOffsets } from '../../arrow/offsets.js';
import { sliceData } from '../../arrow/slice.js';
import { inContext } from '../../errors.js';
import type { PageLayout } from '../../generated/encodings_v2_1.js';
import type { ContainerWriter } from '../container-writer.js';
import type { FileOutput } from '../file-output.js';
import { buildPage, prefersBare } from './build-page.js';
import { compressorFor, type Hints, type PageOptions, parseHints } from './hints.js';
import type { LeafPath } from './leaf-path.js';
import { PAGE_BYTES } from './page.js';
import type { PageQueue } from './page-queue.js';
import { type ColumnDesign, encodePages, partsOf, type ReadyPage, typed } from './page-task.js';
import { shred } from './shred.js';

/** A page may run this far over, so that a batch need not be cut for a few rows. */
const MAX_PAGE_LOAD = PAGE_BYTES * 1.25;
/** A page is encoded in one go, so what takes longer to encode counts for more bytes, and makes smaller pages. */
const LOAD_PER_BYTE = { plain: 1, variable: 2, compressed: 4 };
const LOAD_PER_VALUE = { flat: 8, nested: 16 };
/** A page counts its values in 32 bits. */
const MAX_BARE_ROWS = 2 ** 31;
/** Gathers one leaf column's rows, and writes them as pages. */
export class ColumnWriter {
  readonly path: LeafPath;
  readonly index: number;
  /** The Arrow size of the rows that wait for a page. */
  bufferedBytes = 0;
  readonly #container: ContainerWriter;
  readonly #output: FileOutput;
  readonly #queue: PageQueue | undefined;
  readonly #design: ColumnDesign;
  readonly #loadPerByte: number;
  #options: PageOptions | undefined;
  #load = 0;
  #branches: Data[] = [];
  #rowsWritten = 0;
  /** The last page, if it is of bare vectors, and where it ends in the file. */
  #barePage: { length: number; end: number } | undefined;
  #lastDictionary: Data | undefined;
  #dictionaryEntries = 0;
  /** Arrow bytes and file bytes of the pages so far. */
  #bytesIn = 0;
  #bytesOut = 0;
  /** Arrow bytes that workers are encoding. */
  #bytesAway = 0;

  constructor(
    path: LeafPath,
    container: ContainerWriter,
    output: FileOutput,
    version: PageOptions['version'],
    queue: PageQueue | undefined,
  ) {
    this.path = path;
    this.#design = this.#guarded(() => designOf(path, version));
    this.index = container.addColumn();
    this.#container = container;
    this.#output = output;
    this.#queue = queue;
    this.#loadPerByte = LOAD_PER_BYTE[workOf(path.leaf.type, this.#design)];
  }

  /** The rows that are in no page yet are taken to compress as the earlier ones did. */
  get estimatedBytes(): number {
    const waiting = this.bufferedBytes + this.#bytesAway;
    return this.#bytesIn === 0 ? waiting : (waiting * this.#bytesOut) / this.#bytesIn;
  }

  /** Buffers `branch` if that needs no page to be written, and tells whether it did. */
  offer(branch: Data): boolean {
    if (this.#load + this.#loadOf(branch) >= PAGE_BYTES || this.#overflowsDictionary(branch)) return false;
    this.#buffer(branch);
    return true;
  }

  async add(branch: Data): Promise<void> {
    const load = this.#loadOf(branch);
    if (load > MAX_PAGE_LOAD && branch.length > 1) {
      const step = Math.max(1, Math.floor((branch.length * PAGE_BYTES) / load));
      for (let start = 0; start < branch.length; start += step) {
        await this.add(sliceData(branch, start, Math.min(branch.length, start + step)));
      }
      return;
    }
    if (this.#load + load > MAX_PAGE_LOAD || this.#overflowsDictionary(branch)) await this.flush();
    this.#buffer(branch);
    if (this.#load >= PAGE_BYTES) await this.flush();
  }

  /** Copies the buffered rows together, so that they stop holding on to the batches that they came from. */
  compact(): void {
    if (this.#branches.length > 1) this.#branches = [concatData(this.path.type, this.#branches)];
  }

  async flush(): Promise<void> {
    const branches = this.#branches;
    const size = this.bufferedBytes;
    if (branches.length === 0) return;
    this.#branches = [];
    this.bufferedBytes = 0;
    this.#load = 0;
    this.#lastDictionary = undefined;
    this.#dictionaryEntries = 0;
    this.#options ??= { ...this.#design, compressor: await compressorFor(this.#design) };
    const [design, options, { type }] = [this.#design, this.#options, this.path];
    const placeLater = async (pages: Promise<ReadyPage[]>): Promise<void> => {
      const ready = await pages.catch((error: unknown) => Promise.reject(this.#inColumn(error)));
      this.#bytesAway -= size;
      await this.#place(size, () => {
        this.#addPages(ready);
        this.#output.takeOver(partsOf(ready));
      });
    };
    const mayBeBare = this.path.fields.length === 1 && branches.every(bareItemsOf);
    if (!mayBeBare && (await this.#queue?.offer({ design, type, branches, bytes: size }, placeLater))) {
      this.#bytesAway += size;
      return;
    }
    if (this.#bytesAway > 0) await this.#queue?.settle();
    await this.#place(size, () => {
      if (!this.#writeBareVectors(branches, options))
        this.#addPages(encodePages(concatData(type, branches), design, options));
    });
  }

  /** `write` puts the pages of `size` bytes of rows into the file. */
  #place(size: number, write: () => void): Promise<void> {
    const start = this.#output.position;
    this.#guarded(write);
    this.#bytesIn += size;
    this.#bytesOut += this.#output.position - start;
    return this.#output.drain();
  }

  #guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.#inColumn(error);
    }
  }

  #inColumn(error: unknown): Error {
    return inContext(`Column '${this.path.name}'`, error);
  }

  #leafOf(branch: Data): Data {
    let leaf = branch;
    for (let depth = 1; depth < this.path.fields.length; depth++) leaf = leaf.children[0];
    return leaf;
  }

  /** Leaves out dictionaries, which do not shrink with the rows. */
  #loadOf(branch: Data): number {
    const perValue = LOAD_PER_VALUE[this.path.fields.length > 1 ? 'nested' : 'flat'];
    const values = Math.max(branch.length, this.#leafOf(branch).length);
    return Math.max(branch.byteLength * this.#loadPerByte, values * perValue);
  }

  #newDictionaryOf(branch: Data): Data | undefined {
    if (this.path.leaf.type.typeId !== Type.Dictionary) return undefined;
    const entries = dictionaryValuesOf(this.#leafOf(branch));
    return entries === this.#lastDictionary ? undefined : entries;
  }

  /** A page has one dictionary, which the column's index type must be able to count. */
  #overflowsDictionary(branch: Data): boolean {
    const { type } = this.path.leaf;
    const entries = this.#newDictionaryOf(branch);
    if (entries === undefined || !DataType.isDictionary(type)) return false;
    if (this.#dictionaryEntries + entries.length <= dictionaryCapacity(type)) return false;
    // Batches often bring equal dictionaries, which merge into one.
    this.compact();
    this.#dictionaryEntries =
      this.#branches.length === 0 ? 0 : dictionaryValuesOf(this.#leafOf(this.#branches[0])).length;
    return this.#dictionaryEntries + entries.length > dictionaryCapacity(type);
  }

  #buffer(branch: Data): void {
    const entries = this.#newDictionaryOf(branch);
    if (entries !== undefined) {
      this.#lastDictionary = entries;
      this.#dictionaryEntries += entries.length;
      const size = this.#branches.length > 0 ? byteSizeOf(entries) : 0;
      this.bufferedBytes += size;
      this.#load += size;
    }
    this.#branches.push(branch);
    this.bufferedBytes += Math.max(branch.byteLength, this.#leafOf(branch).length);
    this.#load += this.#loadOf(branch);
  }

  /**
   * Vectors with no nulls go to the file straight from the batches' own buffers. They join the page before if that is
   * right behind them, since a read that spans two pages has to copy.
   */
  #writeBareVectors(branches: readonly Data[], options: PageOptions): boolean {
    const items = branches.map(bareItemsOf);
    if (this.path.fields.length > 1 || !items.every((each) => each !== undefined)) return false;
    const { levels, leaf } = shred([branches[0]]);
    const sample = prefersBare(levels, options) ? buildPage(levels, leaf, options, false)?.layout.layout : undefined;
    if (sample?.$case !== 'fullZip') return false;
    const added = branches.reduce((sum, branch) => sum + branch.length, 0);
    const last = this.#barePage;
    const earlier = last?.end === this.#output.position && last.length + added <= MAX_BARE_ROWS ? last.length : 0;
    const length = earlier + added;
    const value = { ...sample.value, levelCount: length, valueCount: length };
    const layout: PageLayout = { layout: { $case: 'fullZip', value } };
    if (earlier === 0)
      this.#addPages([{ rowCount: length, encoding: typed(layout), buffers: [items.map(valueBytes)] }]);
    else {
      this.#container.extendPage(this.index, items.map(valueBytes), length, typed(layout));
      this.#rowsWritten += added;
    }
    this.#barePage = { length, end: this.#output.position };
    return true;
  }

  #addPages(pages: readonly ReadyPage[]): void {
    for (const { rowCount, encoding, buffers } of pages) {
      const length = rowCount * this.path.scale;
      this.#barePage = undefined;
      this.#container.addPage(this.index, { buffers, length, priority: this.#rowsWritten, encoding });
      this.#rowsWritten += rowCount;
    }
  }
}

function designOf(path: LeafPath, version: PageOptions['version']): ColumnDesign {
  path.check(version);
  const { type, blob } = path.leaf;
  const valueType = DataType.isDictionary(type) ? type.dictionary : type;
  return {
    ...parseHints(path.fields),
    version,
    offsetBits: hasLargeOffsets(valueType) ? 64 : 32,
    isText: valueType.typeId === Type.Utf8 || valueType.typeId === Type.LargeUtf8,
    depth: path.fields.length,
    isBlob: blob === 'v1',
  };
}

function workOf(type: DataType, { compression }: Hints): keyof typeof LOAD_PER_BYTE {
  if (compression === 'zstd' || compression === 'lz4') return 'compressed';
  return layoutOf(type) === 'variable' ? 'variable' : 'plain';
}

function bareItemsOf(data: Data): Data | undefined {
  if (data.typeId !== Type.FixedSizeList || data.nullCount > 0) return undefined;
  const [items] = data.children;
  return items.nullCount === 0 && items.children.length === 0 && items.typeId !== Type.Bool ? items : undefined;
}
