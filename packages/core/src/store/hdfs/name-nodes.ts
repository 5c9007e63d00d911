// Finds the WebHDFS addresses of a cluster among Hadoop's keys.
import { invalidInput } from '../kit.js';

export type Keys = Readonly<Record<string, string | undefined>>;

export interface NameNodes {
  /** Of WebHDFS on each name node, tried in turn. */
  readonly origins: readonly string[];
  /** They are those of a name service, of which any may be an observer. */
  readonly isService: boolean;
}

export const ADDRESS_KEY = 'dfs.namenode.http-address';
const SECURE_ADDRESS_KEY = 'dfs.namenode.https-address';
const RPC_KEY = 'dfs.namenode.rpc-address';
const DEFAULT_RPC_PORT = 8020;
const ANY_HOST = /^(?:0\.0\.0\.0|\[::\])(?=:|$)/;

/** Undefined if `keys` say nothing of `hdfs://AUTHORITY`. `isHome` gives it the addresses that name no cluster. */
export function nameNodesIn(keys: Keys, authority: string, isHome: boolean): NameNodes | undefined {
  const host = hostOf(authority);
  const direct = (suffix: string): NameNodes | undefined => {
    const origins = originsAt(keys, suffix, host);
    return origins && { origins, isService: false };
  };
  const own = direct(`.${authority}`) ?? direct(`.${host}`);
  if (own) return own;
  const service = serviceOf(keys, authority);
  if (service === undefined) return isHome ? direct('') : undefined;
  const suffixes = suffixesOf(keys, service);
  const origins = suffixes.flatMap((suffix) => {
    const rpcHost = hostOf(keys[RPC_KEY + suffix] ?? '');
    const found = originsAt(keys, suffix, rpcHost) ?? (rpcHost ? [defaultOrigin(keys, rpcHost)] : undefined);
    if (found) return found;
    throw invalidInput(
      `The name service ${service} lacks the address of a name node. Set hadoop.${ADDRESS_KEY}${suffix}`,
    );
  });
  return { origins, isService: suffixes.length > 1 };
}

/** Where Hadoop serves WebHDFS unless it is told otherwise. */
export function defaultOrigin(keys: Keys, host: string): string {
  return originOf(isSecure(keys) ? `https://${host}:9871` : `${host}:9870`, ADDRESS_KEY);
}

export function hostOf(authority: string): string {
  return authority.replace(/:\d+$/, '');
}

export function isSameCluster(one: string, other: string): boolean {
  const full = (authority: string): string =>
    hostOf(authority) === authority ? `${authority}:${DEFAULT_RPC_PORT}` : authority;
  return full(one).toLowerCase() === full(other).toLowerCase();
}

/** A location names a service, or one of its name nodes, as older entries of a metastore do. */
function serviceOf(keys: Keys, authority: string): string | undefined {
  const withNodes = Object.keys(keys).flatMap((key) => /^dfs\.ha\.namenodes\.(.+)/.exec(key)?.[1] ?? []);
  const services = [...withNodes, ...listOf(keys['dfs.nameservices'])];
  const hasNode = (service: string): boolean =>
    suffixesOf(keys, service).some((suffix) => isSameCluster(keys[RPC_KEY + suffix] ?? '?', authority));
  const isKnown = (service: string): boolean =>
    withNodes.includes(service) || keys[`${RPC_KEY}.${service}`] !== undefined;
  return services.find((service) => service === hostOf(authority) && isKnown(service)) ?? services.find(hasNode);
}

function suffixesOf(keys: Keys, service: string): string[] {
  const nodes = listOf(keys[`dfs.ha.namenodes.${service}`]);
  return nodes.length > 0 ? nodes.map((node) => `.${service}.${node}`) : [`.${service}`];
}

/** `host` stands in where an address is that of every interface. */
function originsAt(keys: Keys, suffix: string, host: string): string[] | undefined {
  const [plainKey, secureKey] = [ADDRESS_KEY + suffix, SECURE_ADDRESS_KEY + suffix];
  const placed = (address: string): string => (host ? address.replace(ANY_HOST, host) : address);
  const prefersTls = isSecure(keys) || (!keys[plainKey] && policyOf(keys) !== 'HTTP_ONLY');
  if (keys[secureKey] && prefersTls)
    return listOf(keys[secureKey]).map((address) =>
      originOf(`https://${placed(address.replace(/^https:\/\//, ''))}`, secureKey),
    );
  if (!keys[plainKey]) return undefined;
  return listOf(keys[plainKey]).map((address) => {
    const origin = originOf(placed(address), plainKey);
    return isSecure(keys) && origin.startsWith('http:') ? defaultOrigin(keys, new URL(origin).hostname) : origin;
  });
}

function isSecure(keys: Keys): boolean {
  return policyOf(keys) === 'HTTPS_ONLY';
}

function policyOf(keys: Keys): string | undefined {
  const policy = keys['dfs.http.policy']?.toUpperCase();
  if (!policy || ['HTTP_ONLY', 'HTTPS_ONLY', 'HTTP_AND_HTTPS'].includes(policy)) return policy;
  throw invalidInput('hadoop.dfs.http.policy must be HTTP_ONLY, HTTPS_ONLY or HTTP_AND_HTTPS');
}

function listOf(text = ''): string[] {
  return text.split(',').flatMap((item) => item.trim() || []);
}

function originOf(address: string, key: string): string {
  const text = /^https?:\/\//.test(address) ? address : `http://${address}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && url.href === `${url.origin}/`) return url.origin;
  throw invalidInput(`hadoop.${key} must be HOST:PORT or https://HOST:PORT, or several of them with commas between`);
}
