import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { describeSettings } from '@pennon/core/internal';
import { withSettingsTables } from '@pennon/test-infra';
import CRC32C from 'crc-32/crc32c.js';
import { snappyCompress } from 'hysnappy';
import { describe, expect, it, onTestFinished } from 'vitest';
import { kafkaSource } from '../src/index.js';
import { int8, int16, int32, int64 } from '../src/protocol/bytes.js';
import { committedIn } from '../src/protocol/records.js';
import { KAFKA_SETTINGS } from '../src/settings.js';
import { workspace } from './support.js';

/** No key, the value "hi", no headers. */
const RECORD = Buffer.from([16, 0, 0, 0, 1, 4, 104, 105, 0]);

function batchOf(payload, { codec = 0, count = 1, format = 2 } = {}) {
  const producer = [int64(-1), int16(0), int32(0)];
  const body = Buffer.concat([int16(codec), int32(0), int64(5), int64(5), ...producer, int32(count), payload]);
  return Buffer.concat([int64(7), int32(body.length + 9), int32(0), int8(format), int32(CRC32C.buf(body)), body]);
}

async function valuesIn(bytes) {
  const values = [];
  for await (const { records } of committedIn(0, { bytes, aborted: [] }, { step: async () => {} }))
    values.push(...records.map(({ offset, value }) => `${offset} ${value}`));
  return values;
}

describe('a record batch', () => {
  it('may be a bare Snappy block, as librdkafka sends it', async () => {
    expect(await valuesIn(batchOf(snappyCompress(RECORD), { codec: 2 }))).toEqual(['7 hi']);
  });

  it('is left for the next fetch if it is cut off', async () => {
    const batch = batchOf(RECORD);
    for (let length = 0; length < batch.length; length++)
      expect(await valuesIn(Buffer.concat([batch, batch.subarray(0, length)]))).toEqual(['7 hi']);
  });

  it.each([
    ['checksum', batchOf(RECORD).fill(0x21, 67, 68)],
    ['cut short', batchOf(RECORD, { count: 2 ** 31 - 1 })],
    ['not as long as it says', batchOf(Buffer.from(RECORD).fill(12, 0, 1))],
    ['message format 1', batchOf(RECORD, { format: 1 })],
    ['number 5', batchOf(RECORD, { codec: 5 })],
    ['would decompress to over', batchOf(Buffer.of(255, 255, 255, 255, 15, 0), { codec: 2 })],
    ...[1, 3, 4].map((codec) => ['', batchOf(RECORD, { codec })]),
  ])('is refused by its offset: %s', async (problem, batch) => {
    await expect(valuesIn(batch)).rejects.toThrow(new RegExp(`^The batch at offset 7 of partition 0: .*${problem}`));
  });
});

describe('a server that is no broker', () => {
  async function serve(onData) {
    const server = createServer((socket) => socket.on('data', () => onData(socket)).on('error', () => {}));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return `kafka://127.0.0.1:${server.address().port}/t`;
  }

  it.each([
    ['does not answer as Kafka does', (socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n')],
    ["to ApiVersions is not Kafka's", (socket) => socket.write(Buffer.concat([int32(4), int32(0)]))],
    ['does not take version 4 of Metadata', (socket) => socket.write(Buffer.concat([int32(10), Buffer.alloc(10)]))],
    ['did not answer within 50 ms', () => {}],
  ])('is named: %s', async (message, onData) => {
    const { drain } = await workspace();
    const requestTimeout = message.includes('within') ? '50ms' : '30s';
    await expect(drain(await serve(onData), { requestTimeout, outageTimeout: '1ms' })).rejects.toThrow(message);
  });

  it('does not hold up a stream that is stopped', async () => {
    const [{ drain }, stopper] = [await workspace(), new AbortController()];
    const url = await serve(() => stopper.abort());
    await expect(drain(url, {}, { signal: stopper.signal })).rejects.toMatchObject({ code: 'Aborted' });
  });
});

it.each([
  ['kafka://host:9092', {}, 'kafka://HOST:PORT/TOPIC'],
  ['kafka://me:hunter2@host/t', {}, /^(?!.*hunter2).*no user/],
  ['kafka://host:99999/t', {}, 'kafka://HOST:PORT/TOPIC'],
  ['kafka://a,[::1]:1/t', { valueFormt: 'raw' }, "Did you mean 'valueFormat'"],
  ['kafka://a/t', { saslPassword: 'x' }, 'kafka.sasl.password needs kafka.security.protocol'],
  ['kafka://a/t', { securityProtocol: 'SASL_PLAINTEXT', sslCaLocation: 'ca.pem' }, 'kafka.ssl.ca.location needs'],
  ['kafka://a/t', { securityProtocol: 'SASL_SSL' }, 'PLAIN needs kafka.sasl.username'],
  ['kafka://a/t', { securityProtocol: 'SASL_SSL', saslMechanism: 'OAUTHBEARER' }, 'needs either'],
  ['kafka://a/t', { startingOffsets: '2026-05-01T00:00' }, 'a time with its zone'],
  ['kafka://a/t', { json: { delimiter: ';' } }, 'delimiter does not apply'],
  ['kafka://a/t', { valueFormat: 'raw', json: { type: {} } }, "does not apply to Kafka's raw values"],
])('refuses %s with %j', (address, options, message) => {
  expect(() => kafkaSource(address, options)).toThrow(message);
});

it('lists its settings in the manual', async () => {
  const page = fileURLToPath(new URL('../../../docs/reference/kafka.md', import.meta.url));
  await expect(await withSettingsTables(page, { kafka: describeSettings(KAFKA_SETTINGS) })).toMatchFileSnapshot(page);
});
