import { setTimeout as sleep } from 'node:timers/promises';
import { foreachBatch } from '@pennon/stream';
import { TcpProxy, useService } from '@pennon/test-infra';
import { Field, Int32, Schema, Utf8 } from 'apache-arrow';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Connection } from '../src/protocol/connection.js';
import { metadata } from '../src/protocol/requests.js';
import { clientOf, range, withIds, workspace } from './support.js';

const address = await useService('kafka');
const { admin, createTopic, newProducer, close } = await clientOf(address);
afterAll(close);
const bytes = (text) => new Uint8Array(Buffer.from(text));
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** A stream that runs until the test ends, or until `stop`. */
function keepRunning(drain, ...[url, options, run]) {
  const stopper = new AbortController();
  const ended = drain(url, options, { trigger: '20ms', signal: stopper.signal, ...run }).catch((error) => error);
  const stop = async () => {
    stopper.abort();
    expect(await ended).toMatchObject({ code: 'Aborted' });
  };
  onTestFinished(() => stopper.abort());
  return stop;
}

describe('rows', () => {
  it('have the members of JSON values, with key, headers and time', async () => {
    const [{ drain, rows }, topic] = await Promise.all([workspace(), createTopic()]);
    const value = '{\r\n "id": 9007199254740993, "at": "2026-01-02T03:04:05Z",\n "tags": ["é\\n"], "x": NaN}';
    await topic.send([
      { key: 'k', value, timestamp: '1700000000123', headers: { trace: ['a', 'b'] } },
      { key: 'gone', value: null },
    ]);
    await drain(topic.url);
    const own = { kafka_topic: topic.name, kafka_partition: 0 };
    const headers = ['a', 'b'].map((value) => ({ key: 'trace', value: bytes(value) }));
    const [first, tombstone] = await rows();
    expect(first).toMatchObject({ id: 9007199254740993n, at: new Date('2026-01-02T03:04:05Z'), tags: ['é\n'], x: NaN });
    expect(first).toMatchObject({ ...own, kafka_key: 'k', kafka_timestamp: new Date(1700000000123) });
    expect(first.kafka_headers).toEqual(headers);
    expect(tombstone).toMatchObject({ id: null, kafka_key: 'gone', kafka_headers: [] });
    expect([first, tombstone].map((row) => Number(row.kafka_offset))).toEqual([0, 1]);
  });

  it("have raw values or text, and the broker's time where the topic says so", async () => {
    const { drain, rows } = await workspace();
    const topic = await createTopic({ 'message.timestamp.type': 'LogAppendTime' });
    await topic.send([{ key: Buffer.of(255), value: 'line', timestamp: '5' }, { value: '' }]);
    await drain(topic.url, { valueFormat: 'raw' });
    expect(await rows()).toMatchObject([
      { key: Uint8Array.of(255), value: bytes('line'), partition: 0 },
      { key: null, value: bytes('') },
    ]);
    expect((await rows())[0].timestamp.getFullYear()).toBeGreaterThan(2020);
    await drain(topic.url, { valueFormat: 'text', keyFormat: 'raw' }, { sink: { table: 'lines' } });
    expect((await rows('lines')).map(({ value }) => value)).toEqual(['line', '']);
    await expect(drain(topic.url, { valueFormat: 'text' }, { sink: { queryId: 'b' } })).rejects.toThrow(
      "valueFormat is text, but the table's column 'value' is binary",
    );
  });

  it('fill only the columns that the table has, and upsert by key', async () => {
    const [{ drain, rows, catalog }, topic] = await Promise.all([workspace(), createTopic()]);
    await catalog.createTable('t', new Schema([new Field('kafka_key', new Utf8()), new Field('n', new Int32(), true)]));
    await topic.send(range(5).map((n) => ({ key: `k${n % 2}`, value: JSON.stringify({ n, other: true }) })));
    await drain(topic.url, { json: { ignoreExtraColumns: true } }, { sink: { upsertOn: 'kafka_key' } });
    expect(await rows()).toEqual([
      { kafka_key: 'k1', n: 3 },
      { kafka_key: 'k0', n: 4 },
    ]);
  });

  it('take their types from more than the first small batch', async () => {
    const [{ drain, rows }, topic] = await Promise.all([workspace(), createTopic()]);
    await topic.send(range(40).map((n) => ({ value: JSON.stringify({ n: n === 39 ? 0.5 : n }) })));
    await drain(topic.url, { maxOffsetsPerTrigger: 20 });
    expect((await rows())[39].n).toBe(0.5);
  });

  it('give a type to a column of nulls, and later ones are held to it', async () => {
    const [{ drain, rows, catalog }, topic] = await Promise.all([workspace(), createTopic()]);
    await catalog.createTable('t', [{ late: null }]);
    await topic.send([{ value: '{"late":{"a":true}}' }, { value: '{"late":5}' }]);
    await drain(topic.url, { maxOffsetsPerTrigger: 1, deadLetterTable: 'dead' });
    expect(await rows()).toEqual([{ late: null }, { late: { a: true } }]);
    expect(await rows('dead')).toHaveLength(1);
  });

  it('come through the first broker that answers, which is told the clientId', async () => {
    const [{ drain }, topic, proxy] = await Promise.all([workspace(), createTopic(), TcpProxy.start(address)]);
    const broken = await TcpProxy.start(address);
    broken.intercept = () => 'reset';
    onTestFinished(async () => void (await Promise.all([proxy.close(), broken.close()])));
    await drain(`${broken.url},${new URL(proxy.url).host}/${topic.name}`, { clientId: 'ingest-7' });
    expect(proxy.count('ingest-7')).toBeGreaterThan(0);
  });

  it('bring new columns and wider types with mergeSchema, also around a bad record', async () => {
    const [{ drain, rows }, topic] = await Promise.all([workspace(), createTopic()]);
    const send = (...values) => topic.send(values.map((value) => ({ value: JSON.stringify(value) })));
    const merging = [
      { json: { mergeSchema: true }, deadLetterTable: 'dead' },
      { sink: { writeOptions: { mergeSchema: true } } },
    ];
    await send({ n: 1 }, { kafka_key: 'mine' });
    await drain(topic.url, ...merging);
    await send({ n: 2 }, { n: 2.5, a: true }, { kafka_offset: 0 }, { n: 'three' }, { b: { c: 'd' } });
    await drain(topic.url, ...merging);
    expect((await rows()).map(({ n, a, b }) => [n, a, b])).toEqual([
      [1, null, null],
      [2, null, null],
      [2.5, true, null],
      [null, null, { c: 'd' }],
    ]);
    expect(await rows('dead')).toHaveLength(3);
  });

  it('reach a function of your own', async () => {
    const [{ drain, catalog }, topic] = await Promise.all([workspace(), createTopic()]);
    await topic.send(withIds(range(5)));
    const sizes = [];
    const sink = foreachBatch((rows) => void sizes.push(rows.numRows), { catalog, ledger: 'ledger' });
    await drain(topic.url, { maxOffsetsPerTrigger: 2 }, { sink });
    expect(sizes).toEqual([2, 2, 1]);
  });

  // The broker compresses these itself, with the codecs of Java's producer.
  it.each(['gzip', 'snappy', 'lz4', 'zstd'])('come out of %s batches, also from their middle', async (codec) => {
    const [{ drain, rows }, topic] = await Promise.all([workspace(), createTopic({ 'compression.type': codec })]);
    const texts = range(300).map((n) => `${n} ${'é'.repeat(n * 3)}`);
    await topic.send(texts.map((value) => ({ value })));
    await drain(topic.url, { valueFormat: 'text', maxOffsetsPerTrigger: 170 });
    expect((await rows()).map(({ value }) => value)).toEqual(texts);
  });
});

