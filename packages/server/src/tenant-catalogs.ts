import {
  type CacheStats,
  type Catalog,
  type CatalogProperties,
  CatalogRegistry,
  type CatalogUsage,
  isPennonError,
} from '@pennon/core';
import { inContext, messageOf } from '@pennon/core/adapter';
import { Limiter, OutsideAllowedLocations } from '@pennon/core/internal';
import type { ServerSettings } from './options.js';
import type { Tenant } from './tenant.js';

const CHECKED_AT_ONCE = 16;

/** The tenants' catalogs. One whose settings have changed serves the requests under way, and closes once it is idle. */
export class TenantCatalogs {
  readonly #registry: CatalogRegistry;
  /** Of the catalogs that are opening. */
  readonly #properties = new Map<string, CatalogProperties>();

  constructor({ idleTimeout, cacheBudget }: ServerSettings) {
    const propertiesOf = (key: string): CatalogProperties => this.#properties.get(key) ?? {};
    this.#registry = new CatalogRegistry({ propertiesOf, idleTimeoutMs: idleTimeout, cacheBudget });
  }

  /** A catalog that cannot open is the operator's to mend, whatever its error's code says. */
  async use(tenant: Tenant, work: (catalog: Catalog) => Promise<void>): Promise<void> {
    let opened = false;
    try {
      await this.#lend(tenant, (catalog) => {
        opened = true;
        return work(catalog);
      });
    } catch (error) {
      if (opened || (error as { retryable?: boolean }).retryable) throw error;
      throw new Error(`The catalog did not open: ${messageOf(error)}`);
    }
  }

  /** A wrong setting is refused. An outage is not, since it is one tenant's and may pass. */
  async check(tenants: readonly Tenant[]): Promise<void> {
    const limiter = new Limiter(CHECKED_AT_ONCE);
    const check = (tenant: Tenant): Promise<void> =>
      limiter
        .run(() => this.#lend(tenant, async () => {}))
        .catch((error: unknown) => {
          if (error instanceof OutsideAllowedLocations || isPennonError(error, 'InvalidInput', 'Unsupported'))
            throw inContext(`Tenant ${tenant.name}`, error);
        });
    await Promise.all(tenants.map(check));
  }

  cacheStats(tenants: Iterable<Tenant>): [string, CacheStats][] {
    return byName(tenants, this.#registry.cacheStats());
  }

  usage(tenants: Iterable<Tenant>): [string, CatalogUsage][] {
    return byName(tenants, this.#registry.usage());
  }

  close(): Promise<void> {
    return this.#registry.close();
  }

  /** The registry asks for the properties before `use` returns, if it does at all. */
  #lend({ catalogKey, catalog }: Tenant, work: (catalog: Catalog) => Promise<void>): Promise<void> {
    this.#properties.set(catalogKey, catalog);
    const lent = this.#registry.use(catalogKey, work);
    this.#properties.delete(catalogKey);
    return lent;
  }
}

function byName<Value>(tenants: Iterable<Tenant>, byKey: ReadonlyMap<string, Value>): [string, Value][] {
  return [...tenants].flatMap(({ name, catalogKey }) => {
    const value = byKey.get(catalogKey);
    return value === undefined ? [] : [[name, value] as [string, Value]];
  });
}
