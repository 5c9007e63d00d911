import {
  type ArrayType,
  arrayOf,
  BIGINT,
  BOOLEAN,
  DURATION,
  INT,
  isDatetime,
  isInteger,
  isInterval,
  isNested,
  STRING,
  VOID,
} from '../../types/sql-type.js';
import { MICROS_PER_DAY } from '../../values/zone.js';
import { cast } from '../typed/cast.js';
import { coerce, commonType, unify, wrongType } from '../typed/coerce.js';
import type { Translation } from '../typed/translation.js';
import { fieldSql, raise, requireConstant, requireOrderable, share, type Typed, typed } from '../typed/typed.js';
import { keyed } from './compare.js';
import { type Functions, matched, named, requireCount, type SqlFunction } from './signature.js';
import { joinSql } from './strings.js';

type TypedArray = Typed & { readonly type: ArrayType };

/** The functions for which Spark takes a null without a type for an array. */
const TAKES_NULL = /^(sort_array|array_(join|min|max|distinct|compact)|slice|shuffle|map_from_arrays|arrays_zip)$/;

export function arrayArgument(value: Typed, name: string): TypedArray {
  if (value.type.kind === 'void' && TAKES_NULL.test(name))
    return typed(`CASE WHEN ${value.sql} THEN NULL END`, arrayOf(VOID)) as TypedArray;
  if (value.type.kind !== 'array') throw wrongType(value, 'an array', name);
  return value as TypedArray;
}

/** A function of an array, and of `others`, which is a list of parameters. */
function ofArray(
  others: string,
  build: (array: TypedArray, args: Typed[], translation: Translation, name: string) => Typed,
): SqlFunction {
  return (args, translation, name) => {
    const [first, ...rest] = matched(others ? `any, ${others}` : 'any', args, translation, name);
    return build(arrayArgument(first, name), rest, translation, name);
  };
}

function withItem(array: TypedArray, item: Typed, translation: Translation, name: string): [Typed, Typed] {
  const type = commonType([array.type.element, item.type], name, false);
  return [cast(array, arrayOf(type), translation), cast(item, type, translation)];
}

/** A function that looks for a value in an array. Null if either is. */
function search(result: Typed['type'] | undefined, build: (list: string, item: string) => string): SqlFunction {
  return ofArray('any', (array, [item], translation, name) => {
    const values = withItem(array, item, translation, name);
    requireOrderable(values[1], name);
    if (name === 'array_contains' && item.type.kind === 'void') throw wrongType(item, 'a value with a type', name);
    return typed(
      share(values, (list, x) => `CASE WHEN ${list} IS NOT NULL AND ${x} IS NOT NULL THEN ${build(list, x)} END`),
      result ?? values[0].type,
    );
  });
}

const setOperation = ofArray('any', (array, [other], translation, name) => {
  const lists = unify([array, arrayArgument(other, name)], name, translation, false);
  requireOrderable(lists[0], name);
  return translation.kernel(name, lists, name === 'arrays_overlap' ? BOOLEAN : lists[0].type);
});

export function sortedSql({ sql, type: { element } }: TypedArray, order: string): string {
  requireOrderable({ type: element }, 'Sorting');
  if (!isNested(element)) return `list_sort(${sql}, ${order})`;
  return `list_transform(list_sort(list_transform(${sql}, lambda item: ${keyed({ sql: 'item', type: element })}), ${order}), lambda item: ${fieldSql('item', 1)})`;
}

/** `base` is the index of the first item. From 1, a negative index counts from the end. */
export function itemAt(array: TypedArray, index: Typed, base: 0 | 1, isStrict: boolean): Typed {
  const build = (list: string, at: string): string => {
    const inRange = base === 0 ? `${at} >= 0 AND ${at} < len(${list})` : `abs(CAST(${at} AS BIGINT)) <= len(${list})`;
    const zero = base === 1 ? `WHEN ${at} = 0 THEN ${raise('element_at counts from 1, or from -1')}` : '';
    const outside = `error('The index ' || ${at} || ' is outside an array of ' || len(${list}) || ' items. get and try_element_at give null instead')`;
    return `CASE WHEN ${list} IS NULL OR ${at} IS NULL THEN NULL ${zero} WHEN ${inRange} THEN list_extract(${list}, ${at} + ${1 - base}) ELSE ${isStrict ? outside : 'NULL'} END`;
  };
  return typed(share([array, index], build), array.type.element);
}

const sequence: SqlFunction = (args, translation, name) => {
  requireCount(args, name, 2, 3);
  const isTemporal = args.some(({ type }) => isDatetime(type));
  const [start, stop, step = args[2]] = unify(isTemporal ? args.slice(0, 2) : args, name, translation, false);
  if (isTemporal ? step && !isInterval(step.type) : !isInteger(start.type))
    throw wrongType(step ?? start, 'integers, or dates or timestamps and an interval', name);
  const unit = (from: string, to: string): string =>
    `CASE WHEN ${from} > ${to} THEN -1 ELSE 1 END * ${isTemporal ? MICROS_PER_DAY : 1}`;
  return translation.kernel(
    name,
    [start, stop, step ?? typed(share([start, stop], unit), isTemporal ? DURATION : BIGINT)],
    arrayOf(start.type),
  );
};

