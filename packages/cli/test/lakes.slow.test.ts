import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { terminal } from './command.js';

it('upserts a folder, keeping the columns that its files lack, and adding those that they bring', async () => {
  const { write, ok, fails, rows } = await terminal();
  write('in/year=2023/a.csv', 'id,name,vector\n1,old,[1. 2.]\n2,Bo,"[3, 4]"\n1,Ada,[5 6]\n');
  write('in/_SUCCESS', '');
  const load = 'load t in --upsert-on id -p vector.arrow.fixed-size-list.size=2';
  await fails(load, 'Rows 1 and 3 of the files both have the key 1. --when-repeated first or last keeps one');
  expect(await ok(`${load} --when-repeated last`)).toBe('Loaded 2 rows into t, now at version 1\n');
  write('b.csv', 'id,year,vip\n2,2024,true\n3,2024,false\n');
  expect(await ok('load t b.csv --upsert-on id --merge-schema')).toContain('(1 new, 1 updated)');
  expect(await rows('t', { orderBy: 'id' })).toEqual([
    { id: 1n, name: 'Ada', vector: Float32Array.of(5, 6), year: 2023n, vip: null },
    { id: 2n, name: 'Bo', vector: Float32Array.of(3, 4), year: 2024n, vip: true },
    { id: 3n, name: null, vector: null, year: 2024n, vip: false },
  ]);
  write('c.csv', 'id,name\n,nobody\n');
  await fails('load t c.csv --upsert-on id', "Row 1 of the files has no 'id'");
});

it('prints the types, the notes and the first rows of a dry run, and writes nothing', async () => {
  const { write, run, catalog } = await terminal();
  write('a.csv', `id,price\n${'1,2.5\n'.repeat(11)}2,n/a\n`);
  const { stdout, stderr } = await run('load shop.t a.csv --dry-run');
  expect(stdout).toMatch(
    /^column +type\n.*\nid +int64\nprice +float64\n\nid +price\n.*\n(?: 1 +2\.5\n){10}\nRead 12 rows/,
  );
  expect(stderr).toContain("'n/a' is read as null");
  expect(await catalog.namespaceExists('shop')).toBe(false);
});

it('exports a table or a query, and loads it back', async () => {
  const { catalog, folder, run, ok, fails, rows } = await terminal();
  const given = [
    { k: 'a', s: '=1+1' },
    { k: 'b', s: '12' },
  ];
  await catalog.createTable('t', given);
  expect((await run('export t out.csv')).stderr).toContain('--no-formula-guard');
  expect(readFileSync(`${folder}/out.csv`, 'utf8')).toBe("k,s\na,'=1+1\nb,12\n");
  await fails('export t out.csv', 'out.csv exists. --overwrite replaces it');
  expect(await ok('export t out --format csv --no-formula-guard --partition-by k')).toBe(
    'Exported 2 rows to out, in 2 files\n',
  );
  await ok('load back out');
  expect(await rows('back')).toEqual(given);
  await ok(['export', '--sql', "SELECT upper(k) AS k FROM t WHERE s = '12'", 'q.jsonl']);
  expect(readFileSync(`${folder}/q.jsonl`, 'utf8')).toBe('{"k":"B"}\n');
  await fails(['export', '--sql', 'SELECT CAST(s AS INT) AS n FROM t', 'bad.parquet'], '=1+1');
  expect(existsSync(`${folder}/bad.parquet`)).toBe(false);
});
