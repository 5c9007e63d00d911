import { randomUUID } from 'node:crypto';
import { copyFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { ipcOf, numbers, rows, serve, valuesOf } from './support.js';

const failure = (code, text = '') => ({ code, message: expect.stringContaining(text) });
const keyed = (...pairs) =>
  arrow.tableFromArrays({ k: Int32Array.from(pairs, ([k]) => k), v: Int32Array.from(pairs, ([, v]) => v) });

async function withTable(data = keyed([1, 10], [2, 20], [3, 30]), options = {}) {
  const served = await serve(options);
  const { call } = served.acme;
  await call('createTable', { data });
  const all = async (query = {}) => valuesOf(await call('queryTable', { k: 0, vector: {}, ...query }));
  const pairs = async (query) => (await all(query)).map(Object.values).sort();
  return { ...served, call, all, pairs };
}

describe('namespaces and tables', () => {
  it('follows the modes of create and drop', async () => {
    const { call } = (await serve()).acme;
    const id = ['db'];
    await call('createNamespace', { id, properties: { round: '1' } });
    const again = { id, properties: { round: '2' } };
    expect(await call('createNamespace', { ...again, mode: 'ExistOk' })).toEqual({ properties: { round: '1' } });
    await call('createNamespace', { ...again, mode: 'overwrite' });
    expect(await call('describeNamespace', { id })).toEqual({ properties: { round: '2' } });

    const table = { id: ['db', 't'], properties: { team: 'a' } };
    expect(await call('createTable', { ...table, data: numbers(1) })).toMatchObject({
      version: 1,
      properties: { team: 'a' },
    });
    expect(await call('createTable', { ...table, data: numbers(2), mode: 'exist_ok' })).toMatchObject({ version: 1 });
    expect(await call('createTable', { ...table, data: numbers(3, 4), mode: 'Overwrite' })).toMatchObject({
      version: 2,
    });
    expect(await call('countTableRows', { id: table.id })).toBe(2);

    await expect(call('createNamespace', { id, mode: 'overwrite' })).rejects.toMatchObject(
      failure('NamespaceNotEmpty'),
    );
    await expect(call('dropNamespace', { id, mode: 'maybe' })).rejects.toMatchObject(failure('InvalidInput', "'mode'"));
    await call('dropNamespace', { id, behavior: 'Cascade' });
    await call('dropNamespace', { id, mode: 'Skip' });
    await expect(call('namespaceExists', { id })).rejects.toMatchObject(failure('NamespaceNotFound'));
  });

  it('lists all tables in pages, with or without the declared ones', async () => {
    const { call } = await withTable();
    await call('createNamespace', { id: ['db'] });
    await call('createTable', { id: ['db', 'u'], data: numbers(1) });
    await call('declareTable', { id: ['db', 'declared'] });
    const list = (request) => call('listAllTables', { id: undefined, ...request });
    const first = await list({ limit: 2 });
    expect([first.tables, await list({ page_token: first.page_token })]).toEqual([
      ['db$declared', 'db$u'],
      { tables: ['t'] },
    ]);
    expect((await call('listTables', { id: ['db'], include_declared: false })).tables).toEqual(['u']);
  });

  it('describes a table in detail, and at a version or a tag', async () => {
    const item = new arrow.Field('item', new arrow.Float32(), true);
    const types = {
      vector: new arrow.FixedSizeList(2, item),
      price: new arrow.Decimal(2, 9, 128),
      at: new arrow.TimestampMicrosecond('UTC'),
      text: new arrow.LargeUtf8(),
    };
    const schema = new arrow.Schema(Object.entries(types).map(([name, type]) => new arrow.Field(name, type, true)));
    const { call, acme } = await withTable(new arrow.Table(schema));
    const described = await call('describeTable', { load_detailed_metadata: true, with_table_uri: true });
    expect(described).toMatchObject({ table: 't', namespace: [], version: 1, is_only_declared: false });
    expect(described.table_uri).toBe(`file://${acme.root}/t.lance`);
    expect(described.schema.fields.map(({ type }) => type)).toEqual([
      { type: 'fixed_size_list', length: 2, fields: [{ name: 'item', nullable: true, type: { type: 'float32' } }] },
      { type: 'decimal128', length: 9002 },
      { type: 'timestamp:us:UTC' },
      { type: 'large_utf8' },
    ]);
    await call('createTableTag', { tag: 'empty', version: 1 });
    await call('insertIntoTable', { data: numbers(1), mode: 'overwrite' });
    expect(await call('describeTable', { tag: 'empty' })).toMatchObject({ version: 1, stats: { num_fragments: 0 } });
    await expect(call('tableExists', { version: 3 })).rejects.toMatchObject(failure('TableVersionNotFound'));
  });

  it.each([
    ['insertIntoTable', {}],
    ['mergeInsertIntoTable', { on: 'n', when_not_matched_insert_all: true }],
  ])('fills a declared table with %s', async (operation, request) => {
    const { call } = (await serve()).acme;
    await call('declareTable');
    expect(await call('describeTable', { check_declared: true })).toMatchObject({ is_only_declared: true });
    expect(await call('listTableVersions')).toEqual({ versions: [] });
    expect(await call(operation, { data: numbers(1, 2), ...request })).toMatchObject({
      version: 1,
      num_inserted_rows: 2,
    });
    expect(await call('countTableRows')).toBe(2);
  });

  it('replaces a registration, or keeps the old one', async () => {
    const { call } = await withTable();
    await call('createTable', { id: ['other'], data: numbers(1) });
    await call('deregisterTable', { id: ['other'] });
    await expect(call('registerTable', { location: 'nothing', mode: 'overwrite' })).rejects.toThrow('No Lance table');
    expect(await call('countTableRows')).toBe(3);
    await call('registerTable', { location: 'other.lance', mode: 'overwrite' });
    expect(await call('countTableRows')).toBe(1);
  });

  it('reaches a name with a $ only under another delimiter', async () => {
    const { acme } = await serve();
    await acme.call('createNamespace', { id: ['a'] });
    await acme.call('createTable', { id: ['a', 'b'], data: numbers(1) });
    expect(await acme.post('/v1/table/a%24b/drop', '{"id":["a$b"]}')).toMatchObject({ status: 400, code: 13 });
    const catalog = await acme.catalog({ delimiter: '/' });
    await catalog.createTable(['a$b'], rows('x', 'y'));
    expect([await catalog.listTables(), await acme.call('countTableRows', { id: ['a', 'b'] })]).toEqual([['a$b'], 1]);
  });
});

describe('rows and columns', () => {
  it('inserts, updates, deletes and merges', async () => {
    const { call, pairs } = await withTable();
    expect(await call('insertIntoTable', { data: keyed([4, 40]) })).toEqual({ version: 2, num_inserted_rows: 1 });
    expect(await call('updateTable', { predicate: 'k < 3', updates: [['v', 'v + k']] })).toEqual({
      version: 3,
      updated_rows: 2,
    });
    expect(await call('deleteFromTable', { predicate: 'k = 3' })).toMatchObject({ version: 4 });
    const merge = (data, request) => call('mergeInsertIntoTable', { data, on: ['k'], ...request });
    await merge(keyed([1, 0], [5, 50]), { when_matched_update_all: true });
    await merge(keyed([2, 0], [6, 60]), { when_not_matched_insert_all: true, timeout: '1m' });
    expect(await pairs()).toEqual([
      [1, 0],
      [2, 22],
      [4, 40],
      [6, 60],
    ]);
    const ifGreater = { when_matched_update_all: true, when_matched_update_all_filt: 'source.v > target.v' };
    expect(await merge(keyed([1, 1], [2, 21]), ifGreater)).toMatchObject({ num_updated_rows: 1 });
    expect(await merge(keyed([6, 0]), { when_not_matched_by_source_delete_filt: 'v > 30' })).toMatchObject({
      num_deleted_rows: 1,
    });
    await merge(keyed([6, 0]), { when_not_matched_by_source_delete: true });
    expect(await pairs()).toEqual([[6, 60]]);
  });

  it('adds, alters and drops columns', async () => {
    const { call, all } = await withTable(keyed([1, 10]));
    await call('alterTableAddColumns', { new_columns: [{ name: 'sum', expression: 'k + v' }] });
    const alterations = [
      { path: 'sum', rename: 'total' },
      { path: 'k', data_type: { type: 'int64' } },
    ];
    expect(await call('alterTableAlterColumns', { alterations })).toEqual({ version: 4 });
    await call('alterTableDropColumns', { columns: ['v'] });
    expect(await all()).toEqual([{ k: 1n, total: 11 }]);
    const partly = call('alterTableAlterColumns', {
      alterations: [
        { path: 'k', data_type: 'float64' },
        { path: 'v', rename: 'w' },
      ],
    });
    await expect(partly).rejects.toThrow('1 of the alterations are committed');
  });

  it.each([
    ['queryTable', { k: 1, vector: { sparse_vector: [1] } }, 'vector.sparse_vector'],
    ['queryTable', { k: 1, vector: {}, fast_search: true }, 'fast_search'],
    ['alterTableAddColumns', { new_columns: [{ name: 'c', computed: 'k' }] }, 'computed'],
    ['createTableIndex', { column: 'k', index_type: 'RTREE' }, 'RTREE'],
  ])('refuses what it would have to ignore in %s: %#', async (operation, request, text) => {
    const { call } = await withTable();
    await expect(call(operation, request)).rejects.toMatchObject(failure('Unsupported', text));
    expect((await call('listTableVersions')).versions).toHaveLength(1);
  });

  it("answers the spec's Unsupported for an operation that it lacks", async () => {
    const { acme } = await withTable();
    for (const path of [
      'table/t/backfill_column',
      'materialized_view/v/create',
      'materialized_view/v/refresh',
      'transaction/1/alter',
    ]) {
      expect(await acme.post(`/v1/${path}`, '{}')).toMatchObject({ status: 406, code: 0 });
    }
  });
});

describe('queries', () => {
  it('filters, projects and pages', async () => {
    const { call, all, pairs } = await withTable();
    expect(await all({ k: 1, offset: 1, filter: 'v > 10', columns: { column_names: ['v'] } })).toEqual([{ v: 30 }]);
    expect(await all({ k: 1, columns: { column_aliases: { key: 'k' } }, with_row_id: true })).toEqual([
      { key: 1, _rowid: 0n },
    ]);
    expect(await all({ k: 1, with_row_id: true, fast_search: false, ef: null })).toEqual([{ k: 1, v: 10, _rowid: 0n }]);
    await call('deleteFromTable', { predicate: 'true' });
    expect([await pairs(), (await pairs({ version: 1 })).length]).toEqual([[], 3]);
    expect(await call('countTableRows', { version: 1, predicate: 'k <> 2' })).toBe(2);
    await expect(all({ filter: 'missing = 1' })).rejects.toThrow('missing');
  });

  it('answers with a file that apache-arrow reads, dictionaries and blobs included', async () => {
    const { server, acme } = await serve();
    const catalog = await acme.direct();
    const words = await catalog.createTable('words', arrow.tableFromJSON(rows('a', 'b')));
    await words.append(arrow.tableFromJSON(rows('c', 'a')));
    const properties = { 'label.lance.encoding': 'blob' };
    await catalog.createTable('blobs', rows(Uint8Array.of(1), Uint8Array.of(2, 3)), { properties, maxRowsPerFile: 1 });
    const labels = async (name) => {
      const response = await fetch(`${server.url}/v1/table/${name}/query`, { method: 'POST', headers: acme.headers });
      const reader = arrow.RecordBatchReader.from(new Uint8Array(await response.arrayBuffer()));
      expect([response.headers.get('content-type'), reader.isFile()]).toEqual([
        'application/vnd.apache.arrow.file',
        true,
      ]);
      return [...new arrow.Table(reader).getChild('label')];
    };
    expect(await labels('words')).toEqual(['a', 'b', 'c', 'a']);
    expect(await labels('blobs')).toEqual([Uint8Array.of(1), Uint8Array.of(2, 3)]);
  });

  it('breaks the connection when a scan fails halfway', async () => {
    const { call, acme, log } = await withTable();
    const data = join(acme.root, 't.lance', 'data');
    const [first] = readdirSync(data);
    for (let more = 0; more < 2; more++) await call('insertIntoTable', { data: keyed([4, 40]) });
    for (const file of readdirSync(data)) if (file !== first) writeFileSync(join(data, file), 'damaged');
    await expect(call('queryTable', { k: 0, vector: {} })).rejects.toThrow(/no answer|failed in the server/);
    await expect
      .poll(() => log.at(-1), { timeout: 20_000 })
      .toMatchObject({ status: 500, error: expect.stringContaining('CorruptData') });
  });

  it('gives statistics', async () => {
    const { call } = await withTable();
    await call('insertIntoTable', { data: keyed([4, 40]) });
    const stats = await call('getTableStats');
    expect(stats).toMatchObject({
      num_rows: 4,
      num_indices: 0,
      fragment_stats: { lengths: { min: 1, max: 3, mean: 2 } },
    });
    expect(stats.total_bytes).toBeGreaterThan(100);
  });
});

describe('versions and tags', () => {
  async function withVersions() {
    const served = await withTable(numbers(1));
    for (const n of [2, 3, 4]) await served.call('insertIntoTable', { data: numbers(n) });
    const versions = async (request) =>
      (await served.call('listTableVersions', request)).versions.map(({ version }) => version);
    return { ...served, versions };
  }

  it('lists, describes and restores', async () => {
    const { call, versions } = await withVersions();
    const newest = await call('listTableVersions', { descending: true, limit: 1 });
    expect(await call('describeTableVersion')).toEqual({ version: newest.versions[0] });
    expect((await call('listTableVersions')).versions[3]).toEqual(newest.versions[0]);
    expect(await versions({ descending: true, limit: 2, page_token: newest.page_token })).toEqual([3, 2]);
    expect(await versions({ page_token: (await call('listTableVersions', { limit: 3 })).page_token })).toEqual([4]);
    await expect(call('describeTableVersion', { version: 9 })).rejects.toMatchObject(failure('TableVersionNotFound'));
    await call('restoreTable', { version: 2 });
    expect(await call('countTableRows')).toBe(2);
  });

  it('keeps tags, and deletes no version that is still needed', async () => {
    const { call, versions } = await withVersions();
    await call('createTableTag', { tag: 'a', version: 1 });
    await expect(call('createTableTag', { tag: 'a', version: 2 })).rejects.toMatchObject(
      failure('TableTagAlreadyExists'),
    );
    await call('updateTableTag', { tag: 'a', version: 2 });
    const { manifest_size: manifestSize } = (await call('describeTableVersion', { version: 2 })).version;
    expect(await call('listTableTags')).toEqual({ tags: { a: { version: 2, manifestSize } } });
    expect(await call('getTableTagVersion', { tag: 'a' })).toEqual({ version: 2 });
    const remove = (start_version, end_version) =>
      call('batchDeleteTableVersions', { ranges: [{ start_version, end_version }] });
    await expect(remove(3, -1)).rejects.toThrow('version 4 is the newest');
    await expect(remove(0, 3)).rejects.toThrow('version 2 is');
    await call('deleteTableTag', { tag: 'a' });
    expect(await remove(0, 3)).toEqual({ deleted_count: 2 });
    expect(await versions()).toEqual([3, 4]);
  });

  it('commits only a whole manifest of the next version, once', async () => {
    const { call, versions } = await withVersions();
    const committed = `/${(await call('describeTableVersion')).version.manifest_path}`;
    const [kept, staged] = [`${committed}-kept`, `${committed}-${randomUUID()}`];
    renameSync(committed, kept);
    const commit = (request) => call('createTableVersion', { version: 4, manifest_path: staged.slice(1), ...request });
    await expect(commit()).rejects.toThrow('No manifest is staged');
    writeFileSync(staged, 'not a manifest at all, however long');
    await expect(commit()).rejects.toMatchObject(failure('InvalidInput', 'is no manifest'));
    copyFileSync(`/${(await call('describeTableVersion')).version.manifest_path}`, staged);
    await expect(commit()).rejects.toThrow('is of version 3');
    copyFileSync(kept, staged);
    await expect(commit({ version: 5 })).rejects.toMatchObject(failure('ConcurrentModification'));
    await expect(commit({ naming_scheme: 'V1' })).rejects.toThrow('not named by scheme V1');
    await expect(commit({ manifest_size: 1 })).rejects.toThrow('bytes, not 1');
    expect(await versions()).toEqual([1, 2, 3]);
    const { version } = await commit();
    expect(await commit({ manifest_path: kept.slice(1) })).toEqual({ version });
    expect([version.manifest_path, await call('countTableRows')]).toEqual([committed.slice(1), 4]);
    expect(readdirSync(join(committed, '..'))).toHaveLength(4);
  });
});

it('refuses bodies that are not what the route takes', async () => {
  const { acme, call } = await withTable();
  const stream = ipcOf(keyed([4, 40]));
  for (const [route, body] of [
    ['count_rows', '{"predicate":'],
    ['count_rows', '[]'],
    ['count_rows', '{"version":-1}'],
    ['delete', '{}'],
    ['insert', 'text'],
    ['insert', stream.subarray(0, -8)],
    ['insert', ipcOf(rows('other columns'))],
  ]) {
    expect(await acme.post(`/v1/table/t/${route}`, body), String(body)).toMatchObject({ status: 400 });
  }
  for (const id of ['%ff', 'a%24%24b', 'a%24..', 'a%00', '%24']) {
    expect(await acme.post(`/v1/table/${id}/describe`), id).toMatchObject({ status: 400, code: 13 });
  }
  expect(await call('countTableRows')).toBe(3);
});
