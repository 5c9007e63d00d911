import type { DataType } from 'apache-arrow';
import type { Bound, BoundOf } from '../../expr/bound.js';
import { parseJsonPath } from '../../expr/values/json-path.js';
import { BOOLEAN, FLOAT64, INT64, TEXT } from '../../expr/values/types.js';
import { Failure, type Value } from '../../expr/values/value.js';
import type { ColumnTest } from '../kind.js';

export type JsonValueType = 'bool' | 'int' | 'float' | 'string';

/** In the order of their numbers in the details, from 1. Each is read by the function `json_get_` and its name. */
export const VALUE_TYPES: ReadonlyMap<JsonValueType, DataType> = new Map<JsonValueType, DataType>([
  ['bool', BOOLEAN],
  ['int', INT64],
  ['float', FLOAT64],
  ['string', TEXT],
]);

/** What an index holds of each document. */
export interface JsonKey {
  readonly names: readonly string[];
  readonly valueType: JsonValueType;
  readonly type: DataType;
}

/** `undefined` unless the path only goes from object to object. To `json_get`, a number may be a place in an array too. */
export function namesIn(path: string): string[] | undefined {
  const steps = parseJsonPath(path);
  if (steps instanceof Failure || steps.length === 0) return undefined;
  const names = steps.flatMap((step) => (step.kind === 'member' && !/^\+?\d+$/.test(step.name) ? [step.name] : []));
  return names.length === steps.length ? names : undefined;
}

/** The same test, of a column that holds the key's values. `undefined` if it reads anything else of the documents. */
export function testOfValues(
  { node, wanted }: ColumnTest,
  key: JsonKey,
): (ColumnTest & { exact: boolean }) | undefined {
  const column: Bound = { kind: 'column', field: 0, path: ['values'], type: key.type };
  const rewrite = (part: Bound): Bound | undefined => {
    if (reads(part, `json_get_${key.valueType}`, key.names)) return column;
    if ('operand' in part) {
      const operand = rewrite(part.operand);
      return operand && { ...part, operand };
    }
    if (part.kind === 'column' || part.kind === 'constant') return undefined;
    const given = part.kind === 'call' ? part.args : part.operands;
    const parts = given.flatMap((child) => rewrite(child) ?? []);
    if (parts.length < given.length) return undefined;
    return part.kind === 'call' ? { ...part, args: parts } : { ...part, operands: parts };
  };
  const direct = rewrite(node);
  if (direct !== undefined) return { node: direct, wanted, exact: true };
  const values = wanted ? extractedValues(node, key) : undefined;
  return values && { node: { kind: 'in', type: BOOLEAN, operand: column, values }, wanted, exact: false };
}

function isCall(node: Bound, name: string): node is BoundOf<'call'> {
  return node.kind === 'call' && node.name === name;
}

function reads(node: Bound, name: string, names: readonly string[]): boolean {
  if (names.length === 0) return node.kind === 'column';
  if (!isCall(node, name)) return false;
  const [document, key] = node.args;
  return key.kind === 'constant' && key.value === names.at(-1) && reads(document, 'json_get', names.slice(0, -1));
}

/** For `json_extract(...) = text` and IN: the values that those texts spell. Other texts may spell them too, as 2.0 does 2. */
function extractedValues(node: Bound, { names, valueType }: JsonKey): Set<Value> | undefined {
  if (node.kind !== 'in' && !(node.kind === 'compare' && node.operator === '=')) return undefined;
  if (!isCall(node.operand, 'json_extract')) return undefined;
  const [document, path] = node.operand.args;
  const found = path.kind === 'constant' && typeof path.value === 'string' ? namesIn(path.value) : undefined;
  if (document.kind !== 'column' || JSON.stringify(found) !== JSON.stringify(names)) return undefined;
  if (node.kind === 'in' && node.values.size > MOST_TEXTS) return undefined;
  const values = Array.from(node.kind === 'in' ? node.values : [node.value], parsed);
  return values.every(FITS[valueType]) ? new Set(values as Value[]) : undefined;
}

const MOST_TEXTS = 2048;
const FITS: Readonly<Record<JsonValueType, (value: unknown) => boolean>> = {
  bool: (value) => typeof value === 'boolean',
  int: Number.isSafeInteger,
  float: Number.isFinite,
  string: (value) => typeof value === 'string',
};

function parsed(text: Value): unknown {
  try {
    return JSON.parse(text as string);
  } catch {
    return undefined;
  }
}
