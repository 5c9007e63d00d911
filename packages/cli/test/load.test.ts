import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkFileOptions } from '@pennon/files';
import { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { ProgressBar } from '../src/progress-bar.js';
import { withReadingFlags } from '../src/reading-flags.js';
import { terminal } from './command.js';

const VEGA = fileURLToPath(new URL('../node_modules/vega-datasets/data', import.meta.url));

describe('pennon load', () => {
  it('creates the table and its namespaces from real files, which scan then filters', async () => {
    const { ok, catalog } = await terminal();
    expect(await ok(['load', 'a.b.zips', join(VEGA, 'zipcodes.csv')])).toBe(
      'Loaded 42,049 rows into a.b.zips, now at version 1\n',
    );
    const query = ['--columns', 'zip_code,city', '--where', "state = 'NY'", '--limit=1', '--format', 'csv'];
    expect(await ok(['scan', 'a.b.zips', ...query])).toBe('zip_code,city\n00501,Holtsville\n');
    await ok(['load', 'flights', join(VEGA, 'flights-200k.arrow')]);
    expect(await (await catalog.openTable('flights')).countRows()).toBe(200_000);
  });

  it('appends by column name, from files and standard input, and overwrites on request', async () => {
    const { run, ok, write, rows, catalog } = await terminal();
    write('a.csv', 'Sepal.Length,kind\n5.1,007\n');
    write('b.json', '[{"kind":"x"}]');
    expect((await run('load t a.csv')).stderr).toBe(
      "pennon: note: a.csv, column 'Sepal.Length': named 'Sepal_Length'\n",
    );
    await ok('load t - b.json -o max_row_per_file=1', 'KIND;sepal.length\n8;4,5\n');
    expect(await rows('t')).toEqual([
      { Sepal_Length: 5.1, kind: '007' },
      { Sepal_Length: 4.5, kind: '8' },
      { Sepal_Length: null, kind: 'x' },
    ]);
    expect(await (await catalog.openTable('t')).describe()).toMatchObject({ version: 2, fragments: 3 });
    await ok('load t - --mode overwrite -p v.arrow.fixed-size-list.size=2', '{"v":[1.5,2]}');
    expect((await rows('t')).map(({ v }) => ArrayBuffer.isView(v) && [...v])).toEqual([[1.5, 2]]);
  });

  it('gives a column of nulls the type of the first values that a file has for it', async () => {
    const { ok, rows, catalog } = await terminal();
    await catalog.createTable('t', [{ id: 1, day: null, code: null, tags: [] }]);
    await ok('load t -', 'id,day,code\n2,,\n');
    await ok('load t - --type code=string', '{"id":3,"day":"2024-05-06","code":7,"tags":[]}');
    await ok('load t -', '[{"id":4,"tags":[{"n":1.5}]}]');
    expect((await rows('t')).slice(2)).toEqual([
      { id: 3, day: new Date('2024-05-06'), code: '7', tags: [] },
      { id: 4, day: null, code: null, tags: [{ n: 1.5 }] },
    ]);
  });

  it('leaves the table as it was after a bad row, however late', async () => {
    const { fails, write, catalog } = await terminal();
    const table = await catalog.createTable('t', [{ n: 1n }]);
    write('good.csv', 'n\n2\n');
    write('bad.csv', `n\n${'3\n'.repeat(50_000)}\x1b[2Jthree\n`);
    await fails(
      'load t good.csv bad.csv -o max_row_per_file=10000',
      "bad.csv, line 50002, column 'n': '\\u001b[2Jthree'",
    );
    await fails('load t good.csv -p a=b', '-p a can only be set with --mode overwrite');
    write('ragged.csv', 'a,b\n1,2,3\n');
    await fails('load new.t ragged.csv', 'ragged.csv, line 2');
    expect(await table.version()).toBe(1);
    expect(readdirSync(join(table.location, 'data'))).toHaveLength(1);
    expect(await catalog.listNamespaces()).toEqual([]);
  });

  it('obeys the flags for reading, into a table at a path', async () => {
    const { ok } = await terminal();
    await ok(
      'load ./t.lance - --date-order dmy --type n=string --delimiter tab --null -',
      'd\tn\n01/02/2024\t1\n-\t2\n',
    );
    expect(await ok('scan ./t.lance --format jsonl')).toBe('{"d":"2024-02-01","n":"1"}\n{"d":null,"n":"2"}\n');
  });

  it('has a flag for each option of the files package', () => {
    const flags =
      '--input-format csv --type a=int8 --type b=date --ignore-extra-columns --encoding gbk --decimal , --date-order mdy ' +
      "--records r --delimiter \\t --quote ' --header-line 2 --data-line 4 --skip-footer 1 --pad-rows --null x --null y --keep-spaces";
    const options = withReadingFlags(new Command()).parse(flags.split(' '), { from: 'user' }).opts();
    checkFileOptions(options);
    expect(options).toEqual({
      inputFormat: 'csv',
      type: { a: 'int8', b: 'date' },
      ignoreExtraColumns: true,
      encoding: 'gbk',
      decimal: ',',
      dateOrder: 'mdy',
      records: 'r',
      delimiter: '\t',
      quote: "'",
      headerLine: 2,
      dataLine: 4,
      skipFooter: 1,
      padRows: true,
      partitions: true,
      null: ['x', 'y'],
      keepSpaces: true,
    });
  });

  it.each([true, false])('draws its progress only on a terminal: %s', (isTTY) => {
    const written = [];
    const bar = new ProgressBar({ isTTY, write: (text) => written.push(text) });
    bar.update({ phase: 'reading', bytes: 1 << 20, totalBytes: 2 << 20, rows: 1234 });
    bar.clear();
    const line = `\r\x1b[KLoading ${'█'.repeat(12)}${'░'.repeat(12)} 50% of 2.0 MB, 1,234 rows`;
    expect(written).toEqual(isTTY ? [line, '\r\x1b[K'] : []);
  });
});

it('makes the properties of a loaded table act', async () => {
  const { ok, write, catalog } = await terminal();
  write('a.csv', 'id,body\n1,a\n');
  await ok('load t a.csv -p enable_stable_row_ids=true -p body.lance.compression=zstd');
  const { stableRowIds, schema } = await (await catalog.openTable('t')).describe();
  expect([stableRowIds, schema.fields[1].metadata.get('lance-encoding:compression')]).toEqual([true, 'zstd']);
});
