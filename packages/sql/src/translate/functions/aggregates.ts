import { invalidInput } from '@pennon/core/adapter';
import * as types from '../../types/sql-type.js';
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  DOUBLE,
  decimal,
  isInteger,
  isInterval,
  isNested,
  STRING,
} from '../../types/sql-type.js';
import { cast } from '../typed/cast.js';
import { coerce, numeric, wrongType } from '../typed/coerce.js';
import {
  duckType,
  fieldSql,
  requireOrderable,
  sortable,
  sortSql,
  structSql,
  type Typed,
  typed,
} from '../typed/typed.js';
import { type Aggregate, type AggregateCall, taking } from './aggregate-call.js';
import { keyed } from './compare.js';
import { named, requireCount } from './signature.js';
import { STATISTICS } from './statistics.js';

/** A timestamp counts as its seconds. */
function amount(value: Typed, { translation, name }: AggregateCall): Typed {
  if (value.type.kind === 'timestamp') return cast(value, DOUBLE, translation);
  return isInterval(value.type) ? value : numeric(value, name, translation);
}

/** Where a sum could outgrow DuckDB's 128 bits, and must then be null, the halves of the digits are added apart. */
function wideSum({ sql, type }: Typed, { name, apply, isDistinct, translation }: AggregateCall): Typed | undefined {
  if (!name.startsWith('try_') || isDistinct || type.kind !== 'decimal' || type.precision <= 28) return undefined;
  const digits = `CAST(replace(CAST(${sql} AS VARCHAR), '.', '') AS HUGEINT)`;
  const halves = ['//', '%'].map((operator) =>
    typed(apply('sum', `${digits} ${operator} ${2n ** 64n}`), decimal(38, 0)),
  );
  return translation.kernel('join_halves', halves, decimal(38, type.scale), true);
}

const sum = taking('any', ([given], call) => {
  const wide = wideSum(given, call);
  if (wide) return wide;
  const { sql, type } = amount(given, call);
  const result =
    type.kind === 'decimal'
      ? decimal(type.precision + 10, type.scale)
      : isInteger(type)
        ? BIGINT
        : isInterval(type)
          ? type
          : DOUBLE;
  return {
    sql: `${call.name === 'try_sum' ? 'TRY_' : ''}CAST(${call.apply('sum', sql)} AS ${duckType(result)})`,
    type: result,
  };
});

const average = taking('any', ([given], call) => {
  const { sql, type } = amount(given, call);
  if (type.kind !== 'decimal' && !isInterval(type)) return typed(call.apply('avg', sql), DOUBLE);
  const total = isInterval(type)
    ? sum([given], { ...call, name: call.name === 'try_avg' ? 'try_sum' : 'sum' })
    : (wideSum(given, call) ?? typed(call.apply('sum', sql), decimal(38, type.scale)));
  const divide = (result: types.SqlType): Typed =>
    call.translation.kernel(
      'exact_divide',
      [total, typed(call.apply('count', sql), BIGINT)],
      result,
      call.name === 'try_avg',
    );
  if (type.kind === 'decimal') return divide(decimal(type.precision + 4, type.scale + 4));
  return type.kind === 'months'
    ? { ...divide(types.INT), type: types.MONTHS }
    : { ...divide(BIGINT), type: types.DURATION };
});

const listagg = taking('any, any?', (args, { apply, order, name, translation }) => {
  const isBinary = args[0].type.kind === 'binary';
  if (isBinary && args[1] && !['binary', 'void'].includes(args[1].type.kind))
    throw wrongType(args[1], 'a binary separator for binaries', name);
  // Bytes need not be text, so their hex digits are joined.
  const [value, separator = 'NULL'] = args.map((arg) =>
    isBinary ? `hex(${cast(arg, types.BINARY, translation).sql})` : coerce(arg, STRING, name, translation).sql,
  );
  const keys = order.map((key) =>
    sortSql(key.value.sql === args[0].sql && isBinary ? { sql: value, type: STRING } : key.value, key),
  );
  const joined = apply(
    'string_agg',
    `${value}, coalesce(${separator}, '')${keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : ''}`,
  );
  return isBinary ? typed(`unhex(${joined})`, types.BINARY) : typed(joined, STRING);
});

