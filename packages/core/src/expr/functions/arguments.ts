import type { DataType } from 'apache-arrow';
import { invalidInput } from '../../errors.js';
import { requireKind } from '../bind/coerce.js';
import { type Bound, call } from '../bound.js';
import type { Kind } from '../values/types.js';
import type { Outcome } from '../values/value.js';
import type { ColumnKernel } from '../vectorised/frame.js';

export interface SqlFunction {
  readonly minArgs: number;
  readonly maxArgs: number;
  /** `now` is when the expression was compiled, in milliseconds. */
  bind(args: Bound[], name: string, now: number): Bound;
}

/** Functions by their names, with spaces between the aliases of one. */
export type FunctionTable = Readonly<Record<string, SqlFunction>>;

export function define(minArgs: number, maxArgs: number, bind: SqlFunction['bind']): SqlFunction {
  return { minArgs, maxArgs, bind };
}

/** A function with fixed argument kinds, of which the last `optional` may be left out. */
export function simple<A, B, C, D>(
  kinds: readonly Kind[],
  type: DataType,
  compute: (a: A, b: B, c: C, d: D) => Outcome,
  kernel: ColumnKernel,
  optional = 0,
): SqlFunction {
  return define(kinds.length - optional, kinds.length, (args, name) => {
    const checked = args.map((arg, i) => requireKind(arg, kinds[i]));
    return call(name, type, checked, compute, kernel);
  });
}

/** The text of a node, if it is constant text. */
export function textOf(node: Bound): string | undefined {
  return node.kind === 'constant' && typeof node.value === 'string' ? node.value : undefined;
}

export function requireConstantText(node: Bound, what: string): string {
  const text = textOf(node);
  if (text !== undefined) return text;
  throw invalidInput(`${what} must be constant text`);
}
