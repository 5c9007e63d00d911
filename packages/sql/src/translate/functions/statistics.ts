import { invalidInput } from '@pennon/core/adapter';
import { notSupported } from '../../syntax/cursor.js';
import * as types from '../../types/sql-type.js';
import { arrayOf, BIGINT, DOUBLE, isInterval } from '../../types/sql-type.js';
import { cast } from '../typed/cast.js';
import { coerce } from '../typed/coerce.js';
import { computedFirst, requireConstant, type Typed, typed, withSortedMaps } from '../typed/typed.js';
import { type Aggregate, type AggregateCall, taking } from './aggregate-call.js';
import { named, requireCount } from './signature.js';

/** Whole numbers up to this one have squares that 128 bits can add up. */
const LARGEST_EXACT = 2 ** 44;

function statistic(
  parameters: string,
  build: (of: (name: string) => string, args: Typed[], call: AggregateCall) => string,
): Aggregate {
  return taking(parameters, (args, call) => {
    // DuckDB refuses the NaN that any value which is not finite leads to.
    const finite = `isfinite(${args.map(({ sql }) => `${sql} * 0`).join(' + ')})`;
    const result = build((name) => call.apply(name, args.map(({ sql }) => sql).join(', '), finite), args, call);
    return typed(`CASE WHEN ${call.apply('bool_and', finite)} IS FALSE THEN 'nan'::DOUBLE ELSE ${result} END`, DOUBLE);
  });
}

/** A running mean loses digits where the values are large and close together, as ids and times are. So whole numbers are summed exactly. */
function spread(duckName: string): Aggregate {
  return statistic('double', (of, [{ sql }], { apply, isDistinct }) => {
    if (isDistinct) return of(duckName);
    const isWhole = `${sql} = trunc(${sql}) AND abs(${sql}) < ${LARGEST_EXACT}`;
    const whole = `CAST(CAST(CASE WHEN ${isWhole} THEN ${sql} END AS BIGINT) AS HUGEINT)`;
    const [n, sum, squares] = [apply('count', sql), apply('sum', whole), apply('sum', `${whole} * ${whole}`)];
    const [middle, rest] = [`(${sum} // ${n})`, `CAST(${sum} % ${n} AS DOUBLE)`];
    const deviations = `CAST(${squares} - ${middle} * (2 * ${sum} - ${n} * ${middle}) AS DOUBLE) - ${rest} * ${rest} / ${n}`;
    const variance = `(${deviations}) / ${duckName.endsWith('pop') ? n : `(${n} - 1)`}`;
    const exact = duckName.startsWith('var') ? variance : `sqrt(${variance})`;
    return `CASE WHEN ${n} > 1 AND ${apply('count', whole)} = ${n} THEN ${exact} ELSE ${of(duckName)} END`;
  });
}

/** DuckDB's own sum the powers of the values, which loses every digit far from zero. So the values are kept, and centred. */
function shape(build: (moment: (power: number) => string) => string): Aggregate {
  return statistic('double', (of) => {
    const parts = [typed(of('list'), arrayOf(DOUBLE)), typed(of('avg'), DOUBLE)];
    const fromValues = (values: string, mean: string): string =>
      build((power) => `list_avg(list_transform(${values}, lambda item: pow(item - ${mean}, ${power})))`);
    return `CASE WHEN ${of('min')} < ${of('max')} THEN ${computedFirst(parts, fromValues)} END`;
  });
}

function percentile(value: Typed, share: Typed, call: AggregateCall, duckName: string): Typed {
  const isList = share.type.kind === 'array';
  const shares = coerce(
    requireConstant(share, `The share of ${call.name}`),
    isList ? arrayOf(DOUBLE) : DOUBLE,
    call.name,
    call.translation,
  ).sql;
  if (Number(share.literal) < 0 || Number(share.literal) > 1)
    throw invalidInput(`${call.name} takes a share from 0 to 1`);
  return typed(call.apply(duckName, `${value.sql}, ${shares}`), isList ? arrayOf(value.type) : value.type);
}

