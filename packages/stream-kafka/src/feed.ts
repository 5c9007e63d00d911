import type { PennonError, WriteInput } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { workOf } from '@pennon/core/internal';
import type { Feed, FeedContext, LazyTable, Proposal } from '@pennon/stream/internal';
import { isOfAnotherTopic, Losses, type Position } from './position.js';
import { LATEST } from './protocol/requests.js';
import { describeBad, recordDeadLetters } from './rows/dead-letters.js';
import type { BadRecord } from './rows/decoder.js';
import type { RowMaker, Rows } from './rows/row-maker.js';
import type { KafkaSettings } from './settings.js';
import { lengthOf, NO_LIMITS, type Reading, type ReadSpan, readSpans, spansBetween } from './spans.js';
import type { Offsets, Topic } from './topic.js';

/** One batch, as the checkpoint stores it. */
interface Input {
  readonly topicId?: string;
  readonly from: Offsets;
  readonly to: Offsets;
}

export interface FeedSetup {
  readonly topic: Topic;
  readonly settings: KafkaSettings;
  readonly rows: RowMaker;
  readonly deadLetters: LazyTable | undefined;
  readonly start: () => Promise<Position>;
  readonly warn: (message: string) => void;
}

/** Of the records, decompressed. */
const MOST_BYTES_IN_BATCH = 32 << 20;
const SAMPLE_RECORDS = 10_000;

export class KafkaFeed implements Feed<Input> {
  /** Without the brokers, whose addresses may change. The topic's id is what tells clusters apart. */
  readonly name: string;
  readonly cumulative = false;
  readonly #losses: Losses;
  #position: Position | undefined;
  /** Where the partitions ended when they were last looked at, or with `availableNow` first. */
  #ends: Offsets | undefined;
  #turn = 0;
  /** The last batch that was read, which the run asks for up to three times. */
  #last: (Rows & { readonly key: string }) | undefined;
  /** A bad record that the last batch stopped short of. */
  #obstacle: PennonError | undefined;

  constructor(
    private readonly setup: FeedSetup,
    private readonly context: FeedContext,
  ) {
    this.name = `kafka:${setup.topic.name}`;
    this.#losses = new Losses(setup.topic, setup.settings.failOnDataLoss, setup.warn);
  }

  absorb({ topicId, to }: Input): void {
    this.#position = { topicId, offsets: to };
  }

  lagAfter({ to }: Input): number | undefined {
    return this.#ends && lengthOf(spansBetween(to, this.#ends));
  }

  async propose(limit: number, isSample: boolean): Promise<Proposal<Input> | undefined> {
    if (this.#obstacle) throw this.#obstacle;
    const { topic, settings } = this.setup;
    const most = isSample ? SAMPLE_RECORDS : Math.min(limit, settings.maxOffsetsPerTrigger);
    await topic.describe();
    const topicId = topic.id;
    const position = this.#position ?? (await this.setup.start());
    if (!this.context.bounded || !this.#ends) this.#ends = await topic.offsetsAt(LATEST);
    const ends = this.#ends;
    const isAnother = isOfAnotherTopic(topic, position.topicId);
    if (isAnother) this.#losses.ofTopic();
    const from = await this.#within(isAnother ? [] : position.offsets, ends);
    return this.#reading(async (reading) => {
      const spans = await this.#readFrom(from, ends, most, reading);
      // Even without records, the start and any loss go into the checkpoint.
      const hasMoved =
        this.#position === undefined || isAnother || from.some((at, p) => at !== (position.offsets[p] ?? 0));
      if (spans.length === 0 && (isSample || !hasMoved)) return undefined;
      const { rows, to, count } = await this.#upToObstacle(from, spans, isSample);
      const input = { topicId, from, to };
      this.#last = { ...rows, key: JSON.stringify(input) };
      return { input, rows: rows.input, files: count, backlog: this.lagAfter(input) };
    });
  }

