import { type CreateIndexOptions, type TokenizerOptions, tokenize as tokenizeText } from '@pennon/core';
import { invalid, notOffered } from '../common/errors.js';
import { withoutUndefined } from '../common/names.js';
import { metricOf } from '../query/queries.js';

interface PartitionOptions {
  /** Default: chosen from the number of rows. */
  numPartitions?: number;
  /** Default: `l2`. */
  distanceType?: 'l2' | 'cosine' | 'dot';
  /** The most rounds of k-means that train the partitions. */
  maxIterations?: number;
  /** Training takes this many rows for each partition. */
  sampleRate?: number;
}

/** For partitions of whole vectors. */
export interface IvfFlatOptions extends Omit<PartitionOptions, 'distanceType'> {
  /** How the distance between vectors is measured. Searches must use the same. */
  distanceType?: 'l2' | 'cosine' | 'dot' | 'hamming';
}

/** For partitions of vectors that have `numBits` for each of their `numSubVectors` parts. */
export interface IvfPqOptions extends PartitionOptions {
  /** The number of pieces that each vector is cut into. It must divide the vector's length. */
  numSubVectors?: number;
  /** The bits in the code of each piece. */
  numBits?: number;
}

/** For partitions of vectors that have `numBits` for each dimension. */
export interface IvfRqOptions extends PartitionOptions {
  /** The bits that are kept of each number in a vector. */
  numBits?: number;
}

/** For graphs with `m` links from each vector, over a byte for each dimension. */
export interface HnswSqOptions extends PartitionOptions {
  /** The number of neighbours that each vector has in the graph. */
  m?: number;
  /** How many candidates are weighed for those neighbours. More give a better graph, more slowly. */
  efConstruction?: number;
}

/** For graphs over a byte for each of `numSubVectors` parts. */
export interface HnswPqOptions extends HnswSqOptions {
  /** The number of pieces that each vector is cut into. It must divide the vector's length. */
  numSubVectors?: number;
}

/** How text is cut into words. Pennon has no `jieba` and no `lindera`. */
export type BaseTokenizer =
  'simple' | 'whitespace' | 'raw' | 'ngram' | 'icu' | 'icu/split' | `jieba/${string}` | `lindera/${string}`;

/** How text becomes the tokens that are searched for. */
export interface TokenizeOptions {
  /** How text is cut into tokens. */
  baseTokenizer?: BaseTokenizer;
  /** The language whose stems and stop words are used, such as `English`. */
  language?: string;
  /** Tokens that are longer than this are left out. */
  maxTokenLength?: number;
  /** Whether case is ignored. */
  lowercase?: boolean;
  /** Whether words are cut to their stems, so that `running` finds `runs`. */
  stem?: boolean;
  /** Whether the language's commonest words, such as `the`, are left out. */
  removeStopWords?: boolean;
  /** The words to leave out, in place of the language's own list. */
  customStopWords?: string[];
  /** Whether accents are ignored, so that `cafe` finds `café`. */
  asciiFolding?: boolean;
  /** For the `ngram` tokenizer, the length of the shortest token. */
  ngramMinLength?: number;
  /** For the `ngram` tokenizer, the length of the longest token. */
  ngramMaxLength?: number;
  /** For the `ngram` tokenizer, keeps only the tokens that begin at the start. */
  prefixOnly?: boolean;
}

/** For a full-text index. Phrases need `withPosition`. */
export interface FtsOptions extends TokenizeOptions {
  /** Stores where each token stands, which a search for a phrase needs. */
  withPosition?: boolean;
  /** The number of rows in each compressed block of a token's list. */
  blockSize?: 128 | 256;
}

/** One token, and the number of the word that it came from. */
export interface FtsToken {
  /** The token, as the index would keep it. */
  text: string;
  /** Its place among the text's tokens, from 0. */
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

  /** A vector index that divides the vectors into partitions, and keeps them whole. */
  static ivfFlat(options: IvfFlatOptions = {}): Index {
    return new Index({ type: 'ivf_flat', ...partitioning(options) });
  }

  /** A vector index of partitions, whose vectors are compressed by product quantization. */
  static ivfPq(options: IvfPqOptions = {}): Index {
    const { numSubVectors, numBits } = options;
    return new Index({ type: 'ivf_pq', ...partitioning(options), numSubVectors, numBits });
  }

  /** A vector index of partitions, whose vectors are compressed to a few bits for each number. */
  static ivfRq(options: IvfRqOptions = {}): Index {
    return new Index({ type: 'ivf_rq', ...partitioning(options), numBits: options.numBits });
  }

  /** A vector index with a graph in each partition, and one byte for each number of a vector. */
  static hnswSq(options: HnswSqOptions = {}): Index {
    const { m, efConstruction } = options;
    return new Index({ type: 'ivf_hnsw_sq', ...partitioning(options), m, efConstruction });
  }

  /** A vector index with a graph in each partition, and vectors compressed by product quantization. */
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

  /** An index that finds any substring of a text column. */
  static fm(): Index {
    throw notOffered('FM indices', 'contains() and LIKE work without one');
  }

  /** A full-text index, which finds rows by their words and ranks them by BM25. */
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
