import { PennonError } from '@pennon/core';

export function invalid(message: string, cause?: unknown): PennonError {
  return new PennonError('InvalidInput', message, { cause });
}

/** `feature` is a name in the plural or the singular, such as `LanceDB Cloud`. */
export function notOffered(feature: string, remedy?: string): PennonError {
  const message = `${feature}: not supported by Pennon, which stands in for @lancedb/lancedb here`;
  return new PennonError('Unsupported', remedy === undefined ? message : `${message}. ${remedy}`);
}

export function requireCount(name: string, value: number): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw invalid(`${name} must be a non-negative integer, not ${value}`);
}

export function requireOneOf<T extends string>(name: string, value: T, allowed: readonly T[]): T {
  if (allowed.includes(value)) return value;
  throw invalid(`Invalid ${name} '${value}'. It must be one of ${allowed.join(', ')}`);
}
