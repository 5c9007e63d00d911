import { castValue } from './cast.js';
import { COLLECTION_KERNELS } from './collections.js';
import { DATETIME_KERNELS } from './datetime.js';
import { FORMAT_KERNELS } from './format.js';
import { HASH_KERNELS } from './hash.js';
import { JSON_KERNELS } from './json.js';
import type { Kernels } from './kernel.js';
import { NUMBER_KERNELS } from './numbers.js';
import { REGEXP_KERNELS } from './regexp.js';
import { TEXT_KERNELS } from './text.js';

export const KERNELS: Kernels = {
  cast: { create: ({ types, result, zone }) => castValue(types[0], result, zone) },
  ...COLLECTION_KERNELS,
  ...DATETIME_KERNELS,
  ...FORMAT_KERNELS,
  ...HASH_KERNELS,
  ...JSON_KERNELS,
  ...NUMBER_KERNELS,
  ...REGEXP_KERNELS,
  ...TEXT_KERNELS,
};
