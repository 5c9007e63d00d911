import { invalidInput } from '@pennon/core/adapter';

import * as types from '../../types/sql-type.js';
import {
  childTypes,
  isDatetime,
  isFloating,
  isInteger,
  isInterval,
  isNested,
  isNumeric,
  type SqlType,
  sameShape,
  typeText,
} from '../../types/sql-type.js';
import { clockOf, parseDate, parseTimestamp } from '../../values/datetime.js';
import { findZone, toWallTime } from '../../values/zone.js';
import type { Translation } from './translation.js';
import { constant, duckType, fieldSql, nullOf, share, structSql, type Typed, typed } from './typed.js';

function canCast(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'void' || to.kind === 'string') return true;
  if (isNested(from) || isNested(to)) {
    const [given, wanted] = [childTypes(from), childTypes(to)];
    return (
      from.kind === to.kind && given.length === wanted.length && given.every((child, at) => canCast(child, wanted[at]))
    );
  }

  if (from.kind === to.kind || (from.kind === 'string' && to.kind !== 'void') || (isDatetime(from) && isDatetime(to)))
    return true;
  const other = isNumeric(from) ? to : isNumeric(to) ? from : undefined;
  if (other === undefined) return false;
  return isInterval(other)
    ? !isFloating(from) && !isFloating(to)
    : isNumeric(other) || other.kind === 'boolean' || other.kind === 'timestamp';
}

/** With `safe`, a value that does not fit gives null. The casts that big tables often need run in DuckDB itself. */
export function cast(value: Typed, to: SqlType, translation: Translation, safe = false): Typed {
  const from = value.type;
  if (sameShape(from, to)) return { ...value, type: to };
  if (!canCast(from, to)) throw invalidInput(`A value of type ${typeText(from)} cannot be cast to ${typeText(to)}`);
  // The value is still computed, since it may be an aggregate or raise an error.
  if (from.kind === 'void' && value.literal !== null) return typed(`CASE WHEN ${value.sql} THEN NULL END`, to);
  if (value.literal === null) return nullOf(to);
  return (
    castLiteral(value, to, translation) ??
    castNatively(value, to, translation, safe) ??
    translation.kernel('cast', [value], to, safe)
  );
}

function dateLiteral(days: number): Typed {
  return { sql: `(DATE '1970-01-01' + ${days})`, type: types.DATE };
}

export function timestampLiteral(micros: bigint, type: SqlType): Typed {
  return { sql: `make_timestamp(CAST(${micros} AS BIGINT))`, type };
}

/** The days from today. */
const NAMED_DAYS: Readonly<Record<string, number>> = { yesterday: -1, today: 0, tomorrow: 1 };

/** Words such as `today` and `epoch` are dates and times, but only as literals. A zone after one changes nothing. */
function namedTime(text: string, to: SqlType, translation: Translation): Typed | undefined {
  const [, word, zoneName] = /^(epoch|now|yesterday|today|tomorrow)(?:\s+(\S+))?$/i.exec(text.trim()) ?? [];
  const name = word?.toLowerCase();
  if (name === undefined || (zoneName !== undefined && (name === 'now' || !findZone(zoneName)))) return undefined;
  if (name === 'epoch') return to.kind === 'date' ? dateLiteral(0) : timestampLiteral(0n, to);
  if (name === 'now') return cast(timestampLiteral(translation.now, types.TIMESTAMP), to, translation);
  return cast(
    dateLiteral(clockOf(toWallTime(translation.now, translation.zone)).days + NAMED_DAYS[name]),
    to,
    translation,
  );
}

/** Undefined for text that is no date or time. */
export function datetimeLiteral(text: string, to: SqlType, translation: Translation): Typed | undefined {
  const parsed =
    to.kind === 'date' ? parseDate(text) : parseTimestamp(text, to.kind === 'timestamp' ? translation.zone : undefined);
  if (parsed === undefined) return namedTime(text, to, translation);
  return typeof parsed === 'number' ? dateLiteral(parsed) : timestampLiteral(parsed, to);
}

