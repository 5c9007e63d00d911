// Where a stream is in its topic, and what it does when the topic no longer has that place.
import { PennonError } from '@pennon/core';
import { EARLIEST, LATEST } from './protocol/requests.js';
import type { KafkaSettings } from './settings.js';
import type { Offsets, Topic } from './topic.js';

export interface Position {
  readonly topicId: string | undefined;
  /** The next offset to read. A partition that came later is read from 0. */
  readonly offsets: Offsets;
}

export async function startOf(topic: Topic, start: KafkaSettings['startingOffsets']): Promise<Position> {
  // First, so that a record which arrives between the two questions is not passed over.
  const fallback = await topic.offsetsAt(start === 'earliest' ? EARLIEST : LATEST);
  const timed = typeof start === 'number' ? await topic.offsetsAt(start) : [];
  return { topicId: topic.id, offsets: fallback.map((offset, at) => (timed[at] >= 0 ? timed[at] : offset)) };
}

export function isOfAnotherTopic(topic: Topic, topicId: string | undefined): boolean {
  return topicId !== undefined && topic.id !== undefined && topicId !== topic.id;
}

/** Stops the stream, unless it was told to go on. */
export class Losses {
  constructor(
    private readonly topic: Topic,
    private readonly isFatal: boolean,
    private readonly warn: (message: string) => void,
  ) {}

  ofTopic(): void {
    this.#report('is not the one that the stream has read: it was deleted and made again, or this is another cluster');
  }

  /** Gives the oldest offset that the partition has. */
  async ofOffset(partition: number, offset: number): Promise<number> {
    const oldest = (await this.topic.offsetsAt(EARLIEST))[partition] ?? 0;
    this.#report(
      offset < oldest
        ? `has lost the offsets ${offset} to ${oldest - 1} of partition ${partition} before they were read, as by its retention`
        : `no longer has offset ${offset} of partition ${partition}, which the stream has reached: its log was cut back`,
    );
    return oldest;
  }

  #report(what: string): void {
    const message = `The Kafka topic '${this.topic.name}' ${what}`;
    const remedy = 'To go on from the oldest record that it has, run the stream with failOnDataLoss=false';
    if (this.isFatal) throw new PennonError('InvalidTableState', `${message}. ${remedy}`);
    this.warn(`${message}. Going on from the oldest record that it has`);
  }
}
