// `window(time, length[, slide[, offset]])` repeats each row for every window of time that it falls in.
import { invalidInput } from '@pennon/core/adapter';
import { type Call, type Select, walk } from '../syntax/ast.js';
import { intervalOfText } from '../syntax/parse-literal.js';
import { structOf, TIMESTAMP } from '../types/sql-type.js';
import { translateArguments } from './expression.js';
import { constantText, requireCount } from './functions/signature.js';
import { type Column, type Rows, type Scope, scopeOver } from './scope.js';
import { coerce } from './typed/coerce.js';
import { fieldSql, share, structSql, type Typed } from './typed/typed.js';

const MOST_OVERLAPPING = 100_000n;

export function withTimeWindow(
  { items, groupBy }: Select,
  rows: Rows | undefined,
  outer: Scope,
): { rows: Rows | undefined; timeWindow?: Column } {
  const calls: Call[] = [];
  walk([items, groupBy], (node) => {
    if (node.kind === 'call' && node.name === 'window') calls.push(node);
    return node.kind !== 'query';
  });
  if (calls.length === 0) return { rows };
  const { translation } = outer;
  const columns = rows?.columns ?? [];
  const [windows, ...others] = calls.map((call) => windowsOf(call, scopeOver(columns, outer)));
  if (others.some(({ sql }) => sql !== windows.sql)) throw invalidInput('A SELECT can have only one time window');
  const timeWindow: Column = {
    name: 'window',
    sql: translation.column('window'),
    type: windows.type,
    hidden: 'system',
  };
  const from = `(SELECT *, unnest(${windows.sql}) AS ${timeWindow.sql} FROM ${rows?.from ?? '(SELECT 1)'})`;
  // It hides an earlier window, which a coarser one may be made of.
  const earlier = columns.filter(({ name }) => groupBy === undefined || name.toLowerCase() !== 'window');
  return { rows: { from: `${from} AS ${translation.unique('t')}`, columns: [...earlier, timeWindow] }, timeWindow };
}

/** The SQL of a list, and the type of its items. */
function windowsOf({ args, name }: Call, scope: Scope): Typed {
  requireCount(args, name, 2, 4);
  const [given, ...spans] = translateArguments(args, scope);
  const moment = given.type.kind === 'struct' ? lastMomentOf(given) : given;
  const time = moment.type.kind === 'timestamp_ntz' ? moment : coerce(moment, TIMESTAMP, name, scope.translation);
  const [length, slide = length, offset = 0n] = spans.map(microsOf);
  if (slide <= 0n || slide > length || offset >= slide || -offset >= slide)
    throw invalidInput(
      'The slide of a window is above 0 and at most its length, and its offset is less than the slide',
    );
  const count = (length + slide - 1n) / slide;
  if (count > MOST_OVERLAPPING) throw invalidInput(`At most ${MOST_OVERLAPPING} windows can overlap`);
  const build = (x: string): string => {
    const latest = `epoch_us(${x}) - ((epoch_us(${x}) - (${offset})) % ${slide} + ${slide}) % ${slide}`;
    const all = `list_transform(range(${count}), lambda back: ${latest} - back * ${slide})`;
    const starts = `list_filter(${all}, lambda opens: epoch_us(${x}) < opens + ${length})`;
    return `list_transform(${starts}, lambda opens: ${structSql(['make_timestamp(opens)', `make_timestamp(opens + ${length})`])})`;
  };
  return { sql: share([time], build), type: structOf(['start', 'end'].map((end) => ({ name: end, type: time.type }))) };
}

export function lastMomentOf({ sql, type }: Typed): Typed {
  const [start, end] = type.kind === 'struct' ? type.fields : [];
  if (start?.name !== 'start' || end?.name !== 'end' || !end.type.kind.startsWith('timestamp'))
    throw invalidInput('A time window is needed here, as the function window makes it');
  return { sql: `(${fieldSql(sql, 1)} - to_microseconds(1))`, type: end.type };
}

function microsOf(span: Typed): bigint {
  if (/int$|duration/.test(span.type.kind) && span.literal) return BigInt(span.literal);
  const text = constantText(span, 'The length, slide or offset of a window');
  const interval = intervalOfText(text);
  if (interval?.type.kind !== 'duration' || interval.value === null)
    throw invalidInput(
      `A window needs a span of weeks or less, such as '10 minutes', but was given '${text.slice(0, 100)}'`,
    );
  return BigInt(interval.value);
}
