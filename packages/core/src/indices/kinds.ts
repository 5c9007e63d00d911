import { BITMAP } from './bitmap/bitmap.js';
import { BTREE } from './btree/btree.js';
import { INVERTED } from './inverted/inverted.js';
import type { TextIndexOptions } from './inverted/settings.js';
import type { VectorOptions } from './ivf/design.js';
import { IVF } from './ivf/ivf.js';
import type { VectorIndexType } from './ivf/model.js';
import type { IndexKind } from './kind.js';

export const KINDS: readonly IndexKind[] = [IVF, BTREE, BITMAP, INVERTED];

export type IndexType = VectorIndexType | 'btree' | 'bitmap' | 'inverted' | 'fts';

/** The options of all the kinds together. */
export type KindOptions = VectorOptions & TextIndexOptions;
