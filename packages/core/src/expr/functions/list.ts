import type { DataType } from 'apache-arrow';
import { subscript } from '../bind/access.js';
import { cast, requireKind } from '../bind/coerce.js';
import { asItem, itemsForEquality } from '../bind/operands.js';
import { type Bound, call } from '../bound.js';
import { comparatorOf } from '../values/order.js';
import { join } from '../values/strings.js';
import { BOOLEAN, childTypeOf, INT64, isKind, listOf, TEXT } from '../values/types.js';
import type { Value } from '../values/value.js';
import { againstZero } from '../vectorised/compare.js';
import { type ColumnKernel, chain, making } from '../vectorised/frame.js';
import { findingExtreme, findingItem, LIST_LENGTH, mapPartAt, overlapping, ZERO_AS_NULL } from '../vectorised/lists.js';
import { define, type FunctionTable, type SqlFunction } from './arguments.js';
import { extremeOf } from './conditional.js';

const IS_EMPTY = chain(LIST_LENGTH, againstZero('='));
const HAS_ITEM = againstZero('>');

export const LIST_FUNCTIONS: FunctionTable = {
  'array_length list_length cardinality size array_size': define(1, 1, ([list]) =>
    call('array_length', INT64, [requireKind(list, 'list', 'map')], (items: Value[]) => items.length, LIST_LENGTH),
  ),
  'empty array_empty': define(1, 1, ([list]) =>
    call('empty', BOOLEAN, [requireKind(list, 'list')], (items: Value[]) => items.length === 0, IS_EMPTY),
  ),
  'array_has array_contains list_has list_contains': search('array_has', BOOLEAN, (index) => index >= 0, HAS_ITEM),
  'array_position list_position': search(
    'array_position',
    INT64,
    (index) => (index < 0 ? null : index + 1),
    ZERO_AS_NULL,
  ),
  'array_has_any list_has_any arrays_overlap': overlap('array_has_any', 'some'),
  'array_has_all list_has_all': overlap('array_has_all', 'every'),
  'element_at try_element_at array_element list_element get_field': define(2, 2, ([from, key]) => subscript(from, key)),
  'array_max list_max': extremeItem(1),
  'array_min list_min': extremeItem(-1),
  'array_to_string array_join': define(2, 2, ([list, separator]) =>
    call(
      'array_to_string',
      TEXT,
      [cast(requireKind(list, 'list'), listOf(TEXT)), requireKind(separator, 'text')],
      join,
      making('exprJoin'),
    ),
  ),
  map_keys: define(1, 1, ([map]) => mapPart(map, 0)),
  map_values: define(1, 1, ([map]) => mapPart(map, 1)),
  map_contains_key: define(2, 2, ([map, key], name, now) =>
    search(name, BOOLEAN, (index) => index >= 0, HAS_ITEM).bind([mapPart(map, 0), key], name, now),
  ),
};

function search(
  name: string,
  type: DataType,
  fromIndex: (index: number) => Value,
  fromPosition: ColumnKernel,
): SqlFunction {
  return define(2, 2, (args) => {
    const given = requireKind(args[0], 'list');
    const item = asItem(args[1], childTypeOf(given.type));
    const list = item.kind === 'constant' ? given : itemsForEquality(given, item.type);
    const order = comparatorOf(childTypeOf(list.type), item.type);
    const find = findingItem(childTypeOf(list.type), item.type);
    const compute = (items: Value[], wanted: Value): Value =>
      fromIndex(items.findIndex((found) => found !== null && order(found, wanted) === 0));
    return call(name, type, [list, item], compute, find && chain(find, fromPosition));
  });
}

/** Here a null item matches a null item, as in Lance. */
function overlap(name: string, quantifier: 'some' | 'every'): SqlFunction {
  return define(2, 2, (args) => {
    const given = args.map((arg) => requireKind(arg, 'list'));
    const lists = given.map((list, at) => itemsForEquality(list, childTypeOf(given[1 - at].type)));
    const [left, right] = lists.map(({ type }) => childTypeOf(type));
    const order = comparatorOf(left, right);
    const equal = (a: Value, b: Value): boolean => (a === null || b === null ? a === b : order(a, b) === 0);
    const test = (items: Value[], wanted: Value[]): boolean =>
      wanted[quantifier]((b) => items.some((a) => equal(a, b)));
    return call(name, BOOLEAN, lists, test, overlapping(left, right, quantifier === 'every'));
  });
}

function extremeItem(sign: number): SqlFunction {
  return define(1, 1, ([value], name) => {
    const list = requireKind(value, 'list');
    const type = childTypeOf(list.type);
    return call(name, type, [list], extremeOf(type, sign), findingExtreme(type, sign));
  });
}

function mapPart(map: Bound, part: 0 | 1): Bound {
  if (isKind(requireKind(map, 'map').type, 'null')) return requireKind(map, 'list');
  const type = listOf(childTypeOf(childTypeOf(map.type), part));
  const partsOf = (entries: Value[][]): Value => entries.map((entry) => entry[part]);
  return call(part ? 'map_values' : 'map_keys', type, [map], partsOf, mapPartAt(part));
}
