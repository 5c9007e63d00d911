import type { RE2JS } from 're2js';
import { invalidInput, messageOf } from '../../errors.js';
import { requireKind } from '../bind/coerce.js';
import { type Bound, call, constant } from '../bound.js';
import { excerpt } from '../syntax/source.js';
import type { Exact } from '../values/exact.js';
import { lastResult } from '../values/last-result.js';
import { tooLong } from '../values/strings.js';
import { BOOLEAN, INT64, TEXT } from '../values/types.js';
import { Failure } from '../values/value.js';
import { extractingGroup, matchingRegexp, replacingMatches } from '../vectorised/regexp.js';
import { define, type FunctionTable, requireConstantText, textOf } from './arguments.js';
import { Engine } from './regexp-engine.js';

const MAX_PATTERN_LENGTH = 10_000;

export const REGEXP_FUNCTIONS: FunctionTable = {
  'regexp_like regexp_match rlike regexp': define(2, 3, ([text, pattern, flags]) => {
    const compile = compilerOf(pattern, flagsOf(flags, /^[ims]*$/));
    const test = (value: string, source: string): boolean | Failure => {
      const regexp = compile(source);
      return regexp instanceof Failure ? regexp : regexp.test(value);
    };
    const known = textOf(pattern);
    const kernel = known === undefined ? undefined : matchingRegexp(() => compile(known));
    return call('regexp_like', BOOLEAN, texts(text, pattern), test, kernel);
  }),
  regexp_replace: define(3, 4, ([text, pattern, replacement, written]) => {
    const flags = flagsOf(written, /^[gims]*$/);
    const [compile, all] = [compilerOf(pattern, flags.replaceAll('g', '')), flags.includes('g')];
    const parse = lastResult(partsOf);
    const compute = (value: string, from: string, to: string): string | Failure => {
      const regexp = compile(from);
      return regexp instanceof Failure ? regexp : replace(regexp, value, parse(to), all);
    };
    const [from, to] = [textOf(pattern), textOf(replacement)];
    const isKnown = from !== undefined && to !== undefined && to.length <= MAX_PATTERN_LENGTH;
    const kernel = isKnown ? replacingMatches(() => compile(from), parse(to), all) : undefined;
    return call('regexp_replace', TEXT, texts(text, pattern, replacement), compute, kernel);
  }),
  regexp_extract: define(2, 3, ([text, pattern, group = constant(INT64, 1)]) => {
    const compile = compilerOf(pattern, '');
    const compute = (value: string, source: string, index: Exact): string | Failure => {
      const regexp = compile(source);
      if (regexp instanceof Failure) return regexp;
      if (index < 0 || index > regexp.groupCount()) return new Failure(`The pattern has no group ${index}`);
      const matcher = regexp.matcher(value);
      return (matcher.find() && matcher.group(Number(index))) || '';
    };
    const known = textOf(pattern);
    const isKnown = known !== undefined && group.kind === 'constant';
    const kernel = isKnown ? extractingGroup(() => compile(known), Number(group.value)) : undefined;
    return call('regexp_extract', TEXT, [...texts(text, pattern), requireKind(group, 'integer')], compute, kernel);
  }),
};

function texts(...args: Bound[]): Bound[] {
  return args.map((arg) => requireKind(arg, 'text'));
}

function flagsOf(node: Bound | undefined, allowed: RegExp): string {
  const flags = node ? requireConstantText(node, 'The flags') : '';
  if (allowed.test(flags)) return flags;
  throw invalidInput(`The flags '${excerpt(flags)}' are not supported here`);
}

/** A constant pattern is checked at once, unless compiling it may itself be long work. */
function compilerOf(pattern: Bound, flags: string): (source: string) => RE2JS | Failure {
  const compile = lastResult((source) => compileRegexp(source, flags));
  const known =
    pattern.kind === 'constant' &&
    typeof pattern.value === 'string' &&
    isQuickToCheck(pattern.value) &&
    compile(pattern.value);
  if (known instanceof Failure) throw invalidInput(known.message);
  return compile;
}

function isQuickToCheck(source: string): boolean {
  return source.length > MAX_PATTERN_LENGTH || source.length <= (/\{[\d,]{3}/.test(source) ? 32 : 256);
}

/** RE2 takes linear time on any pattern, unlike `RegExp`. */
function compileRegexp(source: string, flags: string): RE2JS | Failure {
  if (source.length > MAX_PATTERN_LENGTH) return new Failure(`The pattern is over ${MAX_PATTERN_LENGTH} characters`);
  try {
    return Engine.compile(flags ? `(?${flags})${source}` : source);
  } catch (error) {
    return new Failure(`'${excerpt(source)}' is not a valid pattern: ${messageOf(error).slice(0, 100)}`);
  }
}

/** Its texts, and the numbers of its groups: `$1`, `${1}` and `\1` stand for a group, and `$$` for a dollar sign. */
function partsOf(replacement: string): (string | number)[] {
  return replacement
    .split(/(\$\$|[$\\]\d+|\$\{\d+\})/)
    .map((part, at) => (at % 2 === 0 ? part : part === '$$' ? '$' : Number(part.replace(/\D/g, ''))));
}

function replace(regexp: RE2JS, text: string, parts: readonly (string | number)[], all: boolean): string | Failure {
  const matcher = regexp.matcher(text);
  let [result, copied] = ['', 0];
  while (matcher.find()) {
    // As in Lance, an empty match right after another match does not count.
    if (copied > 0 && matcher.end() === copied) continue;
    result += text.slice(copied, matcher.start());
    for (const part of parts) {
      result += typeof part === 'string' ? part : (part <= regexp.groupCount() && matcher.group(part)) || '';
      const failure = tooLong(result.length);
      if (failure) return failure;
    }
    copied = matcher.end();
    if (!all) break;
  }
  return result + text.slice(copied);
}