describe('offsets', () => {
  it('are shared among partitions, also new ones, and the lag is told', async () => {
    const [{ drain, ids, eventsOf }, topic] = await Promise.all([workspace(), createTopic({ partitions: 2 })]);
    await topic.send([...withIds(range(20)), ...withIds(range(5, 20), { partition: 1 })]);
    const stop = keepRunning(drain, topic.url, { maxOffsetsPerTrigger: 10 });
    await eventually(() =>
      expect(eventsOf('success').map(({ rows, lag }) => `${rows} ${lag}`)).toEqual(['10 15', '10 5', '5 0']),
    );
    await admin.createPartitions({ topicPartitions: [{ topic: topic.name, count: 3 }] });
    const producer = newProducer();
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    await eventually(async () =>
      expect(await producer.send({ topic: topic.name, messages: withIds([25], { partition: 2 }) })).toHaveLength(1),
    );
    await eventually(async () => expect(await ids()).toEqual(range(26)));
    await stop();
  });

  it('pass over aborted records, and wait at a transaction that is open', async () => {
    const [{ drain, ids, eventsOf }, topic] = await Promise.all([workspace(), createTopic()]);
    const producer = newProducer({ transactionalId: topic.name, idempotent: true, retry: { retries: 50 } });
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    const begin = async (...ids) => {
      const transaction = await producer.transaction();
      for (const id of ids) await transaction.send({ topic: topic.name, messages: withIds([id]) });
      return transaction;
    };
    await (await begin(0, 1)).commit();
    const doomed = await begin(-1, -2);
    await topic.send(withIds([2]));
    await doomed.abort();
    await (await begin(3)).commit();
    await (await begin(-3)).abort();
    const open = await begin(4);
    await topic.send(withIds([5]));
    await drain(topic.url, { maxOffsetsPerTrigger: 1 });
    expect(await ids()).toEqual(range(4));
    await open.commit();
    await eventually(async () => {
      await drain(topic.url);
      expect(await ids()).toEqual(range(6));
    });
    expect(eventsOf('success').at(-1).lag).toBe(0);
    await drain(topic.url, {}, { sink: { table: 'at_once' } });
    expect(await ids('at_once')).toEqual(range(6));
  });

  it('have gaps in a compacted topic', async () => {
    const { drain, ids } = await workspace();
    const config = { 'cleanup.policy': 'compact', 'segment.ms': '1', 'min.cleanable.dirty.ratio': '0' };
    const topic = await createTopic(config);
    for (const id of range(6)) await topic.send(withIds([id], { key: id < 5 ? 'same' : 'last' })).then(() => sleep(5));
    let tries = 0;
    await eventually(async () => {
      await drain(topic.url, { maxOffsetsPerTrigger: 1 }, { sink: { table: `t${++tries}` } });
      expect(await ids(`t${tries}`)).toEqual([4, 5]);
    });
  });

  it('start at a time, or at the end, which the checkpoint then keeps', async () => {
    const [{ drain, ids, catalog }, topic] = await Promise.all([workspace(), createTopic({ partitions: 2 })]);
    const now = Date.now();
    for (const id of range(3)) await topic.send(withIds([id], { timestamp: String(now + id * 1000), partition: +!id }));
    await drain(topic.url, { startingOffsets: new Date(now + 1500) });
    expect(await ids()).toEqual([2]);
    await catalog.createTable('late', new Schema([new Field('id', new Int32())]));
    await drain(topic.url, { startingOffsets: 'latest' }, { sink: { table: 'late' } });
    await topic.send(withIds([3]));
    await drain(topic.url, { startingOffsets: 'latest' }, { sink: { table: 'late' } });
    expect(await ids('late')).toEqual([3]);
  });

  it('stay where the stream started, while it creates its table', async () => {
    const [{ drain, ids }, topic] = await Promise.all([workspace(), createTopic()]);
    await topic.send(withIds([0]));
    const onProgress = vi.fn();
    const stop = keepRunning(drain, topic.url, { startingOffsets: 'latest' }, { onProgress });
    await eventually(() => expect(onProgress).toHaveBeenCalled());
    await topic.send(withIds([1]));
    await eventually(async () => expect(await ids()).toEqual([1]));
    await stop();
  });

  it('that retention removed stop the stream by name, unless it is told to go on', async () => {
    const [{ drain, ids, eventsOf }, topic] = await Promise.all([workspace(), createTopic({ partitions: 2 })]);
    await topic.send(withIds([0, 1], { partition: 1 }));
    await drain(topic.url);
    await topic.send(withIds([2, 3, 4, 5], { partition: 1 }));
    await admin.deleteTopicRecords({ topic: topic.name, partitions: [{ partition: 1, offset: '5' }] });
    const message = expect.stringContaining(`'${topic.name}' has lost the offsets 2 to 4 of partition 1`);
    await expect(drain(topic.url)).rejects.toMatchObject({ code: 'InvalidTableState', message });
    await drain(topic.url, { failOnDataLoss: false });
    expect([await ids(), eventsOf('warning')]).toMatchObject([[0, 1, 5], [{ message }]]);
    await drain(topic.url);
    await drain(topic.url, {}, { sink: { table: 'fresh' } });
    expect(await ids('fresh')).toEqual([5]);
  });

  it('of a batch that was planned are read again, or missed by name', async () => {
    const [{ drain, catalog }, topic] = await Promise.all([workspace(), createTopic()]);
    await topic.send(withIds(range(4)));
    const seen = [];
    const into = (take) => ({ sink: foreachBatch(take, { catalog, ledger: 'ledger', maxRetries: 0 }) });
    await expect(
      drain(
        topic.url,
        {},
        into(() => Promise.reject(new Error('down'))),
      ),
    ).rejects.toThrow('down');
    await topic.send(withIds([4]));
    await admin.deleteTopicRecords({ topic: topic.name, partitions: [{ partition: 0, offset: '1' }] });
    const keep = into((rows) => void seen.push([...rows.getChild('id')].map(Number)));
    await expect(drain(topic.url, {}, keep)).rejects.toThrow('has lost the offsets 0 to 0 of partition 0');
    await drain(topic.url, { failOnDataLoss: false }, keep);
    expect(seen).toEqual([[1, 2, 3], [4]]);
  });

  it('mean nothing in a topic that was made again', async () => {
    const [{ drain, ids }, topic] = await Promise.all([workspace(), createTopic()]);
    await topic.send(withIds([0]));
    await drain(topic.url);
    await admin.deleteTopics({ topics: [topic.name] });
    await (await createTopic({ name: topic.name })).send(withIds([1, 2]));
    await expect(drain(topic.url)).rejects.toThrow('deleted and made again');
    await drain(topic.url, { failOnDataLoss: false });
    await drain(topic.url);
    expect(await ids()).toEqual([0, 1, 2]);
  });
});

