import type { Data } from 'apache-arrow';
import { corrupt } from '../../errors.js';
import type { Encoding, PageLayout } from '../../generated/encodings_v2_1.js';
import type { Range } from '../../store/object-store.js';
import type { EncodedPage } from '../container-writer.js';
import type { FileSource } from '../data-file.js';
import { blockDecoder, expectFixed } from '../encodings/decoders.js';
import type { Decompressors } from '../encodings/general.js';
import type { Values } from '../encodings/values.js';
import { uint16sOf } from '../encodings/words.js';
import type { Levels } from './levels.js';

export const PAGE_LAYOUT_TYPE = '/lance.encodings21.PageLayout';
/** How much of a column both Lance and we gather before writing a page. */
export const PAGE_BYTES = 8 * 2 ** 20;

export interface PageContext {
  /** Tells the page from the others of its file, in the cache. */
  readonly key: string;
  readonly rowCount: number;
  readonly buffers: readonly Range[];
  readonly decompressors: Decompressors;
  /** Whether the column is an Arrow dictionary, whose values stay indices. */
  readonly keepsIndices: boolean;
}

export interface PageDictionary {
  readonly entries: Values;
  /** The entries as Arrow, kept so that all batches of a dictionary column share them. */
  data?: Data;
}

export interface PageRows {
  readonly levels: Levels;
  /** Indices, if there is a dictionary. */
  readonly values: Values;
  /** Only where the indices are kept. */
  readonly dictionary?: PageDictionary;
}

export interface PageReader {
  /** A guess at the size of the whole page as Arrow. */
  readonly decodedBytes: number;
  /** Of its dictionary, if it has one. */
  readonly entryCount?: number;
  /** As `DataFileReader.runCost`. */
  readonly runCost?: number;
  /** `rows` count from the page's first. */
  read(source: FileSource, rows: readonly Range[], keepsIndices?: boolean): Promise<PageRows>;
}

export interface BuiltPage {
  readonly layout: PageLayout;
  readonly buffers: EncodedPage['buffers'];
}

export function pageBuffer({ buffers }: PageContext, index: number): Range {
  if (index >= buffers.length) throw corrupt(`The page has ${buffers.length} buffers, too few for its layout`);
  return buffers[index];
}

export function sizeOf({ start, end }: Range): number {
  return end - start;
}

export function isWholePage({ rowCount }: PageContext, rows: readonly Range[]): boolean {
  return rows.length === 1 && sizeOf(rows[0]) === rowCount;
}

/** About how many times larger values are than their stored form. */
export function expansionOf(encoding: Encoding | undefined): number {
  const codec = encoding?.codec?.$case;
  if (codec === 'general') return 4;
  return codec === 'fsst' ? 2.5 : 1;
}

export type LevelDecoder = (block: Uint8Array, count: number) => Uint16Array;

export function levelDecoder(encoding: Encoding, decompressors: Decompressors): LevelDecoder {
  const decode = blockDecoder(encoding, decompressors);
  return (block, count) => {
    const { bits, bytes } = expectFixed(decode(block, count));
    if (bits !== 16) throw corrupt(`Levels cannot have ${bits} bits`);
    return uint16sOf(bytes);
  };
}
