import { invalidInput } from '../../errors.js';
import { encodeText } from '../../platform/bytes.js';
import { type Bound, call, constant } from '../bound.js';
import { lastResult } from '../values/last-result.js';
import { compileLike, foldCase, matchesLike } from '../values/like-pattern.js';
import { BOOLEAN, TEXT } from '../values/types.js';
import { Failure } from '../values/value.js';
import { running, UNCHANGED } from '../vectorised/frame.js';
import { changingCase, matchingLikeEach } from '../vectorised/text.js';
import { requireKind } from './coerce.js';

const FOLD_CASE = changingCase('A', foldCase);

export function like(
  subject: Bound,
  written: Bound,
  escapeWith: Bound = constant(TEXT, '\\'),
  ignoreCase = false,
): Bound {
  const escapeCharacter = escapeWith.kind === 'constant' ? escapeWith.value : null;
  if (typeof escapeCharacter !== 'string' || [...escapeCharacter.slice(0, 3)].length > 1) {
    throw invalidInput("ESCAPE takes one character, or '' for none");
  }
  const text = requireKind(subject, 'text');
  const operand = ignoreCase ? call('fold_case', TEXT, [text], foldCase, FOLD_CASE) : text;
  const pattern = requireKind(written, 'text');
  const compile = lastResult((source: string) => compileLike(source, escapeCharacter, ignoreCase));
  if (pattern.kind === 'constant' && typeof pattern.value === 'string' && operand.kind !== 'constant') {
    const compiled = compile(pattern.value);
    if (compiled instanceof Failure) throw invalidInput(compiled.message);
    return { kind: 'like', type: BOOLEAN, operand, pattern: compiled };
  }
  const test = (value: string, source: string): boolean | Failure => {
    const compiled = compile(source);
    const bytes = encodeText(value);
    return compiled instanceof Failure ? compiled : matchesLike(compiled, bytes, 0, bytes.length);
  };
  const kernel = matchingLikeEach(escapeCharacter, ignoreCase ? FOLD_CASE : UNCHANGED);
  return call('like', BOOLEAN, [operand, pattern], test, kernel);
}

/** `starts_with` and its kin. Against constant text they are LIKE patterns, which run on a column's bytes. */
export function hasPart(where: 'start' | 'end' | 'anywhere', text: Bound, part: Bound): Bound {
  if (part.kind === 'constant' && typeof part.value === 'string') {
    const literal = part.value.replace(/[\\%_]/g, '\\$&');
    return like(text, constant(TEXT, `${where === 'start' ? '' : '%'}${literal}${where === 'end' ? '' : '%'}`));
  }
  const method = ({ start: 'startsWith', end: 'endsWith', anywhere: 'includes' } as const)[where];
  const args = [requireKind(text, 'text'), requireKind(part, 'text')];
  const kernel = where === 'anywhere' ? running('exprContains') : running('exprHasEdge', where === 'end');
  return call(method, BOOLEAN, args, (whole: string, wanted: string) => whole[method](wanted), kernel);
}