describe('a bad record', () => {
  const BAD = [
    ['{"id":1}\n{"id":2}', 'is not JSON'],
    ['[{"id":1}]', 'not an object'],
    ['', 'is not JSON'],
    [Buffer.of(0, 0, 0, 0, 7, 2), 'schema registry'],
    [Buffer.from('{"id":"\xff"}', 'latin1'), 'not UTF-8'],
    ['{"id":"seven"}', "the value, column 'id'"],
    ['{"id":1,"more":2}', 'no such column'],
    ['{"id":3000000000}', "column 'id'"],
    ['{}', 'no nulls'],
    [null, 'no nulls'],
  ];
  const schema = new Schema([new Field('id', new Int32(), false)]);

  it('is kept whole in the dead-letter table', async () => {
    const [{ drain, ids, rows, catalog, eventsOf }, topic] = await Promise.all([workspace(), createTopic()]);
    await catalog.createTable('t', schema);
    await topic.send(BAD.flatMap(([value], at) => [...withIds(range(30, at * 30)), { key: 'k', value }]));
    await drain(topic.url, { deadLetterTable: 'dead' });
    expect(await ids()).toEqual(range(BAD.length * 30));
    expect((await rows('dead')).sort((a, b) => Number(a.offset - b.offset))).toMatchObject(
      BAD.map(([value, error]) => ({
        key: bytes('k'),
        value: value === null ? null : bytes(value),
        error: expect.stringContaining(error),
      })),
    );
    expect(eventsOf('deadLetter')).toHaveLength(BAD.length);
  });

  it('otherwise stops the stream by name, after the records before it', async () => {
    const [{ drain, ids, catalog }, topic] = await Promise.all([workspace(), createTopic()]);
    await catalog.createTable('t', schema);
    await topic.send([...withIds([0, 1]), { value: '{"id":"x"}' }, { value: 'oops' }, ...withIds([2])]);
    for (const _run of range(2)) {
      await expect(drain(topic.url)).rejects.toThrow(`'${topic.name}', partition 0, offset 2: the value, column 'id'`);
      expect(await ids()).toEqual([0, 1]);
    }
    await expect(drain(topic.url, { deadLetterTable: 'dead', json: { type: { id: 'string' } } })).rejects.toThrow(
      'cannot change',
    );
    await drain(topic.url, { deadLetterTable: 'dead' });
    expect(await ids()).toEqual([0, 1, 2]);
  });
});

it("holds a batch within the catalog's memory_limit", async () => {
  const [{ drain }, topic] = await Promise.all([
    workspace({ memory_limit: '16MiB' }),
    createTopic({ 'compression.type': 'zstd' }),
  ]);
  for (const _batch of range(20)) await topic.send([{ value: 'x'.repeat(900_000) }]);
  await expect(drain(topic.url, { valueFormat: 'raw' })).rejects.toMatchObject({ code: 'ResourceExhausted' });
});

it('describes a topic as brokers before 2.8 are asked to, and never creates one', async () => {
  const { name } = await createTopic({ partitions: 2 });
  const broker = { host: '127.0.0.1', port: Number(new URL(address).port) };
  const connection = new Connection(broker, { clientId: 'test', timeoutMs: 60_000 });
  onTestFinished(() => void connection.close(new Error('done')));
  expect(await connection.send(metadata(name, false))).toEqual({ error: 0, id: undefined, leaders: [broker, broker] });
  const { drain } = await workspace();
  await expect(drain(`${address}/no-${name}`, { outageTimeout: '100ms' })).rejects.toThrow('there is no such topic');
  expect(await admin.listTopics()).not.toContain(`no-${name}`);
});