function pick(duckName: string): Aggregate {
  return taking('any, boolean?', ([{ sql, type }, skips], { apply, ignoreNulls, isWindow, name }) => {
    if (skips && !skips.literal) throw invalidInput(`The second argument of ${name} must be true or false`);
    if (!ignoreNulls && skips?.literal !== 'true') return typed(apply(duckName, sql), type);
    return typed(isWindow ? apply(duckName, `${sql} IGNORE NULLS`) : apply(duckName, sql, `${sql} IS NOT NULL`), type);
  });
}

function collected({ sql, type }: Typed, { apply }: AggregateCall): Typed {
  return typed(`coalesce(${apply('list', sql, `${sql} IS NOT NULL`)}, [])`, arrayOf(type));
}

export const AGGREGATES: Readonly<Record<string, Aggregate>> = {
  count(args, { apply, name }) {
    requireCount(args, name, 1, Number.POSITIVE_INFINITY);
    const all = args.map(({ sql }) => sql);
    return {
      sql:
        args.length === 1
          ? apply(name, all[0])
          : apply(name, structSql(all), all.map((sql) => `${sql} IS NOT NULL`).join(' AND ')),
      type: BIGINT,
    };
  },
  count_if: taking('boolean', ([{ sql }], { apply }) => ({ sql: apply('count', sql, sql), type: BIGINT })),
  approx_count_distinct: taking('any, double?', ([{ sql }], { apply }) => ({
    sql: apply('count', sql).replace(/^count\((DISTINCT )?/, 'count(DISTINCT '),
    type: BIGINT,
  })),
  ...named('sum try_sum', sum),
  ...named('avg mean try_avg', average),
  ...named(
    'min max',
    taking('any', ([value], { apply, name }) => {
      requireOrderable(value, name);
      return typed(isNested(value.type) ? fieldSql(apply(name, keyed(value)), 1) : apply(name, value.sql), value.type);
    }),
  ),
  ...named(
    'min_by max_by',
    taking('any, any', ([value, key], { apply, name }) => {
      requireOrderable(key, name);
      return typed(apply(`arg_${name.slice(0, 3)}_null`, `${value.sql}, ${sortable(key.sql, key.type)}`), value.type);
    }),
  ),
  ...named('first first_value any_value', pick('first')),
  ...named('last last_value', pick('last')),
  ...named(
    'bool_and every',
    taking('boolean', ([{ sql }], { apply }) => typed(apply('bool_and', sql), BOOLEAN)),
  ),
  ...named(
    'bool_or any some',
    taking('boolean', ([{ sql }], { apply }) => typed(apply('bool_or', sql), BOOLEAN)),
  ),
  ...named(
    'bit_and bit_or bit_xor',
    taking('any', ([value], { apply, name }) => {
      if (value.type.kind === 'void') return typed(apply('max', value.sql), types.INT);
      if (!isInteger(value.type)) throw wrongType(value, 'an integer', name);
      return typed(apply(name, value.sql), value.type);
    }),
  ),
  ...named(
    'collect_list array_agg',
    taking('any', ([value], call) => collected(value, call)),
  ),
  collect_set: taking('any', ([value], call) => {
    requireOrderable(value, call.name);
    return call.translation.kernel('array_distinct', [collected(value, call)], arrayOf(value.type));
  }),
  ...named('listagg string_agg', listagg),
  ...STATISTICS,
  ...named(
    'regr_avgx regr_avgy',
    taking('number, number', ([y, x], call) => {
      const isPair = `${y.sql} IS NOT NULL AND ${x.sql} IS NOT NULL`;
      return average([call.name === 'regr_avgx' ? x : y], {
        ...call,
        apply: (name, args) => call.apply(name, args, isPair),
      });
    }),
  ),
};
