import { Schema } from 'apache-arrow';
import { expect, it } from 'vitest';
import { lanceOpen } from '../support/lancedb.js';
import { newTable } from '../table/support.js';
import { clusters, errorOf, found, vectorSchema } from './support.js';
import { TEXT_SCHEMA, textRows } from './text-support.js';

/** By the vector [0], the order is 0, 1, 2, 3. By the word fox, it is 3, 1. */
async function smallTable() {
  const texts = ['cat', 'fox and a dog', 'dog', 'fox'];
  const table = await newTable(texts.map((text, id) => ({ id, text, vector: Float32Array.of(id) })));
  await table.createIndex({ column: 'text', type: 'fts' });
  return table;
}
const QUERY = { text: 'fox', vector: [0], columns: ['id'] };
const relevanceIn = async (table, options) =>
  (await table.search({ ...QUERY, ...options }).toArray()).map((row) => [row.id, row._relevance_score]);
const near = (pairs) => pairs.map(([id, score]) => [id, expect.closeTo(score, 6)]);

/** The SDK leaves ties in any order, so either of two may be the last. */
const settled = (pairs) =>
  pairs.filter(([, score]) => score > pairs.at(-1)[1] + 1e-7).sort((a, b) => b[1] - a[1] || a[0] - b[0]);

it('fuses by reciprocal rank as the Node SDK does', async () => {
  const draw = clusters(8);
  const rows = textRows(0, 500).map((row) => ({ ...row, body: `${row.body}${' pad'.repeat(row.id)}`, vector: draw() }));
  const table = await newTable(rows, { schema: new Schema([...TEXT_SCHEMA.fields, vectorSchema(8).fields[1]]) });
  await table.createIndex({ column: 'body', type: 'fts' });
  const lance = await lanceOpen(table.location);
  for (const [text, where] of [
    ['lazy horse', 'id >= 0'],
    ['zebra', 'id % 2 = 0'],
    ['absent', 'id < 90'],
  ]) {
    const vector = draw();
    const theirs = await lance.query().fullTextSearch(text).nearestTo(vector).where(where).limit(30).toArray();
    const expected = settled(theirs.map((row) => [row.id, row._relevance_score]));
    expect(expected.length).toBeGreaterThan(25);
    expect(settled(await relevanceIn(table, { text, vector, where, k: 30 }))).toEqual(near(expected));
  }
});

it('gives each side its own column, with null where it did not find the row', async () => {
  const table = await smallTable();
  const [{ _score }] = await table.search({ text: 'fox' }).toArray();
  expect(await table.search({ ...QUERY, k: 4, candidates: 1, fusion: { method: 'rrf', k: 2 } }).toArray()).toEqual([
    { id: 0, _distance: 0, _score: null, _relevance_score: 0.5 },
    { id: 3, _distance: null, _score, _relevance_score: 0.5 },
  ]);
  expect(await found(table, { ...QUERY, k: 2, offset: 1, candidates: 4 })).toEqual([3, 0]);
  expect(await table.search(QUERY).explain()).toMatch(
    /INVERTED index 'text_idx'.*nearest in 'vector'.*reciprocal rank/s,
  );
});

it('fuses by weights', async () => {
  const table = await smallTable();
  const weighted = (weights) => relevanceIn(table, { fusion: { method: 'weighted', ...weights } });
  expect(await weighted({})).toEqual(
    near([
      [0, 0.7],
      [1, (0.7 * 8) / 9],
      [2, (0.7 * 5) / 9],
      [3, 0.3],
    ]),
  );
  expect(await weighted({ textWeight: 0.9 })).toEqual(
    near([
      [3, 0.9],
      [0, 0.1],
      [1, 0.8 / 9],
      [2, 0.5 / 9],
    ]),
  );
});

it('hands the candidates to a reranker, with a vector or without', async () => {
  const [table, seen] = [await smallTable(), []];
  const reranker = {
    columns: ['id'],
    async rerank({ query, texts, rows }) {
      seen.push([query, texts, rows.schema.names, [...rows.getChild('id')]]);
      return texts.map(({ length }) => length);
    },
  };
  expect(await relevanceIn(table, { reranker, k: 1, candidates: 2 })).toEqual([[1, 13]]);
  const text = { should: ['fox'], mustNot: ['cat'] };
  expect(await relevanceIn(table, { reranker, text, vector: undefined })).toEqual([
    [1, 13],
    [3, 3],
  ]);
  expect(await relevanceIn(table, { reranker, text: '', vector: undefined })).toEqual([]);
  expect(seen).toEqual([
    ['fox', ['fox and a dog', 'cat', 'fox'], ['id', '_distance', '_score'], [1, 0, 3]],
    ['fox', ['fox', 'fox and a dog'], ['id', '_score'], [3, 1]],
  ]);
});

it('does not wait for a reranker once it is aborted', async () => {
  const controller = new AbortController();
  const reranker = { rerank: () => new Promise(() => controller.abort()) };
  const error = await errorOf(found(await smallTable(), { ...QUERY, reranker, signal: controller.signal }));
  expect(error.code).toBe('Aborted');
});

it.each([
  [{ fusion: 'rrf' }, "'fusion' must be an object"],
  [{ fusion: { method: 'rrf', k: 0 } }, "'k' of 'fusion'"],
  [{ fusion: { method: 'weighted', k: 1 } }, "option 'k'"],
  [{ fusion: { method: 'weighted', textWeight: -1 } }, "'textWeight'"],
  [{ vector: undefined, fusion: { method: 'rrf' } }, "option 'fusion'"],
  [{ vector: [[0], [1]] }, 'one vector'],
  [{ candidates: 0 }, "'candidates'"],
  [{ reranker: () => [] }, "method 'rerank'"],
  [{ reranker: { rerank: () => [1] } }, 'one score for each of the 4 rows'],
  [{ reranker: { rerank: () => [1, 2, Number.NaN, 4] } }, 'NaN for row 2'],
])('refuses %o', async (options, message) => {
  await expect(found(await smallTable(), { ...QUERY, ...options })).rejects.toThrow(message);
});
