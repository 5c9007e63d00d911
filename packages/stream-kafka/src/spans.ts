// Which offsets a batch takes, and reading them.
import { runAhead } from '@pennon/core/adapter';
import type { MemoryHold, Yielder } from '@pennon/core/internal';
import { malformed } from './protocol/bytes.js';
import { committedIn, type KafkaRecord } from './protocol/records.js';
import type { Offsets, Topic } from './topic.js';

/** Offsets of one partition, up to but without `to`. Not each of them has a record. */
export interface Span {
  readonly partition: number;
  readonly from: number;
  readonly to: number;
}

/** `to` is as far as the reading came. */
export interface ReadSpan extends Span {
  readonly records: readonly KafkaRecord[];
  readonly bytes: number;
  /** The partition does not have the offset `to`. */
  readonly isLost: boolean;
}

export interface SpanLimits {
  readonly records: number;
  /** One record may be larger. */
  readonly bytes: number;
}

export interface Reading {
  readonly topic: Topic;
  readonly yielder: Yielder;
  readonly hold: MemoryHold;
}

export const NO_LIMITS: SpanLimits = { records: Number.POSITIVE_INFINITY, bytes: Number.POSITIVE_INFINITY };
const PARTITIONS_AT_ONCE = 8;
const FETCH_BYTES = { least: 16 << 10, most: 2 << 20, forRecord: 2 << 10 };
/** A record's object and its views. */
const RECORD_OVERHEAD = 400;

export function spansBetween(from: Offsets, to: Offsets): Span[] {
  return to.map((end, partition) => ({ partition, from: from[partition] ?? 0, to: end })).filter(isFilled);
}

function isFilled({ from, to }: Span): boolean {
  return to > from;
}

export function lengthOf(spans: readonly Span[]): number {
  return spans.reduce((sum, { from, to }) => sum + to - from, 0);
}

/** Shares the limits among the spans by their lengths. Where they run out, the last spans are not read. */
export async function readSpans(spans: readonly Span[], limits: SpanLimits, reading: Reading): Promise<ReadSpan[]> {
  const total = lengthOf(spans);
  const left = { ...limits };
  function* shares(): Generator<[Span, SpanLimits]> {
    for (const span of spans) {
      if (left.records === 0 || left.bytes <= 0) return;
      const part = lengthOf([span]) / total;
      const records = Math.min(left.records, Math.ceil(limits.records * part), lengthOf([span]));
      left.records -= records;
      yield [span, { records, bytes: limits.bytes * part }];
    }
  }
  const read: ReadSpan[] = [];
  const start = ([span, share]: [Span, SpanLimits]): Promise<ReadSpan> => readSpan(span, share, reading);
  for await (const span of runAhead(shares(), start, (underWay) => underWay.length < PARTITIONS_AT_ONCE)) {
    read.push(span);
    left.bytes -= span.bytes;
  }
  return read;
}

async function readSpan(span: Span, limits: SpanLimits, { topic, yielder, hold }: Reading): Promise<ReadSpan> {
  const { partition } = span;
  const records: KafkaRecord[] = [];
  let [position, bytes] = [span.from, 0];
  const isDone = (): boolean => position >= span.to || records.length >= limits.records || bytes > limits.bytes;
  while (!isDone()) {
    const wanted = Math.min(limits.bytes - bytes, (span.to - position) * FETCH_BYTES.forRecord, FETCH_BYTES.most);
    const fetched = await topic.fetch(partition, position, Math.ceil(Math.max(wanted, FETCH_BYTES.least)), true);
    if (fetched === undefined) return { ...span, to: position, records, bytes, isLost: true };
    const asked = position;
    for await (const batch of committedIn(partition, fetched, yielder)) {
      const [countBefore, bytesBefore] = [records.length, bytes];
      for (const record of batch.records) {
        if (record.offset < position) continue;
        position = Math.min(record.offset, span.to);
        if (isDone()) break;
        records.push(record);
        bytes += record.size;
        position++;
      }
      // Offsets without records that follow the last one taken belong to this span too.
      if (position > (batch.records.at(-1)?.offset ?? -1)) position = Math.max(position, Math.min(batch.next, span.to));
      hold.grow(bytes - bytesBefore + (records.length - countBefore) * RECORD_OVERHEAD);
      if (isDone()) break;
    }
    if (position === asked) throw malformed(`Partition ${partition} gave no whole batch at offset ${position}`);
  }
  return { ...span, to: position, records, bytes, isLost: false };
}
