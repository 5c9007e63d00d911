import { BINARY_KERNELS } from './binary.js';
import { castValue } from './cast.js';
import { COLLECTION_KERNELS } from './collections.js';
import { CSV_KERNELS } from './csv.js';
import { DATETIME_KERNELS } from './datetime.js';
import { FORMAT_KERNELS } from './format.js';
import { HASH_KERNELS } from './hash.js';
import { JSON_KERNELS } from './json.js';
import { JSON_CONVERSION_KERNELS } from './json-values.js';
import type { Kernels } from './kernel.js';
import { literalWriter } from './literal.js';
import { NUMBER_FORMAT_KERNELS } from './number-format.js';
import { NUMBER_KERNELS } from './numbers.js';
import { RANDOM_KERNELS } from './random.js';
import { REGEXP_KERNELS } from './regexp.js';
import { TEXT_KERNELS } from './text.js';

export const KERNELS: Kernels = {
  cast: { create: ({ types, result, zone }) => castValue(types[0], result, zone) },
  sql_literal: { takesNulls: true, create: ({ types }) => literalWriter(types[0]) },
  ...BINARY_KERNELS,
  ...CSV_KERNELS,
  ...JSON_CONVERSION_KERNELS,
  ...NUMBER_FORMAT_KERNELS,
  ...RANDOM_KERNELS,
  ...COLLECTION_KERNELS,
  ...DATETIME_KERNELS,
  ...FORMAT_KERNELS,
  ...HASH_KERNELS,
  ...JSON_KERNELS,
  ...NUMBER_KERNELS,
  ...REGEXP_KERNELS,
  ...TEXT_KERNELS,
};
