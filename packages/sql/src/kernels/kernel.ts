// Kernels are Spark's functions in JavaScript, for where DuckDB has none that gives the same answers. They run in the
// child process, so nothing under `kernels/` may import Arrow, or more of core than its primitives.
import type { SqlType } from '../types/sql-type.js';
import type { Zone } from '../values/zone.js';

/**
 * A number for types of up to 32 bits, doubles and dates. A bigint for longer ones, and for a decimal's digits.
 * An array for an array, for a struct's fields, and for a map's entries.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

export interface KernelContext {
  readonly types: readonly SqlType[];
  readonly result: SqlType;
  readonly zone: Zone;
}

/** Undefined means null. */
type Run = (...args: never[]) => Value | undefined;

export interface Kernel {
  /** With one, the kernel is a SQL function of the same name. See `translate/functions/signature.ts`. */
  readonly signature?: string;
  readonly create: (context: KernelContext) => Run;
  /** Otherwise any null argument gives null. */
  readonly takesNulls?: boolean;
  /** It gives another value each time. */
  readonly isVolatile?: boolean;
  /** It runs the user's regular expression. */
  readonly backtracks?: boolean;
}

export type Kernels = Readonly<Record<string, Kernel>>;

/** One kernel, for arguments of these types. */
export interface KernelUse {
  /** Its name in DuckDB, which stands for all the rest. */
  readonly id: string;
  readonly name: string;
  readonly types: readonly SqlType[];
  readonly result: SqlType;
  readonly zone: string;
  /** A refused value gives null. */
  readonly safe: boolean;
}

/** A value that a function cannot take. The `try_` functions give null for it. */
export class Refusal extends Error {}

export function refuse(message: string): never {
  throw new Refusal(message);
}

export function kernel(signature: string | undefined, run: Run): Kernel {
  return { signature, create: () => run };
}

/** The longest string or array that a function may make from nothing but a number. */
const LONGEST_MADE = 2 ** 28;

export function checkedLength(length: number): number {
  if (length > LONGEST_MADE) throw new Error(`Out of Memory Error: a value of length ${length}`);
  return length;
}

/** Remembers the last answer, since a pattern is nearly always the same for every row. */
export function memoized<T>(make: (key: string) => T): (key: string) => T {
  let last: { key: string; value: T } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, value: make(key) };
    return last.value;
  };
}
