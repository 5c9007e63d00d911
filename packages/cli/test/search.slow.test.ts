import { expect, it } from 'vitest';
import { terminal } from './command.js';

async function withPoints() {
  const space = await terminal();
  const rows = Array.from({ length: 100 }, (_, id) => ({ id, a: Float32Array.of(id, 1), b: Float32Array.of(-id, 0) }));
  return { ...space, table: await space.catalog.createTable('points', rows) };
}

it('prints the nearest rows', async () => {
  const { ok } = await withPoints();
  const search = 'search points --columns id --format csv --limit 2';
  expect(await ok(`${search} --column a --vector 7,1 --where id!=7`)).toBe('id,_distance\n6,1\n8,1\n');
  expect(await ok(`${search} --column b --vector=[-1,0] --metric dot`)).toBe('id,_distance\n99,-98\n98,-97\n');
});

it('explains how it would use an index', async () => {
  const { ok, table } = await withPoints();
  await table.createIndex({ column: 'a', type: 'ivf_sq', numPartitions: 4 });
  const explain = 'search points --column a --vector 1,1 --explain';
  expect(await ok(`${explain} --nprobes 2 --refine-factor 3`)).toContain('2 of 4 partitions\nRank its 30 nearest');
  expect(await ok(`${explain} --exact`)).toContain('Search exactly 100 rows');
  expect(await ok(`${explain} --version 1`)).not.toContain('IVF_SQ');
});

it('refuses a query that is no vector of the column', async () => {
  const { fails } = await withPoints();
  await fails('search points --column a --vector 1,2,3', "dimension 3, and column 'a' has 2");
  await fails('search points --column a --vector 1,NaN', "Position 1 has 'NaN'", 2);
});

it('bounds distances, filters afterwards, and takes several vectors', async () => {
  const { ok } = await withPoints();
  const search = 'search points --column a --columns id --format csv';
  expect(await ok(`${search} --vector 7.25,1 --min-distance 0.5 --max-distance 2`)).toBe(
    'id,_distance\n8,0.5625\n6,1.5625\n',
  );
  expect(await ok(`${search} --vector 7.25,1 --limit 2 --where id!=7 --postfilter`)).toBe('id,_distance\n8,0.5625\n');
  expect(await ok(`${search} --vector 7,1 --vector 9,1 --limit 1`)).toBe('id,query_index,_distance\n7,0,0\n9,1,0\n');
});

it('prints the rows that best match words, alone or with a vector', async () => {
  const { ok, catalog } = await terminal();
  const titles = ['red wine', 'white wine', 'red red apples', 'wine red', 'green tea'];
  const drinks = titles.map((title, id) => ({ id, title, vector: Float32Array.of(id, 0) }));
  await (await catalog.createTable('drinks', drinks)).createIndex({ column: 'title', type: 'fts', withPosition: true });
  const lines = async (flags) => (await ok(`search drinks --columns id --format csv ${flags}`)).trim().split('\n');
  const ids = async (flags) => (await lines(flags)).slice(1).map((line) => Number(line.split(',')[0]));
  expect((await lines('--text red'))[0]).toBe('id,_score');
  expect(await ids('--text red')).toEqual([2, 0, 3]);
  expect(await ids('--text red --text-column title --offset 1 --order-by=-id')).toEqual([2, 0]);
  expect(await ids('--text red,wine --all-words')).toEqual([0, 3]);
  expect(await ids('--text red,wine --phrase')).toEqual([0]);
  expect(await ids('--text grean --fuzziness 1')).toEqual([4]);
  expect(await ids('--text-query {"must":["wine"],"mustNot":["red"]}')).toEqual([1]);
  expect((await lines('--text tea --vector 0,0'))[0]).toBe('id,_distance,_score,_relevance_score');
  const hybrid = '--text tea --vector 0,0 --limit 1 --candidates 5';
  expect([await ids(`${hybrid} --rrf-k 10`), await ids(`${hybrid} --vector-weight 0.9`)]).toEqual([[4], [0]]);
});

it('refuses a flag that would do nothing', async () => {
  const { fails } = await withPoints();
  await fails('search points', '--text, --vector or both');
  await fails('search points --text red --max-nprobes 2', '--max-nprobes needs --vector');
  await fails('search points --vector 1,1 --rrf-k 2', '--rrf-k needs both --text and --vector');
});
