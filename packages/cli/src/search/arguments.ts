import type { TextQuery } from '@pennon/core';
import { InvalidArgumentError } from 'commander';
import { parseCount } from '../flags.js';

/** Brackets are allowed, so that a JSON array can be pasted in. */
export function collectVectors(text: string, vectors: readonly number[][] = []): number[][] {
  const items = text
    .trim()
    .replace(/^\[(.*)\]$/s, '$1')
    .split(',');
  const vector = items.map((item, at) => {
    if (isNumber(item)) return Number(item);
    throw new InvalidArgumentError(`Position ${at} has '${item.trim()}', where a finite number must be.`);
  });
  return [...vectors, vector];
}

export function parseNumber(text: string): number {
  if (!isNumber(text)) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function parseFuzziness(text: string): number | 'auto' {
  return text === 'auto' ? text : parseCount(text);
}

/** The search checks its parts. */
export function parseTextQuery(text: string): TextQuery {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('It must be JSON, such as {"must": ["red"], "mustNot": ["wine"]}.');
  }
}

function isNumber(text: string): boolean {
  return text.trim() !== '' && Number.isFinite(Number(text));
}
