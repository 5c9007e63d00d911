import type { MessagePort } from 'node:worker_threads';
import { type ColumnBatch, untilAborted } from '@pennon/core/internal';
import type { Delivery, Pull, ScanShape } from './protocol.js';
import { packBatch } from './wire.js';

export interface Feed extends ScanShape {
  read(columns: readonly number[], signal: AbortSignal): AsyncIterable<ColumnBatch>;
}

interface Stream {
  readonly batches: AsyncIterator<ColumnBatch>;
  /** Deliveries keep the order of the pulls. */
  turn: Promise<void>;
}

interface Source {
  readonly feed: Feed;
  readonly job: AbortController;
  readonly streams: Map<number, Stream>;
}

/** Answers the worker's pulls. It answers every one, come what may, since the worker sleeps until it does. */
export class Feeder {
  readonly #sources = new Map<number, Source>();

  constructor(
    private readonly port: MessagePort,
    private readonly bell: Int32Array,
  ) {
    port.on('message', (pull: Pull) => this.#pull(pull));
    port.unref();
  }

  /** A feed that fails aborts `job`, with its error as the reason. */
  add(feeds: readonly Feed[], job: AbortController): void {
    for (const feed of feeds) this.#sources.set(feed.id, { feed, job, streams: new Map() });
  }

  remove(feeds: readonly Feed[]): void {
    for (const { id } of feeds) {
      for (const { batches } of this.#sources.get(id)?.streams.values() ?? [])
        batches.return?.().catch(() => undefined);
      this.#sources.delete(id);
    }
  }

  #pull(pull: Pull): void {
    const source = this.#sources.get(pull.scan);
    if (source === undefined) {
      this.#deliver({ stream: pull.stream, failed: true });
      return;
    }
    const { feed, job, streams } = source;
    const stream = streams.get(pull.stream) ?? {
      batches: feed.read(pull.columns, job.signal)[Symbol.asyncIterator](),
      turn: Promise.resolve(),
    };
    streams.set(pull.stream, stream);
    stream.turn = stream.turn.then(async () => {
      try {
        const next = await untilAborted(stream.batches.next(), job.signal);
        const types = pull.columns.map((column) => feed.types[column]);
        this.#deliver({ stream: pull.stream, ...(next.done ? {} : packBatch(next.value, types, pull.spare)) });
      } catch (error) {
        job.abort(error);
        this.#deliver({ stream: pull.stream, failed: true });
      }
    });
  }

  #deliver(delivery: Delivery): void {
    this.port.postMessage(delivery, delivery.buffer ? [delivery.buffer] : []);
    Atomics.add(this.bell, 0, 1);
    Atomics.notify(this.bell, 0);
  }
}
