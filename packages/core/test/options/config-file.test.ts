import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { readConfigFile } from '../../src/options/config-file.js';

const folder = await mkdtemp(join(tmpdir(), 'pennon-config-'));
afterAll(() => rm(folder, { recursive: true }));

async function read(content, name = 'config') {
  await writeFile(join(folder, name), content);
  return [...(await readConfigFile(join(folder, name)))];
}

it("reads Spark's properties syntax, and passes over Spark's own lines", async () => {
  const text = String.raw`# A comment
    spark.master                 local[2]
    spark.sql.extensions=org.lance.spark.extensions.LanceSparkSessionExtensions
    spark.sql.catalogImplementation=hive
    spark.sql.catalog.a = org.lance.spark.LanceNamespaceSparkCatalog
    spark.sql.catalog.a.impl : dir  
    spark.sql.catalog.a.root     s3://bucket/caf\u00e9\
         /lake
    ! Another comment
    spark.sql.catalog.ice=org.apache.iceberg.spark.SparkCatalog
    spark.sql.catalog.ice.type=hive
    spark.sql.catalog.b.impl=rest
    spark.sql.catalog.b.headers.Authorization=Bearer a=b#c
    spark.sql.defaultCatalog=b`;
  const expected = [
    ['b', { impl: 'rest', 'headers.Authorization': 'Bearer a=b#c' }],
    ['a', { impl: 'dir', root: 's3://bucket/café/lake' }],
  ];
  expect(await read(text)).toEqual(expected);
  expect(await read(`\ufeff${text.replaceAll('\n', '\r\n')}`)).toEqual(expected);
  expect(await read(Buffer.from(`\ufeff${text}`, 'utf16le'))).toEqual(expected);
});

it('reads JSON with one catalog, with several, or with Spark keys', async () => {
  const json = '{"impl":"dir","storage":{"allow_http":true},"file_format_version":2.0}';
  const properties = { impl: 'dir', 'storage.allow_http': 'true', file_format_version: '2.0' };
  expect(await read(json)).toEqual([['lance', properties]]);
  expect(await read(`{"catalogs":{"a":${json},"b":{"impl":"rest"}}}`)).toEqual([
    ['a', properties],
    ['b', { impl: 'rest' }],
  ]);
  expect(await read('{"spark.sql.catalog.c.impl":"dir"}')).toEqual([['c', { impl: 'dir' }]]);
});

it.each([
  ['', 'it defines no Lance catalog'],
  ['spark.sql.catalog.a.impl=dir\nhunter2', 'line 2 is not of the form'],
  ['spark.sql.catalogs.a.impl=dir', "Did you mean 'spark.sql.catalog.a.impl'?"],
  ['{"impl":"dir",\n"storage.secret_access_key": hunter2}', 'it is not valid JSON'],
  ['{"impl":"dir",\n"storage.secret_access_key":"hunter2",}', 'it is not valid JSON at line 2'],
  ['[]', 'it must hold one JSON object'],
  ['{"impl":"dir","root":null}', 'root must be text'],
  ['{"catalogs":{"a":"hunter2"}}', "the catalog 'a' must be an object"],
  ['{"catalogs":{},"root":"x"}', "Unknown key 'root'"],
])('refuses %j, naming the file and no secret', async (content, cause) => {
  const { message } = await read(content, 'bad').catch((error) => error);
  expect(message).toContain(join(folder, 'bad'));
  expect(message).toContain(cause);
  expect(message).not.toContain('hunter2');
});

it('names a file that is missing', async () => {
  await expect(readConfigFile(join(folder, 'none'))).rejects.toMatchObject({ code: 'InvalidInput' });
});
