// The options of `createIndex`, in snake case. The spec has some of them, and the rest go by Lance's names.
import type { CreateIndexOptions, IndexType } from '@pennon/core';
import { z } from 'zod';
import { flag, positive } from './fields.js';
import type { Fields } from './handler.js';

const number = positive.optional();
const word = z.string().optional();
const choice = flag.optional();

const OF_VECTORS = {
  num_partitions: number,
  target_partition_size: number,
  sample_rate: number,
  max_iterations: number,
  num_sub_vectors: number,
  num_bits: number,
  m: number,
  ef_construction: number,
  max_level: number,
};

const OF_TEXT = {
  with_position: choice,
  base_tokenizer: word,
  language: word,
  max_token_length: number,
  lower_case: choice,
  stem: choice,
  remove_stop_words: choice,
  ascii_folding: choice,
  custom_stop_words: z.array(z.string()).optional(),
  min_ngram_length: number,
  max_ngram_length: number,
  prefix_only: choice,
  block_size: number,
};

const OF_SCALARS = {
  rows_per_zone: number,
  number_of_items: number,
  probability: z.number().optional(),
  path: word,
  value_type: word,
  target_type: word,
};

export const INDEX_OPTIONS = { ...OF_VECTORS, ...OF_TEXT, ...OF_SCALARS };

/** `createIndex` checks the values, and refuses an option that the type has no use for. */
export function indexOptionsOf(type: IndexType, given: Fields<typeof INDEX_OPTIONS>): Partial<CreateIndexOptions> {
  const isText = type === 'fts' || type === 'inverted';
  // Clients write out the fields that they do not use. Only to a text index does false say something.
  const used = Object.entries(given).filter(([, value]) => value !== '' && (isText || value !== false));
  return Object.fromEntries(used.map(([name, value]) => [camelCaseOf(name), value]));
}

function camelCaseOf(name: string): string {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}
