import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { resolveCatalogSettings } from '../../src/options/catalog-settings.js';
import { readConfigFile } from '../../src/options/config-file.js';
import { ROOT_SETTINGS } from '../../src/options/settings.js';
import { mutatedTexts } from '../support/mutated-texts.js';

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

it('reads a mutated file and its settings, or refuses them', async () => {
  const settings = { impl: 'dir', root: 's3://b/lake', index_cache_size: '1.5GiB', io_threads: 8, storage: { a: 'b' } };
  const files = mutatedTexts([
    JSON.stringify(settings),
    JSON.stringify({ catalogs: { a: settings, b: { impl: 'dir', sync_writes: false, file_format_version: 2.1 } } }),
    'spark.sql.catalog.a=Lance\nspark.sql.catalog.a.impl : dir\nspark.sql.catalog.a.root caf\\u00e9\\\n  /x\n# note',
    'spark.sql.catalog.a.impl=dir\r\nspark.sql.catalog.a.max_batch_bytes=64MB\r\nspark.sql.defaultCatalog=a',
  ]);
  const property = fc.asyncProperty(files, async (text) => {
    try {
      for (const [, properties] of await read(text)) resolveCatalogSettings(properties, ROOT_SETTINGS, {});
    } catch (error) {
      expect(error).toMatchObject({ name: 'PennonError', code: expect.stringMatching(/^(InvalidInput|Unsupported)$/) });
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.PENNON_FUZZ_RUNS ?? 1000) });
});

it('refuses objects that nest without end', async () => {
  await expect(read(`${'{"a":'.repeat(100_000)}1${'}'.repeat(100_000)}`)).rejects.toThrow('levels deep');
});
