import { randomInt } from 'node:crypto';
import { notSupported } from '../../syntax/cursor.js';
import { BIGINT, DOUBLE, FLOAT, INT, isNumeric, type SqlType, STRING } from '../../types/sql-type.js';
import { cast } from '../typed/cast.js';
import { coerce, commonType, wrongType } from '../typed/coerce.js';
import type { Translation } from '../typed/translation.js';
import { constant, requireConstant, share, type Typed, typed } from '../typed/typed.js';
import { arrayArgument } from './arrays.js';
import { named, requireCount } from './signature.js';

/** `place` tells one call from another of the same query, and fails where a seed cannot be used. */
type RandomFunction = (args: readonly Typed[], place: () => string, translation: Translation, name: string) => Typed;

export function seededRandom(
  kind: 'rand' | 'randn' | 'randstr',
  seed: Typed,
  place: string,
  translation: Translation,
  length: Typed = constant(0, INT),
): Typed {
  if (!['int', 'bigint', 'void'].includes(seed.type.kind)) throw wrongType(seed, 'an int or a bigint', 'A seed');
  const args = [
    constant(`${translation.id} ${place}`, STRING),
    cast(requireConstant(seed, 'A seed'), BIGINT, translation),
    length,
  ];
  return translation.kernel(`seeded_${kind}`, args, kind === 'randstr' ? STRING : DOUBLE);
}

function draw(kind: 'rand' | 'randn', unseeded: string): RandomFunction {
  return (args, place, translation, name) => {
    requireCount(args, name, 0, 1);
    return args.length === 0 ? typed(unseeded, DOUBLE) : seededRandom(kind, args[0], place(), translation);
  };
}

const rand = draw('rand', 'random()');

function uniformType(bounds: readonly SqlType[]): SqlType {
  const has = (kind: string): boolean => bounds.some((type) => type.kind === kind);
  if (has('void') || has('double')) return DOUBLE;
  if (has('float')) return FLOAT;
  return commonType(has('decimal') ? bounds.filter(({ kind }) => kind === 'decimal') : bounds, 'uniform');
}

function refuseSeed(args: readonly Typed[], count: number, name: string): void {
  requireCount(args, name, count, count + 1);
  if (args.length > count) throw notSupported(`${name} with a seed`);
}

export const RANDOM_FUNCTIONS: Readonly<Record<string, RandomFunction>> = {
  ...named('rand random', rand),
  randn: draw('randn', 'sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())'),
  uniform(args, place, translation, name) {
    requireCount(args, name, 2, 3);
    const bounds = args.slice(0, 2).map((bound) => requireConstant(bound, `A bound of ${name}`));
    const odd = bounds.find(({ type }) => !isNumeric(type) && type.kind !== 'void');
    if (odd) throw wrongType(odd, 'numbers', name);
    const [low, high] = bounds.map((bound) => cast(bound, DOUBLE, translation).sql);
    const value = typed(`${low} + (${high} - ${low}) * ${rand(args.slice(2), place, translation, name).sql}`, DOUBLE);
    return cast(value, uniformType(bounds.map(({ type }) => type)), translation);
  },
  randstr(args, place, translation, name) {
    requireCount(args, name, 1, 2);
    const length = coerce(requireConstant(args[0], `The length of ${name}`), INT, name, translation);
    const seed = args[1] ?? constant(randomInt(2 ** 47), BIGINT);
    return seededRandom('randstr', seed, args[1] ? place() : translation.unique('r'), translation, length);
  },
  uuid(args, _, __, name) {
    refuseSeed(args, 0, name);
    return typed('uuid()', STRING);
  },
  shuffle(args, _, __, name) {
    refuseSeed(args, 1, name);
    const array = arrayArgument(args[0], name);
    const build = (list: string): string =>
      `list_select(${list}, list_grade_up(list_transform(${list}, lambda item: random())))`;
    return typed(share([array], build), array.type);
  },
};
