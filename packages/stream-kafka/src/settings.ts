// The names are those of Spark's Kafka source. Under `kafka.` they are librdkafka's, which takes PEM files.
import {
  booleanType,
  choiceType,
  durationType,
  integerType,
  type SettingTable,
  type SettingValues,
  textType,
  type ValueType,
} from '@pennon/core/adapter';

const oneOf = <const Name extends string>(...names: Name[]): ValueType<Name> =>
  choiceType(Object.fromEntries(names.map((name) => [name, name])));

const ZONED_TIME = /^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/;

/** A number is a time in milliseconds. */
const startType: ValueType<'earliest' | 'latest' | number> = {
  name: 'start',
  expected: 'earliest, latest, or a time with its zone, such as 2026-05-01T00:00Z',
  quotable: true,
  parse(value) {
    const time = value instanceof Date || ZONED_TIME.test(String(value)) ? new Date(value as Date).getTime() : -1;
    return time >= 0 ? time : oneOf('earliest', 'latest').parse(value);
  },
};

export const KAFKA_SETTINGS = {
  valueFormat: {
    key: 'valueFormat',
    type: oneOf('json', 'text', 'raw'),
    default: 'json',
    description: "Kafka: a value is a JSON object whose members are the row's columns, or `text`, or `raw` bytes.",
  },
  keyFormat: {
    key: 'keyFormat',
    type: oneOf('text', 'raw'),
    whenUnset: "the column's type, else like the value",
    description: 'Kafka: whether a key is `text` or `raw` bytes.',
  },
  startingOffsets: {
    key: 'startingOffsets',
    type: startType,
    default: 'earliest',
    description: 'Kafka: where a new stream begins: `earliest`, `latest`, or a time such as `2026-05-01T00:00Z`.',
  },
  maxOffsetsPerTrigger: {
    key: 'maxOffsetsPerTrigger',
    type: integerType(1),
    default: '100000',
    description: 'Kafka: the most records in one batch.',
  },
  failOnDataLoss: {
    key: 'failOnDataLoss',
    type: booleanType,
    default: 'true',
    description:
      'Kafka: offsets that are gone stop the stream. With false it warns, and goes on from the oldest record.',
  },
  outageTimeout: {
    key: 'outageTimeout',
    type: durationType,
    default: '5m',
    description: 'Kafka: how long a running stream waits for brokers that are down.',
  },
  requestTimeout: {
    key: 'requestTimeout',
    type: durationType,
    default: '30s',
    description: 'Kafka: the longest silence of a broker while an answer is due.',
  },
  clientId: {
    key: 'kafka.client.id',
    type: textType,
    default: 'pennon',
    description: "The name of the stream in the brokers' logs and quotas.",
  },
  securityProtocol: {
    key: 'kafka.security.protocol',
    type: oneOf('PLAINTEXT', 'SSL', 'SASL_PLAINTEXT', 'SASL_SSL'),
    default: 'PLAINTEXT',
    description: '`PLAINTEXT`, `SSL`, `SASL_PLAINTEXT` or `SASL_SSL`.',
  },
  sslCaLocation: {
    key: 'kafka.ssl.ca.location',
    type: textType,
    whenUnset: "Node's authorities",
    description: 'A PEM file of the only authorities to trust.',
  },
  sslCertificateLocation: {
    key: 'kafka.ssl.certificate.location',
    type: textType,
    description: 'A PEM file with a client certificate.',
  },
  sslKeyLocation: { key: 'kafka.ssl.key.location', type: textType, description: 'A PEM file with its private key.' },
  sslKeyPassword: {
    key: 'kafka.ssl.key.password',
    type: { ...textType, quotable: false },
    variable: 'PENNON_KAFKA_KEY_PASSWORD',
    description: 'The password of an encrypted private key.',
  },
  saslMechanism: {
    key: 'kafka.sasl.mechanism',
    type: oneOf('PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512', 'OAUTHBEARER'),
    whenUnset: 'PLAIN',
    description: '`PLAIN`, `SCRAM-SHA-256`, `SCRAM-SHA-512` or `OAUTHBEARER`.',
  },
  saslUsername: { key: 'kafka.sasl.username', type: textType, description: 'The user for PLAIN and SCRAM.' },
  saslPassword: {
    key: 'kafka.sasl.password',
    type: { ...textType, quotable: false },
    variable: 'PENNON_KAFKA_PASSWORD',
    description: 'The password for PLAIN and SCRAM.',
  },
  saslTokenLocation: {
    key: 'kafka.sasl.token.location',
    type: textType,
    description: 'For OAUTHBEARER: a file with the token, which is read for each new connection.',
  },
} satisfies SettingTable;

export type KafkaSettings = SettingValues<typeof KAFKA_SETTINGS>;
