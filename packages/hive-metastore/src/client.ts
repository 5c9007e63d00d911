import { setTimeout as sleep } from 'node:timers/promises';
import { isPennonError, type NamespaceCall, PennonError, throwIfAborted } from '@pennon/core/adapter';
import type { ClientConfig } from './config.js';
import { isRefusal } from './refusal.js';
import type { Method } from './thrift/messages.js';
import { ConnectionPool, PoolTimeout } from './transport/pool.js';

/** Makes calls through the pool, and decides which failures deserve another try. */
export class MetastoreClient {
  private readonly pool: ConnectionPool;

  constructor(private readonly config: ClientConfig) {
    this.pool = new ConnectionPool(config);
  }

  async call<Args, Result>(method: Method<Args, Result>, args: Args, { signal }: NamespaceCall): Promise<Result> {
    let { connectRounds, readRetries } = this.config;
    for (;;) {
      let sent = false;
      try {
        return await this.pool.use(signal, (connection) => {
          sent = true;
          return connection.call(method, args, signal);
        });
      } catch (error) {
        if (isRefusal(error) || error instanceof PoolTimeout || !isPennonError(error, 'ServiceUnavailable', 'Io')) {
          throw error;
        }
        if (sent && method.changes) {
          const message = `${error.message}. It is not known whether ${method.name} took effect`;
          throw new PennonError('CommitOutcomeUnknown', message, { cause: error });
        }
        if (!error.retryable || (sent ? readRetries-- === 0 : --connectRounds === 0)) throw error;
      }
      if (!sent) await sleep(this.config.roundDelay, undefined, { signal }).catch(() => throwIfAborted(signal));
    }
  }

  close(): void {
    this.pool.close();
  }
}
