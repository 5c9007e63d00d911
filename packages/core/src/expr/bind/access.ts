import { typeName } from '../../arrow/type-name.js';
import { invalidInput } from '../../errors.js';
import { type Bound, call } from '../bound.js';
import { findField } from '../names.js';
import type { Exact } from '../values/exact.js';
import { comparatorOf } from '../values/order.js';
import { childTypeOf, isKind } from '../values/types.js';
import type { Value } from '../values/value.js';
import { fieldAt, findingMapValue, LIST_ITEM } from '../vectorised/lists.js';
import { forEquality } from './operands.js';

/** `operand[key]`: a struct's field, a map's value or a list's item. */
export function subscript(operand: Bound, key: Bound): Bound {
  if (isKind(operand.type, 'map')) return mapValue(operand, key);
  if (isKind(operand.type, 'list') && isKind(key.type, 'integer', 'null')) return listItem(operand, key);
  if (isKind(operand.type, 'struct') && key.kind === 'constant' && typeof key.value === 'string') {
    return structField(operand, key.value);
  }
  const wanted =
    key.kind === 'constant' && typeof key.value === 'string' ? `the field '${key.value}'` : typeName(key.type);
  throw invalidInput(`Cannot look up ${wanted} in ${typeName(operand.type)}`);
}

function structField(struct: Bound, name: string): Bound {
  const index = findField(struct.type.children, name);
  const type = childTypeOf(struct.type, index);
  if (struct.kind === 'column') return { ...struct, type, path: [...struct.path, struct.type.children[index].name] };
  return call('field', type, [struct], (fields: Value[]) => fields[index], fieldAt(index));
}

function listItem(list: Bound, position: Bound): Bound {
  if (position.kind === 'constant' && position.value === 0) {
    throw invalidInput('List positions start at 1, as in Lance; write element_at(list, 1) for the first item');
  }
  const itemAt = (items: Value[], at: Exact): Value => {
    const index = Number(at);
    return items[index < 0 ? items.length + index : index - 1] ?? null;
  };
  return call('element_at', childTypeOf(list.type), [list, position], itemAt, LIST_ITEM);
}

function mapValue(map: Bound, written: Bound): Bound {
  const entry = childTypeOf(map.type);
  const key = forEquality(written, childTypeOf(entry, 0));
  const order = comparatorOf(childTypeOf(entry, 0), key.type);
  const valueAt = (entries: Value[][], wanted: Value): Value =>
    entries.find(([found]) => found !== null && order(found, wanted) === 0)?.[1] ?? null;
  const kernel = findingMapValue(childTypeOf(entry, 0), key.type);
  return call('element_at', childTypeOf(entry, 1), [map, key], valueAt, kernel);
}
