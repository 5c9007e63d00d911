// The settings that show through the public API: what is seen without each, and with it.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Catalog, openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { Schema } from 'apache-arrow';
import { expect, onTestFinished } from 'vitest';

type Settings = Record<string, string>;

export interface Effect {
  readonly value: string;
  /** Other settings that both runs have. */
  readonly beside?: Settings;
  readonly observe: (lake: Lake) => Promise<unknown>;
  readonly without: unknown;
  readonly with: unknown;
}

/** An empty catalog, whose tables get the settings under test in one of the ways that there are. */
export class Lake {
  static async open(given: {
    catalog?: Settings;
    properties?: Settings;
    options?: object;
    metadata?: Settings;
  }): Promise<Lake> {
    const root = mkdtempSync(join(tmpdir(), 'pennon-settings-'));
    const catalog = await openCatalog({ impl: dir, root, sync_writes: false, ...given.catalog });
    onTestFinished(() => catalog.close().finally(() => rmSync(root, { recursive: true })));
    return new Lake(root, catalog, given.properties, given.options, given.metadata);
  }

  private constructor(
    readonly root: string,
    readonly catalog: Catalog,
    readonly properties: Settings | undefined,
    readonly options: object | undefined,
    private readonly metadata: Settings | undefined,
  ) {}

  async create(rows, name = 't', properties = this.properties) {
    const schema = this.metadata && (await this.withMetadata(rows, properties));
    return this.catalog.createTable(name, rows, { ...this.options, properties, schema });
  }

  private async withMetadata(rows, properties): Promise<Schema> {
    const [field] = (await (await this.catalog.createPath('memory://shape', rows, { properties })).schema()).fields;
    const given = Object.entries(this.metadata).map(([key, value]) => [`lance-encoding:${key}`, value]);
    return new Schema([field.clone({ metadata: new Map([...field.metadata, ...given]) })]);
  }

  /** The sizes of the files that end so. */
  sizesOf(ending: string): number[] {
    const paths = readdirSync(this.root, { recursive: true }).map((name) => join(this.root, name));
    const files = paths.filter((path) => path.endsWith(ending) && !path.includes('__manifest'));
    return files.map((path) => statSync(path)).flatMap((file) => (file.isFile() ? [file.size] : []));
  }
}

const range = (length) => Array.from({ length }, (_, at) => at);
const ids = (count) => range(count).map((id) => ({ id }));
const above = (least) => expect.toSatisfy((value) => value > least, `above ${least}`);
const below = (most) => expect.toSatisfy((value) => value < most, `below ${most}`);
const outcomeOf = (call) =>
  call.then(
    () => 'done',
    ({ code }) => code,
  );

const described = (name, rows) => async (lake) => (await (await lake.create(rows)).describe())[name];
const typeOf = (value) => async (lake) => String((await (await lake.create([{ COL: value }])).schema()).fields[0].type);
const dataBytesOf = (values) => async (lake) => {
  const table = await lake.create(values.map((COL) => ({ COL })));
  expect((await table.scan().toArray()).map(({ COL }) => COL)).toEqual(values);
  return lake.sizesOf('.lance')[0];
};

/** What `watch` gives at each report of an append's progress. */
const duringAppend = (count, watch) => async (lake) => {
  const table = await lake.create([{ text: '' }]);
  const seen = [];
  let made = 0;
  async function* rows() {
    for (; made < count; made++) yield { text: 'x'.repeat(1000) };
  }
  await table.append(rows(), { ...lake.options, onProgress: ({ rows }) => seen.push(watch(rows, made)) });
  return seen;
};
const batchEnds = duringAppend(6, (written) => written);
const rowsMadeAhead = async (lake) => Math.max(...(await duringAppend(20, (written, made) => made - written)(lake)));

const blobFilesOf = (size) => async (lake) => {
  const rows = range(6).map(() => ({ COL: new Uint8Array(size) }));
  await lake.create(rows, 't', { ...lake.properties, 'COL.lance.encoding': 'blob' });
  return lake.sizesOf('.blob').length;
};

const afterAppends = (observe) => async (lake) => {
  const table = await lake.create(ids(1));
  for (const _ of range(3)) await table.append(ids(1), lake.options);
  return observe(table);
};
const versionsKept = afterAppends(async (table) => (await table.history()).length);

const versionsOfAppend = async (lake) => {
  const table = await lake.create(ids(1));
  await table.append(ids(60), lake.options);
  return (await table.version()) - 1;
};

const versionsOfAppendsAtOnce = async (lake) => {
  const table = await lake.create(ids(1));
  await Promise.all(range(8).map(() => table.append(ids(1), lake.options)));
  return (await table.version()) - 1;
};

