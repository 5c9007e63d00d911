import { invalidInput } from '@pennon/core/adapter';
import { placesOfArguments } from '../syntax/arguments.js';
import type { Call, Expr } from '../syntax/ast.js';
import { STRING } from '../types/sql-type.js';
import { named } from './functions/signature.js';

/** The functions whose parameters have names in Spark, with their defaults. One without a default must be given. */
const PARAMETERS: Readonly<Record<string, Readonly<Record<string, string | null | undefined>>>> = {
  ...named('explode explode_outer posexplode posexplode_outer', { collection: undefined }),
  ...named('inline inline_outer', { input: undefined }),
  mask: { str: undefined, upperChar: 'X', lowerChar: 'x', digitChar: 'n', otherChar: null },
};

/** The arguments, with each `name => value` in its place. */
export function argumentsOf({ name, args, start, end }: Call): readonly Expr[] {
  if (!args.some(({ kind }) => kind === 'named')) return args;
  if (!Object.hasOwn(PARAMETERS, name)) throw invalidInput(`${name} takes no named arguments`);
  const names = args.map((arg) => (arg.kind === 'named' ? arg.name : undefined));
  const places = placesOfArguments(names, Object.keys(PARAMETERS[name]), name);
  return Object.entries(PARAMETERS[name]).map(([parameter, value], at): Expr => {
    const arg: Expr | undefined = args[places[at] ?? -1];
    if (arg !== undefined) return arg.kind === 'named' ? arg.operand : arg;
    if (value === undefined) throw invalidInput(`${name} needs the argument '${parameter}'`);
    return { kind: 'literal', type: STRING, value, start, end };
  });
}