/** It is worked out in doubles, and is an interval again if the values are. */
function exactPercentile(value: Typed, share: Typed, call: AggregateCall, duckName: string, descending = false): Typed {
  const { sql } = isInterval(value.type)
    ? typed(value.sql, DOUBLE)
    : coerce(value, DOUBLE, call.name, call.translation);
  const found = percentile({ sql: descending ? `-(${sql})` : sql, type: DOUBLE }, share, call, duckName);
  const type = !isInterval(value.type) ? DOUBLE : value.type.kind === 'months' ? types.MONTHS : types.DURATION;
  const finish = (x: string): string => `${isInterval(type) ? 'trunc' : ''}(${descending ? '0 - ' : ''}${x})`;
  return found.type.kind === 'array'
    ? typed(`list_transform(${found.sql}, lambda item: ${finish('item')})`, arrayOf(type))
    : typed(finish(found.sql), type);
}

const mode: Aggregate = (args, { apply, name, order, isDistinct }) => {
  requireCount([...args, ...order], name, 1, order.length > 0 ? 1 : 2);
  const [{ sql: written, type }, isDeterministic] = order.length > 0 ? [order[0].value] : args;
  if (isDeterministic && (isDeterministic.type.kind !== 'boolean' || !isDeterministic.literal))
    throw invalidInput(`The second argument of ${name} must be true or false`);
  if (isDistinct && order.length > 0) throw invalidInput(`With WITHIN GROUP, ${name} takes no DISTINCT`);
  const sql = withSortedMaps(written, type);
  if (order.length === 0 && isDeterministic?.literal !== 'true') return typed(apply(name, sql), type);
  // Of the values that tie, DuckDB takes the first.
  return typed(`list_mode(list_sort(${apply('list', sql)}, '${order[0]?.descending ? 'DESC' : 'ASC'}'))`, type);
};

export const STATISTICS: Readonly<Record<string, Aggregate>> = {
  mode,
  median: taking('any', ([value], call) => exactPercentile(value, typed('0.5', DOUBLE), call, 'quantile_cont')),
  percentile: taking('any, any, any?', ([value, share, frequency], call) => {
    if (frequency && frequency.literal !== '1') throw notSupported('percentile with frequencies');
    return exactPercentile(value, share, call, 'quantile_cont');
  }),
  ...named(
    'percentile_cont percentile_disc',
    taking('any', ([share], call) => {
      if (call.order.length !== 1) throw invalidInput(`${call.name} needs WITHIN GROUP (ORDER BY one expression)`);
      const [{ value, descending }] = call.order;
      return exactPercentile(value, share, call, call.name.replace('percentile', 'quantile'), descending);
    }),
  ),
  ...named(
    'percentile_approx approx_percentile',
    taking('any, any, bigint?', ([value, share], call) => {
      const isOrdered = types.isDatetime(value.type) || types.isNumeric(value.type) || isInterval(value.type);
      return percentile(isOrdered ? value : cast(value, DOUBLE, call.translation), share, call, 'quantile_disc');
    }),
  ),

  ...named('stddev std stddev_samp', spread('stddev_samp')),
  ...named('variance var_samp', spread('var_samp')),
  stddev_pop: spread('stddev_pop'),
  var_pop: spread('var_pop'),
  ...Object.fromEntries(
    ['covar_pop', 'covar_samp', 'regr_sxx', 'regr_sxy', 'regr_syy', 'regr_r2'].map((name) => [
      name,
      statistic('double, double', (of) => of(name)),
    ]),
  ),
  ...Object.fromEntries(
    ['regr_slope', 'regr_intercept'].map((name) => [
      name,
      statistic('double, double', (of) => `CASE WHEN ${of('regr_sxx')} <> 0 THEN ${of(name)} END`),
    ]),
  ),
  regr_count: taking('double, double', ([y, x], { apply, name }) => typed(apply(name, `${y.sql}, ${x.sql}`), BIGINT)),
  corr: statistic(
    'double, double',
    (of) =>
      `CASE WHEN ${of('regr_count')} < 2 THEN NULL WHEN ${of('regr_sxx')} * ${of('regr_syy')} = 0 THEN error('Division by zero in corr') ELSE ${of('corr')} END`,
  ),
  kurtosis: shape((moment) => `${moment(4)} / pow(${moment(2)}, 2) - 3`),
  skewness: shape((moment) => `${moment(3)} / sqrt(pow(${moment(2)}, 3))`),
};
