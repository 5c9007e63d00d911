// LanceDB's own `db://` client. Where it can, a test asks the same of LanceDB's engine on the same files.
import * as lancedb from '@lancedb/lancedb';
import { PennonError } from '@pennon/core';
import { createCertificate } from '@pennon/test-infra';
import * as arrow from 'apache-arrow';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { keyOf, serve, temporaryFolder } from './support.js';

const WORDS = ['red fox', 'red hen', 'blue fox', 'green frog'];
const items = (count, from = 0) =>
  Array.from({ length: count }, (_, at) => from + at).map((id) => ({
    id,
    text: `${WORDS[id % 4]}${' pad'.repeat(id)}`,
    note: id % 3 ? `note${' pad'.repeat(id)}` : 'fox',
    vector: [id, (id * id) % 7],
  }));
const plain = (found) =>
  found.map((row) =>
    JSON.parse(
      JSON.stringify(row, (_, value) =>
        typeof value === 'bigint' ? `${value}` : typeof value === 'number' ? +value.toFixed(3) : value,
      ),
    ),
  );
const idsOf = async (query) => (await query.toArray()).map(({ id }) => id);

async function connected(options, extra, clientConfig) {
  const served = await serve(options, extra);
  const connect = (key) =>
    lancedb.connect('db://any', { apiKey: keyOf(key), hostOverride: served.server.url, clientConfig });
  return { ...served, connect, db: await connect('acme') };
}

async function withTable(count = 12) {
  const served = await connected();
  const table = await served.db.createTable('t', items(count));
  const { location } = await served.acme.call('describeTable');
  return { ...served, table, location, local: async () => (await lancedb.connect(served.acme.root)).openTable('t') };
}

describe('a connection', () => {
  it('creates, lists, renames, clones and drops tables', async () => {
    const { db, table, location, connect } = await withTable(2);
    await expect(db.createTable('t', items(1))).rejects.toThrow("Table 't' already exists");
    await db.createTable('t', items(5), { existOk: true });
    expect(await table.countRows()).toBe(2);
    await db.createNamespace(['shop']);
    await db.createEmptyTable('inner', await table.schema(), ['shop']);
    await table.add(items(1, 2));
    expect(await (await db.cloneTable('copy', location, { sourceVersion: 1 })).countRows()).toBe(2);
    await expect((await connect('zenith')).cloneTable('stolen', location)).rejects.toThrow(/outside|allowed/);
    await db.createTable('u', items(1));
    await db.createTable('u', [{ other: 1 }], { mode: 'overwrite' });
    await db.renameTable('u', 'v');
    expect([await db.tableNames(), await db.tableNames({ startAfter: 'copy', limit: 1 })]).toEqual([
      ['copy', 't', 'v'],
      ['t'],
    ]);
    expect([await db.tableNames(['shop']), (await db.listNamespaces([])).namespaces]).toEqual([['inner'], ['shop']]);
    await db.dropNamespace(['shop'], { behavior: 'cascade' });
    await db.dropTable('v');
    await expect(db.openTable('v')).rejects.toThrow('not found');
    await expect((await connect('nobody')).tableNames()).rejects.toThrow('401');
  });

  it('speaks TLS, and is held to a key that only reads', async () => {
    const { cert, key } = createCertificate(temporaryFolder());
    const tls = { tlsCertFile: cert, tlsKeyFile: key };
    const { db, connect } = await connected(
      tls,
      { readOnlyKeys: [keyOf('reader')] },
      { tlsConfig: { sslCaCert: cert, assertHostname: true } },
    );
    await db.createTable('t', items(2));
    const table = await (await connect('reader')).openTable('t');
    await expect(table.add(items(1))).rejects.toThrow('only reads');
    expect(await table.countRows()).toBe(2);
  });
});

