import type { Edits } from './operation.js';

export function edited(values: ReadonlyMap<string, string>, edits: Edits): Map<string, string> {
  const result = new Map(values);
  for (const [key, value] of edits) {
    if (value === undefined) result.delete(key);
    else result.set(key, value);
  }
  return result;
}
