import { describe, expect, it } from 'vitest';
import { resolveCatalogSettings } from '../../src/options/catalog-settings.js';
import { parseColumnProperties } from '../../src/options/column-properties.js';
import { nearestName } from '../../src/options/known-keys.js';
import { ROOT_SETTINGS } from '../../src/options/settings.js';
import { parseSize } from '../../src/options/size.js';
import { groupType, textType } from '../../src/options/value-types.js';
import { parseWriteOptions, resolveWriteSettings } from '../../src/options/write-options.js';

const MIB = 2 ** 20;
const dir = (properties, variables = {}) =>
  resolveCatalogSettings({ impl: 'dir', ...properties }, ROOT_SETTINGS, variables);
const write = (call, table = {}, catalog = {}) =>
  resolveWriteSettings(call, new Map(Object.entries(table)), catalog, ['signal']);

describe('sizes', () => {
  it.each([
    ['4096', 4096],
    [4096, 4096],
    ['10b', 10],
    ['64k', 65_536],
    ['256MB', 256 * MIB],
    [' 1.5 GiB ', 1536 * MIB],
  ])('reads %s', (text, bytes) => expect(parseSize(text)).toBe(bytes));

  it.each(['', 'MB', '-1', '1.5', '1e3', '12 parsecs', '99999999999TB'])('refuses "%s"', (text) => {
    expect(() => parseSize(text)).toThrow('is not a size');
  });
});

describe('write settings', () => {
  it('has the documented defaults', () => {
    expect(write({})).toEqual({
      writeMode: 'append',
      mergeSchema: false,
      maxRowsPerFile: 1_000_000,
      maxBytesPerFile: Infinity,
      maxRowsPerGroup: 1024,
      fileFormatVersion: undefined,
      batchSize: 512,
      maxBatchBytes: 256 * MIB,
      useQueuedWriteBuffer: false,
      queueDepth: 8,
      useLargeVarTypes: false,
      blobPackFileSizeThreshold: 1024 * MIB,
      shareCommit: false,
      useNamespaceInsert: false,
      namespaceInsertParallelism: 0,
    });
  });

  it('prefers the call, then the table, then the catalog', () => {
    const catalog = dir({ batch_size: '1', queue_depth: '1', max_row_per_file: '1', use_large_var_types: 'true' });
    const table = { batch_size: '2', queue_depth: '2', owner: 'anyone' };
    const settings = write(
      { batchSize: 3, queueDepth: undefined, useLargeVarTypes: false },
      table,
      catalog.writeDefaults,
    );
    expect(settings).toMatchObject({ batchSize: 3, queueDepth: 2, maxRowsPerFile: 1, useLargeVarTypes: false });
  });

  it('reads text, in every spelling, into options that a call takes', () => {
    const text = {
      write_mode: 'OVERWRITE',
      max_rows_per_file: '7',
      file_format_version: 'legacy',
      max_bytes_per_file: 'none',
    };
    expect(write(parseWriteOptions(text), { max_bytes_per_file: '1MB' })).toMatchObject({
      writeMode: 'overwrite',
      maxRowsPerFile: 7,
      fileFormatVersion: '0.1',
      maxBytesPerFile: Infinity,
    });
    expect(write({ fileFormatVersion: 'STABLE', maxBatchBytes: '64MB' })).toMatchObject({
      fileFormatVersion: '2.2',
      maxBatchBytes: 64 * MIB,
    });
  });

  it('refuses a bad value by its key', () => {
    expect(() => write({ batchSize: 0 })).toThrow(/^batchSize must be a whole number from 1 .* not '0'/);
    expect(() => write({ batchSize: 1.5 })).toThrow('batchSize must be');
    expect(() => write({}, { queue_depth: 'deep' })).toThrow(
      "queue_depth must be a whole number of at least 1, not 'deep'",
    );
    expect(() => parseWriteOptions({ file_format_version: '2.3' })).toThrow(
      /file_format_version must be one of.*'2.3'/,
    );
    expect(() => parseWriteOptions({ use_large_var_types: 'yes' })).toThrow('must be true or false');
    expect(() => parseWriteOptions({ max_row_per_file: '1', max_rows_per_file: '2' })).toThrow('different values');
  });

  it('refuses an unknown key with the nearest known one', () => {
    expect(() => write({ max_rows_per_file: 5 })).toThrow("Did you mean 'maxRowsPerFile'?");
    expect(() => write({ singal: undefined })).toThrow("Did you mean 'signal'?");
    expect(() => parseWriteOptions({ bacth_size: '5' })).toThrow(
      "Unknown write option 'bacth_size'. Did you mean 'batch_size'?",
    );
    expect(() => parseWriteOptions({ zzz: '5' })).toThrow('Known: write_mode, merge_schema, max_row_per_file');
  });
});

