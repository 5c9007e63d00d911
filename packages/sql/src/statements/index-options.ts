import { booleanType, choiceType, integerType, textType, type ValueType } from '@pennon/core/adapter';
import { type OptionTable, shareType } from '@pennon/core/internal';

const COUNT = integerType(1);
const METRIC = choiceType({ l2: 'l2', euclidean: 'l2', cosine: 'cosine', dot: 'dot', hamming: 'hamming' });
const COUNT_OR_NULL: ValueType<number | null> = {
  ...COUNT,
  expected: `${COUNT.expected}, or NULL`,
  parse: (value) => (String(value).toLowerCase() === 'null' ? null : COUNT.parse(value)),
};
const WORDS: ValueType<string[]> = {
  name: 'words',
  expected: 'words with commas between them',
  quotable: true,
  parse: (value) =>
    String(value)
      .split(',')
      .flatMap((word) => word.trim() || []),
};

// By core's names, with Lance Spark's keys. Core refuses those that a method has no use for.
export const INDEX_OPTIONS = {
  replace: { type: booleanType },
  train: { type: booleanType },
  numSegments: { key: 'num_segments', type: COUNT },
  buildMode: { key: 'build_mode', type: choiceType({ fragment: 'fragment', range: 'range' }) },
  metric: { key: 'distance_type', type: METRIC },
  numPartitions: { key: 'num_partitions', type: COUNT },
  targetPartitionSize: { key: 'target_partition_size', type: COUNT },
  sampleRate: { key: 'sample_rate', type: COUNT },
  maxIterations: { key: 'max_iterations', aliases: ['max_iters'], type: COUNT },
  numSubVectors: { key: 'num_sub_vectors', type: COUNT },
  numBits: { key: 'num_bits', type: COUNT },
  m: { type: COUNT },
  efConstruction: { key: 'ef_construction', type: COUNT },
  maxLevel: { key: 'max_level', type: COUNT },
  rowsPerZone: { key: 'rows_per_zone', aliases: ['zone_size'], type: COUNT },
  numberOfItems: { key: 'number_of_items', type: COUNT },
  probability: { type: shareType },
  path: { type: textType },
  valueType: { key: 'value_type', type: textType },
  targetType: { key: 'target_type', aliases: ['target_index_type'], type: textType },
  withPosition: { key: 'with_position', type: booleanType },
  baseTokenizer: { key: 'base_tokenizer', type: textType },
  language: { type: textType },
  maxTokenLength: { key: 'max_token_length', type: COUNT_OR_NULL },
  lowerCase: { key: 'lower_case', type: booleanType },
  stem: { type: booleanType },
  removeStopWords: { key: 'remove_stop_words', type: booleanType },
  customStopWords: { key: 'custom_stop_words', type: WORDS },
  asciiFolding: { key: 'ascii_folding', type: booleanType },
  minNgramLength: { key: 'min_ngram_length', type: COUNT },
  maxNgramLength: { key: 'max_ngram_length', type: COUNT },
  prefixOnly: { key: 'prefix_only', type: booleanType },
  blockSize: { key: 'block_size', type: COUNT },
} satisfies OptionTable;

export const UPDATE_INDEX_OPTIONS = {
  segmentsToMerge: { key: 'num_indices_to_merge', type: integerType(0) },
  retrain: { type: booleanType },
} satisfies OptionTable;
