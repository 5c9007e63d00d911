// Lance's keys for the way to a cloud's store, which S3, Azure and Google share.
import { invalidInput } from '../../errors.js';
import { type Setting, type SettingTable, spellingsOf } from '../../options/setting.js';
import { textType, type ValueType } from '../../options/value-types.js';
import { environmentVariables } from '../../platform/host.js';
import type { HttpProxies } from '../../platform/http/exchange.js';
import { REQUEST_SETTINGS, type RequestPolicy, requestPolicyOf } from './request-policy.js';
import { flagType, type StorageOptions } from './storage-options.js';

/** A store that asks to slow down may need minutes to scale up. With the usual retries, these last about two. */
const THROTTLED_RETRIES = 15;
/** No proxy can reach these for this machine. */
const THIS_MACHINE = 'localhost,127.0.0.0/8,::1';

/** The URL of a service. Errors do not quote it, since a wrong one may hold a secret. */
export const endpointType: ValueType<URL> = {
  name: 'URL',
  expected: 'an http:// or https:// URL with no user name or query',
  quotable: false,
  parse(value) {
    const url = httpUrlOf(String(value));
    return url && url.href === url.origin + url.pathname ? url : undefined;
  },
};

const proxyType: ValueType<string> = {
  name: 'URL',
  expected: 'an http:// or https:// URL',
  quotable: false,
  parse: (value) => httpUrlOf(String(value).includes('://') ? String(value) : `http://${value}`)?.href,
};

/** A setting under `storage.`, which its key and aliases leave out. */
export function storageSetting<T>(
  key: string,
  type: ValueType<T>,
  description: string,
  ...aliases: string[]
): Setting<T> {
  return { key: `storage.${key}`, aliases: aliases.map((alias) => `storage.${alias}`), type, description };
}

/** `REQUEST_SETTINGS`, with the keys for plain HTTP and proxies. */
export const BUCKET_SETTINGS = {
  allowHttp: storageSetting('allow_http', flagType, 'Allows an `http://` endpoint.'),
  proxy: storageSetting('proxy_url', proxyType, 'The HTTP proxy. Default: `HTTPS_PROXY` or `HTTP_PROXY`.'),
  proxyExcludes: storageSetting('proxy_excludes', textType, 'Domains and networks that are reached directly.'),
  proxyCertificate: storageSetting('proxy_ca_certificate', textType, 'A further authority to trust behind it, in PEM.'),
  ...REQUEST_SETTINGS,
} satisfies SettingTable;

/** Lets every key of `table` also begin with `prefix`, such as `azure_`. */
export function withPrefix<Table extends SettingTable>(table: Table, prefix: string): Table {
  const entries = Object.entries(table).map(([name, setting]) => {
    const prefixed = spellingsOf(setting).map((key) => key.replace('storage.', `storage.${prefix}`));
    return [name, { ...setting, aliases: [...(setting.aliases ?? []), ...prefixed] }];
  });
  return Object.fromEntries(entries);
}

/** The policy that `options` give for `table`, with its proxy. */
export function bucketPolicyOf(
  options: StorageOptions,
  table: typeof BUCKET_SETTINGS = BUCKET_SETTINGS,
): RequestPolicy {
  options.refuseVended(table.proxy, table.proxyExcludes, table.proxyCertificate);
  const values = options.readAll(table);
  const { proxy: url, proxyExcludes: excludes, proxyCertificate: ca } = values;
  const proxy = url === undefined ? proxiesOfEnvironment(excludes, ca) : { http: url, https: url, excludes, ca };
  return { ...requestPolicyOf(values), proxy, throttledRetries: options.has(table.retries) ? 0 : THROTTLED_RETRIES };
}

/** Throws for an `http://` origin, unless that is allowed. */
export function checkProtocol(service: string, origin: string, allowHttp: boolean | undefined): void {
  if (allowHttp || origin.startsWith('https:')) return;
  throw invalidInput(
    `The ${service} endpoint ${origin} is not encrypted. Use https://, or set storage.allow_http to true`,
  );
}

function proxiesOfEnvironment(excludes: string | undefined, ca: string | undefined): HttpProxies | undefined {
  const variables = environmentVariables();
  const read = (name: string): string | undefined => variables[name] || variables[name.toUpperCase()] || undefined;
  const [http, https] = ['http_proxy', 'https_proxy'].map((name) => {
    const url = read(name) ?? read('all_proxy');
    return url && proxyType.parse(url);
  });
  if (!http && !https) return undefined;
  return { http, https, excludes: [THIS_MACHINE, read('no_proxy'), excludes].join(','), ca };
}

function httpUrlOf(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}
