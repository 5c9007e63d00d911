import { inContext } from '../../errors.js';
import type { VendedStorage } from '../object-store.js';
import { StorageOptions } from '../remote/storage-options.js';

type Options = VendedStorage['options'];

const DEFAULT_OFFSET_MS = 60_000;
/** Spares a catalog that is down, or that hands out options which have expired already. */
const MIN_INTERVAL_MS = 1000;

/** Keeps vended options fresh. However many requests need new ones, the catalog is asked once. */
export class VendedOptions {
  readonly #vended: VendedStorage;
  #options: Options = {};
  #expiresAt = Number.POSITIVE_INFINITY;
  #refreshAt = Number.POSITIVE_INFINITY;
  #quietUntil = 0;
  #refreshing: Promise<void> | undefined;

  constructor(vended: VendedStorage) {
    this.#vended = vended;
    this.#adopt(vended.options);
  }

  /** Gives the same object until the options change. */
  async current(): Promise<Options> {
    if (Date.now() >= Math.max(this.#refreshAt, this.#quietUntil)) {
      this.#refreshing ??= this.#refresh().finally(() => {
        this.#refreshing = undefined;
      });
      await this.#refreshing;
    }
    return this.#options;
  }

  /** Notes that the store refused `options`. True if `current` may now give others. */
  refused(options: Options): boolean {
    if (options !== this.#options) return true;
    if (Date.now() < this.#quietUntil) return false;
    this.#refreshAt = 0;
    return true;
  }

  async #refresh(): Promise<void> {
    try {
      this.#adopt(await this.#vended.refresh());
    } catch (error) {
      // The old options serve while they last.
      if (Date.now() >= this.#expiresAt) throw inContext('its credentials expired and were not renewed', error);
    }
    this.#quietUntil = Date.now() + MIN_INTERVAL_MS;
  }

  #adopt(options: Options): void {
    const values = StorageOptions.of(options);
    this.#expiresAt = values.count('expires_at_millis') ?? Number.POSITIVE_INFINITY;
    const halfLife = Math.max(0, this.#expiresAt - Date.now()) / 2;
    this.#refreshAt =
      this.#expiresAt - (values.count('refresh_offset_millis') ?? Math.min(DEFAULT_OFFSET_MS, halfLife));
    this.#options = { ...options };
  }
}
