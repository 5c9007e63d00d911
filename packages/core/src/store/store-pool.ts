import { unsupported } from '../errors.js';
import type { StoreSettings } from '../options/store-settings.js';
import { Limiter } from './limiter.js';
import { LocalStore } from './local/local-store.js';
import { parseLocation } from './location.js';
import { MemoryStore } from './memory-store.js';
import type { StorePath, VendedStorage } from './object-store.js';
import { storeClosed } from './store-errors.js';

/** The stores of one catalog, with their connections, credentials and limits. */
export class StorePool {
  private readonly reads: Limiter;
  private local: LocalStore | undefined;
  private memory: MemoryStore | undefined;
  private closed = false;

  constructor(private readonly settings: StoreSettings) {
    this.reads = new Limiter(settings.ioThreads);
  }

  /** The store that holds `uri`, and the path within it. `vended` options override the catalog's own. */
  async resolve(uri: string, _vended?: VendedStorage): Promise<StorePath> {
    if (this.closed) throw storeClosed();
    const { kind, path } = parseLocation(uri);
    if (kind === 'local') {
      this.local ??= new LocalStore(this.settings.syncWrites, this.reads);
      return { store: this.local, path };
    }
    if (kind === 'memory') {
      this.memory ??= new MemoryStore();
      return { store: this.memory, path };
    }
    throw unsupported(`${kind}:// is not supported yet`);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([this.local?.close(), this.memory?.close()]);
  }
}
