import { type CreateIndexOptions, type TokenizerOptions, tokenize as tokenizeText } from '@pennon/core';
import { invalid, notOffered } from '../common/errors.js';
import { withoutUndefined } from '../common/names.js';
import { metricOf } from '../query/queries.js';

interface PartitionOptions {
  /** Default: chosen from the number of rows. */
  numPartitions?: number;
  /** Default: `l2`. */
  distanceType?: 'l2' | 'cosine' | 'dot';
  maxIterations?: number;
  /** Training takes this many rows for each partition. */
  sampleRate?: number;
}

/** For partitions of whole vectors. */
export interface IvfFlatOptions extends Omit<PartitionOptions, 'distanceType'> {
  distanceType?: 'l2' | 'cosine' | 'dot' | 'hamming';
}

/** For partitions of vectors that have `numBits` for each of their `numSubVectors` parts. */
export interface IvfPqOptions extends PartitionOptions {
  numSubVectors?: number;
  numBits?: number;
}

/** For partitions of vectors that have `numBits` for each dimension. */
export interface IvfRqOptions extends PartitionOptions {
  numBits?: number;
}

/** For graphs with `m` links from each vector, over a byte for each dimension. */
export interface HnswSqOptions extends PartitionOptions {
  m?: number;
  efConstruction?: number;
}

/** For graphs over a byte for each of `numSubVectors` parts. */
export interface HnswPqOptions extends HnswSqOptions {
  numSubVectors?: number;
}

/** How text is cut into words. Pennon has no `jieba` and no `lindera`. */
export type BaseTokenizer =
  'simple' | 'whitespace' | 'raw' | 'ngram' | 'icu' | 'icu/split' | `jieba/${string}` | `lindera/${string}`;

/** How text becomes the tokens that are searched for. */
export interface TokenizeOptions {
  baseTokenizer?: BaseTokenizer;
  language?: string;
  maxTokenLength?: number;
  lowercase?: boolean;
  stem?: boolean;
  removeStopWords?: boolean;
  customStopWords?: string[];
  asciiFolding?: boolean;
  ngramMinLength?: number;
  ngramMaxLength?: number;
  prefixOnly?: boolean;
}

/** For a full-text index. Phrases need `withPosition`. */
export interface FtsOptions extends TokenizeOptions {
  withPosition?: boolean;
  blockSize?: 128 | 256;
}

/** One token, and the number of the word that it came from. */
export interface FtsToken {
  text: string;
  position: number;
}

type Settings = Omit<CreateIndexOptions, 'column'>;

/** The kind of an index and its settings, for `Table.createIndex`. */
export class Index {
  /** @internal */
  readonly settings: Settings;

  private constructor(settings: Settings) {
    this.settings = withoutUndefined(settings);
  }

  static ivfFlat(options: IvfFlatOptions = {}): Index {
    return new Index({ type: 'ivf_flat', ...partitioning(options) });
  }

  static ivfPq(options: IvfPqOptions = {}): Index {
    const { numSubVectors, numBits } = options;
    return new Index({ type: 'ivf_pq', ...partitioning(options), numSubVectors, numBits });
  }

  static ivfRq(options: IvfRqOptions = {}): Index {
    return new Index({ type: 'ivf_rq', ...partitioning(options), numBits: options.numBits });
  }

  static hnswSq(options: HnswSqOptions = {}): Index {
    const { m, efConstruction } = options;
    return new Index({ type: 'ivf_hnsw_sq', ...partitioning(options), m, efConstruction });
  }

  static hnswPq(options: HnswPqOptions = {}): Index {
    const { m, efConstruction, numSubVectors } = options;
    return new Index({ type: 'ivf_hnsw_pq', ...partitioning(options), m, efConstruction, numSubVectors });
  }

  /** For a column of many distinct values. */
  static btree(): Index {
    return new Index({ type: 'btree' });
  }

  /** For a column of few distinct values. */
  static bitmap(): Index {
    return new Index({ type: 'bitmap' });
  }

  /** For a column of lists, which are filtered by what they hold. */
  static labelList(): Index {
    return new Index({ type: 'label_list' });
  }

  static fm(): Index {
    throw notOffered('FM indices', 'contains() and LIKE work without one');
  }

  static fts(options: FtsOptions = {}): Index {
    const { blockSize, withPosition, baseTokenizer } = options;
    if (blockSize !== undefined && blockSize !== 128 && blockSize !== 256)
      throw invalid(`blockSize must be 128 or 256, not ${blockSize}`);
    const positions = baseTokenizer === 'ngram' ? undefined : withPosition;
    return new Index({ type: 'inverted', ...tokenizerOf(options), withPosition: positions, blockSize });
  }
}

function partitioning({ numPartitions, distanceType, maxIterations, sampleRate }: IvfFlatOptions): Partial<Settings> {
  return { numPartitions, maxIterations, sampleRate, metric: distanceType && metricOf(distanceType) };
}

function tokenizerOf(options: TokenizeOptions): TokenizerOptions {
  const { baseTokenizer, language, maxTokenLength, stem, removeStopWords, customStopWords, asciiFolding } = options;
  const { lowercase: lowerCase, ngramMinLength: minNgramLength, ngramMaxLength: maxNgramLength, prefixOnly } = options;
  const ngrams = baseTokenizer === 'ngram' && { minNgramLength, maxNgramLength, prefixOnly };
  const steps = { maxTokenLength, lowerCase, stem, removeStopWords, customStopWords, asciiFolding };
  return withoutUndefined({ baseTokenizer, language, ...steps, ...ngrams }) as TokenizerOptions;
}

/** The tokens that a full-text index with these options would make of a text. */
export function tokenize(query: string, options: TokenizeOptions = {}): Promise<FtsToken[]> {
  return tokenizeText(query, tokenizerOf(options));
}
