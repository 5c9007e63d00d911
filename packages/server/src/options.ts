import type { CatalogProperties, Size } from '@pennon/core';
import {
  durationType,
  integerType,
  listType,
  type ObjectId,
  type SettingTable,
  type SettingValues,
  sizeType,
  type TextProperties,
  textType,
} from '@pennon/core/adapter';
import { sizeLimitType } from '@pennon/core/internal';

/** The table that a client is about to read or write in the store. */
export interface VendingRequest {
  /** The table's id, as a list of its levels. */
  readonly id: ObjectId;
  /** The folder that holds the table's files, as a URI or a path. */
  readonly location: string;
  /** Is aborted when the request ends early. */
  readonly signal: AbortSignal;
}

export type Vending = TextProperties | ((table: VendingRequest) => TextProperties | Promise<TextProperties>);

/** One tenant of a server: its catalog, and who may use it. */
export interface TenantOptions {
  /** API keys of at least 16 characters, or `sha256:` and the hex digest of one. Only a sole tenant may have none. */
  readonly keys?: readonly string[];
  /** Keys that can only read. */
  readonly readOnlyKeys?: readonly string[];
  /** It is confined to its `root`, or to its `allowed_locations` if it has them. */
  readonly catalog: CatalogProperties;
  /** What the tenant's clients get with a table's location. The catalog's own `storage.*` never leaves the server. */
  readonly storageOptions?: Vending;
  /** What a key that only reads gets in their place. Default: nothing. */
  readonly readOnlyStorageOptions?: Vending;
  /** Tells clients to commit through the server. Default: false. */
  readonly managedVersions?: boolean;
}

/** One answered request. It holds no key and no rows. */
export interface LogEntry {
  /** The tenant that the request was for, once that is known. */
  readonly tenant?: string;
  /** The name of the operation that was asked for. */
  readonly operation: string;
  /** The HTTP status of the answer. */
  readonly status: number;
  /** How long the request took, in milliseconds. */
  readonly durationMs: number;
  /** For a failure on the server's side: what the client was not told, and the `instance` that it was given. */
  readonly error?: string;
  /** The id of a failure, which the client is given too. */
  readonly instance?: string;
}

/** Each setting also goes by its text key, as in a config file. Times are text, such as `'30s'`. */
export interface ServerOptions {
  /** The tenants to serve, by name. */
  readonly tenants: Readonly<Record<string, TenantOptions>>;
  /** The address to listen on. Default: `127.0.0.1`. */
  readonly host?: string;
  /** The port to listen on, where 0 takes a free one. Default: 2333. */
  readonly port?: number;
  /** The largest request of Arrow data. Default: 1 GiB. */
  readonly maxBodySize?: Size;
  /** The largest thing that is held whole, such as one Arrow batch. Default: 256 MiB. */
  readonly maxBatchSize?: Size;
  /** The largest request of JSON. Default: 1 MiB. */
  readonly maxJsonSize?: Size;
  /** How many requests one tenant may have under way. Further ones get 429. Default: 64. */
  readonly maxConcurrentRequests?: number;
  /** The time allowed for a whole request, with its body and its answer. Default: `15m`. */
  readonly requestTimeout?: string;
  /** How long `close` waits for the requests under way. Default: `25s`. */
  readonly shutdownTimeout?: string;
  /** How long a tenant's catalog stays open unused. Default: `5m`. */
  readonly idleTimeout?: string;
  /** The size of all tenants' caches together. Default: 1 GiB. */
  readonly cacheBudget?: Size;
  /** The key that opens `/metrics` on a server with keys. */
  readonly metricsKey?: string;
  /** With `tlsKeyFile`, the PEM files by which the server speaks HTTPS. */
  readonly tlsCertFile?: string;
  /** The PEM file of the private key that belongs to `tlsCertFile`. */
  readonly tlsKeyFile?: string;
  /** A PEM file of authorities. Every client must then show a certificate from one of them. */
  readonly tlsClientCaFile?: string;
  /** The origins whose web pages may call the server, such as `https://app.example.com`. */
  readonly corsOrigins?: readonly string[];
  /** Is called with an entry for each request. */
  readonly log?: (entry: LogEntry) => void;
}

export const SERVER_SETTINGS = {
  host: { key: 'host', type: textType, default: '127.0.0.1', description: 'Any but loopback needs keys.' },
  port: { key: 'port', type: integerType(0, 65_535), default: '2333', description: '0 takes a free one.' },
  maxBodySize: { key: 'max_body_size', type: sizeType(1), default: '1GiB', description: 'Of an Arrow request.' },
  maxBatchSize: {
    key: 'max_batch_size',
    type: sizeType(1),
    default: '256MiB',
    description: 'Of what must be held whole: one Arrow batch, a manifest, or an answer with dictionaries.',
  },
  maxJsonSize: { key: 'max_json_size', type: sizeType(1), default: '1MiB', description: 'Of a JSON request.' },
  maxConcurrentRequests: {
    key: 'max_concurrent_requests',
    type: integerType(1),
    default: '64',
    description: 'Of one tenant.',
  },
  requestTimeout: { key: 'request_timeout', type: durationType, default: '15m', description: 'For a whole request.' },
  shutdownTimeout: {
    key: 'shutdown_timeout',
    type: durationType,
    default: '25s',
    description: 'How long a shutdown waits for the requests under way.',
  },
  idleTimeout: {
    key: 'idle_timeout',
    type: durationType,
    default: '5m',
    description: "How long a tenant's catalog stays open unused.",
  },
  cacheBudget: { key: 'cache_budget', type: sizeLimitType, default: '1GiB', description: 'For all tenants together.' },
  metricsKey: { key: 'metrics_key', type: textType, description: 'Opens `/metrics`, where tenants have keys.' },
  tlsCertFile: { key: 'tls_cert_file', type: textType, description: 'A PEM file with the certificate and its chain.' },
  tlsKeyFile: { key: 'tls_key_file', type: textType, description: 'A PEM file with its private key.' },
  tlsClientCaFile: {
    key: 'tls_client_ca_file',
    type: textType,
    description: "The authorities of clients' certificates.",
  },
  corsOrigins: { key: 'cors_origins', type: listType, description: 'The origins whose pages may call the server.' },
} satisfies SettingTable;

export type ServerSettings = SettingValues<typeof SERVER_SETTINGS>;
