import { typeName } from '../../arrow/type-name.js';
import { invalidInput } from '../../errors.js';
import { type Bound, constant, isNullConstant, not, openCall } from '../bound.js';
import { BOOLEAN, isKind, NULL } from '../values/types.js';
import { Failure, type Outcome, type Value } from '../values/value.js';
import { CASE } from '../vectorised/logic.js';
import { unify } from './coerce.js';

export function requireBoolean(node: Bound): Bound {
  if (isKind(node.type, 'null')) return constant(BOOLEAN, null);
  if (isKind(node.type, 'boolean')) return node;
  throw invalidInput(`Expected a condition, but this is ${typeName(node.type)}`);
}

/** AND or OR, flattened and with its constants folded. */
export function junction(kind: 'and' | 'or', parts: readonly Bound[]): Bound {
  const decisive = kind === 'or';
  const flat = parts.flatMap((part) => (part.kind === kind ? part.operands : part));
  if (flat.some((part) => part.kind === 'constant' && part.value === decisive)) return constant(BOOLEAN, decisive);
  const open = flat.filter((part) => part.kind !== 'constant');
  const operands = decisive ? gatherSets(open) : gatherExclusions(open);
  if (flat.some(isNullConstant)) operands.push(constant(BOOLEAN, null));
  if (operands.length === 0) return constant(BOOLEAN, !decisive);
  return operands.length === 1 ? operands[0] : { kind, type: BOOLEAN, operands };
}

/** Turns `a = 1 OR a = 2` into `a IN (1, 2)`. The binder makes one node for each column, so identity finds them. */
function gatherSets(parts: readonly Bound[]): Bound[] {
  const gathered: Bound[] = [];
  const sets = new Map<Bound, { position: number; first: Iterable<Value>; values?: Set<Value> }>();
  for (const part of parts) {
    if (part.kind !== 'in' && (part.kind !== 'compare' || part.operator !== '=')) {
      gathered.push(part);
      continue;
    }
    const { operand } = part;
    const own = part.kind === 'in' ? part.values : [part.value];
    const known = sets.get(operand);
    if (known) {
      known.values ??= new Set(known.first);
      for (const value of own) known.values.add(value);
      gathered[known.position] = { kind: 'in', type: BOOLEAN, operand, values: known.values };
    } else sets.set(operand, { position: gathered.push(part) - 1, first: own });
  }
  return gathered;
}

/** Turns `a != 1 AND a != 2` into `a NOT IN (1, 2)`. */
function gatherExclusions(parts: readonly Bound[]): Bound[] {
  const excluded = gatherSets(parts.flatMap((part) => (part.kind === 'not' ? part.operand : [])));
  return [...parts.filter((part) => part.kind !== 'not'), ...excluded.map(not)];
}

/** CASE: the result that goes with the first true condition. */
export function choose(conditions: readonly Bound[], results: readonly Bound[], otherwise?: Bound): Bound {
  const { type, nodes } = unify([...results, otherwise ?? constant(NULL, null)]);
  const count = conditions.length;
  const chosen = (row: readonly Outcome[]): Outcome => {
    for (let i = 0; i < count; i++) {
      if (row[i] === true) return row[count + i];
      if (row[i] instanceof Failure) return row[i];
    }
    return row[2 * count];
  };
  return openCall('case', type, [...conditions.map(requireBoolean), ...nodes], chosen, CASE);
}
