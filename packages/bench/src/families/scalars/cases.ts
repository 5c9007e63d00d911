import type { Case } from '../../engines/case.js';

export interface Order {
  readonly keys: readonly { readonly column: string; readonly descending: boolean }[];
  readonly limit: number;
}

function first(limit: number, title: string, ...keys: Order['keys']): Case & { parameters: Order } {
  return { title: `The first ${limit} of 1M documents by ${title}`, needs: ['documents'], parameters: { keys, limit } };
}

export const CASES = {
  topByNumber: first(100, 'a number, descending', { column: 'number', descending: true }),
  topByText: first(100, 'a text', { column: 'key', descending: false }),
} satisfies Record<string, Case>;