export const ARRAYS: Functions = {
  array(args, translation, name) {
    const items = unify(args, name, translation);
    return typed(`[${items.map(({ sql }) => sql).join(', ')}]`, arrayOf(items[0]?.type ?? VOID));
  },
  ...named<SqlFunction>('size cardinality array_size', (args, translation, name) => {
    requireCount(args, name, 1);
    if (args[0].type.kind === 'void') return cast(args[0], INT, translation);
    if (args[0].type.kind !== 'map' || name === 'array_size') arrayArgument(args[0], name);
    return typed(`len(${args[0].sql})`, INT);
  }),
  ...named('array_union array_intersect array_except arrays_overlap', setOperation),
  ...named(
    'array_min array_max',
    ofArray('', (array, _, __, name) => {
      const { element } = array.type;
      if (!isNested(element)) return typed(`list_${name.slice(-3)}(${array.sql})`, element);
      return typed(`${sortedSql(array, `'${name === 'array_min' ? 'ASC' : 'DESC'}', 'NULLS LAST'`)}[1]`, element);
    }),
  ),
  ...named(
    'array_append array_prepend',
    ofArray('any', (array, [item], translation, name) => {
      const values = withItem(array, item, translation, name);
      if (name === 'array_append' && values[1].type.kind === 'decimal' && array.type.element.kind !== item.type.kind)
        throw wrongType(item, "the array's type", name);
      const build = (list: string, x: string): string =>
        `CASE WHEN ${list} IS NOT NULL THEN list_concat(${name === 'array_append' ? `${list}, [${x}]` : `[${x}], ${list}`}) END`;
      return typed(share(values, build), values[0].type);
    }),
  ),
  array_contains: search(
    BOOLEAN,
    (list, x) =>
      `CASE WHEN list_contains(${list}, ${x}) THEN true WHEN list_position(${list}, NULL) IS NULL THEN false END`,
  ),
  array_position: search(BIGINT, (list, x) => `coalesce(list_position(${list}, ${x}), 0)`),
  array_remove: search(undefined, (list, x) => `list_filter(${list}, lambda unwanted: unwanted IS DISTINCT FROM ${x})`),
  array_distinct: ofArray('', (array, _, translation, name) => {
    requireOrderable(array, name);
    return translation.kernel(name, [array], array.type);
  }),
  array_compact: ofArray('', ({ sql, type }) => typed(`list_filter(${sql}, lambda item: item IS NOT NULL)`, type)),
  array_insert: ofArray('int, any', (array, [position, item], translation, name) => {
    const [list, value] = withItem(array, item, translation, name);
    return translation.kernel(name, [list, position, value], list.type);
  }),
  array_join: ofArray('string, string?', (array, [separator, standIn], translation, name) => {
    const values = [coerce(array, arrayOf(STRING), name, translation), separator, ...(standIn ? [standIn] : [])];
    const build = (list: string, sql: string, filler?: string): string =>
      joinSql(
        filler === undefined
          ? list
          : `CASE WHEN ${filler} IS NOT NULL THEN list_transform(${list}, lambda missing: coalesce(missing, ${filler})) END`,
        { ...separator, sql },
      );
    return typed(share(values, build), STRING);
  }),
  array_repeat(args, translation, name) {
    const values = matched('any, int', args, translation, name);
    return typed(`repeat([${values[0].sql}], ${values[1].sql})`, arrayOf(values[0].type));
  },
  flatten: ofArray('', (array, _, __, name) => {
    const { type } = arrayArgument({ sql: '', type: array.type.element }, name);
    return typed(
      share(
        [array],
        (list) => `CASE WHEN len(list_filter(${list}, lambda item: item IS NULL)) = 0 THEN flatten(${list}) END`,
      ),
      type,
    );
  }),
  get: ofArray('int', (array, [index]) => itemAt(array, index, 0, false)),
  slice: ofArray('int, int', (array, rest, translation, name) =>
    translation.kernel(name, [array, ...rest], array.type),
  ),
  sort_array: ofArray('boolean?', (array, [ascends], _, name) => {
    const [up, down] = ["'ASC', 'NULLS FIRST'", "'DESC', 'NULLS LAST'"].map((order) => sortedSql(array, order));
    if (ascends === undefined || ascends.literal) return typed(ascends?.literal === 'false' ? down : up, array.type);
    const { sql } = requireConstant(ascends, `The order of ${name}`);
    return typed(`CASE WHEN ${sql} THEN ${up} WHEN NOT ${sql} THEN ${down} END`, array.type);
  }),
  sequence,
};