const cachedBytes = (cache) => async (lake) => {
  const table = await lake.create(ids(10));
  await table.createIndex({ column: 'id', type: 'btree' });
  await (await lake.catalog.openTable('t')).scan({ where: 'id = 1' }).toArray();
  return lake.catalog.cacheStats()[cache].bytes;
};

const namespacesOnDisk = async ({ catalog, root }) => {
  const whole = await openCatalog({ impl: dir, root, sync_writes: false });
  onTestFinished(() => whole.close());
  await whole.createNamespace(['a', 'b', 'c'], { parents: true });
  await whole.createNamespace(['a-b', 'd'], { parents: true });
  return catalog.listNamespaces();
};

export const CATALOG_EFFECTS: Record<string, Effect> = {
  root: {
    value: 'memory://elsewhere',
    observe: async (lake) => (await lake.create(ids(1))).location.startsWith(lake.root),
    without: true,
    with: false,
  },
  name: { value: 'shop', observe: async ({ catalog }) => catalog.name, without: 'lance', with: 'shop' },
  single_level_ns: {
    value: 'true',
    observe: ({ catalog }) => catalog.listNamespaces(),
    without: [],
    with: ['default'],
  },
  parent: { value: 'a.b', observe: namespacesOnDisk, without: ['a', 'a-b'], with: ['c'] },
  parent_delimiter: { value: '-', beside: { parent: 'a-b' }, observe: namespacesOnDisk, without: ['d'], with: ['c'] },
  allowed_locations: {
    value: 'memory://mine',
    beside: { root: 'memory://mine' },
    observe: ({ catalog }) => outcomeOf(catalog.createPath('memory://theirs/t.lance', ids(1))),
    without: 'done',
    with: 'PermissionDenied',
  },
  memory_limit: {
    value: '1MB',
    observe: async (lake) => {
      const rows = range(300).map((id) => ({ id, noise: randomBytes(10_000) }));
      return outcomeOf(lake.create(rows).then((table) => table.scan().toArray()));
    },
    without: 'done',
    with: 'ResourceExhausted',
  },
  index_cache_size: { value: '0', observe: cachedBytes('index'), without: above(0), with: 0 },
  metadata_cache_size: { value: '0', observe: cachedBytes('metadata'), without: above(0), with: 0 },
  dataset_cache_size: { value: '0', observe: cachedBytes('dataset'), without: above(0), with: 0 },
};

export const WRITE_EFFECTS: Record<string, Effect> = {
  write_mode: {
    value: 'overwrite',
    observe: async (lake) => {
      const table = await lake.create(ids(2));
      await table.write(ids(1), lake.options);
      return table.countRows();
    },
    without: 3,
    with: 1,
  },
  max_row_per_file: { value: '2', observe: described('fragments', ids(5)), without: 1, with: 3 },
  max_bytes_per_file: {
    value: '10KB',
    beside: { batch_size: '1' },
    observe: described(
      'fragments',
      range(3).map(() => ({ noise: randomBytes(20_000) })),
    ),
    without: 1,
    with: 3,
  },
  max_rows_per_group: {
    value: '1',
    beside: { file_format_version: 'LEGACY' },
    observe: dataBytesOf(range(100)),
    without: below(1500),
    with: above(2000),
  },
  file_format_version: { value: '2.0', observe: described('fileFormatVersion', ids(1)), without: '2.2', with: '2.0' },
  enable_stable_row_ids: {
    value: 'true',
    observe: async (lake) => {
      const table = await lake.create(ids(1));
      await table.update({ set: { id: '7' }, where: 'id = 0' });
      return (await table.scan({ columns: ['_rowid'] }).toArray())[0]._rowid;
    },
    without: 1n << 32n,
    with: 0n,
  },
  batch_size: { value: '4', observe: batchEnds, without: [6], with: [4, 6] },
  max_batch_bytes: { value: '3000', observe: batchEnds, without: [6], with: [3, 6] },
  use_queued_write_buffer: {
    value: 'true',
    beside: { batch_size: '1' },
    observe: rowsMadeAhead,
    without: below(1),
    with: above(0),
  },
  queue_depth: {
    value: '2',
    beside: { batch_size: '1', max_row_per_file: '1', use_queued_write_buffer: 'true' },
    observe: rowsMadeAhead,
    without: above(2),
    with: below(3),
  },
  use_large_var_types: { value: 'true', observe: typeOf('a'), without: 'Utf8', with: 'LargeUtf8' },
  blob_pack_file_size_threshold: {
    value: '250KB',
    observe: blobFilesOf(100_000),
    without: 1,
    with: 3,
  },
  merge_schema: {
    value: 'true',
    observe: async (lake) => outcomeOf((await lake.create(ids(1))).append([{ id: 1, more: 1 }], lake.options)),
    without: 'InvalidInput',
    with: 'done',
  },
  share_commit: { value: 'true', observe: versionsOfAppendsAtOnce, without: 8, with: below(8) },
  use_namespace_insert: { value: 'true', beside: { batch_size: '20' }, observe: versionsOfAppend, without: 1, with: 3 },
  namespace_insert_parallelism: {
    value: '4',
    beside: { use_namespace_insert: 'true' },
    observe: versionsOfAppend,
    without: 1,
    with: 4,
  },
};

