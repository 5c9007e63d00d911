// The column forms of values/convert.ts. What a cast would refuse is deferred.
import { DataType, Timestamp, TimeUnit } from 'apache-arrow';
import { sameType } from '../../arrow/type-name.js';
import { isUuid } from '../../arrow/uuid.js';
import { ticksPerDay } from '../values/convert.js';
import { exact } from '../values/exact.js';
import {
  childTypeOf,
  familyOf,
  isKind,
  isNumeric,
  kindOf,
  nanosPerTick,
  ratioOf,
  ratioOfScales,
  scaleOf,
  TEXT,
  zoneOf,
} from '../values/types.js';
import { isUtc } from '../values/zone.js';
import { comparing, NOT } from './compare.js';
import { toInstant, wallDays, wallTicksOfDay } from './dates.js';
import { type ColumnKernel, chain, making, running, UNCHANGED } from './frame.js';
import { loadConstant } from './load.js';
import { choice, strictIn } from './logic.js';
import { fitting, narrowing, toNearestDouble, withExact } from './numbers.js';

const MOST_DECIMALS = 18;
/** In the order of assembly/expr/casts.ts. */
const PARSED = ['integer', 'decimal', 'float'];

export function casting(from: DataType, to: DataType, orNull: boolean): ColumnKernel | undefined {
  if (sameType(from, to) || (isKind(from, 'text') && isKind(to, 'text'))) return UNCHANGED;
  const kernel = isKind(from, 'text') ? fromText(to, orNull) : isKind(to, 'text') ? toText(from) : fromOther(from, to);
  return kernel && familyOf(to) !== undefined ? chain(kernel, fitting(to)) : kernel;
}

function fromOther(from: DataType, to: DataType): ColumnKernel | undefined {
  const [source, target] = [kindOf(from), kindOf(to)];
  if (source === 'binary' && target === 'binary') return DataType.isFixedSizeBinary(to) ? undefined : UNCHANGED;
  if (source === 'list' && target === 'list') {
    return casting(childTypeOf(from), childTypeOf(to), false) === UNCHANGED ? UNCHANGED : undefined;
  }
  if (isNumeric(from) && target === 'boolean') {
    const equal = comparing('=', from, from);
    // Zero has the same bits as an integer and as a double.
    return equal && ((frame, slots) => NOT(frame, equal(frame, slots, frame.exact(0))));
  }
  if (source === 'boolean' && isNumeric(to)) {
    return target === 'float' ? running('exprToDouble') : withExact('*', ratioOfScales(0, scaleOf(to)).up);
  }
  if (isNumeric(from) && target === 'float') {
    const widen = source === 'float' ? UNCHANGED : toNearestDouble(from);
    return widen && chain(widen, narrowingFinite(to));
  }
  if (source === 'float' && target === 'integer') return running('exprToExact');
  if (source === 'float') return hasUsualScale(to) ? running('exprToDecimal', Number(`1e${scaleOf(to)}`)) : undefined;
  if (familyOf(from) === undefined || familyOf(to) === undefined) return undefined;
  if (familyOf(from) === familyOf(to)) return rescaling(from, to);
  if (source !== 'timestamp' || target !== 'time') return UNCHANGED;
  const { up, down } = ratioOf(from, to);
  return chain(wallTicksOfDay(from), withExact('*', up), withExact('/', down));
}

function narrowingFinite(to: DataType): ColumnKernel {
  const narrow = narrowing(to);
  return narrow === UNCHANGED ? narrow : (frame, slots) => frame.run('exprStillFinite', [slots, narrow(frame, slots)]);
}

function rescaling(from: DataType, to: DataType): ColumnKernel {
  if (isKind(to, 'date')) return chain(wallDays(from), withExact('*', ticksPerDay(to)));
  const { up, down } = ratioOf(from, to);
  const reduce = isKind(to, 'decimal') ? 'rounding' : familyOf(to) === 'instant' ? 'down' : '/';
  const isWallTime = isKind(from, 'timestamp') && !zoneOf(from);
  return chain(withExact('*', up), withExact(reduce, down), isWallTime ? toInstant(to) : UNCHANGED);
}

function fromText(to: DataType, orNull: boolean): ColumnKernel | undefined {
  if (isKind(to, 'binary')) return DataType.isFixedSizeBinary(to) ? undefined : UNCHANGED;
  if (familyOf(to) === 'instant') {
    return chain(running('exprParseInstant', isUtc(zoneOf(to))), rescaling(new Timestamp(TimeUnit.NANOSECOND), to));
  }
  if (!isNumeric(to) || !hasUsualScale(to)) return undefined;
  const parse = running('exprParseNumber', PARSED.indexOf(kindOf(to)), scaleOf(to), orNull);
  return isKind(to, 'float') ? chain(parse, narrowingFinite(to)) : parse;
}

function toText(from: DataType): ColumnKernel | undefined {
  if (isUuid(from)) return making('exprFormatUuid');
  switch (kindOf(from)) {
    case 'binary':
      return running('exprIfAscii');
    case 'boolean':
      return (frame, slots) => {
        const [yes, no] = ['true', 'false'].map((text) => loadConstant(frame, TEXT, text));
        return strictIn(frame, choice(frame, slots, yes, no), slots);
      };
    case 'integer':
    case 'decimal':
      return hasUsualScale(from) ? making('exprFormatNumber', scaleOf(from)) : undefined;
    case 'date':
      return chain(wallDays(from), making('exprFormatInstant', 0, 0));
    case 'timestamp': {
      if (!isUtc(zoneOf(from))) return undefined;
      const [days, nanos] = [wallDays(from), chain(wallTicksOfDay(from), withExact('*', exact(nanosPerTick(from))))];
      const suffix = zoneOf(from) ? 'Z'.charCodeAt(0) : 0;
      return (frame, slots) => frame.make('exprFormatInstant', [days(frame, slots), nanos(frame, slots)], suffix);
    }
    default:
      return undefined;
  }
}

function hasUsualScale(type: DataType): boolean {
  return scaleOf(type) >= 0 && scaleOf(type) <= MOST_DECIMALS;
}