describe('catalog settings', () => {
  it('prefers a property to the environment, and that to the default', () => {
    const settings = dir(
      { io_threads: '3' },
      { LANCE_IO_THREADS: '5', LANCE_INDEX_CACHE_SIZE: '1MB', LANCE_UPLOAD_CONCURRENCY: '' },
    );
    expect(settings).toMatchObject({ ioThreads: 3, indexCacheSize: MIB, uploadConcurrency: 10, syncWrites: true });
    expect(() => dir({}, { LANCE_IO_THREADS: 'many' })).toThrow('LANCE_IO_THREADS must be');
  });

  it('takes text keys and camelCase twins alike', () => {
    const text = dir({ single_level_ns: 'true', 'storage.allow_http': 'true', 'hadoop.a.b': '1', root: 'x' });
    expect(dir({ singleLevelNs: true, storage: { allow_http: true }, hadoop: { 'a.b': 1 }, root: 'x' })).toEqual(text);
    expect(text).toMatchObject({ storage: { allow_http: 'true' }, hadoop: { 'a.b': '1' }, adapter: { root: 'x' } });
  });

  it("takes only its own adapter's settings", () => {
    const rest = {
      uri: { key: 'uri', type: textType, required: true, description: 'The server.' },
      headers: { key: 'headers.*', type: groupType, description: 'Headers.' },
    } as const;
    const open = (properties) => resolveCatalogSettings({ impl: 'rest', ...properties }, rest, {});
    expect(open({ uri: 'u', 'headers.X-Any': '1' }).adapter).toEqual({ uri: 'u', headers: { 'X-Any': '1' } });
    expect(() => open({})).toThrow("The setting 'uri' is required");
    expect(() => open({ uri: 'u', root: '.' })).toThrow("Unknown rest catalog setting 'root'");
    expect(() => dir({ uri: 'u' })).toThrow("Unknown dir catalog setting 'uri'");
  });

  it('suggests the nearest key in the style of the one given', () => {
    expect(() => dir({ sync_write: 'true' })).toThrow("Did you mean 'sync_writes'?");
    expect(() => dir({ syncWrite: true })).toThrow("Did you mean 'syncWrites'?");
    expect(() => dir({ 'storag.region': 'x' })).toThrow("Did you mean 'storage.region'?");
    expect(nearestName('colour', ['id', 'name'])).toBeUndefined();
  });

  it('refuses what cannot act', () => {
    expect(() => dir({ 'spark.sql.shuffle.partitions': '8' })).toThrow('is a SQL setting');
    expect(() => parseWriteOptions({ trigger: 'availableNow' })).toThrow('is an option of streams');
    expect(() => dir({ allocator_size: '1GB' })).toThrow('Set LANCE_ALLOCATOR_SIZE');
  });

  it('never repeats a value that may be a secret', () => {
    expect(() => dir({ storage: 'hunter2' })).toThrow(/^storage must be text, or an object of text values$/);
  });
});

describe('column properties', () => {
  it('gathers them by column, and passes over other properties', () => {
    const properties = {
      'a.b.arrow.fixed-size-list.size': '4',
      'a.b.arrow.float16': 'TRUE',
      'photo.lance.encoding': 'blob',
      'body.arrow.large_var_char': 'true',
      owner: 'me',
    };
    expect(Object.fromEntries(parseColumnProperties(Object.entries(properties)))).toEqual({
      'a.b': { vectorSize: 4, float16: true },
      photo: { encoding: 'blob' },
      body: { largeVarChar: true },
    });
    expect(() => parseColumnProperties([['v.arrow.fixed-size-list.size', '0']])).toThrow(
      'v.arrow.fixed-size-list.size must',
    );
  });
});
