import { Binary, type DataType, type Float, Int, Precision, TimeNanosecond, Timestamp } from 'apache-arrow';
import { parseDecimal } from '../../arrow/decimal.js';
import { sameType, typeName } from '../../arrow/type-name.js';
import { isUuid } from '../../arrow/uuid.js';
import { invalidInput } from '../../errors.js';
import { type Bound, call, constant, nullableCall } from '../bound.js';
import { converterOf } from '../values/convert.js';
import type { Exact } from '../values/exact.js';
import type { Kind } from '../values/types.js';
import {
  childTypeOf,
  decimalOf,
  FLOAT32,
  FLOAT64,
  familyOf,
  INT64,
  isKind,
  isNumeric,
  JSON_TEXT,
  kindOf,
  listOf,
  NULL,
  nanosPerTick,
  rangeOf,
  scaleOf,
  TEXT,
  wholeDigitsOf,
  zoneOf,
} from '../values/types.js';
import { Failure, type Value } from '../values/value.js';
import { casting } from '../vectorised/casts.js';
import { MAKE_LIST } from '../vectorised/lists.js';
import { decimalLiteral, numberLiteral, timestampLiteral } from './literals.js';

/** With `orNull`, a value that the type cannot hold becomes null. */
export function cast(operand: Bound, type: DataType, orNull = false): Bound {
  // A UUID and JSON hold the same bytes as their plain types, but compare in their own ways.
  const isRelabelled = isUuid(operand.type) !== isUuid(type) || (operand.type === JSON_TEXT && type !== JSON_TEXT);
  if (sameType(operand.type, type) && !isRelabelled) {
    return operand.kind === 'constant' ? constant(type, operand.value) : operand;
  }
  const source = familyOf(type) === 'number' ? asWritten(operand) : operand;
  const convert = converterOf(source.type, type);
  const kernel = casting(source.type, type, orNull);
  if (!orNull) return call('cast', type, [source], convert, kernel);
  const attempt = (value: Value): Value => {
    const result = convert(value);
    return result instanceof Failure ? null : result;
  };
  return call('try_cast', type, [source], attempt, kernel);
}

/** A number such as 0.1 as the decimal that was written, and not the double nearest to it. */
export function asWritten(node: Bound): Bound {
  if (node.kind !== 'constant' || !node.written || !isKind(node.type, 'float')) return node;
  return decimalLiteral(node.written) ?? node;
}

/** Reads constant text as the kind of value that it stands beside, which is how decimals and dates arrive as parameters. */
export function readTextAs(node: Bound, other: DataType): Bound {
  if (node.kind !== 'constant' || typeof node.value !== 'string') return node;
  if (familyOf(other) === 'instant') return timestampLiteral(node.value);
  if (isNumeric(other) && parseDecimal(node.value)) return numberLiteral(node.value);
  if (isKind(other, 'text', 'null', 'list', 'struct', 'map', 'duration', 'months')) return node;
  const type = isKind(other, 'time') ? new TimeNanosecond() : other;
  const value = converterOf(TEXT, type)(node.value);
  if (value instanceof Failure) throw invalidInput(value.message);
  return constant(type, value);
}

/** Casts values that are alternatives to each other, such as the results of a CASE, to one type. */
export function unify(nodes: readonly Bound[]): { type: DataType; nodes: Bound[] } {
  const guide = nodes.find((node) => familyOf(node.type) === 'instant' || isKind(node.type, 'decimal'))?.type;
  const exactly = guide && isKind(guide, 'decimal');
  const read = guide ? nodes.map((node) => readTextAs(node, guide)) : nodes;
  const adapted = exactly ? read.map((node) => asDecimalOperand(node)) : read;
  const unsigned = adapted.find((node) => isUint64(node.type))?.type;
  const sized = unsigned ? adapted.map((node) => adoptType(node, unsigned)) : adapted;
  const type = sized.reduce((common, node) => commonType(common, node.type), NULL);
  return { type, nodes: sized.map((node) => cast(node, type)) };
}

/** A written number as a decimal with just the digits that it needs. */
export function asDecimalOperand(node: Bound): Bound {
  return (node.kind === 'constant' && node.written && decimalLiteral(node.written)) || node;
}

/** Gives a written integer the integer type `type`, if it fits. */
export function adoptType(node: Bound, type: DataType): Bound {
  if (node.kind !== 'constant' || !node.written || !isKind(node.type, 'integer')) return node;
  const [least, greatest] = rangeOf(type);
  return (node.value as Exact) >= least && (node.value as Exact) <= greatest ? constant(type, node.value) : node;
}

export function isUint64(type: DataType): boolean {
  return isKind(type, 'integer') && !(type as Int).isSigned && (type as Int).bitWidth === 64;
}

export function commonType(a: DataType, b: DataType): DataType {
  const [first, second] = [kindOf(a), kindOf(b)];
  if ((a === JSON_TEXT || isUuid(a)) && second === 'text' && a !== b) return TEXT;
  if (first === 'text' && isUuid(b)) return TEXT;
  if (first === 'null' || second === 'null' || sameType(a, b)) return first === 'null' ? b : a;
  if (isNumeric(a) && isNumeric(b)) return commonNumericType(a, b);
  if (familyOf(a) !== undefined && familyOf(a) === familyOf(b)) {
    const finer = nanosPerTick(a) <= nanosPerTick(b) ? a : b;
    if (first !== 'timestamp' && second !== 'timestamp') return finer;
    return new Timestamp((finer as Timestamp).unit, zoneOf(a) ?? zoneOf(b));
  }
  if (first === second && first === 'text') return TEXT;
  if (first === second && first === 'binary') return new Binary();
  if (first === second && first === 'list') return listOf(commonType(childTypeOf(a), childTypeOf(b)));
  throw invalidInput(`Cannot mix ${typeName(a)} with ${typeName(b)}; CAST one of them`);
}

function commonNumericType(a: DataType, b: DataType): DataType {
  if (isKind(a, 'float') || isKind(b, 'float')) return needsDouble(a) || needsDouble(b) ? FLOAT64 : FLOAT32;
  if (isKind(a, 'integer') && isKind(b, 'integer')) {
    const [x, y] = [a as Int, b as Int];
    if (x.isSigned === y.isSigned) return x.bitWidth >= y.bitWidth ? a : b;
    const bits = Math.max(x.bitWidth * (x.isSigned ? 1 : 2), y.bitWidth * (y.isSigned ? 1 : 2));
    if (bits <= 64) return bits === 64 ? INT64 : new Int(true, bits as 16 | 32);
  }
  const scale = Math.max(scaleOf(a), scaleOf(b));
  return decimalOf(Math.max(wholeDigitsOf(a), wholeDigitsOf(b)) + scale, scale);
}

function needsDouble(type: DataType): boolean {
  return isKind(type, 'decimal') || (isKind(type, 'float') && (type as Float).precision === Precision.DOUBLE);
}

export function arrayOf(items: readonly Bound[]): Bound {
  const { type, nodes } = unify(items);
  return nullableCall('array', listOf(type), nodes, (row) => row.slice(), MAKE_LIST);
}

/** NULL passes as any kind, and a UUID as its text. */
export function requireKind(node: Bound, ...kinds: Kind[]): Bound {
  if (isUuid(node.type) && kinds.includes('text')) return cast(node, TEXT);
  if (isKind(node.type, ...kinds)) return node;
  if (isKind(node.type, 'null')) return constant(kinds[0] === 'list' ? listOf(NULL) : NULL, null);
  throw invalidInput(`Expected ${kinds.join(' or ')}, but found ${typeName(node.type)}`);
}
