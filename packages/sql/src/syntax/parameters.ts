import { invalidInput } from '@pennon/core/adapter';
import { runSteps, type Yielder } from '@pennon/core/internal';
import { type Expr, type Node, walk } from './ast.js';
import { checkLength } from './cursor.js';
import { spend } from './effort.js';
import { parseScript } from './parse-statement.js';
import { applyEdits, type Edit, renderValue } from './render.js';
import type { Statement } from './statement.js';

export type Parameters = readonly unknown[] | Readonly<Record<string, unknown>>;
type Mark = Extract<Expr, { kind: 'parameter' }>;

/** The values of parameters as literals, one after another in `text`. An undefined one is empty. */
export interface Literals {
  /** Absent for `?` marks. */
  readonly names?: readonly string[];
  readonly text: string;
  readonly ends: Uint32Array;
  /** As in EXECUTE IMMEDIATE, a `?` can take a value that has a name, and a value need not be used. */
  readonly isLoose?: boolean;
}

const MOST_NAMES = 50_000;
const STEP_LENGTH = 4096;
const STEPS_AT_ONCE = 16;
const ARRAY = 'array(';

/** Undefined if they take too many steps. */
export function renderAtOnce(parameters: Parameters | undefined): Literals | undefined {
  const steps = renderParameters(parameters);
  for (let count = 0; count < STEPS_AT_ONCE; count++) {
    const { done, value } = steps.next();
    if (done) return value;
  }
  return undefined;
}

export function renderInSteps(parameters: Parameters | undefined, yielder: Yielder): Promise<Literals> {
  return runSteps(renderParameters(parameters), yielder);
}

function* renderParameters(parameters: Parameters | undefined): Generator<undefined, Literals> {
  const names = Array.isArray(parameters) ? undefined : Object.keys(parameters ?? {});
  if (names && names.length > MOST_NAMES)
    throw invalidInput(`A statement can have ${MOST_NAMES} named parameters at most`);
  const count = (names ?? (parameters as unknown[])).length;
  checkLength(count);
  const ends = new Uint32Array(count);
  let [text, length, pieces] = ['', 0, [] as string[]];
  for (let at = 0; at < count; at++) {
    const value = (parameters as Readonly<Record<string, unknown>>)[names?.[at] ?? at];
    for (const piece of value === undefined ? [] : renderValue(value)) {
      pieces.push(piece);
      length += piece.length;
      if (length - text.length < STEP_LENGTH) continue;
      checkLength(length);
      [text, pieces] = [text + pieces.join(''), []];
      yield;
    }
    ends[at] = length;
  }
  return { names, text: text + pieces.join(''), ends };
}

/** Parses a script, with each `?` or `:name` replaced by its literal. The spans are within the new `text`. */
export function parseWithParameters(text: string, literals: Literals): { text: string; statements: Statement[] } {
  const { names, ends, isLoose } = literals;
  const statements = parseScript(text);
  const marks = new Map<number, Mark>();
  const inLists = new Set<Node>();
  if (/[?:]/.test(text)) {
    walk(statements, (node) => {
      if (node.kind === 'parameter') marks.set(node.start, node);
      if (node.kind === 'call' && node.name === 'in' && node.args.length === 2) inLists.add(node.args[1]);
    });
  }
  const places = new Map(names?.map((name, at) => [name, at]));
  const isUsed = new Uint8Array(ends.length);
  let length = text.length;
  const edits = [...marks.values()]
    .sort((a, b) => a.start - b.start)
    .map((mark, position): Edit => {
      const { name, start, end } = mark;
      const at = (name === undefined ? (names && !isLoose ? undefined : position) : places.get(name)) ?? ends.length;
      const literal = at < ends.length ? literals.text.slice(ends[at - 1] ?? 0, ends[at]) : '';
      if (literal === '')
        throw invalidInput(
          `The parameter ${name === undefined ? `? number ${position + 1}` : `:${name}`} has no value`,
        );
      isUsed[at] = 1;
      // The spaces keep `1 -?` from becoming a comment.
      const edit = {
        start,
        end,
        text: inLists.has(mark) && literal.startsWith(ARRAY) ? itemsOf(literal) : ` ${literal} `,
      };
      length += edit.text.length - (end - start);
      return edit;
    });
  const extra = isUsed.indexOf(0);
  if (extra >= 0 && !isLoose)
    throw invalidInput(`The parameter ${names ? `'${names[extra]}'` : `number ${extra + 1}`} is not used`);
  if (edits.length === 0) return { text, statements };
  checkLength(length);
  spend(length >> 8);
  const bound = applyEdits(text, { start: 0, end: text.length }, edits);
  return { text: bound, statements: parseScript(bound) };
}

function itemsOf(array: string): string {
  return array.slice(ARRAY.length, -1) || 'SELECT NULL WHERE false';
}
