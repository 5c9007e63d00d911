// A signature reads `string, int?, any... -> string`. Besides Spark's types, a parameter can be:
//   any          as it is               number       any numeric type, and text as a double
//   wall         a date or a timestamp, as the clock in the session's zone shows it
//   bytes        a binary as it is, and anything else as the bytes of its text
//   intOrString  a string as it is, and any number as an int
import { invalidInput } from '@pennon/core/adapter';
import { notSupported } from '../../syntax/cursor.js';
import { parseSchemaText } from '../../syntax/parse-type.js';
import { BINARY, INT, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../types/sql-type.js';
import { cast } from '../typed/cast.js';
import { coerce, numeric } from '../typed/coerce.js';
import type { Translation } from '../typed/translation.js';
import { requireConstant, share, type Typed, typed } from '../typed/typed.js';

export type SqlFunction = (args: readonly Typed[], translation: Translation, name: string) => Typed;
export type Functions = Readonly<Record<string, SqlFunction>>;

export function requireCount(args: readonly unknown[], name: string, least: number, most: number = least): void {
  if (args.length >= least && args.length <= most) return;
  const wanted =
    least === most ? least : most === Number.POSITIVE_INFINITY ? `at least ${least}` : `${least} to ${most}`;
  throw invalidInput(`${name} takes ${wanted} argument(s), but was given ${args.length}`);
}

/** The arguments, brought to the types of `parameters`. */
export function matched(parameters: string, args: readonly Typed[], translation: Translation, name: string): Typed[] {
  const listed = parameters === '' ? [] : parameters.split(', ');
  const isVariadic = parameters.endsWith('...');
  requireCount(
    args,
    name,
    listed.filter((each) => !/[?.]$/.test(each)).length,
    isVariadic ? Number.POSITIVE_INFINITY : listed.length,
  );
  return args.map((arg, at) => {
    const wanted = listed[Math.min(at, listed.length - 1)].replace(/[?.]+$/, '');
    if (wanted === 'any') return arg;
    if (wanted === 'number') return numeric(arg, name, translation);
    if (wanted === 'bytes')
      return arg.type.kind === 'binary' ? arg : cast(coerce(arg, STRING, name, translation), BINARY, translation);
    if (wanted === 'intOrString') return coerce(arg, arg.type.kind === 'string' ? STRING : INT, name, translation);
    if (wanted !== 'wall') return coerce(arg, parseSchemaText(wanted), name, translation);
    return cast(
      arg.type.kind === 'timestamp_ntz' ? arg : coerce(arg, TIMESTAMP, name, translation),
      TIMESTAMP_NTZ,
      translation,
    );
  });
}

/** A function in DuckDB's SQL. `build` may use an argument several times. */
export function native(signature: string, build: (...sql: string[]) => string): SqlFunction {
  const [parameters, result] = signature.split(/ ?-> /);
  return (args, translation, name) =>
    typed(share(matched(parameters, args, translation, name), build), parseSchemaText(result));
}

export function viaKernel(kernel: string, signature: string, safe = false): SqlFunction {
  const [parameters, result] = signature.split(' -> ');
  return (args, translation, name) =>
    translation.kernel(kernel, matched(parameters, args, translation, name), parseSchemaText(result), safe);
}

/** One function under several names, with spaces between them. */
export function named<T>(names: string, implementation: T): Record<string, T> {
  return Object.fromEntries(names.split(' ').map((name) => [name, implementation]));
}

export function constantText(value: Typed, what: string): string {
  const { literal, type } = requireConstant(value, what);
  if (literal === undefined && type.kind === 'string') throw notSupported(`${what}, unless it is a literal,`);
  if (typeof literal !== 'string' || type.kind !== 'string') throw invalidInput(`${what} must be a string`);
  return literal;
}
