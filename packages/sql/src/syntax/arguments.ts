import { invalidInput } from '@pennon/core/adapter';
import { sameName } from '../types/sql-type.js';

/** For each parameter, the place of its argument. Undefined where it has none. `given` has the names of named ones. */
export function placesOfArguments(
  given: readonly (string | undefined)[],
  parameters: readonly string[],
  callee: string,
): (number | undefined)[] {
  if (given.length > parameters.length)
    throw invalidInput(`${callee} takes at most ${parameters.length} argument(s), but was given ${given.length}`);
  const places: (number | undefined)[] = parameters.map(() => undefined);
  for (const [at, name] of given.entries()) {
    if (name === undefined && given[at - 1] !== undefined)
      throw invalidInput(`In a call of ${callee}, the named arguments must come last`);
    const parameter = name === undefined ? at : parameters.findIndex((each) => sameName(each, name));
    if (parameter < 0) throw invalidInput(`${callee} has no parameter '${name}'. It has: ${parameters.join(', ')}`);
    if (places[parameter] !== undefined) throw invalidInput(`${callee} is given '${name}' twice`);
    places[parameter] = at;
  }
  return places;
}