const SENTENCES = range(1000).map((at) => `${at} ${'the same words '.repeat(3)} ${(at * at) % 97}`);
const ZSTD = { 'COL.lance.compression': 'zstd' };
const CLEANUP = { 'lance.auto_cleanup.interval': '1' };

/** `smaller` and `larger` are held against the run without the setting. */
export const PROPERTY_EFFECTS: Record<string, Effect> = {
  'COL.arrow.fixed-size-list.size': {
    value: '2',
    observe: typeOf([1.5, 2]),
    without: expect.stringMatching(/^List/),
    with: expect.stringMatching(/^FixedSizeList\[2\]/),
  },
  'COL.arrow.float16': {
    value: 'true',
    beside: { 'COL.arrow.fixed-size-list.size': '2' },
    observe: typeOf(Float32Array.of(1, 2)),
    without: 'FixedSizeList[2]<Float32>',
    with: 'FixedSizeList[2]<Float16>',
  },
  'COL.lance.encoding': {
    value: 'blob',
    observe: async (lake) => (await lake.create([{ COL: new Uint8Array(100_000) }])) && lake.sizesOf('.blob'),
    without: [],
    with: [100_000],
  },
  'COL.arrow.large_var_char': { value: 'true', observe: typeOf('a'), without: 'Utf8', with: 'LargeUtf8' },
  'COL.lance.compression': { value: 'zstd', observe: dataBytesOf(SENTENCES), without: above(0), with: 'smaller' },
  'COL.lance.compression-level': {
    value: '19',
    beside: ZSTD,
    observe: dataBytesOf(SENTENCES),
    without: above(0),
    with: 'smaller',
  },
  'COL.lance.structural-encoding': {
    value: 'fullzip',
    observe: dataBytesOf(range(1000).map(BigInt)),
    without: below(4000),
    with: above(8000),
  },
  'COL.lance.rle-threshold': {
    value: '0',
    observe: dataBytesOf(range(4000).map((at) => Math.floor(at / 500) * 1.1)),
    without: above(0),
    with: 'larger',
  },
  'COL.lance.bss': {
    value: 'off',
    beside: ZSTD,
    observe: dataBytesOf(range(4000).map((at) => 1000 + at / 8)),
    without: above(0),
    with: 'larger',
  },
  'pennon.auto_optimize.interval': {
    value: '4',
    observe: afterAppends(async (table) => (await table.describe()).fragments),
    without: 4,
    with: 1,
  },
  'lance.auto_cleanup.interval': {
    value: '1',
    beside: { 'lance.auto_cleanup.retain_versions': '1' },
    observe: versionsKept,
    without: 4,
    with: 1,
  },
  'lance.auto_cleanup.older_than': { value: '0s', beside: CLEANUP, observe: versionsKept, without: 4, with: below(3) },
  'lance.auto_cleanup.retain_versions': { value: '2', beside: CLEANUP, observe: versionsKept, without: 4, with: 2 },
};

/** A property of an encoding stands for the field metadata of the same name. */
function asMetadata(name: string): Effect {
  const effect = PROPERTY_EFFECTS[`COL.lance.${name}`];
  return { ...effect, beside: effect.beside && { compression: 'zstd' } };
}

export const METADATA_EFFECTS: Record<string, Effect> = {
  ...Object.fromEntries(
    ['compression', 'compression-level', 'bss', 'structural-encoding', 'rle-threshold'].map((name) => [
      name,
      asMetadata(name),
    ]),
  ),
  packed: {
    value: 'true',
    observe: dataBytesOf(range(1000).map(() => ({ a: 1n, b: 2n }))),
    without: below(4000),
    with: above(16_000),
  },
  blob: {
    value: 'true',
    observe: async (lake) => {
      const [{ COL }] = await (await lake.create([{ COL: new Uint8Array(1) }])).scan().toArray();
      return COL instanceof Uint8Array;
    },
    without: true,
    with: false,
  },
  'blob-inline-size-threshold': { value: '10', observe: blobFilesOf(100), without: 0, with: 1 },
  'blob-dedicated-size-threshold': { value: '90000', observe: blobFilesOf(100_000), without: 1, with: 6 },
  'blob-pack-file-size-threshold': { value: '250000', observe: blobFilesOf(100_000), without: 1, with: 3 },
};
