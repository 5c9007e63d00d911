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
