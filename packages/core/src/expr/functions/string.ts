import { invalidInput } from '../../errors.js';
import { utf8Length } from '../../platform/bytes.js';
import { cast, requireKind } from '../bind/coerce.js';
import { hasPart } from '../bind/like.js';
import { type Bound, call, nullableCall } from '../bound.js';
import type { Exact } from '../values/exact.js';
import {
  character,
  initcap,
  join,
  left,
  lengthOf,
  pad,
  positionOf,
  repeat,
  replace,
  right,
  splitPart,
  substring,
  toParts,
  translate,
  trim,
} from '../values/strings.js';
import { INT32, isKind, listOf, TEXT } from '../values/types.js';
import type { Outcome, Value } from '../values/value.js';
import { chain, making, running } from '../vectorised/frame.js';
import { withExact } from '../vectorised/numbers.js';
import { CONCAT, changingCase, INITCAP, joinWith, STRICT_CONCAT, translating, withLast } from '../vectorised/text.js';
import { define, type FunctionTable, type SqlFunction, simple, textOf } from './arguments.js';

const SUBSTRING = simple(
  ['text', 'integer', 'integer'],
  TEXT,
  substring,
  (frame, texts, starts, counts = 0) => frame.run('exprSubstring', [texts, starts, counts]),
  1,
);
const POSITION = simple(['text', 'text'], INT32, positionOf, running('exprPosition'));
const BYTE_LENGTH = running('exprSpanLength', 0);

export const STRING_FUNCTIONS: FunctionTable = {
  'length char_length character_length len': define(1, 1, ([value]) => {
    const text = requireKind(value, 'text', 'binary');
    return call('length', INT32, [text], lengthOf, isKind(text.type, 'text') ? running('exprLength') : BYTE_LENGTH);
  }),
  'octet_length bit_length': define(1, 1, ([value], name) => {
    const perByte = name === 'bit_length' ? 8 : 1;
    const measure = (text: string | Uint8Array): number =>
      (typeof text === 'string' ? utf8Length(text) : text.length) * perByte;
    return call(
      name,
      INT32,
      [requireKind(value, 'text', 'binary')],
      measure,
      chain(BYTE_LENGTH, withExact('*', perByte)),
    );
  }),
  'lower lcase': inCase('A', (text) => text.toLowerCase()),
  'upper ucase': inCase('a', (text) => text.toUpperCase()),
  initcap: simple(['text'], TEXT, initcap, INITCAP),
  btrim: trimmer(true, true),
  ltrim: trimmer(true, false),
  rtrim: trimmer(false, true),
  'substr substring': define(2, 3, (args, name, now) => {
    if (args[1].kind === 'constant' && Number(args[1].value) < 0) {
      throw invalidInput('Engines disagree on a negative start; write right(text, count) to count from the end');
    }
    return SUBSTRING.bind(args, name, now);
  }),
  left: simple(['text', 'integer'], TEXT, left, running('exprEdge', false)),
  right: simple(['text', 'integer'], TEXT, right, running('exprEdge', true)),
  lpad: padder(false),
  rpad: padder(true),
  repeat: simple(['text', 'integer'], TEXT, repeat, making('exprRepeat')),
  reverse: simple(['text'], TEXT, (text: string) => [...text].reverse().join(''), making('exprReverse')),
  replace: simple(['text', 'text', 'text'], TEXT, replace, withLast(3, '', making('exprReplace')), 1),
  translate: define(3, 3, (args, name) => {
    const texts = args.map((arg) => requireKind(arg, 'text'));
    const [, from, to] = texts.map(textOf);
    const kernel = from === undefined || to === undefined ? undefined : translating(from, to);
    return call(name, TEXT, texts, translate, kernel);
  }),
  'strpos instr': POSITION,
  locate: define(2, 2, ([part, text], name, now) => POSITION.bind([text, part], name, now)),
  'starts_with startswith': define(2, 2, ([text, part]) => hasPart('start', text, part)),
  'ends_with endswith': define(2, 2, ([text, part]) => hasPart('end', text, part)),
  contains: define(2, 2, ([text, part]) => hasPart('anywhere', text, part)),
  split_part: simple(['text', 'text', 'integer'], TEXT, splitPart, running('exprSplitPart')),
  string_to_array: simple(['text', 'text'], listOf(TEXT), toParts, making('exprSplit')),
  ascii: simple(['text'], INT32, (text: string) => text.codePointAt(0) ?? 0, running('exprFirstCodePoint')),
  'chr char': simple(['integer'], TEXT, character, making('exprCharacter')),
  '||': define(2, 2, (args) =>
    call('||', TEXT, asTexts(args), (a: string, b: string) => join([a, b], ''), STRICT_CONCAT),
  ),
  concat: define(1, Infinity, (args) => nullableCall('concat', TEXT, asTexts(args), (row) => join(row, ''), CONCAT)),
  concat_ws: define(2, Infinity, (args) => {
    const compute = ([by, ...parts]: readonly Value[]): Outcome => (by === null ? null : join(parts, by as string));
    return nullableCall('concat_ws', TEXT, asTexts(args), compute, joinWith);
  }),
};

function asTexts(args: readonly Bound[]): Bound[] {
  return args.map((arg) => (isKind(arg.type, 'text') ? arg : cast(arg, TEXT)));
}

function inCase(firstLetter: 'A' | 'a', convert: (text: string) => string): SqlFunction {
  return simple(['text'], TEXT, convert, changingCase(firstLetter, convert));
}

function trimmer(leading: boolean, trailing: boolean): SqlFunction {
  const compute = (text: string, unwanted?: string): string => trim(leading, trailing, text, unwanted);
  return simple(['text', 'text'], TEXT, compute, withLast(2, ' ', running('exprTrim', leading, trailing)), 1);
}

function padder(onRight: boolean): SqlFunction {
  const compute = (text: string, width: Exact, filler?: string): Outcome => pad(onRight, text, width, filler);
  return simple(['text', 'integer', 'text'], TEXT, compute, withLast(3, ' ', making('exprPad', onRight)), 1);
}
