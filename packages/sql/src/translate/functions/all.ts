import { KERNELS } from '../../kernels/all.js';
import { parseSchemaText } from '../../syntax/parse-type.js';
import { cast } from '../typed/cast.js';
import { ARITHMETIC } from './arithmetic.js';
import { ARRAYS } from './arrays.js';
import { COMPARISONS } from './compare.js';
import { CONTEXT } from './context.js';
import { CONVERSIONS } from './conversions.js';
import { DATETIME } from './datetime.js';
import { MAPS } from './maps.js';
import { MATH } from './math.js';
import { RECORDS } from './records.js';
import { type Functions, matched, named, type SqlFunction, viaKernel } from './signature.js';
import { STRINGS } from './strings.js';

const WITH_TRY = ['url_decode', 'parse_url'];

const fromKernels = Object.entries(KERNELS).flatMap(([name, { signature }]): [string, SqlFunction][] => {
  if (signature === undefined) return [];
  return [
    [name, viaKernel(name, signature)],
    ...(WITH_TRY.includes(name) ? [[`try_${name}`, viaKernel(name, signature, true)] as [string, SqlFunction]] : []),
  ];
});

/** The functions of one row. A test makes sure that each has been compared with Spark's. */
export const FUNCTIONS: Functions = {
  ...Object.fromEntries(fromKernels),
  ...named<SqlFunction>(
    'boolean tinyint smallint int bigint float double decimal string binary date timestamp',
    (args, translation, name) => cast(matched('any', args, translation, name)[0], parseSchemaText(name), translation),
  ),
  ...ARITHMETIC,
  ...ARRAYS,
  ...COMPARISONS,
  ...CONTEXT,
  ...CONVERSIONS,
  ...RECORDS,
  ...DATETIME,
  ...MAPS,
  ...MATH,
  ...STRINGS,
};
