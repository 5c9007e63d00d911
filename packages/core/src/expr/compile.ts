import type { Data, DataType, Field } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import { parseDecimal, rescaleDecimal } from '../arrow/decimal.js';
import { typeName } from '../arrow/type-name.js';
import { invalidInput } from '../errors.js';
import type { Steps } from '../exec/steps.js';
import { asWritten } from './bind/coerce.js';
import { bind } from './binder.js';
import { type Bound, childrenOf, columnsOf, isQuick } from './bound.js';
import { loadRegexpsFor } from './functions/regexp-engine.js';
import { byteSetOf } from './run/byte-set.js';
import { type Computer, computerOf, NO_LIMITS, type ResultLimits, valuesOf } from './run/compute.js';
import { Scope } from './run/scope.js';
import { selectorOf, stepsOf } from './run/select.js';
import { firstRows, type Selector } from './run/selection.js';
import type { SqlParameters } from './syntax/parameters.js';
import { plainParameters } from './syntax/parameters.js';
import { parse } from './syntax/parser.js';
import { errorAt, NODES_IN_STEP } from './syntax/source.js';
import { isKind } from './values/types.js';

export type { ResultLimits, SqlParameters };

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
  /** Then evaluating it is no work. */
  readonly isBareColumn?: boolean;
  /** Stops at about the row that takes the result past `mostBytes`, so it may be shorter than the batch. */
  evaluate(batch: ColumnBatch, limits?: ResultLimits): Data;
}

const MANY_NODES = 5000;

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
      const given = candidates ?? firstRows(batch.length);
      selector ??= selectorOf(tree, true);
      const { rows, failures } = selector(new Scope(batch, inputs), given);
      for (const { at = 0, message } of failures?.values() ?? []) throw errorAt(source.sql, at, message);
      return !candidates && rows.buffer === given.buffer ? rows.slice() : rows;
    },
  };
  return predicate;
}

export function* expressionFrom(source: ExpressionSource, fields: readonly Field[]): Steps<Expression> {
  const compiled = yield* compile(source, fields, false);
  const { tree, inputs } = compiled;
  if (isKind(tree.type, 'months')) throw invalidInput(`No column can hold the result, of type ${typeName(tree.type)}`);
  if (tree.kind === 'column' && tree.path.length === 1) {
    return { ...compiled, type: fields[tree.field].type, isBareColumn: true, evaluate: (batch) => batch.columns[0] };
  }
  let compute: Computer | undefined;
  const evaluate = (batch: ColumnBatch, limits = NO_LIMITS): Data => {
    compute ??= computerOf(source.sql, tree);
    return compute(new Scope(batch, inputs), batch.length, limits);
  };
  return { ...compiled, type: tree.type, evaluate };
}

function* compile(source: ExpressionSource, fields: readonly Field[], condition: boolean): Steps<Compiled> {
  const { sql, params } = source;
  const loading = loadRegexpsFor(sql);
  if (loading !== undefined) yield loading;
  const bound = yield* bind(sql, yield* parse(sql, params), fields, { ...source, condition });
  const tree = condition ? bound : withEveryDigit(bound);
  const waiting = [tree];
  let nodes = 0;
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (++nodes % NODES_IN_STEP === 0) yield;
    if (node.kind === 'in' && isKind(node.operand.type, 'text', 'binary')) yield* byteSetOf(node.values);
    for (const child of childrenOf(node)) waiting.push(child);
  }
  return describe({ ...source, params: plainParameters(params) }, fields, tree, nodes > MANY_NODES);
}

function describe(source: ExpressionSource, fields: readonly Field[], tree: Bound, isLarge: boolean): Compiled {
  const columns = columnsOf(tree);
  // What reads no column fails for every row or for none, so it can fail now.
  if (columns.length === 0 && isQuick(tree))
    valuesOf(source.sql, tree, new Scope({ length: 1, columns: [] }, []), firstRows(1), NO_LIMITS);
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