  async read(input: Input): Promise<WriteInput> {
    return (await this.#rowsOf(input)).input;
  }

  async prepare(input: Input, batchId: number): Promise<void> {
    const { topic, deadLetters } = this.setup;
    const { bad } = await this.#rowsOf(input);
    if (bad.length === 0) return;
    if (!deadLetters) throw this.#stopAt(bad[0]);
    await recordDeadLetters(deadLetters, { name: topic.name, id: input.topicId }, bad, batchId, this.context);
  }

  /** A new leader may show an end that is behind for a moment. Only a fetch tells that from a log that was cut back. */
  async #within(offsets: Offsets, ends: Offsets): Promise<number[]> {
    const from = Array.from({ length: Math.max(offsets.length, ends.length) }, (_, at) => offsets[at] ?? 0);
    for (const [partition, offset] of from.entries()) {
      if (offset > (ends[partition] ?? 0) && !(await this.setup.topic.fetch(partition, offset, 1, false)))
        from[partition] = await this.#losses.ofOffset(partition, offset);
    }
    return from;
  }

  /** Moves `from` past what is lost. Each batch starts at another partition, so that none waits for ever. */
  async #readFrom(from: number[], ends: Offsets, records: number, reading: Reading): Promise<ReadSpan[]> {
    for (;;) {
      const due = spansBetween(from, ends);
      due.push(...due.splice(0, this.#turn++ % due.length));
      const spans = await readSpans(due, { records, bytes: MOST_BYTES_IN_BATCH }, reading);
      const lost = spans.filter((span) => span.isLost && span.to === span.from);
      if (lost.length === 0) return spans;
      for (const { partition, to } of lost) from[partition] = await this.#losses.ofOffset(partition, to);
      reading.hold.release();
    }
  }

  /** Without a dead-letter table, the records ahead of a bad one still make a batch, and then the stream stops. */
  async #upToObstacle(
    from: Offsets,
    spans: readonly ReadSpan[],
    isSample: boolean,
  ): Promise<{ rows: Rows; to: Offsets; count: number }> {
    const to = [...from];
    for (const span of spans) to[span.partition] = span.to;
    let records = spans.flatMap((span) => span.records);
    let rows = await this.setup.rows.make(records, isSample);
    while (rows.bad.length > 0 && !this.setup.deadLetters) {
      for (const { record } of rows.bad) to[record.partition] = Math.min(to[record.partition], record.offset);
      const first = rows.bad.find(({ record }) => record.offset === to[record.partition]) ?? rows.bad[0];
      this.#obstacle = this.#stopAt(first);
      records = records.filter(({ partition, offset }) => offset < to[partition]);
      if (records.length === 0) throw this.#obstacle;
      rows = await this.setup.rows.make(records, isSample);
    }
    return { rows, to, count: records.length };
  }

  async #rowsOf(input: Input): Promise<Rows> {
    const key = JSON.stringify({ topicId: input.topicId, from: input.from, to: input.to });
    if (this.#last?.key !== key) this.#last = { ...(await this.#readAgain(input)), key };
    return this.#last;
  }

  /** For a batch that an earlier run or another instance planned. */
  async #readAgain({ topicId, from, to }: Input): Promise<Rows> {
    const { topic, rows } = this.setup;
    await topic.describe();
    this.#ends ??= await topic.offsetsAt(LATEST);
    const isAnother = isOfAnotherTopic(topic, topicId);
    if (isAnother) this.#losses.ofTopic();
    return this.#reading(async (reading) => {
      const spans: ReadSpan[] = [];
      for (let due = isAnother ? [] : spansBetween(from, to); due.length > 0; ) {
        const read = await readSpans(due, NO_LIMITS, reading);
        spans.push(...read);
        due = [];
        for (const { partition, to: lost } of read.filter(({ isLost }) => isLost)) {
          const oldest = await this.#losses.ofOffset(partition, lost);
          if (lost < oldest && oldest < to[partition]) due.push({ partition, from: oldest, to: to[partition] });
        }
      }
      return rows.make(
        spans.flatMap(({ records }) => records),
        false,
      );
    });
  }

  #reading<T>(work: (reading: Reading) => Promise<T>): Promise<T> {
    const { topic } = this.setup;
    const share = workOf(this.context.catalog);
    const yielder = share.yielder(this.context.signal);
    return share.memory.during(`A batch of '${topic.name}'`, 0, (hold) => work({ topic, yielder, hold }));
  }

  #stopAt(bad: BadRecord): PennonError {
    const remedy = 'With a deadLetterTable, such records are kept there and the stream goes on';
    return invalidInput(`${describeBad(this.setup.topic.name, bad)}. ${remedy}`);
  }
}
