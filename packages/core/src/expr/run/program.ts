// Joins the column kernels of an expression's nodes into one function of a window of rows.
import { runAtOnce } from '../../exec/steps.js';
import { type Bound, type BoundOf, type ColumnRef, childrenOf } from '../bound.js';
import { isKind, JSONB, listOf } from '../values/types.js';
import type { Value } from '../values/value.js';
import { comparing, NOT } from '../vectorised/compare.js';
import { type ColumnKernel, chain, type Frame, type Slots, State, UNCHANGED } from '../vectorised/frame.js';
import { load, loadConstant, withNulls } from '../vectorised/load.js';
import { isValue } from '../vectorised/logic.js';
import { TO_EQUAL_DOUBLE } from '../vectorised/numbers.js';
import { matchingLike } from '../vectorised/text.js';
import { sizeOfValue } from '../weight.js';
import { type ByteSet, byteSetOf } from './byte-set.js';
import type { Scope } from './scope.js';

/** Some ascending rows of a batch, as many as the frame has. */
export interface Window {
  readonly frame: Frame;
  readonly scope: Scope;
  readonly rows: Uint32Array;
  /** Of the nodes that are done, since one may be used twice. */
  readonly results: Map<Bound, Slots>;
}

export type Program = (window: Window) => Slots;

/** A constant is copied for each window. */
const LARGEST_CONSTANT = 1 << 16;
/** Up to this many numbers are compared one by one. */
const FEW_MEMBERS = 16;
/** Hashing more numbers than this would hold up the thread. */
const MOST_HASHED_NUMBERS = 1 << 13;
/** They are passed on the stack. */
const MOST_ARGUMENTS = 4096;

/** Undefined if some part has no kernel. */
export function programOf(node: Bound, known = new Map<Bound, Program | undefined>()): Program | undefined {
  if (known.has(node)) return known.get(node);
  const own = stepOf(node, known);
  const program: Program | undefined =
    own &&
    ((window) => {
      const slots = window.results.get(node) ?? own(window);
      window.results.set(node, slots);
      return slots;
    });
  known.set(node, program);
  return program;
}

function stepOf(node: Bound, known: Map<Bound, Program | undefined>): Program | undefined {
  if (node.kind === 'column') return (window) => columnIn(window, node, true);
  if (node.kind === 'is' && node.value === null && node.operand.kind === 'column') {
    const { operand } = node;
    return (window) => isValue(window.frame, columnIn(window, operand, false), null);
  }
  const kernel = kernelOf(node);
  if (kernel === undefined) return undefined;
  const args = childrenOf(node).map((child) => programOf(child, known));
  if (!args.every((arg) => arg !== undefined)) return undefined;
  return (window) => kernel(window.frame, ...args.map((arg) => arg(window)));
}

/** Without `needsValues`, only the states may be right. */
function columnIn({ frame, scope, rows }: Window, column: ColumnRef, needsValues: boolean): Slots {
  const { data, validity } = scope.columnOf(column);
  const [start, end] = [rows[0], rows[rows.length - 1] + 1];
  let slots =
    needsValues || data.dictionary || isKind(column.type, 'null')
      ? load(frame, data, start, end, validity)
      : withNulls(frame, frame.blank(State.present, end - start), start, end, validity);
  if (end - start > rows.length) {
    slots = frame.run('exprGather', [], slots, frame.copyIn(rows, 0, rows.byteLength), start);
  }
  return needsValues && column.type === JSONB ? frame.run('exprJsonRoot', [slots]) : slots;
}

function kernelOf(node: Exclude<Bound, ColumnRef>): ColumnKernel | undefined {
  switch (node.kind) {
    case 'constant':
      return isSmall(node.value) ? (frame) => loadConstant(frame, node.type, node.value) : undefined;
    case 'call':
      return node.args.length <= MOST_ARGUMENTS ? node.kernel : undefined;
    case 'and':
    case 'or': {
      const decisive = +(node.kind === 'or');
      if (node.operands.length > MOST_ARGUMENTS) return undefined;
      return (frame, ...parts) => parts.reduce((a, b) => frame.run('exprJunction', [], a, b, decisive));
    }
    case 'not':
      return NOT;
    case 'is':
      return (frame, operand) => isValue(frame, operand, node.value);
    case 'compare': {
      const { type } = node.operand;
      const compare = isSmall(node.value) ? comparing(node.operator, type, type) : undefined;
      return compare && ((frame, operand) => compare(frame, operand, loadConstant(frame, type, node.value)));
    }
    case 'in':
      return isKind(node.operand.type, 'list', 'struct', 'map') ? undefined : membershipOf(node);
    case 'like':
      return node.pattern.reduce((size, { length }) => size + 8 + length, 0) <= LARGEST_CONSTANT
        ? matchingLike(node.pattern)
        : undefined;
  }
}

function isSmall(value: Value): boolean {
  return sizeOfValue(value) <= LARGEST_CONSTANT;
}

function membershipOf({ operand: { type }, values }: BoundOf<'in'>): ColumnKernel {
  const ofSpans = isKind(type, 'text', 'binary');
  if (!ofSpans && values.size <= FEW_MEMBERS && !values.has(Number.NaN)) {
    const [members, listType] = [[...values], listOf(type)];
    return (frame, slots) =>
      frame.run('exprAmong', [slots, loadConstant(frame, listType, members)], isKind(type, 'float'));
  }
  if (ofSpans || (values.size <= MOST_HASHED_NUMBERS && !isKind(type, 'float'))) {
    const set = runAtOnce(byteSetOf(values));
    return (frame, slots) => (ofSpans ? findSpans : findSlots)(frame, set, slots, answersFor(frame, slots));
  }
  return chain(isKind(type, 'float') ? UNCHANGED : TO_EQUAL_DOUBLE, (frame, slots) => {
    const [{ words, doubles, count }, out] = [frame, answersFor(frame, slots)];
    for (let row = 0; row < count; row++) words[(out >> 2) + 2 * row] = +values.has(doubles[(slots >> 3) + row]);
    return out;
  });
}

function answersFor(frame: Frame, slots: Slots): Slots {
  const out = frame.strictSlots([slots]);
  frame.bytes.fill(0, out, out + frame.size);
  return out;
}

function findSlots({ words, view, size }: Frame, set: ByteSet, slots: Slots, out: Slots): Slots {
  for (let at = 0; at < size; at += 8) words[(out + at) >> 2] = +set.has(view, slots + at, slots + at + 8);
  return out;
}

function findSpans({ words, view, size }: Frame, set: ByteSet, spans: Slots, out: Slots): Slots {
  for (let at = 0; at < size; at += 8) {
    words[(out + at) >> 2] = +set.has(view, words[(spans + at) >> 2], words[((spans + at) >> 2) + 1]);
  }
  return out;
}
