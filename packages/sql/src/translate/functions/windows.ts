import { invalidInput } from '@pennon/core/adapter';
import { DOUBLE, INT, type SqlType } from '../../types/sql-type.js';
import { coerce } from '../typed/coerce.js';
import { nullOf, type Typed, typed } from '../typed/typed.js';
import type { Aggregate, AggregateCall } from './aggregate-call.js';
import { matched, named, requireCount } from './signature.js';

function ranking(type: SqlType): Aggregate {
  return (args, { apply, name }) => {
    // The ranks take arguments in Spark, which goes by the window's ORDER BY all the same.
    if (!name.endsWith('rank')) requireCount(args, name, 0);
    return typed(apply(name, ''), type);
  };
}

function countOf({ literal }: Typed, { name }: AggregateCall, least: number): number {
  if (!literal || Number(literal) < least)
    throw invalidInput(`${name} needs an integer literal${least > 0 ? ' of at least 1' : ''}`);
  return Number(literal);
}

export const WINDOW_FUNCTIONS: Readonly<Record<string, Aggregate>> = {
  ...named('row_number rank dense_rank', ranking(INT)),
  ...named('percent_rank cume_dist', ranking(DOUBLE)),
  ...named<Aggregate>('lag lead', (args, call) => {
    const { apply, name, translation, ignoreNulls } = call;
    const [value, offset, fallback = nullOf(value.type)] = matched('any, int?, any?', args, translation, name);
    const rows = offset ? countOf(offset, call, Number.NEGATIVE_INFINITY) : 1;
    return typed(
      apply(
        name,
        `${value.sql}, ${rows}, ${coerce(fallback, value.type, name, translation).sql}${ignoreNulls ? ' IGNORE NULLS' : ''}`,
      ),
      value.type,
    );
  }),
  ntile(args, call) {
    const [buckets] = matched('int?', args, call.translation, call.name);
    return typed(call.apply('ntile', String(buckets ? countOf(buckets, call, 1) : 1)), INT);
  },
  nth_value(args, call) {
    const [value, offset] = matched('any, int', args, call.translation, call.name);
    return typed(
      call.apply('nth_value', `${value.sql}, ${countOf(offset, call, 1)}${call.ignoreNulls ? ' IGNORE NULLS' : ''}`),
      value.type,
    );
  },
};
