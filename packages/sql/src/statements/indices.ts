import type { CreateIndexOptions, IndexType } from '@pennon/core';
import { booleanType, choiceType, integerType, textType, type ValueType } from '@pennon/core/adapter';
import { type OptionTable, shareType } from '@pennon/core/internal';
import { readStatementOptions } from '../plan/statement-options.js';
import { noRows, rowsResult } from '../result/result.js';
import { notSupported } from '../syntax/cursor.js';
import { renderName } from '../syntax/render.js';
import { arrayOf, BIGINT, STRING } from '../types/sql-type.js';
import type { Handlers } from './context.js';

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
const OPTIONS = {
  replace: { type: booleanType },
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
  rowsPerZone: { key: 'rows_per_zone', type: COUNT },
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

/** Lance Spark's other names for methods. */
const METHODS = new Map([
  ['labellist', 'label_list'],
  ['zone_map', 'zonemap'],
  ['bloom_filter', 'bloomfilter'],
]);

export const INDICES: Handlers<'createIndex' | 'dropIndex' | 'showIndexes'> = {
  async createIndex({ table, name, method, columns, options }, context) {
    if (columns.length > 1) throw notSupported('An index on several columns');
    const { signal, onProgress } = context.call;
    const type = (METHODS.get(method.toLowerCase()) ?? method.toLowerCase()) as IndexType;
    const given = readStatementOptions(OPTIONS, options, 'CREATE INDEX') as Partial<CreateIndexOptions>;
    const all = { ...given, name, type, column: renderName(columns[0]), signal, onProgress };
    const { version } = await (await context.table(table)).createIndex(all);
    return noRows({ version });
  },

  dropIndex: async ({ table, name }, context) =>
    noRows(await (await context.table(table)).dropIndex(name, context.abortable)),

  async showIndexes({ table }, context) {
    const indices = await (await context.table(table)).listIndices(context.abortable);
    return rowsResult(
      {
        name: STRING,
        fields: arrayOf(STRING),
        index_type: STRING,
        num_indexed_rows: BIGINT,
        num_unindexed_rows: BIGINT,
      },
      indices.map((index) => [index.name, index.columns, index.type, index.indexedRows, index.unindexedRows]),
    );
  },
};
