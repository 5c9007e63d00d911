import { setMaxListeners } from 'node:events';
import { isPennonError, PennonError, throwIfAborted } from '@pennon/core/adapter';
import type { Address, ClientConfig } from '../config.js';
import { CONNECTION_SETTINGS } from '../settings.js';
import { Connection } from './connection.js';

/** Firewalls and load balancers forget a quiet connection without a word, some after a minute. */
const IDLE_MS = 50_000;

/** No connection came free in time. */
export class PoolTimeout extends PennonError {
  constructor({ poolSize, callTimeout }: ClientConfig) {
    const limits = `client.pool-size is ${poolSize}, and ${CONNECTION_SETTINGS.callTimeout.key} ${callTimeout} ms`;
    super('ServiceUnavailable', `No connection to the Hive metastore came free in time: ${limits}`);
  }
}

/** Lends connections, at most `poolSize` at once and in the order asked. It stays with a metastore until that fails. */
export class ConnectionPool {
  private readonly all = new Set<Connection>();
  private readonly idle: { readonly connection: Connection; readonly expiry: NodeJS.Timeout }[] = [];
  private readonly waiting = new Set<() => void>();
  private lent = 0;
  private preferred = 0;
  private closed = false;

  constructor(private readonly config: ClientConfig) {}

  async use<T>(signal: AbortSignal | undefined, task: (connection: Connection) => Promise<T>): Promise<T> {
    await this.takeTurn(signal);
    let connection: Connection | undefined;
    try {
      connection = this.takeIdle() ?? (await this.connect(signal));
      return await task(connection);
    } catch (error) {
      if (connection?.isUsable === false && !isPennonError(error, 'Aborted')) this.leave(connection.address);
      throw error;
    } finally {
      if (connection) this.takeBack(connection);
      this.passTurn();
    }
  }

  /** Those who wait fail in turn, as the calls before them do. */
  close(): void {
    this.closed = true;
    this.dropIdle();
    for (const connection of this.all) this.discard(connection);
  }

  private async takeTurn(signal: AbortSignal | undefined): Promise<void> {
    throwIfAborted(signal);
    if (this.lent < this.config.poolSize) {
      this.lent++;
      return;
    }
    const granted = await new Promise<boolean>((resolve) => {
      const finish = (outcome: boolean): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
        this.waiting.delete(grant);
        resolve(outcome);
      };
      const [grant, giveUp] = [(): void => finish(true), (): void => finish(false)];
      const timer = setTimeout(giveUp, this.config.callTimeout);
      if (signal) setMaxListeners(0, signal);
      signal?.addEventListener('abort', giveUp);
      this.waiting.add(grant);
    });
    if (granted) return;
    throwIfAborted(signal);
    throw new PoolTimeout(this.config);
  }

  private passTurn(): void {
    const [grant] = this.waiting;
    if (grant) grant();
    else this.lent--;
  }

  /** The one used last, which is the likeliest to be alive. */
  private takeIdle(): Connection | undefined {
    for (let spare = this.idle.pop(); spare; spare = this.idle.pop()) {
      clearTimeout(spare.expiry);
      if (spare.connection.isUsable) return spare.connection;
      this.discard(spare.connection);
    }
    return undefined;
  }

  private takeBack(connection: Connection): void {
    if (connection.isUsable)
      this.idle.push({ connection, expiry: setTimeout(() => connection.close(), IDLE_MS).unref() });
    else this.discard(connection);
  }

  private async connect(signal: AbortSignal | undefined): Promise<Connection> {
    const { addresses } = this.config;
    const failures: PennonError[] = [];
    for (const address of [...addresses.slice(this.preferred), ...addresses.slice(0, this.preferred)]) {
      if (this.closed) throw new PennonError('Closed', 'The catalog is closed');
      const connection = new Connection(address, this.config);
      this.all.add(connection);
      try {
        await connection.open(signal);
        this.preferred = addresses.indexOf(address);
        return connection;
      } catch (error) {
        this.discard(connection);
        if (!isPennonError(error, 'ServiceUnavailable', 'Io')) throw error;
        failures.push(error);
      }
    }
    const { code } = failures.find((failure) => failure.retryable) ?? failures[0];
    throw new PennonError(code, failures.map((failure) => failure.message).join('. '), { cause: failures[0] });
  }

  /** What broke one connection has probably broken the idle ones, unnoticed. */
  private leave(address: Address): void {
    const { addresses } = this.config;
    if (addresses[this.preferred] === address) this.preferred = (this.preferred + 1) % addresses.length;
    this.dropIdle();
  }

  private dropIdle(): void {
    for (let spare = this.takeIdle(); spare; spare = this.takeIdle()) this.discard(spare);
  }

  private discard(connection: Connection): void {
    connection.close();
    this.all.delete(connection);
  }
}
