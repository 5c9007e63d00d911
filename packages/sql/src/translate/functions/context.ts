// What a query can ask of its session.
import { STRING } from '../../types/sql-type.js';
import type { Translation } from '../typed/translation.js';
import { constant } from '../typed/typed.js';
import { type Functions, named, requireCount, type SqlFunction } from './signature.js';

function fact(textOf: (translation: Translation) => string): SqlFunction {
  return (args, translation, name) => {
    requireCount(args, name, 0);
    return constant(textOf(translation), STRING);
  };
}

export const CONTEXT: Functions = {
  current_catalog: fact(({ session }) => session.place.catalog),
  ...named(
    'current_database current_schema',
    fact(({ session }) => session.place.namespace.join('.')),
  ),
  current_timezone: fact(({ zone }) => zone.name),
};
