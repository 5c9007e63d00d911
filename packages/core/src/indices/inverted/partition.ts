import type { Data } from 'apache-arrow';
import { valueBytes } from '../../arrow/data.js';
import { offsetsOf } from '../../arrow/offsets.js';
import { corrupt } from '../../errors.js';
import { runSteps, type Steps } from '../../exec/steps.js';
import { textBytesOf } from '../../platform/bytes.js';
import { type IndexFile, type RowIds, rowIdsOf, type SegmentFiles } from '../segment/segment-files.js';
import { DOCUMENTS_FILE, POSTINGS_FILE, type TextContent, TOKENS_FILE } from './content.js';
import { Dictionary } from './dictionary/dictionary.js';
import type { Key } from './dictionary/layout.js';
import { sortKeys, writeDictionary } from './dictionary/write.js';
import { decodeListedPositions, decodePositions, decodePostings } from './postings/decode.js';
import { type PlainFile, readPlainPositions, readPlainPostings } from './postings/plain.js';
import { type Positions, type Postings, roundedLength, sizeOfPositions, sizeOfPostings } from './postings/postings.js';
import { numbersOf, readAll, readRow } from './reading.js';

/** What every query needs of a partition. */
export interface PartitionHead {
  readonly documents: number;
  readonly totalTokens: number;
  readonly dictionary: Dictionary;
  /** Where the dictionary was made from a column of tokens: the ids in the files, by those in the dictionary. */
  readonly storedIds: Uint32Array | undefined;
}

/** A few documents' ids are read with those around them, so many at a time. */
const PAGE_DOCUMENTS = 8192;
const TOKENS_IN_STEP = 8192;

/** Reads one partition of a segment, through the catalog's index cache. Tokens are given by their ids in its dictionary. */
export class Partition {
  readonly files: SegmentFiles;
  readonly prefix: string;
  readonly #content: TextContent;

  constructor(files: SegmentFiles, content: TextContent, prefix: string) {
    this.files = files;
    this.prefix = prefix;
    this.#content = content;
  }

  head(): Promise<PartitionHead> {
    const load = async (): Promise<PartitionHead> => {
      const [counts, tokens] = await Promise.all([
        this.#with(DOCUMENTS_FILE, (file) => this.#readCounts(file)),
        this.#with(TOKENS_FILE, (file) => this.#readTokens(file)),
      ]);
      return { ...counts, ...tokens };
    };
    return this.#cached('head', load, (head) => head.dictionary.retainedBytes + (head.storedIds?.byteLength ?? 0));
  }

