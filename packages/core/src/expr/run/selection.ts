import { Failure } from '../values/value.js';
import type { RowFunction } from './evaluate.js';
import { selectOthers } from './row-lists.js';
import type { Scope } from './scope.js';

/** The ascending rows where a condition has the wanted value or fails, and the failures among them. */
export interface Selected {
  readonly rows: Uint32Array;
  readonly failures?: ReadonlyMap<number, Failure>;
}

/** Never writes to `rows`. */
export type Selector = (scope: Scope, rows: Uint32Array) => Selected;

let scratch = new Uint32Array(0);
let counting = new Uint32Array(0);

/** 0, 1, 2 and so on, in memory that the whole thread shares and nothing changes. */
export function firstRows(length: number): Uint32Array {
  if (counting.length < length) {
    counting = new Uint32Array(length);
    for (let row = 0; row < length; row++) counting[row] = row;
  }
  return counting.subarray(0, length);
}

/** Room for a kernel's output, good until the next call. Fresh memory for each batch costs more than most kernels. */
export function scratchFor(rows: Uint32Array): Uint32Array {
  if (scratch.length < rows.length) scratch = new Uint32Array(rows.length);
  return scratch;
}

/** Failed rows stay selected, since a later operand may still rule them out. */
export function inAll(selectors: readonly Selector[]): Selector {
  return (scope, candidates) => {
    let rows = candidates;
    const failures = new Map<number, Failure>();
    for (const selector of selectors) {
      if (rows.length === 0) break;
      const selected = selector(scope, rows);
      rows = selected.rows;
      for (const [row, failure] of selected.failures ?? []) if (!failures.has(row)) failures.set(row, failure);
    }
    return { rows, failures: among(rows, failures) };
  };
}

/** Failed rows stay undecided, since a later operand may still select them. */
export function inAny(selectors: readonly Selector[]): Selector {
  return (scope, candidates) => {
    let undecided = candidates;
    const failures = new Map<number, Failure>();
    for (const selector of selectors) {
      if (undecided.length === 0) break;
      const selected = selector(scope, undecided);
      undecided = without(undecided, succeeded(selected));
      for (const [row, failure] of selected.failures ?? []) if (!failures.has(row)) failures.set(row, failure);
    }
    const remaining = among(undecided, failures);
    return { rows: without(candidates, succeeded({ rows: undecided, failures: remaining })), failures: remaining };
  };
}

export function complement(selector: Selector): Selector {
  return (scope, rows) => {
    const selected = selector(scope, rows);
    return { rows: without(rows, succeeded(selected)), failures: selected.failures };
  };
}

function succeeded({ rows, failures }: Selected): Uint32Array {
  return failures ? rows.filter((row) => !failures.has(row)) : rows;
}

function among(rows: Uint32Array, failures: ReadonlyMap<number, Failure>): Map<number, Failure> | undefined {
  if (failures.size === 0) return undefined;
  const kept = new Map<number, Failure>();
  for (const row of rows) {
    const failure = failures.get(row);
    if (failure) kept.set(row, failure);
  }
  return kept.size > 0 ? kept : undefined;
}

/** `removed` is a subset of `rows`. */
function without(rows: Uint32Array, removed: Uint32Array): Uint32Array {
  if (removed.length === 0) return rows;
  const out = scratchFor(rows);
  return out.slice(0, selectOthers(removed, rows, out));
}

export function selectByRow(evaluate: RowFunction, wanted: boolean, rows: Uint32Array): Selected {
  const out = scratchFor(rows);
  let count = 0;
  let failures: Map<number, Failure> | undefined;
  for (let i = 0; i < rows.length; i++) {
    const outcome = evaluate(rows[i]);
    if (outcome instanceof Failure) {
      failures ??= new Map();
      failures.set(rows[i], outcome);
    } else if (outcome !== wanted) continue;
    out[count++] = rows[i];
  }
  return { rows: out.slice(0, count), failures };
}
