import type { Data, DataType, Field } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import { layoutOf } from '../arrow/data.js';
import { parseDecimal, rescaleDecimal } from '../arrow/decimal.js';
import { typeName } from '../arrow/type-name.js';
import { invalidInput, type PennonError } from '../errors.js';
import { pastMemoryLimit } from '../exec/memory.js';
import type { Steps } from '../exec/steps.js';
import { asWritten } from './bind/coerce.js';
import { bind } from './binder.js';
import { type Bound, childrenOf, columnsOf, isQuick } from './bound.js';
import { evaluatorOf } from './run/evaluate.js';
import { byteSetOf } from './run/kernels.js';
import { Scope } from './run/scope.js';
import { selectorOf, stepsOf } from './run/select.js';
import type { Selector } from './run/selection.js';
import { toData } from './run/write.js';
import type { SqlParameters } from './syntax/parameters.js';
import { plainParameters } from './syntax/parameters.js';
import { parse } from './syntax/parser.js';
import { errorAt, NODES_IN_STEP } from './syntax/source.js';
import { isKind } from './values/types.js';
import { Failure, type Value } from './values/value.js';
import { sizeOfValue } from './weight.js';

export type { SqlParameters };

interface ExpressionOptions {
  readonly params?: SqlParameters;
  /** Refuses every double-quoted column name, for calls that change rows. Otherwise only a test of constants is. */
  readonly refuseQuotedColumns?: boolean;
}

/** All that another thread needs to compile the same. */
export interface ExpressionSource extends ExpressionOptions {
  readonly sql: string;
  readonly now: number;
  /** Of a predicate, if this is only one of its `steps`. */
  readonly step?: number;
}

export interface Compiled {
  readonly source: ExpressionSource;
  readonly fields: readonly Field[];
  /** Whether it has so many nodes that merely walking them would hold up the event loop. */
  readonly isLarge: boolean;
  /** Ascending positions in the schema. A batch holds exactly these columns, in this order. */
  readonly inputs: number[];
  /** The columns and struct fields that are read. A batch may leave out the other fields of a struct. */
  readonly paths: string[][];
  readonly tree: Bound;
}

/** Its methods hold the thread until they are done. `schedule.ts` runs them without doing so. */
export interface Predicate extends Compiled {
  /** The ascending rows where the predicate is true. With `candidates`, only those ascending rows are looked at. */
  select(batch: ColumnBatch, candidates?: Uint32Array): Uint32Array;
  /** Predicates that say the same when each is applied to the rows that passed the one before. */
  steps(): Predicate[];
}

export interface Expression extends Compiled {
  readonly type: DataType;
  /** Stops after the row that takes the result past `mostBytes`, so it may be shorter than the batch. */
  evaluate(batch: ColumnBatch, limits?: ResultLimits): Data;
}

export interface ResultLimits {
  readonly mostBytes: number;
  /** The catalog's. A row that alone is larger is refused before it is stored. */
  readonly memoryLimit: number;
}

const NO_LIMITS: ResultLimits = { mostBytes: Number.POSITIVE_INFINITY, memoryLimit: Number.POSITIVE_INFINITY };
const LONGEST_ROW = 1 << 28;
const MANY_NODES = 5000;

/** 0, 1, 2 and so on, for every filter of this thread. Nothing changes it. */
let counting = new Uint32Array(0);

export function sourceOf(sql: string, { params, refuseQuotedColumns }: ExpressionOptions = {}): ExpressionSource {
  return { sql, params, refuseQuotedColumns, now: Date.now() };
}

export function* predicateFrom(source: ExpressionSource, fields: readonly Field[]): Steps<Predicate> {
  const whole = predicateOf(yield* compile(source, fields, true));
  return source.step === undefined ? whole : whole.steps()[source.step];
}

