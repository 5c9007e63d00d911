import { invalidInput } from '@pennon/core/adapter';
import { readOptions } from '@pennon/core/internal';
import type { FileOptions } from '@pennon/files';
import type { Source, TableTarget } from '@pennon/stream';
import { defineSource, LazyTable } from '@pennon/stream/internal';
import { KafkaFeed } from './feed.js';
import { type Position, startOf } from './position.js';
import { checkJsonOptions, RowMaker } from './rows/row-maker.js';
import { credentialsOf, refuseIdleSecurity } from './security.js';
import { KAFKA_SETTINGS } from './settings.js';
import { Topic, type TopicSetup } from './topic.js';

/** How to reach a topic, and how its records become rows. Times are text, such as `'30s'`. */
export interface KafkaSourceOptions {
  /** `json` makes a column of each member of a value. The others make one column, `value`. Default: `json`. */
  readonly valueFormat?: 'json' | 'text' | 'raw';
  /** Default: as the table's column has it. For a new table, `raw` beside raw values and otherwise `text`. */
  readonly keyFormat?: 'text' | 'raw';
  /** How to read JSON values, as for `openFiles`. A table's own columns come before `schema`. */
  readonly json?: Pick<FileOptions, 'schema' | 'type' | 'ignoreExtraColumns' | 'mergeSchema' | 'decimal' | 'dateOrder'>;
  /** Keeps the records that the table cannot take, where otherwise the first stops the stream. It is created when needed. */
  readonly deadLetterTable?: TableTarget;
  /** Where a stream without a checkpoint begins. Default: `earliest`. */
  readonly startingOffsets?: 'earliest' | 'latest' | Date;
  /** The most records in one batch. Default: 100,000. */
  readonly maxOffsetsPerTrigger?: number;
  /** With false, offsets that are gone give a warning, and the stream goes on from the oldest record. Default: true. */
  readonly failOnDataLoss?: boolean;
  /** How long a running stream waits for brokers that are down. Default: `5m`. */
  readonly outageTimeout?: string;
  /** The longest silence of a broker while an answer is due. Default: `30s`. */
  readonly requestTimeout?: string;
  /** What the brokers' logs and quotas know the stream by. Default: `pennon`. */
  readonly clientId?: string;
  /** Default: `PLAINTEXT`. */
  readonly securityProtocol?: 'PLAINTEXT' | 'SSL' | 'SASL_PLAINTEXT' | 'SASL_SSL';
  /** A PEM file of the only authorities to trust. */
  readonly sslCaLocation?: string;
  /** A PEM file with a client certificate. */
  readonly sslCertificateLocation?: string;
  /** A PEM file with its private key. */
  readonly sslKeyLocation?: string;
  /** Default: the variable `PENNON_KAFKA_KEY_PASSWORD`. */
  readonly sslKeyPassword?: string;
  /** Default: `PLAIN`. */
  readonly saslMechanism?: 'PLAIN' | 'SCRAM-SHA-256' | 'SCRAM-SHA-512' | 'OAUTHBEARER';
  /** For PLAIN and SCRAM. */
  readonly saslUsername?: string;
  /** Default: the variable `PENNON_KAFKA_PASSWORD`. */
  readonly saslPassword?: string;
  /** For OAUTHBEARER: gives the token for each new connection. */
  readonly saslToken?: () => string | Promise<string>;
  /** For OAUTHBEARER: a file with the token, which is read for each new connection. */
  readonly saslTokenLocation?: string;
}

const ADDRESS = /^kafka:\/\/([^/]+)\/([\w.-]{1,249})$/i;
const BROKER = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;
const DEFAULT_PORT = 9092;

/**
 * The committed records of a topic, from all its partitions. `address` is `kafka://HOST:PORT/TOPIC`, with commas between
 * several brokers. The offsets are kept in the stream's checkpoint, so it joins no consumer group.
 */
export function kafkaSource(address: string, options: KafkaSourceOptions = {}): Source {
  const others = ['json', 'deadLetterTable', 'saslToken'];
  const settings = readOptions(KAFKA_SETTINGS, options, 'kafkaSource option', others, process.env);
  const { json = {}, deadLetterTable } = options;
  refuseIdleSecurity(options, settings);
  checkJsonOptions(json, settings);
  const setup = { ...parseAddress(address), settings, credentials: credentialsOf(settings, options.saslToken) };
  // Once it has created the table, a stream opens its source again, and `latest` must not have moved by then.
  const starts = new Map<string, Position>();
  return defineSource(async (context) => {
    const { catalog, queryId, signal, emit } = context;
    const warn = (message: string): void => emit({ type: 'warning', message });
    const topic = new Topic(setup, signal, warn);
    const start = async (): Promise<Position> => {
      const position = starts.get(queryId) ?? (await startOf(topic, settings.startingOffsets));
      if (settings.startingOffsets === 'latest') starts.set(queryId, position);
      return position;
    };
    const deadLetters = deadLetterTable === undefined ? undefined : new LazyTable(catalog, deadLetterTable);
    const rows = new RowMaker(topic.name, settings, json, context);
    return new KafkaFeed({ topic, settings, rows, deadLetters, start, warn }, context);
  }, settings.maxOffsetsPerTrigger);
}

/** The error does not quote it, since it may have a password in it. */
function parseAddress(address: string): Pick<TopicSetup, 'name' | 'brokers'> {
  const [, list = '', name] = ADDRESS.exec(address) ?? [];
  const brokers = list.split(',').map((broker) => {
    const [, inBrackets, plain, digits = DEFAULT_PORT] = BROKER.exec(broker) ?? [];
    const [host, port] = [inBrackets ?? plain, Number(digits)];
    if (host && port >= 1 && port <= 65_535) return { host, port };
    throw invalidInput('A Kafka topic is kafka://HOST:PORT/TOPIC, with commas between brokers, and no user or query');
  });
  return { name, brokers };
}
