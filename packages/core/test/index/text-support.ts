import { Field, Int32, List, Schema, Utf8 } from 'apache-arrow';
import { expect } from 'vitest';
import { range } from '../table/support.js';
import { randomFrom } from './support.js';

export const TEXT_SCHEMA = new Schema([
  new Field('id', new Int32(), true),
  new Field('title', new Utf8(), true),
  new Field('body', new Utf8(), true),
  new Field('tags', new List(new Field('item', new Utf8(), true)), true),
]);

const WORDS = [
  ...'fox the quick dog brown of Running lazy runs horse house mouse café Straße 東京 собака zebra fix box quack'.split(
    ' ',
  ),
  ...range(0, 400).map((at) => `w${at.toString(36)}x`),
];

/** A few words are in most rows, and most words in few. Some rows are long, empty or null. */
export function textRows(start, end) {
  const random = randomFrom(start + 7);
  const words = (count) => range(0, count).map(() => WORDS[Math.floor(WORDS.length ** random()) - 1]);
  return range(start, end).map((id) => ({
    id,
    title: words(3).join(', '),
    body: id % 97 === 5 ? null : id % 211 === 9 ? 'fox '.repeat(300) : words(Math.floor(60 * random() ** 2)).join(' '),
    tags: id % 13 === 0 ? null : [...words(id % 3), null, words(2).join(' ')],
  }));
}

const match = (words, more = {}) => ({ match: words, column: 'body', ...more });
const phrase = (words, more = {}) => ({ phrase: words, column: 'body', ...more });

export const QUERIES = [
  ...['fox', 'zebra', 'run horses', 'fox dog brown w5x w1ax', 'dog dog mouse', 'CAFE strasse 東京 собака'].map(
    (words) => match(words),
  ),
  ...['', 'the of', 'absent', 'absent zebra'].map((words) => match(words)),
  ...['fox dog', 'lazy horse quick', 'fox absent', 'dog the dog'].map((words) => match(words, { operator: 'and' })),
  match('house mouse', { boost: 2.5 }),
  match('fax', { fuzziness: 1 }),
  match('hose', { fuzziness: 2, prefixLength: 2 }),
  match('собаки 東', { fuzziness: 1 }),
  match('w1x quick', { fuzziness: 1, maxExpansions: 5 }),
  match('fax quick', { fuzziness: 1, operator: 'and' }),
  ...['quick dog', 'fox fox fox', 'fox the dog', 'the brown fox'].map((words) => phrase(words)),
  phrase('quick brown fox', { slop: 2 }),
  { must: [match('dog'), match('quick', { column: 'title' })], should: [match('horse')], mustNot: [match('brown')] },
  { should: [match('zebra'), phrase('lazy dog'), { must: [match('box'), match('fix')] }] },
  { positive: match('horse house'), negative: match('mouse'), negativeBoost: 0.8 },
  { bestOf: [match('lazy zebra'), match('lazy zebra', { column: 'title', boost: 2 })] },
  match('horse dog', { column: 'tags' }),
  phrase('fox quick', { column: 'tags' }),
];

export const rankingIn = async (table, options) =>
  (await table.search({ columns: ['id'], ...options }).toArray()).map(({ id, _score }) => [id, _score]);

/** `ranking` is the best `k` of `all`, which are pairs of an id and a score. Rows that tie may come in any order. */
export function expectBestOf(all, k, ranking, label) {
  const scores = new Map(all);
  const best = all.map(([, score]) => score).sort((a, b) => b - a);
  const differs = (a, b) => !(Math.abs(a - b) <= 1e-5 * Math.max(1, Math.abs(b)));
  const wrong = ranking.flatMap(([id, score], rank) =>
    differs(score, scores.get(id)) || differs(score, best[rank])
      ? [{ rank, id, score, own: scores.get(id), due: best[rank] }]
      : [],
  );
  expect.soft({ rows: new Set(ranking.map(([id]) => id)).size, wrong: wrong.slice(0, 3) }, label).toEqual({
    rows: Math.min(k, all.length),
    wrong: [],
  });
}