function predicateOf(compiled: Compiled): Predicate {
  const { source, fields, tree, inputs, isLarge } = compiled;
  let selector: Selector | undefined;
  const predicate: Predicate = {
    ...compiled,
    steps: () =>
      isLarge
        ? [predicate]
        : stepsOf(tree).map((part, step) => predicateOf(describe({ ...source, step }, fields, part, false))),
    select(batch, candidates) {
      if (!candidates && counting.length < batch.length) counting = countTo(batch.length);
      selector ??= selectorOf(tree, true);
      const { rows, failures } = selector(new Scope(batch, inputs), candidates ?? counting.subarray(0, batch.length));
      for (const failure of failures?.values() ?? []) throw errorOf(source.sql, failure);
      return rows.buffer === counting.buffer ? rows.slice() : rows;
    },
  };
  return predicate;
}

export function* expressionFrom(source: ExpressionSource, fields: readonly Field[]): Steps<Expression> {
  const compiled = yield* compile(source, fields, false);
  const { tree, inputs } = compiled;
  if (isKind(tree.type, 'months')) throw invalidInput(`No column can hold the result, of type ${typeName(tree.type)}`);
  if (tree.kind === 'column' && tree.path.length === 1) {
    return { ...compiled, type: fields[tree.field].type, evaluate: (batch) => batch.columns[0] };
  }
  const evaluate = (batch: ColumnBatch, limits = NO_LIMITS): Data =>
    toData(tree.type, valuesOf(source.sql, tree, new Scope(batch, inputs), batch.length, limits));
  return { ...compiled, type: tree.type, evaluate };
}

function* compile(source: ExpressionSource, fields: readonly Field[], condition: boolean): Steps<Compiled> {
  const { sql, params } = source;
  const bound = yield* bind(sql, (yield* parse(sql, params)).root, fields, { ...source, condition });
  const tree = condition ? bound : withEveryDigit(bound);
  const waiting = [tree];
  let nodes = 0;
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (++nodes % NODES_IN_STEP === 0) yield;
    if (node.kind === 'in' && node.operand.kind === 'column' && layoutOf(node.operand.type) === 'variable')
      yield* byteSetOf(node);
    for (const child of childrenOf(node)) waiting.push(child);
  }
  return describe({ ...source, params: plainParameters(params) }, fields, tree, nodes > MANY_NODES);
}

function describe(source: ExpressionSource, fields: readonly Field[], tree: Bound, isLarge: boolean): Compiled {
  const columns = columnsOf(tree);
  // What reads no column fails for every row or for none, so it can fail now.
  if (columns.length === 0 && isQuick(tree))
    valuesOf(source.sql, tree, new Scope({ length: 1, columns: [] }, []), 1, NO_LIMITS);
  const inputs = [...new Set(columns.map(({ field }) => field))].sort((a, b) => a - b);
  return { source, fields, isLarge, inputs, paths: columns.map(({ path }) => [...path]), tree };
}

/** A written number with more digits than a double keeps is a decimal, so that assigning it loses nothing. */
function withEveryDigit(node: Bound): Bound {
  if (node.kind !== 'constant' || !node.written || !isKind(node.type, 'float')) return node;
  const { unscaled, scale } = node.written;
  const nearest = parseDecimal(String(Number(`${unscaled}e${-scale}`)));
  return nearest && rescaleDecimal(nearest.unscaled, nearest.scale, scale) === unscaled ? node : asWritten(node);
}

function valuesOf(sql: string, tree: Bound, scope: Scope, length: number, limits: ResultLimits): Value[] {
  const evaluate = evaluatorOf(tree, scope);
  const values: Value[] = [];
  for (let bytes = 0; values.length < length && bytes <= limits.mostBytes; ) {
    const outcome = evaluate(values.length);
    if (outcome instanceof Failure) throw errorOf(sql, outcome);
    const size = sizeOfValue(outcome);
    if (size > limits.memoryLimit) throw pastMemoryLimit("One row of an expression's result", size, limits.memoryLimit);
    if (size > LONGEST_ROW) throw errorAt(sql, 0, 'One row of the result is over 256 MiB', 'ResourceExhausted');
    bytes += size;
    values.push(outcome);
  }
  return values;
}

function errorOf(sql: string, { at, message }: Failure): PennonError {
  return errorAt(sql, at ?? 0, message);
}

function countTo(length: number): Uint32Array<ArrayBuffer> {
  const rows = new Uint32Array(length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}
