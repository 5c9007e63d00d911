import { EventEmitter } from 'node:events';
import { isPennonError, messageOf, PennonError } from '@pennon/core/adapter';
import type { ClientConfig } from '../config.js';
import { garbled } from '../thrift/scanner.js';
import type { Channel } from './channel.js';
import { KerberosExchange } from './kerberos.js';

/** The first byte of each message of a login. */
export const SaslStatus = { ok: 2, bad: 3, error: 4, complete: 5 } as const;

const HEADER_BYTES = 5;
const LARGEST_MESSAGE = 2 ** 20;

/** Logs in with PLAIN or Kerberos. From then on, each message has its length in front. */
export async function logIn(channel: Channel, host: string, config: ClientConfig): Promise<void> {
  const { auth } = await import('hive-driver');
  const { username, password } = config;
  const transport = new LoginTransport(channel);
  let exchange: KerberosExchange | undefined;
  try {
    exchange = config.kerberos ? await KerberosExchange.start(config, host) : undefined;
    const mechanism = exchange
      ? new auth.KerberosTcpAuthentication({}, exchange)
      : new auth.PlainTcpAuthentication({ username, password });
    await Promise.all([mechanism.authenticate(transport), transport.relay()]);
  } catch (error) {
    if (isPennonError(error)) throw error;
    const reason = password === undefined ? messageOf(error) : messageOf(error).replaceAll(password, '***');
    throw new PennonError('Unauthenticated', `the login failed: ${reason.slice(0, 500)}`);
  } finally {
    exchange?.close();
  }
}

/** What hive-driver's mechanisms talk through. They take each `data` event for one message, so it gives whole ones. */
class LoginTransport extends EventEmitter {
  constructor(private readonly channel: Channel) {
    super();
  }

  async relay(): Promise<void> {
    this.emit('connect');
    for (let status: number = SaslStatus.ok; status === SaslStatus.ok; ) {
      const message = await this.channel.read(measureMessage);
      status = message[0];
      this.emit('data', message);
    }
  }

  write(bytes: Buffer): void {
    this.channel.write(bytes);
  }

  // The channel is connected already, and its owner ends it.
  connect(): void {}
  end(): void {}
  getTransport(): void {}
  setOptions(): void {}
  getOptions(): object {
    return {};
  }
}

function measureMessage(bytes: Buffer): number | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const length = bytes.readUInt32BE(1);
  if (bytes[0] < SaslStatus.ok || bytes[0] > SaslStatus.complete || length > LARGEST_MESSAGE) {
    throw garbled('it is not a step of a SASL login');
  }
  return HEADER_BYTES + length;
}
