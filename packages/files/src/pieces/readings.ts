import {
  castData,
  fixedWidthData,
  isText,
  listData,
  nullData,
  structData,
  variableData,
} from '@pennon/core/internal/arrow';
import { type Data, DataType, DateUnit, type Field, List, Precision } from 'apache-arrow';
import type { DateOrder } from '../options.js';
import { memberKeys } from '../values/build.js';
import { isUtcZone } from '../values/build-leaves.js';
import type { Shape } from '../values/shape.js';
import { DATE_ORDERS, KINDS, type Parsed, type Reading, type Request, TRAITS, type ValuesColumn } from './parsed.js';

/** Undefined for a type that the kernels do not make. */
export function readingOf(type: DataType, order: DateOrder): Reading | 'text' | undefined {
  const reading = (kind: Reading['kind'], width: number, first = 0, second = 0): Reading => ({
    kind,
    width,
    first,
    second,
  });
  if (isText(type)) return 'text';
  if (DataType.isBool(type)) return reading(KINDS.boolean, 0);
  if (DataType.isInt(type)) return reading(KINDS.integer, type.bitWidth / 8, Number(type.isSigned));
  if (DataType.isFloat(type) && type.precision !== Precision.HALF) return reading(KINDS.float, 2 << type.precision);
  if (DataType.isDecimal(type) && type.bitWidth === 128) return reading(KINDS.decimal, 16, type.scale, type.precision);
  if (DataType.isDate(type) && type.unit === DateUnit.DAY) return reading(KINDS.date, 4, 0, DATE_ORDERS.indexOf(order));
  return DataType.isTimestamp(type) ? reading(KINDS.timestamp, 8, type.unit, DATE_ORDERS.indexOf(order)) : undefined;
}

function isList(type: DataType): boolean {
  return DataType.isList(type) || DataType.isLargeList(type) || DataType.isFixedSizeList(type);
}

/** Undefined where some part of the type is for the general builders. */
export function requestFor(type: DataType, shape: Shape): Request | undefined {
  if (isList(type)) {
    const item = shape.item && requestFor(type.children[0].type, shape.item);
    return item && { item };
  }
  if (!DataType.isStruct(type)) {
    const as = readingOf(type, shape.dateOrder);
    return as && { as };
  }
  if (shape.kind !== 'struct') return undefined;
  const fields = new Map<string, Request>();
  for (const [at, key] of memberKeys(shape, type).entries()) {
    const member = shape.fields.get(key);
    const request = member && requestFor(type.children[at].type, member);
    if (request) fields.set(key, request);
    else if (member && member.kind !== 'empty') return undefined;
    else if (member) fields.set(key, {});
  }
  return { fields };
}

/** What the general builders would make of these cells, or undefined if that takes more than wrapping the buffers. */
export function dataOf(
  parsed: Parsed | undefined,
  length: number,
  field: Field,
  shape: Shape | undefined,
): Data | undefined {
  const isNull = !parsed || parsed.form === 'null';
  const data = isNull ? nullData(field.type, length) : shape && wrap(parsed, field.type, shape);
  return data && (field.nullable || data.nullCount === 0) ? data : undefined;
}

function wrap(parsed: Parsed, type: DataType, shape: Shape): Data | undefined {
  const { length, validity } = parsed;
  if (parsed.form === 'text' && isText(type)) return variableData(type, length, parsed.offsets, parsed.bytes, validity);
  if (parsed.form === 'values' && isReadAs(parsed, type, shape))
    return fixedWidthData(type, length, parsed.bytes, validity);
  if (parsed.form === 'list' && isList(type) && shape.kind === 'list') {
    const items = dataOf(parsed.item, parsed.item.length, type.children[0], shape.item);
    if (!items || !DataType.isFixedSizeList(type))
      return items && listData(type, length, parsed.offsets, items, validity);
    try {
      const lists = listData(new List(type.children[0]), length, parsed.offsets, items, validity);
      return castData(lists, type, { column: '', firstRow: 0 });
    } catch {
      return undefined;
    }
  }
  if (parsed.form !== 'struct' || !DataType.isStruct(type) || shape.kind !== 'struct') return undefined;
  const children = memberKeys(shape, type).map((key, at) =>
    dataOf(parsed.fields.get(key), length, type.children[at], shape.fields.get(key)),
  );
  return children.every((child) => child !== undefined) ? structData(type, length, children, validity) : undefined;
}

function isReadAs({ reading, traits }: ValuesColumn, type: DataType, shape: Shape): boolean {
  const wanted = readingOf(type, shape.dateOrder);
  if (typeof wanted !== 'object') return false;
  if (wanted.kind !== reading.kind || wanted.width !== reading.width || wanted.first !== reading.first) return false;
  if (wanted.second !== reading.second && (reading.kind === KINDS.decimal || traits & TRAITS.yearLast)) return false;
  if (traits & (shape.decimal === '.' ? TRAITS.comma : TRAITS.point)) return false;
  if (!DataType.isTimestamp(type)) return true;
  return type.timezone ? isUtcZone(type.timezone) || !(traits & TRAITS.unzoned) : !(traits & TRAITS.offset);
}
