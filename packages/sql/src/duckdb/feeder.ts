import { setMaxListeners } from 'node:events';
import { untilAborted } from '@pennon/core/internal';
import type { Lease } from '../sandbox/lease.js';
import type { Delivery, Pull, ScanShape, WireBatch } from './protocol.js';

export interface Feed extends ScanShape {
  /** A batch lasts until the next is asked for. */
  read(columns: readonly number[], signal: AbortSignal): AsyncIterable<WireBatch>;
}

interface Stream {
  readonly batches: AsyncIterator<WireBatch>;
  /** Deliveries keep the order of the pulls. */
  turn: Promise<void>;
}

/** Answers one job's pulls. It answers every one, come what may, since the child sleeps until it does. */
export class Feeder {
  readonly #lease: Lease;
  readonly #feeds: readonly Feed[];
  readonly #streams = new Map<number, Stream>();
  readonly #reading = new AbortController();

  /** A feed that fails stops the lease, with its error as the reason. */
  constructor(lease: Lease, feeds: readonly Feed[]) {
    this.#lease = lease;
    this.#feeds = feeds;
    if (feeds.length > 1) setMaxListeners(0, this.#reading.signal);
    lease.process.onQuestion = (pull) => this.#pull(pull as Pull);
  }

  stop(): void {
    if (this.#feeds.length === 0) return;
    // Without a reason, it would make an error with a stack.
    this.#reading.abort('The job is over');
    for (const { batches } of this.#streams.values()) batches.return?.().catch(() => undefined);
    this.#streams.clear();
  }

  #pull({ stream: id, scan, columns }: Pull): void {
    const [feed, { signal }] = [this.#feeds[scan], this.#reading];
    const deliver = (delivery: Omit<Delivery, 'stream'>): void => this.#lease.process.send({ stream: id, ...delivery });
    if (signal.aborted) {
      deliver({ failed: true });
      return;
    }
    const stream = this.#streams.get(id) ?? {
      batches: feed.read(columns, signal)[Symbol.asyncIterator](),
      turn: Promise.resolve(),
    };
    this.#streams.set(id, stream);
    stream.turn = stream.turn.then(async () => {
      try {
        const next = await untilAborted(stream.batches.next(), signal);
        deliver(next.done ? {} : { batch: next.value });
      } catch (error) {
        if (!signal.aborted) this.#lease.stop.abort(error);
        deliver({ failed: true });
      }
    });
  }
}
