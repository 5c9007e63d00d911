import type { DataType } from 'apache-arrow';
import type { DecimalValue } from '../arrow/decimal.js';
import { typeName } from '../arrow/type-name.js';
import type { ComparisonOperator } from './syntax/ast.js';
import type { Exact } from './values/exact.js';
import type { LikePattern } from './values/like-pattern.js';
import { BOOLEAN, JSONB, rangeOf } from './values/types.js';
import { Failure, type Outcome, type Value } from './values/value.js';
import { type ColumnKernel, chain } from './vectorised/frame.js';
import { deferringWithAny } from './vectorised/logic.js';
import { fitting } from './vectorised/numbers.js';
import { weigh } from './weight.js';

const MOST_FOLDING_NANOS = 500_000;

type Shape =
  /** A column, or a struct field inside it. `path` is in the schema's spelling and starts with the column's name. */
  | { kind: 'column'; field: number; path: readonly string[] }
  /** `written` marks a number from the text, which has no width of its own, and holds its exact value. */
  | { kind: 'constant'; value: Value; written?: DecimalValue }
  /** No operand is of the node's own kind. */
  | { kind: 'and' | 'or'; operands: readonly Bound[] }
  | { kind: 'not'; operand: Bound }
  /** IS NULL, IS TRUE or IS FALSE, which are never null. */
  | { kind: 'is'; operand: Bound; value: boolean | null }
  /** Against a constant that is not null, already in the operand's own type and unit. */
  | { kind: 'compare'; operand: Bound; operator: Exclude<ComparisonOperator, '!='>; value: Value }
  /** The same for each of `values`. With none, it is false unless the operand is null. */
  | { kind: 'in'; operand: Bound; values: ReadonlySet<Value> }
  | { kind: 'like'; operand: Bound; pattern: LikePattern }
  /**
   * Everything else. Unless `seesNulls`, a null argument gives null and `apply` sees only proper values. `apply` is the
   * definition, and `kernel` does the same to whole columns.
   */
  | {
      kind: 'call';
      name: string;
      args: readonly Bound[];
      apply: Apply;
      kernel?: ColumnKernel;
      seesNulls: boolean;
      at?: number;
    };

/** An expression with its names resolved, its types checked and its constants folded. No type is a dictionary. */
export type Bound = Readonly<Shape & { type: DataType }>;
export type BoundOf<Kind extends Bound['kind']> = Bound & { kind: Kind };
export type ColumnRef = BoundOf<'column'>;

/** Computes one row. The array is reused, so it must not be kept. */
type Apply = (args: readonly Outcome[]) => Outcome;

export function constant(type: DataType, value: Value): BoundOf<'constant'> {
  return { kind: 'constant', type, value };
}

export function isNullConstant(node: Bound): boolean {
  return node.kind === 'constant' && node.value === null;
}

/** A function of up to four arguments, whose types the caller has checked. It is null when any of them is. */
export function call<A, B, C, D>(
  name: string,
  type: DataType,
  args: readonly Bound[],
  compute: (a: A, b: B, c: C, d: D) => Outcome,
  kernel?: ColumnKernel,
): Bound {
  if (args.some(isNullConstant)) return constant(type, null);
  const apply: Apply = (row) => compute(row[0] as A, row[1] as B, row[2] as C, row[3] as D);
  return fold({ kind: 'call', name, type, args, apply, kernel, seesNulls: false });
}

/** A call whose exact result must fit `type`. */
export function checkedCall(
  name: string,
  type: DataType,
  args: readonly Bound[],
  compute: (a: Exact, b: Exact, c: Exact) => Exact | Failure,
  kernel: ColumnKernel,
): Bound {
  const [least, greatest] = rangeOf(type);
  const checked = (a: Exact, b: Exact, c: Exact): Outcome => {
    const result = compute(a, b, c);
    if (result instanceof Failure || (result >= least && result <= greatest)) return result;
    return new Failure(`The result of ${name} overflows ${typeName(type)}`);
  };
  return call(name, type, args, checked, chain(kernel, fitting(type)));
}

/** A function that decides for itself what nulls and failures among its arguments mean. */
export function openCall(
  name: string,
  type: DataType,
  args: readonly Bound[],
  apply: Apply,
  kernel?: ColumnKernel,
): Bound {
  return fold({ kind: 'call', name, type, args, apply, kernel, seesNulls: true });
}

/** A function that sees null arguments, but fails when any argument does. */
export function nullableCall(
  name: string,
  type: DataType,
  args: readonly Bound[],
  compute: (args: readonly Value[]) => Outcome,
  kernel?: ColumnKernel,
): Bound {
  const apply: Apply = (row) => row.find((arg) => arg instanceof Failure) ?? compute(row as Value[]);
  return openCall(name, type, args, apply, kernel && deferringWithAny(kernel));
}

/** A call that fails stays as it is, since a condition around it may rule the failure out. So does one that may be long. */
function fold(node: BoundOf<'call'>): Bound {
  if (!node.args.every((arg) => arg.kind === 'constant') || !isQuick(node)) return node;
  const outcome = node.apply(node.args.map((arg) => arg.value));
  return outcome instanceof Failure ? node : constant(node.type, outcome);
}

/** Whether what reads no column can be computed at once. A list that is written out costs no more than reading it did. */
export function isQuick(node: Bound): boolean {
  const isWrittenList =
    node.kind === 'call' && node.name === 'array' && node.args.every(({ kind }) => kind === 'constant');
  return isWrittenList || weigh(node, () => 0).nanos <= MOST_FOLDING_NANOS;
}

export function not(operand: Bound): Bound {
  if (operand.kind === 'constant') return constant(BOOLEAN, operand.value === null ? null : !operand.value);
  return operand.kind === 'not' ? operand.operand : { kind: 'not', type: BOOLEAN, operand };
}

export function is(operand: Bound, value: boolean | null): Bound {
  if (operand.kind === 'constant') return constant(BOOLEAN, operand.value === value);
  return { kind: 'is', type: BOOLEAN, operand, value };
}

export function childrenOf(node: Bound): readonly Bound[] {
  if (node.kind === 'call') return node.args;
  if ('operands' in node) return node.operands;
  return 'operand' in node ? [node.operand] : [];
}

export function columnKey(column: ColumnRef): string {
  return JSON.stringify([column.field, column.path]);
}

/** Whether only JSON functions read this column, which is JSON. A batch may then hold it as stored, and not as text. */
export function readsAsStored(root: Bound, field: number): boolean {
  if (root.kind === 'column') return root.field !== field || (root.type === JSONB && root.path.length === 1);
  return childrenOf(root).every((child) => readsAsStored(child, field));
}

/** Each column and struct field that `root` reads, once. */
export function columnsOf(root: Bound): ColumnRef[] {
  const found = new Set<ColumnRef>();
  const visit = (node: Bound): void => {
    if (node.kind === 'column') found.add(node);
    else childrenOf(node).forEach(visit);
  };
  visit(root);
  return [...new Map([...found].map((column) => [columnKey(column), column])).values()];
}

/** Only a call can fail, and one costs several times what a test of a column does. */
export function hasCall(node: Bound): boolean {
  return node.kind === 'call' || childrenOf(node).some(hasCall);
}
