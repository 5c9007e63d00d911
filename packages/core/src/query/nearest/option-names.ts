import type { SearchOptions } from './types.js';

/** Beside those of every query. */
export const NEAREST_OPTION_NAMES: readonly (keyof SearchOptions)[] = [
  ...(['vector', 'column', 'k', 'metric', 'distanceRange', 'postfilter', 'refineFactor', 'fastSearch'] as const),
  ...(['nprobes', 'minimumNprobes', 'maximumNprobes', 'ef', 'useIndex'] as const),
];