describe('a table', () => {
  it('changes its rows and columns', async () => {
    const { table, local } = await withTable(4);
    expect(await table.add(items(2, 4))).toEqual({ version: 2 });
    expect(await table.update({ where: 'id < 2', values: { text: "it's" } })).toEqual({ rowsUpdated: 2, version: 3 });
    expect(await table.delete('id = 5')).toEqual({ numDeletedRows: 1, version: 4 });
    const merged = await table.mergeInsert('id').whenMatchedUpdateAll().whenNotMatchedInsertAll().execute(items(3, 4));
    expect(merged).toMatchObject({ numInsertedRows: 2, numUpdatedRows: 1 });
    await table.addColumns([{ name: 'twice', valueSql: 'id * 2' }]);
    await table.alterColumns([
      { path: 'twice', rename: 'double' },
      { path: 'double', dataType: 'float' },
    ]);
    await table.dropColumns(['note']);
    await table.updateFieldMetadata([{ path: 'double', metadata: { unit: 'm' } }]);
    await expect(table.dropColumns(['nope'])).rejects.toThrow(/^(?!.*Table 't' was not found).*nope/s);
    const theirs = await local();
    expect(String(await table.schema())).toBe(String(await theirs.schema()));
    expect((await table.schema()).fields.at(-1).metadata.get('unit')).toBe('m');
    expect(plain(await table.query().toArray())).toEqual(plain(await theirs.query().toArray()));
    expect(await table.stats()).toMatchObject({ numRows: 7 });
    await table.add([{ id: 0, text: 'a', vector: [0, 0], double: 0 }], { mode: 'overwrite' });
    expect(await table.countRows()).toBe(1);
  });

  it('keeps the units and zones of its times, and its other types', async () => {
    const { db, acme } = await connected();
    const { Field, Schema } = arrow;
    const item = new Field('item', new arrow.Float32(), true);
    const types = [
      ...[new arrow.TimestampNanosecond('Europe/Oslo'), new arrow.TimestampSecond(), new arrow.DurationMillisecond()],
      ...[
        new arrow.TimeMicrosecond(),
        new arrow.DateDay(),
        new arrow.Decimal(2, 10, 128),
        new arrow.FixedSizeBinary(3),
      ],
      ...[new arrow.LargeUtf8(), new arrow.Float16(), new arrow.List(item), new arrow.Struct([item]), new arrow.Bool()],
    ];
    await (await acme.catalog()).createTable('t', new Schema(types.map((each, at) => new Field(`c${at}`, each, true))));
    expect((await (await db.openTable('t')).schema()).fields.map((field) => String(field.type))).toEqual(
      types.map(String),
    );
  });

  it('answers queries as LanceDB does', async () => {
    const { table, local } = await withTable(30);
    await table.createIndex('text', { config: lancedb.Index.fts({ withPosition: true }) });
    await table.createIndex('note', { config: lancedb.Index.fts() });
    const { BooleanQuery, BoostQuery, MatchQuery, MultiMatchQuery, Occur, PhraseQuery } = lancedb;
    const [red, fox] = ['red', 'fox'].map((word) => new MatchQuery(word, 'text'));
    const queries = [
      (t) => t.query().where('id > 3').select(['id']).offset(2).limit(3),
      (t) => t.query().limit(0),
      (t) => t.query().select({ half: 'id / 2', t: 'text' }).limit(2),
      (t) =>
        t
          .query()
          .orderBy([{ columnName: 'id', ascending: false }])
          .limit(2)
          .withRowId(),
      (t) => t.takeOffsets([7, 2, 99]),
      (t) => t.takeOffsets([3]).select(['text']),
      (t) => t.takeRowIds([5n]),
      (t) => t.vectorSearch([3.1, 2]).limit(3),
      (t) => t.vectorSearch([3.1, 2]).distanceType('cosine').where('id > 9').select(['id', '_distance']).limit(2),
      (t) => t.vectorSearch([3.1, 2]).where('id > 3').postfilter().distanceRange(0.5, 40),
      (t) => t.query().fullTextSearch('fox', { columns: 'text' }).limit(4),
      (t) => t.search(new MatchQuery('frag', 'text', { fuzziness: 1 })).limit(2),
      (t) => t.search(new MultiMatchQuery('fox', ['text', 'note'], { boosts: [9, 0.01] })).limit(3),
      (t) =>
        t
          .search(
            new BooleanQuery([
              [Occur.Must, new PhraseQuery('red fox', 'text')],
              [Occur.Should, red],
            ]),
          )
          .limit(3),
      (t) => t.search(new BoostQuery(fox, red)).limit(3),
      (t) => t.query().fullTextSearch('frog', { columns: 'text' }).nearestTo([3.1, 2]).limit(3),
    ];
    const theirs = await local();
    for (const query of queries)
      expect(plain(await query(table).toArray()), `${query}`).toEqual(plain(await query(theirs).toArray()));
    const two = await table.vectorSearch([0, 0]).addQueryVector([29, 1]).limit(1).toArray();
    expect(two.map(({ id, query_index }) => [query_index, id]).sort()).toEqual([
      [0, 0],
      [1, 29],
    ]);
    expect(await table.vectorSearch([0, 0]).explainPlan(true)).toContain('vector');
    expect(await table.query().limit(5).analyzePlan()).toContain('output_rows=5');
  });

  it('builds, replaces, lists and drops indices', async () => {
    const { table, acme } = await withTable(300);
    const { Index } = lancedb;
    for (const config of [undefined, Index.ivfFlat({ distanceType: 'cosine', numPartitions: 2 }), Index.hnswSq()])
      await table.createIndex('vector', { config, waitTimeoutSeconds: 30 });
    await table.createIndex('id');
    await expect(table.createIndex('id', { replace: false })).rejects.toThrow('already');
    await acme.call('createTableIndex', { column: 'note', index_type: 'zonemap' });
    const listed = (await table.listIndices()).map(({ name, indexType }) => `${name} ${indexType}`);
    expect(listed).toEqual(['id_idx BTree', 'note_idx Unknown', 'vector_idx IvfHnswSq']);
    expect(await table.indexStats('vector_idx')).toMatchObject({ numIndexedRows: 300, distanceType: 'l2' });
    expect(await idsOf(table.vectorSearch([100, 4]).nprobes(5).refineFactor(20).limit(1))).toEqual([100]);
    await table.dropIndex('id_idx');
    expect(await table.indexStats('id_idx')).toBeUndefined();
  });

  it('has versions, tags and branches', async () => {
    const { table } = await withTable(1);
    await table.add(items(1, 1));
    const [tags, branches] = [await table.tags(), await table.branches()];
    await tags.create('first', 1);
    await expect(tags.create('first', 2)).rejects.toThrow('already has a tag');
    expect(await tags.list()).toMatchObject({ first: { version: 1 } });
    const side = await branches.create('side');
    await side.add(items(2, 2));
    await side.delete('id = 0');
    await expect(branches.create('side')).rejects.toThrow('already exists');
    expect([await idsOf(side.query()), Object.keys(await branches.list())]).toEqual([[1, 2, 3], ['side']]);
    await branches.delete('side');
    await table.checkout('first');
    expect(await idsOf(table.query())).toEqual([0]);
    await table.restore();
    expect([(await table.listVersions()).map(({ version }) => version), await table.countRows()]).toEqual([
      [1, 2, 3],
      1,
    ]);
  });

  it('is not sent an insert again that may have been committed', async () => {
    const { table, acme } = await withTable(1);
    const prototype = Object.getPrototypeOf(await (await acme.direct()).openTable('t'));
    const write = vi.spyOn(prototype, 'write').mockRejectedValue(new PennonError('CommitOutcomeUnknown', 'lost'));
    onTestFinished(() => write.mockRestore());
    await expect(table.add(items(1))).rejects.toThrow('may or may not have been committed');
    expect(write).toHaveBeenCalledOnce();
  });
});
