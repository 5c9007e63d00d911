import type { Case } from '../../engines/case.js';

export interface Order {
  readonly keys: readonly { readonly column: string; readonly descending: boolean }[];
  readonly limit: number;
}

function first(limit: number, title: string, ...keys: Order['keys']): Case & { parameters: Order } {
  return { title: `The first ${limit} of 1M documents by ${title}`, needs: ['documents'], parameters: { keys, limit } };
}

export interface Indexing {
  readonly column: string;
  readonly type: 'label_list' | 'ngram';
  /** The answer is how many rows pass each. */
  readonly filters: readonly string[];
}

const TAGS: Indexing = {
  column: 'tags',
  type: 'label_list',
  filters: Array.from({ length: 40 }, (_, at) => `array_has_all(tags, ['t${at}', 't${at + 7}'])`),
};
const TITLES: Indexing = {
  column: 'title',
  type: 'ngram',
  filters: Array.from({ length: 40 }, (_, at) => `contains(title, 'w${4000 + 13 * at}')`),
};

function onCopy(title: string, parameters: Indexing, target = 1.5): Case & { parameters: Indexing } {
  return { title, needs: ['documents'], copies: 'documents', parameters, target };
}

export const CASES = {
  topByNumber: first(100, 'a number, descending', { column: 'number', descending: true }),
  topByText: first(100, 'a text', { column: 'key', descending: false }),
  labelBuild: onCopy(
    'Build a LABEL_LIST of the tags of 1M documents',
    { ...TAGS, filters: TAGS.filters.slice(0, 1) },
    1,
  ),
  labelQuery: onCopy('Count 40 times through a LABEL_LIST', TAGS, 1),
  ngramBuild: onCopy(
    'Build an NGRAM of the titles of 1M documents',
    { ...TITLES, filters: TITLES.filters.slice(0, 1) },
    1,
  ),
  ngramQuery: onCopy('Count 40 times through an NGRAM', TITLES, 1),
} satisfies Record<string, Case>;
