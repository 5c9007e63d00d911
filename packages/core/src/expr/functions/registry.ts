import { invalidInput, unsupported } from '../../errors.js';
import { nearestName } from '../../options/known-keys.js';
import type { Bound } from '../bound.js';
import type { SqlFunction } from './arguments.js';
import { CONDITIONAL_FUNCTIONS } from './conditional.js';
import { DATE_FUNCTIONS } from './date.js';
import { JSON_FUNCTIONS } from './json.js';
import { LIST_FUNCTIONS } from './list.js';
import { MATH_FUNCTIONS } from './math.js';
import { REGEXP_FUNCTIONS } from './regexp.js';
import { STRING_FUNCTIONS } from './string.js';

export const FUNCTIONS: ReadonlyMap<string, SqlFunction> = new Map(
  [
    CONDITIONAL_FUNCTIONS,
    DATE_FUNCTIONS,
    JSON_FUNCTIONS,
    LIST_FUNCTIONS,
    MATH_FUNCTIONS,
    REGEXP_FUNCTIONS,
    STRING_FUNCTIONS,
  ]
    .flatMap((table) => Object.entries(table))
    .flatMap(([names, definition]) => names.split(' ').map((name) => [name, definition] as const)),
);

export function bindCall(name: string, args: Bound[], now: number): Bound {
  const definition = FUNCTIONS.get(name);
  if (!definition) {
    const nearest = nearestName(name, [...FUNCTIONS.keys()]);
    throw unsupported(`There is no function ${name}${nearest === undefined ? '' : `; did you mean ${nearest}?`}`);
  }
  const { minArgs, maxArgs } = definition;
  if (args.length < minArgs || args.length > maxArgs) {
    const most = maxArgs === minArgs ? '' : maxArgs === Infinity ? ' or more' : ` to ${maxArgs}`;
    throw invalidInput(`${name} takes ${minArgs}${most} argument(s), not ${args.length}`);
  }
  return definition.bind(args, name, now);
}