function castLiteral({ literal, type }: Typed, to: SqlType, translation: Translation): Typed | undefined {
  if (typeof literal !== 'string') return undefined;
  if (type.kind === 'string' && to.kind === 'int' && /^-?[1-9]\d{0,8}$|^0$/.test(literal)) return constant(literal, to);
  if (type.kind === 'decimal' && to.kind === 'int' && literal.length < 10)
    return constant(Math.trunc(Number(literal)), to);
  if (type.kind === 'decimal' && isFloating(to)) return { ...typed(`'${literal}'`, to), literal };
  return type.kind === 'string' && isDatetime(to) ? datetimeLiteral(literal, to, translation) : undefined;
}

function castNatively(value: Typed, to: SqlType, translation: Translation, safe: boolean): Typed | undefined {
  const { sql, type: from } = value;
  const plain = (inner: string): Typed => ({ sql: `${safe ? 'TRY_' : ''}CAST(${inner} AS ${duckType(to)})`, type: to });
  const isExact = isInteger(from) || from.kind === 'decimal';
  // The greatest bigint becomes 2 ** 63 as a double, and Spark lets that come back.
  if (isFloating(from) && to.kind === 'bigint')
    return typed(
      share(
        [value],
        (x) => `CASE WHEN ${x} = ${2n ** 63n}::DOUBLE THEN ${2n ** 63n - 1n} ELSE ${plain(`trunc(${x})`).sql} END`,
      ),
      to,
    );
  if (isNumeric(from) && isInteger(to) && !isInteger(from)) return plain(`trunc(${sql})`);
  if (from.kind === 'double' && to.kind === 'float')
    return typed(
      share([value], (x) => `coalesce(TRY_CAST(${x} AS FLOAT), ${x} * 'inf'::DOUBLE)`),
      to,
    );
  if ((isExact && isNumeric(to)) || (from.kind === 'float' && to.kind === 'double'))
    return { ...plain(sql), literal: isInteger(from) && !safe ? value.literal : undefined };
  if (isNumeric(from) && to.kind === 'boolean') return { sql: `(${sql} <> 0)`, type: to };
  if (from.kind === 'boolean' && isNumeric(to)) return plain(`CAST(${sql} AS INT)`);
  if ((isInteger(from) || from.kind === 'boolean') && to.kind === 'string') return plain(sql);
  if (from.kind === 'string' && to.kind === 'binary') return { sql: `encode(${sql})`, type: to };
  if (isDatetime(from) && isDatetime(to)) {
    const wall = from.kind === 'timestamp' ? wallTime(value, translation) : value;
    return to.kind === 'timestamp' ? instant(typed(wall.sql, types.TIMESTAMP_NTZ), translation) : typed(wall.sql, to);
  }
  if (!isNested(from) || !isNested(to)) return undefined;
  const [given, wanted] = [childTypes(from), childTypes(to)];
  const member = (item: string, at: number): string =>
    cast({ sql: item, type: given[at] }, wanted[at], translation, safe).sql;
  if (from.kind === 'array') return typed(`list_transform(${sql}, lambda item: ${member('item', 0)})`, to);
  if (from.kind === 'map') return undefined;
  return typed(
    share(
      [value],
      (x) => `CASE WHEN ${x} IS NOT NULL THEN ${structSql(given.map((_, at) => member(fieldSql(x, at), at)))} END`,
    ),
    to,
  );
}

/** What a clock in the session's zone shows at this instant. */
export function wallTime(value: Typed, translation: Translation): Typed {
  return shift(value, 1, types.TIMESTAMP_NTZ, translation);
}

export function instant(wall: Typed, translation: Translation): Typed {
  return shift(wall, -1, types.TIMESTAMP, translation);
}

function shift(value: Typed, sign: number, type: SqlType, translation: Translation): Typed {
  const { fixed } = translation.zone;
  if (fixed === undefined) return translation.kernel('cast', [value], type);
  return { sql: fixed === 0 ? value.sql : `(${value.sql} + to_seconds(${sign * fixed}))`, type };
}
