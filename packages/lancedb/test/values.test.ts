import * as real from '@lancedb/lancedb';
import { arrowConverter, openCatalog } from '@pennon/core';
import directory from '@pennon/namespace-dir';
import * as arrow from 'apache-arrow';
import * as arrow15 from 'apache-arrow-15';
import * as arrow21 from 'apache-arrow-21';
import { describe, expect, it } from 'vitest';
import * as ours from '../src/index.js';
import { columnsText, plain, temporaryFolder } from './support.js';

const { Field, Schema } = arrow;
const item = (type) => new Field('item', type, true);
const schemaOf = (types) => new Schema(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
const emptyTable = async (sdk, types) => (await sdk.connect(temporaryFolder())).createEmptyTable('t', schemaOf(types));

it.each([
  { a: 1, b: 2n, c: 'x', d: true, e: Buffer.from('hi'), f: [[1], []], g: { h: { i: [null, 'j'] } } },
  { vector: [1, 2], TextEmbedding: [1.5], inner: { my_vector: [1, 2, 3] }, scores: [1, 2] },
  { a: Float64Array.of(1), b: Uint8Array.of(1, 2), c: Int32Array.of(-1) },
  { vector: Array(3), left: undefined },
])('infers the types that the SDK does: %#', (row) => {
  const [theirs, mine] = [real, ours].map((sdk) => columnsText(sdk.makeArrowTable([row]).schema));
  expect(mine).toEqual(theirs);
});

it('converts the values that the SDK converts, and takes back the rows that it gave', async () => {
  const types = {
    micros: new arrow.TimestampMicrosecond(),
    seconds: new arrow.TimestampSecond(),
    day: new arrow.DateDay(),
    text: new arrow.Utf8(),
    count: new arrow.Int32(),
    price: new arrow.Decimal(2, 9, 128),
    times: new arrow.List(item(new arrow.TimestampNanosecond())),
    place: new arrow.Struct([new Field('zip', new arrow.Utf8(), true)]),
  };
  const row = {
    micros: 1234.5,
    seconds: 5000,
    day: 864e5,
    text: 12,
    count: '7',
    price: Uint32Array.of(1250, 0, 0, 0),
    times: [3],
    place: { zip: 150 },
  };
  const [theirs, mine] = [await emptyTable(real, types), await emptyTable(ours, types)];
  for (const table of [theirs, mine]) await table.add([row]);
  await mine.add(await mine.query().toArray());
  const [expected] = plain(await theirs.query().toArray());
  expect(plain(await mine.query().toArray())).toEqual([expected, expected]);
});

it.each([
  [new arrow.Int32(), 1.5],
  [new arrow.Int32(), 2 ** 40],
  [new arrow.Float64(), 'abc'],
  [new arrow.Float64(), true],
])('refuses for %s the value %s, which the SDK stores as another', async (type, value) => {
  const [theirs, mine] = [await emptyTable(real, { value: type }), await emptyTable(ours, { value: type })];
  await theirs.add([{ value }]);
  expect((await theirs.query().toArray())[0].value).not.toBe(value);
  await expect(mine.add([{ value }])).rejects.toThrow("'value'");
  expect(await mine.version()).toBe(1);
});

it('stores a value of update as it is, whatever it holds', async () => {
  const table = await (await ours.connect('memory://')).createTable('t', [{ values: 'a', where: 'b' }]);
  await table.update({ values: { values: "x' OR '1" } });
  await table.update({ where: "'c'", values: 'upper(`values`)' });
  expect(plain(await table.query().toArray())).toEqual([{ values: "X' OR '1", where: 'c' }]);
});

it('reads blobs by row id, whole and in parts, as the SDK reads them', async () => {
  const folder = temporaryFolder();
  const schema = new Schema([ours.blob('clip', { inlineSizeThreshold: 4 }), ours.makeJsonField('notes')]);
  const rows = [
    { clip: Buffer.from('0123456789'), notes: '{"a":1}' },
    { clip: null },
    { clip: { data: Buffer.from('x') } },
  ];
  await (await ours.connect(folder)).createTable('t', rows, { schema });
  for (const sdk of [real, ours]) {
    const table = await (await sdk.connect(folder)).openTable('t');
    expect(await table.blobColumns()).toEqual(['clip']);
    expect(await table.countRows("json_get_int(notes, 'a') = 1")).toBe(1);
    expect(await table.fetchBlobs('clip', [2, 1, 0n])).toEqual([Buffer.from('x'), null, rows[0].clip]);
    const [file] = await table.fetchBlobFiles('clip', [0]);
    await file.seek(2n);
    const parts = [await file.read(3n), await file.read(), await file.readRange(0n, 2n)];
    expect([file.size(), await file.tell(), ...parts.map(String)]).toEqual([10n, 10n, '234', '56789', '01']);
  }
});

describe.each([
  ['15', arrow15],
  ['18', arrow],
  ['21', arrow21],
])("core's converter for Arrow %s", (_, copy) => {
  it('gives tables that the copy writes and reads back', async () => {
    const catalog = await openCatalog({ impl: directory, root: 'memory://' });
    const { Dictionary, Field, Int32, LargeList, Schema, TimestampMillisecond, Utf8 } = arrow21;
    const types = {
      at: new TimestampMillisecond(),
      kind: new Dictionary(new Utf8(), new Int32()),
      counts: new LargeList(new Field('item', new Int32(), true)),
    };
    const schema = new Schema(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
    const rows = [
      { at: 1e12, kind: 'a', counts: [1, null] },
      { at: null, kind: null, counts: null },
      { at: 5, kind: 'b', counts: [] },
    ];
    const table = await catalog.createTable('t', rows, { schema });
    const converter = arrowConverter(copy);
    const result = converter.table(await table.scan({ offset: 1 }).toArrow());
    expect(Object.getPrototypeOf(result)).toBe(copy.Table.prototype);
    expect(plain(copy.tableFromIPC(copy.tableToIPC(result)).toArray())).toEqual(rows.slice(1));
    await table.append(converter.fromRows(rows, result.schema));
    expect(plain(converter.take(await table.scan().toArrow(), [5, 0]).toArray())).toEqual([rows[2], rows[0]]);
    await catalog.close();
  });
});