  postings(head: PartitionHead, token: number): Promise<Postings> {
    const { layout } = this.#content;
    const row = head.storedIds?.[token] ?? token;
    const read = async (file: IndexFile): Promise<Postings> => {
      if (layout === undefined) return readPlainPostings(this.#plain(file), row, await this.lengths());
      const [blocks, count, lengths] = await Promise.all([
        readRow(file, '_posting', row),
        readRow(file, '_length', row),
        this.lengths(),
      ]);
      return this.#inSteps(decodePostings(itemsOf(blocks), numbersOf(count)[0], lengths, layout));
    };
    return this.#cached(`postings:${row}`, () => this.#with(POSTINGS_FILE, read), sizeOfPostings);
  }

  positions(head: PartitionHead, token: number, postings: Postings): Promise<Positions> {
    const { layout } = this.#content;
    const row = head.storedIds?.[token] ?? token;
    const read = async (file: IndexFile): Promise<Positions> => {
      if (layout === undefined) return readPlainPositions(this.#plain(file), row, postings);
      if (layout.positions === 'listed')
        return this.#inSteps(decodeListedPositions(itemsOf(await readRow(file, '_position', row)), postings));
      const [bytes, starts] = await Promise.all([
        readRow(file, '_compressed_position', row),
        readRow(file, '_position_block_offset', row),
      ]);
      return this.#inSteps(decodePositions(valueBytes(bytes), numbersOf(itemsOf(starts)), postings, layout));
    };
    return this.#cached(`positions:${row}`, () => this.#with(POSTINGS_FILE, read), sizeOfPositions);
  }

  /** Of its documents, as they are scored. */
  lengths(): Promise<Uint32Array> {
    const read = async (file: IndexFile): Promise<Uint32Array> => {
      const lengths = numbersOf(await readAll(file, '_num_tokens'));
      return this.#content.layout?.blockSize === 256 ? lengths.map(roundedLength) : lengths.slice();
    };
    return this.#cached('lengths', () => this.#with(DOCUMENTS_FILE, read), byteLengthOf);
  }

  ids(): Promise<RowIds> {
    const read = async (file: IndexFile): Promise<RowIds> => rowIdsOf(await readAll(file, '_rowid')).slice();
    return this.#cached('ids', () => this.#with(DOCUMENTS_FILE, read), byteLengthOf);
  }

  /** The two halves of one document's id. */
  async idOf(document: number): Promise<RowIds> {
    const within = document % PAGE_DOCUMENTS;
    const start = document - within;
    const read = async (file: IndexFile): Promise<RowIds> =>
      rowIdsOf(await file.read('_rowid', [{ start, end: Math.min(file.rowCount, start + PAGE_DOCUMENTS) }])).slice();
    const page = await this.#cached(`ids:${start}`, () => this.#with(DOCUMENTS_FILE, read), byteLengthOf);
    return page.subarray(2 * within, 2 * within + 2);
  }

  async #readCounts(file: IndexFile): Promise<Pick<PartitionHead, 'documents' | 'totalTokens'>> {
    let totalTokens = Number(file.schema.metadata.get('total_tokens'));
    // Older releases did not record it.
    if (!(totalTokens >= 0))
      totalTokens = numbersOf(await readAll(file, '_num_tokens')).reduce((sum, length) => sum + length, 0);
    return { documents: file.rowCount, totalTokens };
  }

  async #readTokens(file: IndexFile): Promise<Pick<PartitionHead, 'dictionary' | 'storedIds'>> {
    if (!this.#content.hasListedTokens) {
      const bytes = valueBytes(await readRow(file, '_token_fst_bytes', 0));
      return { dictionary: new Dictionary(bytes.slice()), storedIds: undefined };
    }
    const [tokens, ids] = await Promise.all([readAll(file, '_token'), readAll(file, '_token_id')]);
    return this.#inSteps(dictionaryOfColumn(tokens, numbersOf(ids)));
  }

  #plain(file: IndexFile): PlainFile {
    return { files: this.files, file, ids: () => this.ids() };
  }

  #with<T>(name: string, use: (file: IndexFile) => Promise<T>): Promise<T> {
    return this.files.with(this.prefix + name, use);
  }

  #cached<T>(key: string, load: () => Promise<T>, sizeOf: (value: T) => number): Promise<T> {
    return this.files.cached(this.prefix + key, load, sizeOf);
  }

  #inSteps<T>(steps: Steps<T>): Promise<T> {
    return runSteps(steps, this.files.yielder);
  }
}

function byteLengthOf({ byteLength }: Uint32Array): number {
  return 200 + byteLength;
}

function itemsOf({ children }: Data): Data {
  if (children.length !== 1) throw corrupt('A column of it is not a list');
  return children[0];
}

function* dictionaryOfColumn(tokens: Data, ids: Uint32Array): Steps<Pick<PartitionHead, 'dictionary' | 'storedIds'>> {
  const [text, offsets] = [textBytesOf(valueBytes(tokens)), offsetsOf(tokens)];
  const idByKey = new Map<Key, number>();
  for (let row = 0; row < tokens.length; row++) {
    idByKey.set(text.toString('latin1', offsets[row], offsets[row + 1]), ids[row]);
    if (row % TOKENS_IN_STEP === 0) yield;
  }
  const keys = yield* sortKeys([...idByKey.keys()]);
  const storedIds = new Uint32Array(keys.length);
  for (let id = 0; id < keys.length; id++) {
    storedIds[id] = idByKey.get(keys[id]) as number;
    if (id % TOKENS_IN_STEP === 0) yield;
  }
  return { dictionary: new Dictionary(yield* writeDictionary(keys)), storedIds };
}
