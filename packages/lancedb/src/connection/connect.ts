import { mkdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import directory from '@pennon/namespace-dir';
import type { Untyped } from '../common/arrow.js';
import { invalid, notOffered } from '../common/errors.js';
import { withoutUndefined } from '../common/names.js';
import { Connection } from './connection.js';
import { Database, type DatabaseSettings, type StorageOptions } from './database.js';
import { Session } from './session.js';

/** What `connectNamespace` takes. */
export interface ConnectNamespaceOptions {
  /** For how many seconds a table may miss what other connections write. Default: until `checkoutLatest`. */
  readConsistencyInterval?: number;
  /** Lance's keys for an object store, in snake case or camel case. */
  storageOptions?: StorageOptions;
  /** Further settings of the catalog. */
  namespaceClientProperties?: Record<string, string>;
  /** Sets the sizes of the connection's caches. */
  session?: Session;
}

/** What `connect` takes. As in the SDK, the options of LanceDB Cloud mean nothing for a folder or an object store. */
export interface ConnectionOptions extends ConnectNamespaceOptions {
  /** Whether the root's tables are entered in the catalog's manifest, as those of namespaces are. */
  manifestEnabled?: boolean;
  /** Concerns only LanceDB Cloud, which Pennon does not connect to. */
  apiKey?: string;
  /** Concerns only LanceDB Cloud, which Pennon does not connect to. */
  region?: string;
  /** Concerns only LanceDB Cloud, which Pennon does not connect to. */
  hostOverride?: string;
  /** Concerns only LanceDB Cloud, which Pennon does not connect to. */
  clientConfig?: Untyped;
  /** Concerns only LanceDB Cloud, which Pennon does not connect to. */
  oauthConfig?: Untyped;
}

/** A catalog in a folder or an object store. */
export interface DirNamespaceConfig {
  /** The folder or URI that holds the tables. */
  root: string;
  /** `false` allows no namespaces. */
  manifestEnabled?: boolean;
  /** Further settings of the catalog, by their text keys. */
  extraProperties?: Record<string, string>;
}

/** A catalog on a server of the Lance REST spec. */
export interface RestNamespaceConfig {
  /** The server's address, such as `https://lake.example.com`. */
  uri: string;
  /** Headers to send with every request. */
  headers?: Record<string, string>;
  /** Further settings of the catalog, by their text keys. */
  extraProperties?: Record<string, string>;
}

/** Opens the database in a folder, in an object store, or in `memory://`. */
export function connect(
  uri: string,
  options?: ConnectionOptions,
  session?: Session,
  headerProvider?: unknown,
): Promise<Connection>;
export function connect(options: ConnectionOptions & { uri: string }): Promise<Connection>;
export async function connect(
  first: string | (ConnectionOptions & { uri: string }),
  second?: ConnectionOptions,
  third?: Session,
): Promise<Connection> {
  const { uri: given, ...options } = typeof first === 'string' ? { ...second, uri: first } : (first ?? {});
  if (!given) throw invalid('uri is required');
  const uri = given.replace(/^~(?=[/\\]|$)/, homedir);
  if (uri.startsWith('db://')) throw notOffered('LanceDB Cloud', 'Connect to a folder or an object store');
  if (uri.startsWith('s3+ddb://'))
    throw notOffered('Commits through DynamoDB', 'Use s3://, where S3 itself orders them');
  const isLocal = !/^[a-z][\w+.-]+:/i.test(uri);
  if (isLocal) await mkdir(uri, { recursive: true });
  const session = options.session ?? [second, third].find((each) => each instanceof Session);
  const folder = options.manifestEnabled ? undefined : uri.replace(/(?<=[^/:])\/+$/, '');
  return open('dir', { ...options.namespaceClientProperties, root: uri }, { ...options, session, folder });
}

/** Opens a database through a catalog: `dir`, `rest`, or any other of Pennon's adapters that is installed. */
export function connectNamespace(
  implName: 'dir',
  config: DirNamespaceConfig,
  options?: ConnectNamespaceOptions,
): Promise<Connection>;
export function connectNamespace(
  implName: 'rest',
  config: RestNamespaceConfig,
  options?: ConnectNamespaceOptions,
): Promise<Connection>;
export function connectNamespace(
  implName: string,
  properties: Record<string, string>,
  options?: ConnectNamespaceOptions,
): Promise<Connection>;
export async function connectNamespace(
  implName: string,
  config: Partial<DirNamespaceConfig & RestNamespaceConfig>,
  options: ConnectNamespaceOptions = {},
): Promise<Connection> {
  if (typeof implName !== 'string' || implName === '') throw invalid('implName must be a non-empty string');
  const { extraProperties, manifestEnabled, ...typed } = config;
  const own = { ...typed, ...withoutUndefined({ manifest_enabled: manifestEnabled }) };
  return open(implName, { ...options.namespaceClientProperties, ...extraProperties, ...own }, options);
}

async function open(
  implName: string,
  { manifest_enabled: manifestEnabled, ...given }: Record<string, unknown>,
  options: ConnectNamespaceOptions & Pick<DatabaseSettings, 'folder'>,
): Promise<Connection> {
  const hasNamespaces = String(manifestEnabled) !== 'false';
  // Imported here, so that a bundler and a strict package manager both see them.
  const impl = implName === 'dir' ? directory : implName === 'rest' ? await import('@pennon/namespace-rest') : implName;
  const database = new Database({
    properties: { ...given, impl },
    folder: options.folder ?? (implName === 'dir' && !hasNamespaces ? String(given.root) : undefined),
    hasNamespaces,
    storageOptions: options.storageOptions,
    readConsistencyInterval: options.readConsistencyInterval ?? undefined,
    session: options.session,
  });
  await database.origin();
  return new Connection(database);
}
