import type { CacheStats } from '../cache/catalog-caches.js';
import { invalidInput, PennonError } from '../errors.js';
import { untilAborted } from '../exec/abort.js';
import type { Abortable } from '../exec/call.js';
import { settleAll } from '../exec/limiter.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import type { OptionTable } from '../options/setting.js';
import { readOptions } from '../options/setting.js';
import { integerType, sizeLimitType } from '../options/value-types.js';
import type { Size } from '../options/write-options.js';
import { idleTimer } from '../platform/event-loop.js';
import type { Catalog } from './catalog.js';
import { type OpenedCatalog, openCatalogWithCaches } from './open-catalog.js';
import type { CatalogProperties, CatalogUsage } from './types.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

const OPTIONS = {
  idleTimeoutMs: { type: integerType(0, LONGEST_TIMER_MS), default: '300000' },
  cacheBudget: { type: sizeLimitType, default: 'none' },
} satisfies OptionTable;

/** How a registry finds each tenant's settings, and how much it keeps open. */
export interface CatalogRegistryOptions {
  /** A tenant's catalog properties, asked for each time that its catalog opens. Throw to refuse the tenant. */
  readonly propertiesOf: (tenant: string) => CatalogProperties | Promise<CatalogProperties>;
  /** A catalog closes once it has gone unused for this long. Default: five minutes. */
  readonly idleTimeoutMs?: number;
  /** Most bytes in the caches of all open catalogs together. Each gets an equal share. Default: no limit. */
  readonly cacheBudget?: Size;
}

interface Slot {
  readonly opening: Promise<OpenedCatalog>;
  users: number;
  cancelRetiring?: () => void;
}

/** One catalog for each tenant of a service, opened on demand and closed when idle. */
export class CatalogRegistry {
  readonly #propertiesOf: CatalogRegistryOptions['propertiesOf'];
  readonly #idleTimeoutMs: number;
  readonly #cacheBudget: number;
  readonly #slots = new Map<string, Slot>();
  readonly #open = new Map<string, OpenedCatalog>();
  /** Work and closes under way, which `close` waits for. */
  readonly #pending = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;
  #abandoned = false;

  constructor(options: CatalogRegistryOptions) {
    const { idleTimeoutMs, cacheBudget } = readOptions(OPTIONS, options, 'registry option', ['propertiesOf']);
    if (typeof options.propertiesOf !== 'function') throw invalidInput('propertiesOf must be a function');
    this.#propertiesOf = options.propertiesOf;
    this.#idleTimeoutMs = idleTimeoutMs;
    this.#cacheBudget = cacheBudget;
  }

  /** Runs `work` with the tenant's catalog, which stays open until it ends. Keep no catalog, table or scan beyond it. */
  async use<T>(tenant: string, work: (catalog: Catalog) => T | Promise<T>): Promise<T> {
    if (this.#closing) throw new PennonError('Closed', 'The catalog registry is closed');
    return this.#track(this.#lend(tenant, work));
  }

  /** By tenant, for the catalogs that are open. */
  cacheStats(): Map<string, CacheStats> {
    return new Map([...this.#open].map(([tenant, { catalog }]) => [tenant, catalog.cacheStats()]));
  }

  /** By tenant, for the catalogs that are open. A catalog that opens again counts from zero. */
  usage(): Map<string, CatalogUsage> {
    return new Map([...this.#open].map(([tenant, { catalog }]) => [tenant, catalog.usage()]));
  }

  /**
   * Refuses new work, waits for the work under way, and closes every catalog. Once `signal` aborts it waits no longer,
   * and that work's calls fail with `Closed`.
   */
  async close(options: Abortable = {}): Promise<void> {
    refuseUnknownKeys(options, ['signal'], 'close option');
    this.#closing ??= this.#closeAll();
    try {
      await untilAborted(this.#closing, options.signal);
    } catch (error) {
      if (!options.signal?.aborted) throw error;
      this.#abandoned = true;
      await this.#retireAll();
    }
  }

  async #lend<T>(tenant: string, work: (catalog: Catalog) => T | Promise<T>): Promise<T> {
    const slot = this.#slots.get(tenant) ?? { opening: this.#openFor(tenant), users: 0 };
    this.#slots.set(tenant, slot);
    slot.cancelRetiring?.();
    slot.users++;
    try {
      return await work((await slot.opening).catalog);
    } finally {
      if (--slot.users === 0) this.#whenIdle(tenant, slot);
    }
  }

  async #openFor(tenant: string): Promise<OpenedCatalog> {
    const opened = await openCatalogWithCaches(await this.#propertiesOf(tenant));
    if (this.#abandoned) await opened.catalog.close();
    else this.#open.set(tenant, opened);
    this.#shareBudget();
    return opened;
  }

  #whenIdle(tenant: string, slot: Slot): void {
    // A failed open is forgotten at once, so that the next call tries again.
    if (!this.#open.has(tenant)) this.#slots.delete(tenant);
    // No caller is left to hear that an idle catalog failed to close, and its caches are freed either way.
    else slot.cancelRetiring = idleTimer(() => this.#track(this.#retire(tenant)).catch(() => {}), this.#idleTimeoutMs);
  }

  async #retire(tenant: string): Promise<void> {
    const opened = this.#open.get(tenant);
    this.#slots.get(tenant)?.cancelRetiring?.();
    this.#slots.delete(tenant);
    this.#open.delete(tenant);
    opened?.caches.close();
    this.#shareBudget();
    await opened?.catalog.close();
  }

  /** A catalog's three caches keep their proportions, and never grow past their own settings. */
  #shareBudget(): void {
    if (this.#cacheBudget === Infinity) return;
    const share = this.#cacheBudget / this.#open.size;
    for (const { caches, cacheSizes } of this.#open.values()) {
      const { indexCacheSize, metadataCacheSize, datasetCacheSize } = cacheSizes;
      const scale = Math.min(1, share / (indexCacheSize + metadataCacheSize + datasetCacheSize));
      caches.resize({
        indexCacheSize: Math.floor(indexCacheSize * scale),
        metadataCacheSize: Math.floor(metadataCacheSize * scale),
        datasetCacheSize: Math.floor(datasetCacheSize * scale),
      });
    }
  }

  async #track<T>(task: Promise<T>): Promise<T> {
    this.#pending.add(task);
    try {
      return await task;
    } finally {
      this.#pending.delete(task);
    }
  }

  async #closeAll(): Promise<void> {
    while (this.#pending.size > 0) await Promise.allSettled(this.#pending);
    await this.#retireAll();
  }

  async #retireAll(): Promise<void> {
    await settleAll([...this.#open.keys()].map((tenant) => this.#retire(tenant)));
  }
}
