import { isIPv4 } from 'node:net';
import { durationType, invalidInput, refuseUnknownKeys } from '@pennon/core/adapter';
import { type OptionTable, patternType, readOptions } from '@pennon/core/internal';
import { SQL_SETTINGS } from '@pennon/sql/engine';

/** How to reach a Spark Connect server. */
export interface SparkOptions {
  /** Sent as a bearer token. Default: the address's `token`, else the variable SPARK_CONNECT_AUTHENTICATE_TOKEN. */
  readonly token?: string;
  /** Turns TLS on. `ca` holds PEM certificates to trust instead of the system's. */
  readonly tls?: boolean | { readonly ca?: string | Uint8Array };
  /** The Node program on the executors. Default: the address's `node`, else `node` on their PATH. */
  readonly node?: string;
  /** The Python version to try first, such as `3.12`. A wrong one only costs time. Default: 3.11. */
  readonly pythonVersion?: string;
  /** More settings for the Spark sessions, such as `spark.sql.adaptive.enabled`. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>;
  /** How long to try to get a dropped connection back, such as `5m`. Default: 60s. */
  readonly reconnectTimeout?: string;
  /** Closing leaves the Spark sessions open and notes them in this folder, for the next process to take over warm. */
  readonly sessionFolder?: string;
}

export interface SparkSettings extends Pick<SparkOptions, 'sessionFolder'> {
  /** HOST:PORT */
  readonly authority: string;
  readonly tls: false | { readonly ca?: string | Uint8Array };
  /** They hold the token. */
  readonly headers: Readonly<Record<string, string>>;
  readonly user: string;
  readonly node: string;
  readonly pythonVersion: string;
  readonly conf: Readonly<Record<string, string>>;
  readonly reconnectMs: number;
}

const OPTIONS = {
  pythonVersion: { type: patternType(/^3\.\d+$/, 'a version like 3.12'), default: '3.11' },
  reconnectTimeout: { type: durationType, default: '60s' },
} satisfies OptionTable;
const OTHER_OPTIONS = ['token', 'tls', 'node', 'conf', 'sessionFolder'];
const ADDRESS = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(;.*)?)?$/i;
const DEFAULT_PORT = 15002;

/** No message quotes the address, which may hold a token. */
export function readSparkSettings(address: string, options: SparkOptions): SparkSettings {
  const { pythonVersion, reconnectTimeout } = readOptions(OPTIONS, options, 'Spark option', OTHER_OPTIONS);
  const [, host, port = DEFAULT_PORT, rest = ''] = ADDRESS.exec(address) ?? [];
  if (host === undefined || Number(port) > 65535)
    throw invalidInput("Spark's address must look like sc://HOST:PORT, or sc://HOST:PORT/;use_ssl=true;KEY=VALUE");
  const { token: given, use_ssl: useSsl, user_id: user = 'pennon', node, ...headers } = parametersOf(rest);
  if ('session_id' in headers) throw invalidInput("Spark's address takes no session_id: each catalog has its own");
  if (useSsl !== undefined && !/^(true|false)$/i.test(useSsl)) throw invalidInput('use_ssl must be true or false');
  const token = options.token ?? given ?? process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN;
  if (token) headers.authorization = `Bearer ${token}`;
  for (const [name, value] of Object.entries(headers)) {
    if (!/^[a-z\d_.-]+$/.test(name) || !/^[ -~]*$/.test(value))
      throw invalidInput("The token, or a parameter of Spark's address, has a character that no header may have");
  }
  // As in Spark's own clients, a token leaves this machine only under TLS.
  const needsTls = Boolean(token) && !isLoopback(host);
  const tls = options.tls ?? (useSsl === undefined ? needsTls : useSsl.toLowerCase() === 'true');
  if (needsTls && !tls) throw invalidInput('A token is only sent over TLS, or to this machine. Turn TLS on');
  if (typeof tls === 'object') refuseUnknownKeys(tls, ['ca'], 'TLS option');
  return {
    authority: `${host}:${port}`,
    tls: tls === true ? {} : tls,
    headers,
    user,
    node: options.node ?? node ?? 'node',
    pythonVersion,
    conf: checkedConf(options.conf),
    reconnectMs: reconnectTimeout,
    sessionFolder: options.sessionFolder,
  };
}

function parametersOf(text: string): Record<string, string> {
  const pairs = text.split(';').filter(Boolean);
  try {
    return Object.fromEntries(
      pairs.map((pair) => {
        const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
        return [name.toLowerCase(), decodeURIComponent(value)];
      }),
    );
  } catch {
    throw invalidInput("Each parameter of Spark's address must be KEY=VALUE, with the value percent-encoded");
  }
}

function isLoopback(host: string): boolean {
  return ['localhost', '[::1]'].includes(host.toLowerCase()) || (isIPv4(host) && host.startsWith('127.'));
}

function checkedConf(conf: SparkOptions['conf'] = {}): Record<string, string> {
  const taken = Object.values(SQL_SETTINGS).find(({ key }) => key in conf);
  if (taken) throw invalidInput(`${taken.key} belongs to the SQL session. Give it in openSql's 'conf', or with SET`);
  return Object.fromEntries(Object.entries(conf).map(([key, value]) => [key, String(value)]));
}
