import type { Case } from '../../engines/case.js';

export type Change =
  | { readonly kind: 'upsert'; readonly source: string; readonly on: string[] }
  | { readonly kind: 'delete'; readonly where: string }
  | { readonly kind: 'update'; readonly where: string; readonly set: Record<string, string> }
  | { readonly kind: 'addColumn'; readonly name: string; readonly sql: string }
  /** The answer is the count of rows that pass `where`. */
  | { readonly kind: 'index'; readonly column: string; readonly type: 'btree' | 'bitmap'; readonly where: string }
  | { readonly kind: 'optimize' };

function changing(title: string, parameters: Change, copies = 'documents'): Case & { parameters: Change } {
  const needs = ['documents', copies, ...(parameters.kind === 'upsert' ? [parameters.source] : [])];
  const writes = parameters.kind === 'index' ? undefined : parameters.kind === 'addColumn' ? parameters.name : 'id';
  return { title, needs: [...new Set(needs)], copies, writes, parameters };
}

const few = (...on: string[]): Change => ({ kind: 'upsert', source: 'few_changes', on });
const many = (...on: string[]): Change => ({ kind: 'upsert', source: 'many_changes', on });
const index = (type: 'btree' | 'bitmap', column: string, where: string): Change => ({
  kind: 'index',
  type,
  column,
  where,
});
const [SCATTERED, TOGETHER] = ['number < 0.01', 'id >= 500000 AND id < 510000'];
const set = { id: 'id + 1000000', number: 'number + 1' };

export const CASES = {
  upsertById: changing('Upsert 1,000 of 1M documents, by an integer', few('id')),
  upsertByKey: changing('Upsert 1,000, by a text', few('key')),
  upsertByBoth: changing('Upsert 1,000, by an integer and a text', few('id', 'key')),
  upsertByIndexedId: changing('Upsert 1,000, by an integer with an index', few('id'), 'indexed_documents'),
  upsertByIndexedKey: changing('Upsert 1,000, by a text with an index', few('key'), 'indexed_documents'),
  upsertMany: changing('Upsert 400,000, by a text', many('key')),
  deleteScattered: changing('Delete 1% of 1M documents, scattered', { kind: 'delete', where: SCATTERED }),
  deleteTogether: changing('Delete 1%, in one run', { kind: 'delete', where: TOGETHER }),
  deleteHalf: changing('Delete half, scattered', { kind: 'delete', where: 'number < 0.5' }),
  updateScattered: changing('Update 1% of 1M documents, scattered', { kind: 'update', where: SCATTERED, set }),
  updateTogether: changing('Update 1%, in one run', { kind: 'update', where: TOGETHER, set }),
  addColumn: changing('Add a computed column to 1M documents', { kind: 'addColumn', name: 'next', sql: 'id * 2 + 1' }),
  btreeKey: changing('Build a BTREE on 1M keys', index('btree', 'key', "key < 'key-0001234'")),
  btreeTitle: changing('Build a BTREE on 1M titles', index('btree', 'title', "title < 'w101'")),
  btreeNumber: changing('Build a BTREE on 1M floats', index('btree', 'number', 'number < 0.001')),
  btreeId: changing('Build a BTREE on 1M ascending integers', index('btree', 'id', 'id < 1234')),
  bitmapTag: changing('Build a BITMAP on 1M texts of 50 kinds', index('bitmap', 'tag', "tag = 't7'"), 'kinds'),
  bitmapShop: changing('Build a BITMAP on 1M integers of 10,000 kinds', index('bitmap', 'shop', 'shop = 7'), 'kinds'),
  optimizeSmall: changing('Optimize 1M documents in 200 fragments', { kind: 'optimize' }, 'fragmented'),
  optimizeTail: changing('Optimize 900,000 documents and 50 small appends', { kind: 'optimize' }, 'tailed'),
  optimizeWorn: changing('Optimize 1M documents with a fifth deleted', { kind: 'optimize' }, 'worn'),
} satisfies Record<string, Case>;
