// The settings of the hive2 and hive3 catalogs. The tables in docs/reference/hive.md come from here.
import {
  booleanType,
  choiceType,
  durationType,
  integerType,
  ROOT_SETTINGS,
  type Setting,
  type SettingTable,
  textType,
} from '@pennon/core/adapter';

export const HIVE_SETTINGS = {
  ...ROOT_SETTINGS,
  uri: {
    key: 'uri',
    type: textType,
    description: 'Short for `hadoop.hive.metastore.uris`.',
  },
  clientPoolSize: {
    key: 'client.pool-size',
    type: integerType(1),
    default: '3',
    description: 'The most connections held open. Further calls wait their turn.',
  },
} satisfies SettingTable;

/** Read from the `hadoop.*` group, under Hive's own keys. */
export const CONNECTION_SETTINGS = {
  folder: {
    key: 'hadoop.hive.conf.dir',
    type: textType,
    whenUnset: 'from the environment',
    description: 'The folder of `hive-site.xml`.',
  },
  uris: {
    key: 'hadoop.hive.metastore.uris',
    aliases: ['hadoop.hive.metastore.thrift.uris'],
    type: textType,
    required: true,
    description: 'The metastores, as `thrift://HOST:PORT` with commas between. They are tried in turn.',
  },
  defaultCatalog: {
    key: 'hadoop.hive.metastore.catalog.default',
    type: textType,
    description: 'The Hive catalog of a table that is named `database.table`.',
  },
  connectTimeout: {
    key: 'hadoop.hive.metastore.client.connection.timeout',
    type: durationType,
    default: '10s',
    description: 'The time allowed for connecting to one metastore, including TLS and login.',
  },
  callTimeout: {
    key: 'hadoop.hive.metastore.client.socket.timeout',
    type: durationType,
    default: '60s',
    description: 'How long to wait for the answer to one call, or for a free connection.',
  },
  connectRounds: {
    key: 'hadoop.hive.metastore.connect.retries',
    type: integerType(1),
    default: '3',
    description: 'How many times the list of metastores is tried.',
  },
  roundDelay: {
    key: 'hadoop.hive.metastore.client.connect.retry.delay',
    type: durationType,
    default: '1s',
    description: 'The pause between those rounds.',
  },
  readRetries: {
    key: 'hadoop.hive.metastore.failure.retries',
    type: integerType(0),
    default: '1',
    description: 'How many times a read is repeated after its connection failed. A change never is.',
  },
  framed: {
    key: 'hadoop.hive.metastore.thrift.framed.transport.enabled',
    type: booleanType,
    default: 'false',
    description: "Uses Thrift's framed transport. It must match the server.",
  },
  tls: {
    key: 'hadoop.hive.metastore.use.SSL',
    type: booleanType,
    default: 'false',
    description: "Turns on TLS. The server's certificate and host name are always checked.",
  },
  truststore: {
    key: 'hadoop.hive.metastore.truststore.path',
    type: textType,
    whenUnset: "Node's authorities",
    description: 'A PEM file of the certificates to trust.',
  },
  kerberos: {
    key: 'hadoop.hive.metastore.sasl.enabled',
    type: booleanType,
    default: 'false',
    description: 'Logs in with Kerberos.',
  },
  principal: {
    key: 'hadoop.hive.metastore.kerberos.principal',
    type: textType,
    default: 'hive/_HOST',
    description: "The server's principal. `_HOST` stands for the host in its URI.",
  },
  keytab: {
    key: 'hadoop.kerberos.keytab',
    type: textType,
    whenUnset: "the process's ticket",
    description: 'The keytab to log in with, also to HDFS.',
  },
  ownKeytab: {
    key: 'hadoop.hive.metastore.kerberos.keytab.file',
    type: textType,
    description: "A keytab for the metastore alone. It is not read from XML files, where it is the server's own.",
  },
  clientPrincipal: {
    key: 'hadoop.kerberos.principal',
    type: textType,
    whenUnset: "the keytab's first",
    description: 'The principal to log in as.',
  },
  plain: {
    key: 'hadoop.hive.metastore.client.auth.mode',
    type: choiceType({ NOSASL: false, KERBEROS: false, PLAIN: true }),
    default: 'NOSASL',
    description: '`PLAIN` logs in with a name and a password. As in Hive, the others leave it to `sasl.enabled`.',
  },
  username: {
    key: 'hadoop.hive.metastore.client.plain.username',
    type: textType,
    description: 'The user name for `PLAIN`.',
  },
  password: {
    key: 'hadoop.hive.metastore.client.plain.password',
    type: textType,
    description: 'The password for `PLAIN`. Without TLS it is sent unencrypted.',
  },
  setUser: {
    key: 'hadoop.hive.metastore.execute.setugi',
    type: booleanType,
    default: 'true',
    description: 'Without a login, asks the metastore to make folders as `hadoop.user.name`.',
  },
  user: {
    key: 'hadoop.user.name',
    variable: 'HADOOP_USER_NAME',
    type: textType,
    whenUnset: 'the system user',
    description: 'The owner of new databases and tables.',
  },
} satisfies SettingTable;

/** Keys of Hive's client, each with the one value that Pennon speaks. */
export const FIXED_SETTINGS = {
  'hadoop.hive.metastore.thrift.compact.protocol.enabled': 'false',
  'hadoop.hive.metastore.client.transport.mode': 'binary',
};

/** Every key above, without `hadoop.`, and also without the `hive.` that is optional since Hive 3. */
export const HADOOP_KEYS: readonly string[] = Object.values<Setting>(CONNECTION_SETTINGS)
  .flatMap(({ key, aliases = [] }) => [key, ...aliases])
  .concat(Object.keys(FIXED_SETTINGS))
  .flatMap((key) => [key.replace(/^hadoop\./, ''), key.replace(/^hadoop\.(hive\.(?=metastore))?/, '')]);
