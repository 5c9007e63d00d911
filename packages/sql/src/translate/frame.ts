import { invalidInput } from '@pennon/core/adapter';
import type { FrameBound, Window } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { isDatetime, isInterval, isNumeric } from '../types/sql-type.js';
import { MICROS_PER_DAY } from '../values/zone.js';
import { translate } from './expression.js';
import type { Scope } from './scope.js';
import { cast } from './typed/cast.js';
import { wrongType } from './typed/coerce.js';
import type { Translation } from './typed/translation.js';
import { constant, type Typed } from './typed/typed.js';

interface Bound {
  readonly side: FrameBound['side'];
  readonly offset?: Typed;
}

const ORDER = ['preceding', 'current', 'following'];

/** `keys` are those of the window's ORDER BY. */
export function frameSql(frame: NonNullable<Window['frame']>, keys: readonly Typed[], scope: Scope): string {
  let [from, to] = [frame.from, frame.to].map((bound) => boundOf(bound, scope));
  if ((from.side === 'following' && !from.offset) || (to.side === 'preceding' && !to.offset))
    throw invalidInput('A window frame cannot start at UNBOUNDED FOLLOWING, or end at UNBOUNDED PRECEDING');
  if (ORDER.indexOf(from.side) > ORDER.indexOf(to.side)) {
    // From the current row backwards is an empty frame, which DuckDB takes only if both bounds are on one side.
    const isHere = ({ side, offset }: Bound): boolean => side === 'current' || Number(offset?.literal) === 0;
    const hereLike = ({ side, offset }: Bound): Bound => ({ side, offset: offset && constant(0, offset.type) });
    if (isHere(from)) from = hereLike(to);
    else if (isHere(to)) to = hereLike(from);
    else throw invalidInput('A window frame cannot start after it ends');
  }
  const [start, end] = [from, to].map(({ side, offset }) => {
    if (side === 'current') return 'CURRENT ROW';
    const size = offset ? offsetSql(offset, frame.unit === 'rows' ? undefined : keys, scope.translation) : 'UNBOUNDED';
    return `${size} ${side.toUpperCase()}`;
  });
  return `${frame.unit.toUpperCase()} BETWEEN ${start} AND ${end}`;
}

/** A negative offset is one to the other side. */
function boundOf({ side, offset }: FrameBound, scope: Scope): Bound {
  const value = offset && translate(offset, scope);
  if (!value?.literal?.startsWith('-')) return { side, offset: value };
  return {
    side: side === 'preceding' ? 'following' : 'preceding',
    offset: constant(value.literal.slice(1), value.type),
  };
}

/** `keys` are those of a RANGE frame. */
function offsetSql(offset: Typed, keys: readonly Typed[] | undefined, translation: Translation): string {
  if (keys !== undefined && keys.length !== 1)
    throw invalidInput('A RANGE frame with an offset needs exactly one ORDER BY key');
  const key = keys?.[0].type;
  if (
    key &&
    ((isNumeric(key) && (isNumeric(offset.type) || offset.type.kind === 'string')) ||
      (isInterval(key) && key.kind === offset.type.kind))
  )
    return isInterval(key) ? offset.sql : cast(offset, key, translation).sql;
  if (key && isDatetime(key) && isInterval(offset.type)) {
    const { fixed } = translation.zone;
    const isMonths = offset.type.kind === 'months';
    const isElapsedTime = !isMonths && (fixed !== undefined || Number(offset.literal) < MICROS_PER_DAY);
    if (key.kind === 'timestamp' && fixed !== 0 && !isElapsedTime)
      throw notSupported(
        'A RANGE frame of days or months over timestamps outside the time zone UTC',
        'Order by a TIMESTAMP_NTZ',
      );
    return `to_${isMonths ? 'months' : 'microseconds'}(${offset.sql})`;
  }
  if (offset.type.kind === 'int' && (key === undefined || key.kind === 'date')) return offset.sql;
  throw wrongType(offset, 'a bound that suits its ORDER BY key', 'The window frame');
}
