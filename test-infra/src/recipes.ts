import { rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { AZURITE, FAKE_GCS } from './cloud-emulators.js';
import { sourceFile } from './folders.js';
import { type Installable, javaLibraries, pythonPackages } from './install.js';
import { KAFKA } from './kafka.js';
import { SPARK_3 } from './spark3.js';

export interface Launch {
  /** Where the software is installed. */
  readonly installed: string;
  /** This instance's working folder. */
  readonly folder: string;
  readonly port: number;
  /** Further JVM options. */
  readonly args: readonly string[];
  /** Further Hadoop settings, which Hive does not read from JVM options. */
  readonly coreSite: Readonly<Record<string, string>>;
}

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

export interface Recipe {
  readonly software: Installable;
  /** What comes before `127.0.0.1:PORT` in its address. */
  readonly scheme: string;
  /** How many ports in a row it takes. One by default. */
  readonly ports?: number;
  /** What its log says once it serves. Without this, an open port is the sign. */
  readonly ready?: RegExp;
  prepare(launch: Launch): Command;
}

const HIVE_3_OPTIONS = [
  '-Dmetastore.expression.proxy=org.apache.hadoop.hive.metastore.DefaultPartitionExpressionProxy',
  '-Dmetastore.task.threads.always=org.apache.hadoop.hive.metastore.events.EventCleanerTask',
];

const FAKE_STORES = Object.fromEntries(['s3', 's3a', 'abfss', 'gs'].map((scheme) => [`fs.${scheme}.impl`, 'FakeS3']));

const HADOOP = javaLibraries('hdfs', ['MiniHdfs', 'SecureHdfs']);

export const RECIPES = {
  s3: { software: pythonPackages('localstack'), scheme: 'http://', ready: /^Ready\./m, prepare: localStack },
  azure: AZURITE,
  gcs: FAKE_GCS,
  hdfs: {
    software: HADOOP,
    scheme: 'hdfs://',
    ports: 6,
    ready: /^READY/m,
    prepare: (launch) => java(launch, ['-Dorg.slf4j.simpleLogger.defaultLogLevel=warn'], ['MiniHdfs']),
  },
  // Its `args` name the files of a KDC. See java/SecureHdfs.java.
  'secure-hdfs': {
    software: HADOOP,
    scheme: 'hdfs://',
    ports: 4,
    ready: /^READY/m,
    prepare: (launch) => java(launch, ['-Dorg.slf4j.simpleLogger.defaultLogLevel=warn'], ['SecureHdfs']),
  },
  hive2: hive('hive2', []),
  hive3: hive('hive3', HIVE_3_OPTIONS),
  hive4: hive('hive4', [...HIVE_3_OPTIONS, '-Dmetastore.thrift.bind.host=127.0.0.1']),
  kdc: { software: javaLibraries('kdc', ['Kdc']), scheme: '', ready: /^READY/m, prepare: kdc },
  kafka: KAFKA,
  glue: { software: pythonPackages('ministack'), scheme: 'http://', prepare: miniStack },
  // Its `args` are properties of Lance's directory namespace, as KEY=VALUE.
  'lance-rest': {
    software: pythonPackages('pylance'),
    scheme: 'http://',
    prepare: ({ installed, port, args }) => ({
      program: join(installed, 'bin', 'python'),
      args: [sourceFile('python', 'lance_rest.py'), String(port), ...args],
    }),
  },
  // Its `args` are Spark settings, as KEY=VALUE. Its folder has the .log and .pid of master, worker1, worker2 and connect.
  spark: {
    software: pythonPackages('spark'),
    scheme: 'sc://',
    ports: 2,
    ready: /^READY/m,
    prepare: ({ installed, port, args }) => ({
      program: join(installed, 'bin', 'python'),
      args: [sourceFile('python', 'spark_cluster.py'), String(port), ...args],
    }),
  },
  spark3: SPARK_3,
} satisfies Record<string, Recipe>;

export type ServiceName = keyof typeof RECIPES;

export function addressOf(name: ServiceName, port: number): string {
  return `${RECIPES[name].scheme}127.0.0.1:${port}`;
}

/** The environment variable that points tests at a service which runs elsewhere, such as in a container. */
export function variableOf(name: ServiceName): string {
  return `PENNON_TEST_${name.toUpperCase().replace('-', '_')}`;
}

function localStack({ installed, folder, port }: Launch): Command {
  return {
    program: join(installed, 'bin', 'python'),
    args: [sourceFile('python', 'localstack_s3.py')],
    env: {
      // The default server binds every interface, whatever GATEWAY_LISTEN says.
      GATEWAY_SERVER: 'hypercorn',
      GATEWAY_LISTEN: `127.0.0.1:${port}`,
      LOCALSTACK_HOST: `127.0.0.1:${port}`,
      SERVICES: 's3',
      EAGER_SERVICE_LOADING: '1',
      DISABLE_EVENTS: '1',
      DNS_ADDRESS: '0',
      SKIP_SSL_CERT_DOWNLOAD: '1',
      FILESYSTEM_ROOT: join(folder, 'fs'),
      XDG_CACHE_HOME: join(folder, 'cache'),
      CONFIG_DIR: join(folder, 'config'),
      TMPDIR: folder,
      DOCKER_HOST: `unix://${folder}/no-docker.sock`,
      DOCKER_CMD: 'false',
    },
  };
}

/** Glue and STS. */
function miniStack({ installed, folder, port }: Launch): Command {
  return {
    program: join(installed, 'bin', 'ministack'),
    args: [],
    env: {
      BIND_HOST: '127.0.0.1',
      GATEWAY_PORT: String(port),
      SFTP_ENABLED: '0',
      IOT_MTLS_ENABLED: '0',
      TMPDIR: folder,
      S3_DATA_DIR: join(folder, 's3'),
      DOCKER_HOST: `unix://${folder}/no-docker.sock`,
    },
  };
}

/** Realm EXAMPLE.COM. Leaves `krb5.conf`, `test.keytab` for the servers and `alice`, and `bob.keytab` in its folder. */
function kdc(launch: Launch): Command {
  for (const stale of ['db', 'test.keytab', 'bob.keytab'])
    rmSync(join(launch.folder, stale), { recursive: true, force: true });
  return java(launch, [], ['Kdc']);
}

function hive(name: string, versionOptions: readonly string[]): Recipe {
  const prepare = (launch: Launch): Command => {
    writeCoreSite(launch.folder, { ...FAKE_STORES, ...launch.coreSite });
    const options = [
      '--add-opens=java.base/java.net=ALL-UNNAMED',
      `-Dlog4j.configurationFile=${sourceFile('java', 'log4j2.properties')}`,
      '-Djavax.jdo.option.ConnectionURL=jdbc:derby:memory:hms;create=true',
      '-Ddatanucleus.schema.autoCreateAll=true',
      '-Dhive.metastore.schema.verification=false',
      // The loser of a race waits this long, two seconds by default, before the server tries its call again.
      '-Dhive.hmshandler.retry.interval=50ms',
      `-Dhive.metastore.warehouse.dir=file:${launch.folder}/warehouse`,
      ...versionOptions,
    ];
    // Hive 2 and 3 would bind every interface.
    return java(launch, options, ['Loopback', 'org.apache.hadoop.hive.metastore.HiveMetaStore', '-p']);
  };
  return { software: javaLibraries(name, ['Loopback', 'FakeS3']), scheme: 'thrift://', prepare };
}

function writeCoreSite(folder: string, settings: Readonly<Record<string, string>>): void {
  const properties = Object.entries(settings).map(
    ([name, value]) => `<property><name>${name}</name><value><![CDATA[${value}]]></value></property>`,
  );
  writeFileSync(join(folder, 'core-site.xml'), `<configuration>${properties.join('')}</configuration>`);
}

/** The port follows `main`. */
function java(launch: Launch, options: readonly string[], main: readonly string[]): Command {
  const classPath = [launch.folder, join(launch.installed, 'classes'), join(launch.installed, 'lib', '*')];
  const common = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-Djava.net.preferIPv4Stack=true'];
  return {
    program: 'java',
    args: [...common, '-cp', classPath.join(delimiter), ...options, ...launch.args, ...main, String(launch.port)],
  };
}
