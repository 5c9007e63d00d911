import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openCatalog } from '@pennon/core';
import * as dir from '@pennon/namespace-dir';
import { runStream, tableSink } from '@pennon/stream';
import kafkajs from 'kafkajs';
import { onTestFinished } from 'vitest';
import { kafkaSource } from '../src/index.js';

export const range = (count, from = 0) => Array.from({ length: count }, (_, at) => from + at);
export const withIds = (ids, more = {}) => ids.map((id) => ({ value: JSON.stringify({ id }), partition: 0, ...more }));

/** Writes to the broker with a client that is not ours. */
export async function clientOf(address) {
  const client = new kafkajs.Kafka({ brokers: [new URL(address).host], logLevel: 0, retry: { retries: 12 } });
  const newProducer = (options) =>
    client.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner, ...options });
  const [admin, producer] = [client.admin(), newProducer({ allowAutoTopicCreation: false })];
  await Promise.all([admin.connect(), producer.connect()]);
  /** Reads each partition's end, which waits until it has a leader. */
  const settled = (topic) => admin.fetchTopicOffsets(topic).catch(() => settled(topic));
  return {
    admin,
    newProducer,
    close: () => Promise.all([admin.disconnect(), producer.disconnect()]),
    async createTopic({ partitions = 1, name = `t-${randomUUID()}`, ...config } = {}) {
      const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
      await admin.createTopics({
        waitForLeaders: false,
        topics: [{ topic: name, numPartitions: partitions, configEntries }],
      });
      await settled(name);
      return { name, url: `${address}/${name}`, send: (messages) => producer.send({ topic: name, messages }) };
    },
  };
}

/** A catalog that lasts for one test, and streams into its table `t`. */
export async function workspace(properties = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'pennon-kafka-'));
  const catalog = await openCatalog({ impl: dir, root: folder, syncWrites: false, ...properties });
  onTestFinished(async () => {
    await catalog.close();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  const events = [];
  const rows = async (table = 't') => (await catalog.openTable(table)).scan().toArray();
  return {
    folder,
    catalog,
    rows,
    ids: async (table) => (await rows(table)).map(({ id }) => Number(id)).sort((a, b) => a - b),
    eventsOf: (type) => events.filter((event) => event.type === type),
    drain: (url, options = {}, { sink = {}, ...run } = {}) =>
      runStream({
        source: kafkaSource(url, options),
        sink: 'write' in sink ? sink : tableSink({ catalog, table: 't', ...sink }),
        trigger: 'availableNow',
        onEvent: (event) => events.push(event),
        ...run,
      }),
  };
}
