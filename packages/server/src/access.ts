import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { inContext, invalidInput } from '@pennon/core/adapter';
import { isRecord } from '@pennon/core/internal';
import { Refusal } from './failures.js';
import type { ServerOptions, ServerSettings } from './options.js';
import { Tenant } from './tenant.js';

const SHORTEST_KEY = 16;
const DIGEST_PREFIX = 'sha256:';
const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export interface Caller {
  readonly tenant: Tenant;
  readonly isReadOnly: boolean;
}

/** Says whose a request is. Keys are looked up by digest, so the time that it takes tells nothing about them. */
export class Access {
  readonly tenants: ReadonlyMap<string, Tenant>;
  readonly #byDigest = new Map<string, Caller>();
  readonly #origins: readonly string[] | undefined;
  readonly #metricsDigest: string | undefined;
  /** The sole tenant, if it has no keys. */
  readonly #keyless: Tenant | undefined;

  constructor(options: ServerOptions['tenants'], { host, metricsKey, corsOrigins }: ServerSettings, before?: Access) {
    if (!isRecord(options) || Object.keys(options).length === 0)
      throw invalidInput("A server needs 'tenants', by name");
    const tenants = new Map<string, Tenant>();
    for (const [name, tenant] of Object.entries(options)) {
      try {
        tenants.set(name, this.#admit(new Tenant(name, tenant, before?.tenants.get(name)), tenants.values()));
      } catch (error) {
        throw inContext(`Tenant ${name}`, error);
      }
    }
    this.tenants = tenants;
    this.#keyless = [...tenants.values()].find(({ keys, readOnlyKeys }) => keys.length + readOnlyKeys.length === 0);
    this.#origins = corsOrigins;
    const odd = corsOrigins?.find((origin) => (origin === '*' ? this.#keyless : !isOrigin(origin)));
    if (odd)
      throw invalidInput(`cors_origins takes origins such as https://example.com, and * only with keys, not '${odd}'`);
    // A slip in a file that is reloaded must not open what was closed.
    if (this.#keyless && before && !before.#keyless) throw invalidInput(`Tenant ${this.#keyless.name} needs 'keys'`);
    this.#metricsDigest = metricsKey && configuredDigest(metricsKey);
    if (this.#byDigest.has(this.#metricsDigest ?? '')) throw invalidInput("metrics_key is also a tenant's key");
    if (this.#keyless && tenants.size > 1) throw invalidInput(`Tenant ${this.#keyless.name} needs 'keys'`);
    if (this.#keyless && !isLoopback(host)) {
      throw invalidInput(
        `Without API keys the server listens only on loopback, not on ${host}. Give its tenants 'keys'`,
      );
    }
  }

  callerOf(headers: IncomingHttpHeaders): Caller {
    if (this.#keyless) {
      refuseBrowsers(headers, this.#origins);
      return { tenant: this.#keyless, isReadOnly: false };
    }
    const caller = this.#byDigest.get(presentedDigest(headers));
    if (caller === undefined) throw unauthenticated();
    return caller;
  }

  /** The metrics name every tenant, so no tenant's key opens them. */
  checkOperator(headers: IncomingHttpHeaders): void {
    if (this.#keyless && this.#metricsDigest === undefined) refuseBrowsers(headers);
    else if (presentedDigest(headers) !== this.#metricsDigest) throw unauthenticated();
  }

  #admit(tenant: Tenant, others: Iterable<Tenant>): Tenant {
    for (const other of others) {
      if (tenant.allowed && other.allowed?.overlaps(tenant.allowed)) {
        throw invalidInput(`its locations overlap those of ${other.name}, so each could reach the other's files`);
      }
    }
    for (const key of tenant.keys) this.#addKey(key, { tenant, isReadOnly: false });
    for (const key of tenant.readOnlyKeys) this.#addKey(key, { tenant, isReadOnly: true });
    return tenant;
  }

  #addKey(key: string, caller: Caller): void {
    const digest = configuredDigest(key);
    const { tenant, isReadOnly } = this.#byDigest.get(digest) ?? caller;
    if (tenant !== caller.tenant) throw invalidInput(`one of its keys is also a key of ${tenant.name}`);
    if (isReadOnly !== caller.isReadOnly) throw invalidInput('one of its read_only_keys is also among its keys');
    this.#byDigest.set(digest, caller);
  }
}

function configuredDigest(key: string): string {
  if (!key.startsWith(DIGEST_PREFIX)) {
    if (key.length >= SHORTEST_KEY && /^[!-~]+$/.test(key)) return digestOf(key);
    throw invalidInput(`a key needs at least ${SHORTEST_KEY} characters, all ASCII and no spaces`);
  }
  const digest = key.slice(DIGEST_PREFIX.length).toLowerCase();
  // The digest of nothing is what a script makes of a variable that is not set.
  if (/^[\da-f]{64}$/.test(digest) && digest !== digestOf('')) return digest;
  throw invalidInput(`${DIGEST_PREFIX} must be followed by the 64 hex digits of a key's digest`);
}

function presentedDigest(headers: IncomingHttpHeaders): string {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  return digestOf(headers['x-api-key']?.toString() ?? bearer ?? '');
}

function digestOf(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}

function unauthenticated(): Refusal {
  return new Refusal(401, 'Unauthenticated', 'The request needs a valid key, in x-api-key or as a Bearer token');
}

/** Any web page can make a browser send to loopback, also under a host name of the page's own. */
function refuseBrowsers({ origin, host = 'localhost' }: IncomingHttpHeaders, origins?: readonly string[]): void {
  if (
    (origin === undefined || isListed(origin, origins)) &&
    isLoopback(host.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1'))
  )
    return;
  throw new Refusal(403, 'PermissionDenied', 'Without API keys, the server answers only local programs');
}

export function isListed(origin: string | undefined, origins: readonly string[] = []): boolean {
  return origin !== undefined && (origins.includes(origin) || origins.includes('*'));
}

function isOrigin(text: string): boolean {
  return URL.canParse(text) && new URL(text).origin === text;
}

function isLoopback(host: string): boolean {
  if (host === '127.0.0.1') return true;
  const family = isIP(host);
  return family === 0 ? host.toLowerCase() === 'localhost' : LOOPBACK.check(host, family === 4 ? 'ipv4' : 'ipv6');
}
