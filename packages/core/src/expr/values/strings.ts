// What the functions of text do to one value. Positions and lengths count code points.
import type { Exact } from './exact.js';
import { Failure, MAX_RESULT_LENGTH, type Value } from './value.js';

const HAS_SURROGATES = /[\ud800-\udfff]/;

export function tooLong(length: number): Failure | undefined {
  return length > MAX_RESULT_LENGTH ? new Failure(`The text would be over ${MAX_RESULT_LENGTH} characters`) : undefined;
}

/** Passes over nulls. */
export function join(values: readonly Value[], separator: string): string | Failure {
  const parts = values.filter((value) => typeof value === 'string');
  return tooLong(parts.reduce((sum, part) => sum + part.length + separator.length, 0)) ?? parts.join(separator);
}

export function lengthOf(value: string | Uint8Array): number {
  return typeof value === 'string' && HAS_SURROGATES.test(value) ? [...value].length : value.length;
}

/** Like `String.slice`, but counts code points. */
function slice(text: string, start: number, end?: number): string {
  return HAS_SURROGATES.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end);
}

export function substring(text: string, start: Exact, count: Exact | undefined): string | Failure {
  if (count !== undefined && count < 0) return new Failure('A substring cannot have a negative length');
  const from = Number(start) - 1;
  return slice(text, Math.max(from, 0), count === undefined ? undefined : Math.max(from + Number(count), 0));
}

export function positionOf(text: string, part: string): number {
  const index = text.indexOf(part);
  return index < 0 ? 0 : lengthOf(text.slice(0, index)) + 1;
}

function split(text: string, separator: string): string[] {
  return separator === '' ? [text] : text.split(separator);
}

export function replace(text: string, from: string, to = ''): string | Failure {
  return join(split(text, from), to);
}

export function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return Array.from(text, (character) => {
    const index = sources.indexOf(character);
    return index < 0 ? character : (targets[index] ?? '');
  }).join('');
}

export function left(text: string, count: Exact): string {
  return slice(text, 0, Number(count));
}

export function right(text: string, count: Exact): string {
  return count ? slice(text, -Number(count)) : '';
}

export function repeat(text: string, count: Exact): string | Failure {
  return tooLong(text.length * Number(count)) ?? text.repeat(Math.max(Number(count), 0));
}

export function initcap(text: string): string {
  return text.toLowerCase().replace(/(?<![\p{L}\p{N}])\p{L}/gu, (letter) => letter.toUpperCase());
}

export function splitPart(text: string, separator: string, at: Exact): string | Failure {
  if (at === 0) return new Failure('The parts of split_part are numbered from 1');
  return split(text, separator).at(at > 0 ? Number(at) - 1 : Number(at)) ?? '';
}

export function toParts(text: string, separator: string): string[] {
  return text ? split(text, separator) : [];
}

export function character(code: Exact): string | Failure {
  const valid = code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return valid ? String.fromCodePoint(Number(code)) : new Failure(`${code} is not a Unicode character`);
}

export function trim(leading: boolean, trailing: boolean, text: string, unwanted = ' '): string {
  const characters = HAS_SURROGATES.test(text) ? [...text] : text;
  let [start, end] = [0, characters.length];
  while (leading && start < end && unwanted.includes(characters[start])) start++;
  while (trailing && start < end && unwanted.includes(characters[end - 1])) end--;
  return slice(text, start, end);
}

export function pad(onRight: boolean, text: string, width: Exact, filler = ' '): string | Failure {
  const missing = Number(width) - lengthOf(text);
  if (missing <= 0 || filler === '') return slice(text, 0, Math.max(Number(width), 0));
  const failure = tooLong(missing);
  if (failure) return failure;
  const padding = slice(filler.repeat(Math.ceil(missing / lengthOf(filler))), 0, missing);
  return onRight ? text + padding : padding + text;
}
