import type { StoreContext } from './provider.js';
import { StorageOptions } from './remote/storage-options.js';
import type { VendedOptions } from './remote/vended-options.js';

type Options = VendedOptions['first'];

/** What a store makes of its `storage.*` options, made anew whenever the vended ones are renewed. */
export class LiveConfig<Config> {
  readonly #vended: VendedOptions | undefined;
  readonly #read: (vendedNow: Options | undefined) => Config;
  #source: Options | undefined;
  #latest: Config;

  /** `read` runs at once, so a wrong option fails the opening of the store. */
  constructor({ catalog, vended, baseId }: StoreContext, read: (options: StorageOptions) => Config) {
    this.#vended = vended;
    // A refresh may repeat only the credentials, so the first options stay in force behind it.
    this.#read = (now) =>
      read(StorageOptions.forTable(catalog.storage, now && vended ? [now, vended.first] : [], baseId));
    this.#source = vended?.first;
    this.#latest = this.#read(this.#source);
  }

  /** For what a renewal does not change. */
  get latest(): Config {
    return this.#latest;
  }

  /** Gives the same object until the options change. */
  async current(): Promise<Config> {
    const source = await this.#vended?.current();
    if (source !== this.#source) [this.#latest, this.#source] = [this.#read(source), source];
    return this.#latest;
  }

  /** Notes that the server refused the credentials of `config`. True if `current` may now give others. */
  refused(config: Config): boolean {
    if (config !== this.#latest) return true;
    return this.#source !== undefined && this.#vended?.refused(this.#source) === true;
  }
}
