import { type Bound, type BoundOf, columnKey, columnsOf, hasCall } from '../bound.js';
import { BOOLEAN, isKind } from '../values/types.js';
import { withDictionaries } from './dictionaries.js';
import { evaluatorOf } from './evaluate.js';
import { type ColumnTest, columnTestOf, exactRangeOf } from './kernels.js';
import { programOf } from './program.js';
import { selectBits } from './row-lists.js';
import { complement, inAll, inAny, type Selector, scratchFor, selectByRow } from './selection.js';
import { programSelector } from './windows.js';

/** Finds the rows where `node` is `wanted`. Asking for false is what keeps nulls out of a NOT. */
export function selectorOf(node: Bound, wanted: boolean): Selector {
  if (node.kind === 'not') return selectorOf(node.operand, !wanted);
  if (node.kind === 'constant') return (_, rows) => ({ rows: node.value === wanted ? rows : rows.subarray(0, 0) });
  if (node.kind === 'is' && node.value !== null) {
    const matching = selectorOf(node.operand, node.value);
    return wanted ? matching : complement(matching);
  }
  const test = columnTestOf(node);
  if (!test && (node.kind === 'and' || node.kind === 'or')) {
    const operands = node.kind === 'and' ? withRangesJoined(node.operands) : node.operands;
    const selectors = [...operands].sort((a, b) => costOf(a) - costOf(b)).map((part) => selectorOf(part, wanted));
    return (node.kind === 'and') === wanted ? inAll(selectors) : inAny(selectors);
  }
  const general: Selector = generalSelector(node, wanted);
  const plain = test ? withKernel(test, wanted) : node.kind === 'is' ? nullSelector(node, wanted, general) : general;
  return withDictionaries(node, wanted, plain, general);
}

/** It is built on first use, since a test that has a loop of its own needs it only beside a dictionary. */
function generalSelector(node: Bound, wanted: boolean): Selector {
  let selector: Selector | undefined;
  const build = (): Selector => {
    const program = programOf(node);
    if (program) return programSelector(node, program, wanted);
    return (scope, rows) => selectByRow(evaluatorOf(node, scope), wanted, rows);
  };
  return (scope, rows) => {
    selector ??= build();
    return selector(scope, rows);
  };
}

/**
 * Splits a conjunction by the columns that its terms read, the cheap and narrow first. Terms that can fail stay together
 * at the end, since any other term may rule a failure out.
 */
export function stepsOf(node: Bound): Bound[] {
  if (node.kind !== 'and') return [node];
  const isPoint = (term: Bound): boolean => term.kind === 'in' || (term.kind === 'compare' && term.operator === '=');
  const rankOf = (term: Bound): number => (hasCall(term) ? 20 : 2 * costOf(term) - (isPoint(term) ? 3 : 0));
  const groups = new Map<string, Bound[]>();
  for (const term of node.operands.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const key = hasCall(term) ? 'may fail' : columnsOf(term).map(columnKey).join();
    const group = groups.get(key) ?? [];
    group.push(term);
    groups.set(key, group);
  }
  const steps = Array.from(
    groups.values(),
    (operands): Bound => (operands.length > 1 ? { ...node, operands } : operands[0]),
  );
  return steps.some((step) => columnsOf(step).length === 0) ? [node] : steps;
}

/** Groups the comparisons on each exact column, so that BETWEEN takes one pass. */
function withRangesJoined(operands: readonly Bound[]): Bound[] {
  const groups = new Map<Bound, Bound[]>();
  for (const operand of operands) {
    const key = exactRangeOf(operand)?.column ?? { ...operand };
    const group = groups.get(key) ?? [];
    group.push(operand);
    groups.set(key, group);
  }
  return Array.from(groups.values(), (group) =>
    group.length > 1 ? { kind: 'and', type: BOOLEAN, operands: group } : group[0],
  );
}

/** A rough rank, so that cheap tests narrow the rows for dear ones. The order never changes the outcome. */
function costOf(node: Bound): number {
  if (node.kind === 'not' || node.kind === 'is') return costOf(node.operand);
  if (node.kind === 'column' || node.kind === 'constant') return 0;
  if (node.kind === 'call') return 4;
  if (!('operand' in node))
    return node.operands.every((part) => part.kind === 'compare') ? costOf(node.operands[0]) : 3;
  if (node.operand.kind !== 'column') return 4;
  if (node.kind !== 'compare') return 3;
  return isKind(node.operand.type, 'text', 'binary', 'decimal') ? 2 : 1;
}

function withKernel({ columns, kernel }: ColumnTest, wanted: boolean): Selector {
  return (scope, rows) => {
    const found = columns.map((column) => scope.columnOf(column));
    const out = scratchFor(rows);
    let count = kernel(found[0].data, wanted ? 0 : 1, rows, out, found[found.length - 1].data);
    for (const { validity } of found) if (validity) count = selectBits(validity, 0, out.subarray(0, count), out);
    return { rows: out.slice(0, count) };
  };
}

function nullSelector({ operand }: BoundOf<'is'>, wanted: boolean, general: Selector): Selector {
  if (operand.kind !== 'column' || isKind(operand.type, 'null')) return general;
  return (scope, rows) => {
    const { validity } = scope.columnOf(operand);
    if (!validity) return { rows: wanted ? rows.subarray(0, 0) : rows };
    const out = scratchFor(rows);
    return { rows: out.slice(0, selectBits(validity, wanted ? 1 : 0, rows, out)) };
  };
}
