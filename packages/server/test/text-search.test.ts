import { describe, expect, it } from 'vitest';
import { serve, valuesOf } from './support.js';

const TITLES = ['red wine', 'white wine', 'red red apples', 'wine red', 'green tea'];

async function withDrinks() {
  const { acme } = await serve();
  const drinks = TITLES.map((title, id) => ({
    id,
    title,
    note: id === 4 ? 'red cup' : '',
    vector: Float32Array.of(id, 0),
  }));
  await (await acme.direct()).createTable('t', drinks);
  await acme.call('createTableScalarIndex', { column: 'title', index_type: 'FTS', with_position: true });
  const query = (request) => ({ k: 10, vector: {}, columns: { column_names: ['id'] }, ...request });
  const rows = async (request) => valuesOf(await acme.call('queryTable', query(request)));
  return {
    acme,
    rows,
    ids: async (request) => (await rows(request)).map(({ id }) => id),
    explain: (request) => acme.call('explainTableQueryPlan', { query: query(request) }),
  };
}

const plain = (query, columns?) => ({ full_text_query: { string_query: { query, columns } } });
const structured = (query) => ({ full_text_query: { structured_query: { query } } });
const match = (terms, more = {}) => ({ match: { terms, ...more } });

describe('a full-text query', () => {
  it('gives the best rows first, with their scores', async () => {
    const { rows, ids, explain } = await withDrinks();
    const found = await rows(plain('red'));
    expect(found.map(({ id }) => id)).toEqual([2, 0, 3]);
    expect(found[0]._score).toBeGreaterThan(found[1]._score);
    expect(await ids({ ...plain('red'), k: 1, offset: 1, bypass_vector_index: true })).toEqual([0]);
    expect(await ids({ ...plain('"red" AND'), k: 0 })).toEqual([2, 0, 3]);
    expect(await ids(plain('red', ['note']))).toEqual([4]);
    expect(await ids(plain(''))).toEqual([]);
    expect(await explain(plain('red'))).toContain('title_idx');
  });

  it('filters before or after, and may leave out what is not indexed', async () => {
    const { acme, ids } = await withDrinks();
    const filtered = { ...plain('red'), k: 1, filter: 'id <> 2' };
    expect([await ids(filtered), await ids({ ...filtered, prefilter: false })]).toEqual([[0], []]);
    await (await (await acme.direct()).openTable('t')).append([{ id: 5, title: 'tea' }]);
    expect([await ids(plain('tea')), await ids({ ...plain('tea'), fast_search: true })]).toEqual([[5, 4], [4]]);
  });

  it('takes each structured form', async () => {
    const { ids } = await withDrinks();
    const inNote = { terms: 'red', column: 'note', boost: 100 };
    const forms = [
      [match('red wine', { operator: 'And' }), [0, 3]],
      [match('grean', { fuzziness: 1, prefix_length: 2, max_expansions: 5 }), [4]],
      [{ phrase: { terms: 'red wine' } }, [0]],
      [{ boolean: { must: [match('wine')], should: [], must_not: [match('red')] } }, [1]],
      [{ boost: { positive: match('wine'), negative: match('red'), negative_boost: 0.9 } }, [1, 0, 3]],
      [{ multi_match: { match_queries: [{ terms: 'red', column: 'title' }, inNote] } }, [4, 2, 0, 3]],
    ];
    for (const [query, expected] of forms) expect(await ids(structured(query))).toEqual(expected);
  });

  it('is fused with a vector', async () => {
    const { rows } = await withDrinks();
    const [first] = await rows({ ...plain('tea'), vector: { single_vector: [3.4, 0] }, k: 2 });
    expect(Object.keys(first)).toEqual(['id', '_distance', '_score', '_relevance_score']);
    expect(first.id).toBe(4);
  });

  it('is refused if it is malformed or too large', async () => {
    const { ids } = await withDrinks();
    const nested = Array.from({ length: 200 }).reduce((inner) => ({ boolean: { must: [inner] } }), match('red'));
    const refused = [
      [structured({}), 'exactly one of'],
      [structured({ ...match('a'), phrase: { terms: 'a' } }), 'exactly one of'],
      [structured(match('a', { operator: 'xor' })), 'operator'],
      [structured(nested), '100 levels deep'],
      [{ full_text_query: { ...plain('a').full_text_query, ...structured(match('a')).full_text_query } }, 'not both'],
      [{ ...plain('a'), upper_bound: 1 }, 'need a vector'],
      [{ ...plain('a'), k: 2_000_000 }, 'at most 1000000 rows'],
    ];
    for (const [request, message] of refused)
      await expect(ids(request)).rejects.toMatchObject({
        code: 'InvalidInput',
        message: expect.stringContaining(message),
      });
  });
});

it("passes a text index its tokenizer's options, and no other index", async () => {
  const { acme, ids } = await withDrinks();
  await acme.call('createTableIndex', {
    column: 'note',
    index_type: 'Inverted',
    stem: false,
    remove_stop_words: false,
  });
  expect([await ids(plain('apple', ['title'])), await ids(plain('cups', ['note']))]).toEqual([[2], []]);
  await acme.call('createTableScalarIndex', { column: 'id', index_type: 'BTREE', with_position: false, language: '' });
  const idle = acme.call('createTableScalarIndex', { column: 'title', index_type: 'BITMAP', name: 'b', stem: true });
  await expect(idle).rejects.toThrow('stem');
});
