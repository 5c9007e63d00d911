import { isPennonError } from '@pennon/core';
import { abortError, inContext, messageOf, retry, throwIfAborted } from '@pennon/core/adapter';
import { sleep, untilAborted } from '@pennon/core/internal';
import { Connection, formatAddress } from './protocol/connection.js';
import { checkCode, OFFSET_OUT_OF_RANGE, UNKNOWN_TOPIC, unavailable } from './protocol/errors.js';
import * as requests from './protocol/requests.js';
import { type Credentials, signIn } from './protocol/sasl.js';
import { tlsOf } from './security.js';
import type { KafkaSettings } from './settings.js';

export interface TopicSetup {
  readonly name: string;
  readonly brokers: readonly requests.Address[];
  readonly settings: KafkaSettings;
  readonly credentials: Credentials | undefined;
}

/** By partition. */
export type Offsets = readonly number[];

/** Until a broker has described the topic, a failure is more likely a wrong setting than an outage. */
const FIRST_CONTACT_MS = 5000;
const WARNING_INTERVAL_MS = 10_000;

/** One topic, through whichever brokers lead its partitions. Each call waits out an outage. It ends with `signal`. */
export class Topic {
  readonly name: string;
  readonly #connections = new Map<string, Promise<Connection>>();
  readonly #sockets = new Set<Connection>();
  #metadata: requests.TopicMetadata | undefined;
  #warnedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly setup: TopicSetup,
    private readonly signal: AbortSignal,
    private readonly warn: (message: string) => void,
  ) {
    this.name = setup.name;
    signal.addEventListener('abort', () => {
      for (const connection of this.#sockets) connection.close(abortError(signal));
    });
  }

  /** As of the last `describe`, or of a retry since. */
  get id(): string | undefined {
    return this.#metadata?.id;
  }

  async describe(): Promise<void> {
    await this.#patiently(async () => {}, true);
  }

  /** The first offset from `time` on, or -1 where there is none. */
  offsetsAt(time: number): Promise<Offsets> {
    return this.#patiently(async ({ leaders }) => {
      const led = new Map<requests.Address | undefined, number[]>(leaders.map((leader) => [leader, []]));
      for (const [partition, leader] of leaders.entries()) led.get(leader)?.push(partition);
      const asked = [...led].map(async ([leader, partitions]) =>
        (await this.#leading(leader, partitions[0])).send(requests.listOffsets(this.name, partitions, time)),
      );
      const answers = (await Promise.all(asked)).flat().sort((a, b) => a.partition - b.partition);
      for (const { error } of answers) checkCode(error);
      return answers.map(({ offset }) => offset);
    });
  }

  /** Undefined if the partition does not have `offset`. With `isDue`, an answer without records is asked for again. */
  fetch(partition: number, offset: number, mostBytes: number, isDue: boolean): Promise<requests.Fetched | undefined> {
    return this.#patiently(async ({ leaders }) => {
      if (partition >= leaders.length) return undefined;
      const connection = await this.#leading(leaders[partition], partition);
      const fetched = await connection.send(requests.fetchRecords(this.name, partition, offset, mostBytes));
      if (fetched.error === OFFSET_OUT_OF_RANGE) return undefined;
      checkCode(fetched.error);
      await sleep(fetched.throttleMs, this.signal);
      if (fetched.bytes.length > 0 || !isDue) return fetched;
      const why = fetched.throttleMs > 0 ? 'the client is over its quota' : 'its leader does not have them yet';
      throw unavailable(`partition ${partition} gave no records at offset ${offset}: ${why}`);
    });
  }

  /** A retry first asks who leads now. The first is silent, since brokers close idle connections and ended sessions. */
  async #patiently<T>(work: (metadata: requests.TopicMetadata) => Promise<T>, describes = false): Promise<T> {
    const { outageTimeout } = this.setup.settings;
    let isStale = describes;
    const policy = {
      retries: Number.POSITIVE_INFINITY,
      firstMs: 50,
      maxMs: 2000,
      forMs: this.#metadata ? outageTimeout : Math.min(outageTimeout, FIRST_CONTACT_MS),
      retryIf: (error: unknown) => isPennonError(error, 'ServiceUnavailable'),
      onRetry: (error: unknown, attempts: number) => {
        isStale = true;
        if (attempts === 1 || !this.#metadata || performance.now() - this.#warnedAt < WARNING_INTERVAL_MS) return;
        this.#warnedAt = performance.now();
        this.warn(`Waiting for the Kafka topic '${this.name}': ${messageOf(error)}`);
      },
    };
    try {
      return await retry(policy, this.signal, async () => {
        if (isStale || !this.#metadata) this.#metadata = await this.#askAnyBroker();
        return work(this.#metadata);
      });
    } catch (error) {
      throwIfAborted(this.signal);
      throw inContext(`Kafka topic '${this.name}'`, error);
    }
  }

  async #askAnyBroker(): Promise<requests.TopicMetadata> {
    const leaders = (this.#metadata?.leaders ?? []).filter((leader) => leader !== undefined);
    const brokers = new Map([...leaders, ...this.setup.brokers].map((broker) => [formatAddress(broker), broker]));
    let failure: unknown;
    for (const broker of brokers.values()) {
      try {
        return await this.#ask(await this.#connectionTo(broker));
      } catch (error) {
        if (!isPennonError(error, 'ServiceUnavailable')) throw error;
        failure ??= error;
      }
    }
    throw failure;
  }

  async #ask(connection: Connection): Promise<requests.TopicMetadata> {
    const withIds = connection.takes(requests.METADATA_KEY, requests.METADATA_WITH_IDS);
    const metadata = await connection.send(requests.metadata(this.name, withIds)).catch((error: unknown) => {
      if (this.#metadata || this.setup.credentials || !isPennonError(error, 'ServiceUnavailable')) throw error;
      // A broker that wants SASL says hello, and hangs up at the next request.
      throw unavailable(`${error.message}. If it wants SASL, set kafka.security.protocol`, error);
    });
    // A broker that has just started may not know of it yet, so even this is asked again.
    if (metadata.error === UNKNOWN_TOPIC) throw unavailable('there is no such topic');
    checkCode(metadata.error);
    return metadata;
  }

  #leading(leader: requests.Address | undefined, partition: number): Promise<Connection> {
    if (leader === undefined) throw unavailable(`partition ${partition} has no leader`);
    return this.#connectionTo(leader);
  }

  async #connectionTo(broker: requests.Address): Promise<Connection> {
    const key = formatAddress(broker);
    const opening = this.#connections.get(key) ?? this.#open(broker);
    this.#connections.set(key, opening);
    const forget = (): unknown => this.#connections.get(key) === opening && this.#connections.delete(key);
    const connection = await opening.catch((error: unknown) => {
      forget();
      throw error;
    });
    if (connection.isClosed) forget();
    return connection;
  }

  async #open(broker: requests.Address): Promise<Connection> {
    const { settings, credentials } = this.setup;
    const options = { clientId: settings.clientId, timeoutMs: settings.requestTimeout, tls: await tlsOf(settings) };
    throwIfAborted(this.signal);
    for (const old of this.#sockets) if (old.isClosed) this.#sockets.delete(old);
    const connection = new Connection(broker, options);
    this.#sockets.add(connection);
    try {
      await connection.greet();
      if (credentials) await untilAborted(signIn(connection, credentials), this.signal);
      return connection;
    } catch (error) {
      throw connection.close(error as Error);
    }
  }
}
