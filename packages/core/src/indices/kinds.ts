import { BITMAP } from './bitmap/bitmap.js';
import { BTREE } from './btree/btree.js';
import { INVERTED } from './inverted/inverted.js';
import type { TextIndexOptions } from './inverted/settings.js';
import type { VectorOptions } from './ivf/design.js';
import { IVF } from './ivf/ivf.js';
import type { VectorIndexType } from './ivf/model.js';
import { JSON_INDEX, type JsonIndexOptions } from './json/json.js';
import type { IndexKind } from './kind.js';
import { LABEL_LIST } from './label-list/label-list.js';
import { NGRAM } from './ngram/ngram.js';
import { BLOOM_FILTER, type BloomFilterOptions } from './zones/bloom-filter.js';
import { ZONEMAP, type ZoneMapOptions } from './zones/zonemap.js';

export const KINDS: readonly IndexKind[] = [
  IVF,
  BTREE,
  BITMAP,
  INVERTED,
  LABEL_LIST,
  NGRAM,
  ZONEMAP,
  BLOOM_FILTER,
  JSON_INDEX,
];

/** The kinds of index that Pennon builds. */
export type IndexType =
  | VectorIndexType
  | 'btree'
  | 'bitmap'
  | 'label_list'
  | 'ngram'
  | 'zonemap'
  | 'bloomfilter'
  | 'json'
  | 'inverted'
  | 'fts';

/** The options of all the kinds together. */
export type KindOptions = VectorOptions & TextIndexOptions & ZoneMapOptions & BloomFilterOptions & JsonIndexOptions;
