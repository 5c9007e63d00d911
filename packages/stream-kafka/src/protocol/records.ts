// Record batches, as Kafka has stored them since 0.11.
import { inContext, unsupported } from '@pennon/core/adapter';
import type { Yielder } from '@pennon/core/internal';
import CRC32C from 'crc-32/crc32c.js';
import { ByteReader, malformed } from './bytes.js';
import { decompress } from './compression.js';
import type { Fetched } from './requests.js';

export interface KafkaRecord {
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: number | null;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: readonly { readonly key: string; readonly value: Buffer | null }[];
  /** As it is stored, before compression. */
  readonly size: number;
}

/** What one record batch has for a reader of committed records. */
export interface Committed {
  readonly records: readonly KafkaRecord[];
  /** The offset after the batch, which may be well past that of its last record. */
  readonly next: number;
}

interface Batch {
  readonly firstOffset: number;
  readonly next: number;
  readonly attributes: number;
  readonly firstTime: number;
  readonly lastTime: number;
  readonly producerId: number;
  readonly count: number;
  readonly payload: Buffer;
}

const CODEC = 0x07;
const HAS_BROKERS_TIME = 0x08;
const IS_TRANSACTIONAL = 0x10;
const IS_MARKER = 0x20;
const RECORDS_IN_STEP = 2048;

/** Leaves out the markers that end transactions, and the records of those that were aborted. */
export async function* committedIn(
  partition: number,
  { bytes, aborted }: Pick<Fetched, 'bytes' | 'aborted'>,
  yielder: Yielder,
): AsyncGenerator<Committed> {
  const ahead = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  for (const reader = new ByteReader(bytes); reader.left >= 12; ) {
    await yielder.step();
    const [firstOffset, length] = [reader.int64(), reader.int32()];
    if (length > reader.left) return;
    try {
      const batch = batchOf(firstOffset, reader.take(length));
      const { attributes, producerId, next } = batch;
      for (let last = ahead.at(-1); last && last.firstOffset < next; last = ahead.at(-1)) {
        aborting.add(last.producerId);
        ahead.pop();
      }
      const isAborted = attributes & IS_TRANSACTIONAL && aborting.has(producerId);
      if (attributes & IS_MARKER && isAborted && (await recordsOf(batch, partition, yielder)).some(isAbortMarker))
        aborting.delete(producerId);
      yield { records: attributes & IS_MARKER || isAborted ? [] : await recordsOf(batch, partition, yielder), next };
    } catch (error) {
      await yielder.step();
      throw inContext(`The batch at offset ${firstOffset} of partition ${partition}`, error, 'CorruptData');
    }
  }
}

/** A marker's key is a version and then a type. */
function isAbortMarker({ key }: KafkaRecord): boolean {
  return key?.readInt16BE(2) === 0;
}

function batchOf(firstOffset: number, bytes: Buffer): Batch {
  const reader = new ByteReader(bytes);
  const [, format, checksum] = [reader.int32(), reader.int8(), reader.int32()];
  if (format !== 2) throw unsupported(`it has the message format ${format}, from before Kafka 0.11`);
  if (CRC32C.buf(bytes.subarray(reader.at)) !== checksum) throw malformed('it does not match its checksum');
  const [attributes, lastOffsetDelta] = [reader.int16(), reader.int32()];
  const [firstTime, lastTime, producerId] = [reader.int64(), reader.int64(), reader.int64()];
  reader.skip(6); // The producer's epoch and sequence number.
  const [next, count] = [firstOffset + lastOffsetDelta + 1, reader.int32()];
  if (!Number.isSafeInteger(next)) throw unsupported('its offsets are above 2^53');
  return { firstOffset, next, attributes, firstTime, lastTime, producerId, count, payload: reader.take(reader.left) };
}

async function recordsOf(batch: Batch, partition: number, yielder: Yielder): Promise<KafkaRecord[]> {
  const { attributes, count } = batch;
  // Compaction can leave a batch with no records at all.
  if (count === 0) return [];
  const reader = new ByteReader(await decompress(attributes & CODEC, batch.payload));
  const field = (): Buffer | null => reader.takeOrNull(reader.varint());
  const records: KafkaRecord[] = [];
  while (records.length < count) {
    if (records.length % RECORDS_IN_STEP === RECORDS_IN_STEP - 1) await yielder.step();
    const size = reader.varint();
    const end = reader.skip(1) + size;
    const ownTime = batch.firstTime + reader.varint();
    const time = attributes & HAS_BROKERS_TIME ? batch.lastTime : ownTime;
    const offset = batch.firstOffset + reader.varint();
    const [key, value] = [field(), field()];
    const headers = [];
    for (let left = reader.varint(); left > 0; left--) headers.push({ key: field()?.toString() ?? '', value: field() });
    if (reader.at !== end) throw malformed(`the record at offset ${offset} is not as long as it says`);
    records.push({ partition, offset, timestamp: time === -1 ? null : time, key, value, headers, size });
  }
  return records;
}
