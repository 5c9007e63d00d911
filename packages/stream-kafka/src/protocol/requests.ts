// The few requests that a reader with offsets of its own needs, each in the oldest version that does the job.
// Those are the versions that Kafka 2.1 and Kafka 4 have in common.
import { array, type ByteReader, compactString, int8, int32, int64, string } from './bytes.js';

export interface Request<Response> {
  readonly name: string;
  readonly key: number;
  readonly version: number;
  readonly isCompact?: boolean;
  readonly fields: readonly Buffer[];
  parse(reader: ByteReader): Response;
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface TopicMetadata {
  readonly error: number;
  /** Tells a topic from an earlier one of its name. Before Kafka 2.8 there is none. */
  readonly id: string | undefined;
  /** By partition. A partition may be without a leader for a while. */
  readonly leaders: readonly (Address | undefined)[];
}

export interface AbortedTransaction {
  readonly producerId: number;
  readonly firstOffset: number;
}

export interface Fetched {
  readonly error: number;
  readonly throttleMs: number;
  readonly aborted: readonly AbortedTransaction[];
  /** Record batches, of which the last may be cut off. */
  readonly bytes: Buffer;
}

export const METADATA_KEY = 3;
export const METADATA_WITH_IDS = 10;
export const EARLIEST = -2;
export const LATEST = -1;
const CONSUMER = int32(-1);
const READ_COMMITTED = int8(1);
const NO_TAGS = int8(0);
const FALSE = int8(0);

/** Gives the range of versions of each request, by its key. */
export const API_VERSIONS: Request<Map<number, readonly [number, number]>> = {
  name: 'ApiVersions',
  key: 18,
  version: 0,
  fields: [],
  parse(reader) {
    reader.int16();
    return new Map(reader.array(() => [reader.int16(), [reader.int16(), reader.int16()]] as const));
  },
};

export function saslHandshake(mechanism: string): Request<{ error: number; mechanisms: string[] }> {
  return {
    name: 'SaslHandshake',
    key: 17,
    version: 1,
    fields: [string(mechanism)],
    parse: (reader) => ({ error: reader.int16(), mechanisms: reader.array(() => reader.string()) }),
  };
}

export function saslAuthenticate(message: string): Request<{ error: number; reason: string; answer: string }> {
  return {
    name: 'SaslAuthenticate',
    key: 36,
    version: 0,
    fields: [int32(Buffer.byteLength(message)), Buffer.from(message)],
    parse: (reader) => ({
      error: reader.int16(),
      reason: reader.string(),
      answer: reader.take(reader.int32()).toString(),
    }),
  };
}

/** It never creates the topic. */
export function metadata(topic: string, withIds: boolean): Request<TopicMetadata> {
  const oneTopic = [int8(2), Buffer.alloc(16), compactString(topic), NO_TAGS];
  return {
    name: 'Metadata',
    key: METADATA_KEY,
    version: withIds ? METADATA_WITH_IDS : 4,
    isCompact: withIds,
    fields: withIds ? [...oneTopic, FALSE, FALSE, FALSE, NO_TAGS] : [array([[string(topic)]]), FALSE],
    parse(reader) {
      reader.skip(4); // The throttle time.
      const brokers = new Map(
        reader.array(() => {
          const [node, host, port] = [reader.int32(), reader.string(), reader.int32(), reader.string()] as const;
          return reader.end([node, { host, port }] as const);
        }),
      );
      reader.string(); // The cluster's id.
      reader.skip(4); // The controller.
      const readPartition = (): { partition: number; leader: Address | undefined } => {
        const [, partition, leader] = [reader.int16(), reader.int32(), reader.int32()];
        if (withIds) reader.skip(4); // The leader's epoch.
        for (let replicaLists = withIds ? 3 : 2; replicaLists > 0; replicaLists--) reader.array(() => reader.int32());
        return reader.end({ partition, leader: brokers.get(leader) });
      };
      return reader.array(() => {
        const [error] = [reader.int16(), reader.string()];
        const id = withIds ? reader.take(16) : undefined;
        reader.skip(1); // Whether it is internal.
        const partitions = reader.array(readPartition).sort((a, b) => a.partition - b.partition);
        const leaders = partitions.map(({ leader }) => leader);
        return { error, id: id?.some(Boolean) ? id.toString('base64url') : undefined, leaders };
      })[0];
    },
  };
}

/** `time` is in milliseconds, or `EARLIEST`, or `LATEST`, which stops at the first transaction that is still open. */
export function listOffsets(
  topic: string,
  partitions: readonly number[],
  time: number,
): Request<{ partition: number; error: number; offset: number }[]> {
  const wanted = array(partitions.map((partition) => [int32(partition), int64(time)]));
  return {
    name: 'ListOffsets',
    key: 2,
    version: 2,
    fields: [CONSUMER, READ_COMMITTED, array([[string(topic), wanted]])],
    parse(reader) {
      reader.skip(4); // The throttle time.
      return ofTopics(reader, () => {
        const [partition, error, , offset] = [reader.int32(), reader.int16(), reader.int64(), reader.int64()];
        return { partition, error, offset };
      });
    },
  };
}

/** The answer has at least one whole batch, however small `mostBytes` is. Version 10 is the first with Zstandard. */
export function fetchRecords(topic: string, partition: number, offset: number, mostBytes: number): Request<Fetched> {
  const [mostWaitMs, leastBytes, noSession, anyEpoch] = [int32(100), int32(1), [int32(0), int32(-1)], int32(-1)];
  const wanted = array([[int32(partition), anyEpoch, int64(offset), int64(-1), int32(mostBytes)]]);
  const limits = [mostWaitMs, leastBytes, int32(mostBytes)];
  return {
    name: 'Fetch',
    key: 1,
    version: 10,
    fields: [CONSUMER, ...limits, READ_COMMITTED, ...noSession, array([[string(topic), wanted]]), array([])],
    parse(reader) {
      const [throttleMs, error] = [reader.int32(), reader.int16(), reader.int32()];
      const nothing = { error, throttleMs, aborted: [], bytes: Buffer.alloc(0) };
      const [found] = ofTopics(reader, () => {
        const [, error] = [reader.int32(), reader.int16()];
        reader.skip(24); // The high watermark, the last stable offset and the log's start.
        const aborted = reader.array(() => ({ producerId: reader.int64(), firstOffset: reader.int64() }));
        return { error, throttleMs, aborted, bytes: reader.takeOrNull(reader.int32()) ?? nothing.bytes };
      });
      // A client that is over its quota gets no partitions.
      return found ?? nothing;
    },
  };
}

function ofTopics<Item>(reader: ByteReader, readPartition: () => Item): Item[] {
  const readTopic = (): Item[] => {
    reader.string();
    return reader.array(readPartition);
  };
  return reader.array(readTopic).flat();
}
