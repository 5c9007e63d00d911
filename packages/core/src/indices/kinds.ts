import { BITMAP } from './bitmap/bitmap.js';
import { BTREE } from './btree/btree.js';
import type { VectorOptions } from './ivf/design.js';
import { IVF } from './ivf/ivf.js';
import type { VectorIndexType } from './ivf/model.js';
import type { IndexKind } from './kind.js';

export const KINDS: readonly IndexKind[] = [IVF, BTREE, BITMAP];

export type IndexType = VectorIndexType | 'btree' | 'bitmap';

/** The options of all the kinds together. */
export type KindOptions = VectorOptions;
