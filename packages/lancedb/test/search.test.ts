import * as real from '@lancedb/lancedb';
import { Float32, Utf8 } from 'apache-arrow';
import { expect, it } from 'vitest';
import * as ours from '../src/index.js';
import { plain, roughly, temporaryFolder } from './support.js';

const TITLES = ['red fox', 'red red river', 'green river bank', 'stone', 'fox and hound', 'river fox'];
const ROWS = TITLES.map((title, id) => ({ id, title, body: TITLES.at(-id), vector: [id * id, 1] }));

/** Runs each query on both packages, over one table. */
async function expectSame(queries, shown = (rows) => rows) {
  const folder = temporaryFolder();
  const made = await (await ours.connect(folder)).createTable('t', ROWS);
  for (const column of ['title', 'body'])
    await made.createIndex(column, { config: ours.Index.fts({ withPosition: true }) });
  const tables = [await (await real.connect(folder)).openTable('t'), made];
  for (const query of queries) {
    const [theirs, mine] = await Promise.all(
      [real, ours].map(async (sdk, at) =>
        shown(plain(await (await query(tables[at], sdk)).toArray())).map(Object.entries),
      ),
    );
    expect(theirs.length, String(query)).toBeGreaterThan(0);
    expect.soft(mine, String(query)).toEqual(roughly(theirs));
  }
}

it('scores each kind of text query as the SDK does', () =>
  expectSame(
    [
      (t) => t.search('river').withRowId(),
      (t) => t.search('"red fox"', 'fts', 'title').select(['_score', 'id']),
      (t, s) => t.search(new s.MatchQuery('rivr', 'title', { fuzziness: 1, boost: 2 })),
      (t, s) => t.search(new s.PhraseQuery('fox hound', 'title', { slop: 1 })),
      (t, s) => t.search(new s.BoostQuery(new s.MatchQuery('river', 'title'), new s.MatchQuery('red', 'title'))),
      (t, s) => t.search(new s.MultiMatchQuery('fox', ['title', 'body'], { boosts: [1, 3] })),
    ],
    (rows) => rows.sort((a, b) => a.id - b.id),
  ));

it('gives the columns of a vector search in the order of the SDK', () =>
  expectSame(
    [
      (t) => t.search([3, 1]).withRowId().limit(2),
      (t) => t.search([3, 1]).select(['_distance', 'id']).distanceRange(1, 40),
      (t) =>
        t
          .search([
            [3, 1],
            [20, 1],
          ])
          .select({ id: 'id', twice: 'id * 2' })
          .limit(1),
      (t) => t.takeOffsets([4, 0, 0]).withRowId(),
    ],
    (rows) => rows.sort((a, b) => a.id - b.id),
  ));

it('fuses a hybrid search as the SDK does, by itself and through a reranker', () => {
  const hybrid = (t) => t.query().nearestTo([3, 1]).fullTextSearch('red', { columns: 'title' }).limit(4);
  const wrapped = (inner) => ({ rerankHybrid: (...given) => inner.rerankHybrid(...given) });
  return expectSame(
    [
      hybrid,
      async (t, s) =>
        hybrid(t)
          .select(['id'])
          .withRowId()
          .rerank(await s.rerankers.RRFReranker.create(10)),
      async (t, s) =>
        hybrid(t)
          .where('id > 0')
          .rerank(wrapped(await s.rerankers.RRFReranker.create())),
    ],
    (rows) => rows.map((row) => ({ ...row, _score: 'differs' })).sort((a, b) => a.id - b.id),
  );
});

it('embeds only the rows that lack a vector, in objects and in Arrow', async () => {
  const { TextEmbeddingFunction, LanceSchema, register } = ours.embedding;
  const asked = [];
  class Length extends TextEmbeddingFunction {
    ndims = () => 1;
    async generateEmbeddings(texts) {
      asked.push(...texts);
      return texts.map((text) => [text.length]);
    }
  }
  register('length')(Length);
  const embedder = new Length();
  const schema = LanceSchema({ text: embedder.sourceField(new Utf8()), vector: embedder.vectorField(new Float32()) });
  const table = await (await ours.connect('memory://')).createEmptyTable('t', schema);
  await table.add([{ text: 'a' }, { text: 'given', vector: [9] }, { text: null }]);
  await table.add(ours.makeArrowTable([{ text: 'bb' }, { text: 'also given', vector: [8] }]));
  expect(plain(await table.query().toArray()).map(({ vector }) => vector)).toEqual([[1], [9], null, [2], [8]]);
  expect((await table.search('zz').limit(1).toArray())[0].text).toBe('bb');
  expect(asked).toEqual(['a', 'bb', 'zz']);
});

it.each([real, ours])('an untrained index stays empty until optimize', async (sdk) => {
  const table = await (await sdk.connect(temporaryFolder())).createTable('t', ROWS);
  await table.createIndex('id', { train: false });
  expect(await table.indexStats('id_idx')).toMatchObject({ numIndexedRows: 0, numUnindexedRows: 6 });
  expect(await table.countRows('id = 2')).toBe(1);
  await table.optimize();
  expect(await table.indexStats('id_idx')).toMatchObject({ numIndexedRows: 6, numUnindexedRows: 0 });
});
