import { invalidInput, unsupported } from '@pennon/core/adapter';
import { type KerberosClient, startKerberos } from '@pennon/core/store';
import type { ClientConfig } from '../config.js';
import { CONNECTION_SETTINGS } from '../settings.js';

/** The bit of RFC 4752 for a connection that is neither signed nor sealed after the login. */
const NO_SECURITY_LAYER = 1;

type Callback = (error: unknown, token?: string) => void;

/**
 * The client's steps of SASL GSSAPI, with a keytab or the ticket of this process. hive-driver's own steps ask to act as a named user,
 * which the metastore refuses, and overlook a server that demands encryption. Tokens are in base64.
 */
export class KerberosExchange {
  private constructor(private readonly client: KerberosClient) {}

  static async start({ principal, keytab, clientPrincipal }: ClientConfig, server: string): Promise<KerberosExchange> {
    const [, service, instance] = /^([^/@]+)\/([^/@]+)(?:@[^/@]+)?$/.exec(principal) ?? [];
    if (service === undefined) throw invalidInput(`${CONNECTION_SETTINGS.principal.key} must be SERVICE/HOST@REALM`);
    const host = instance === '_HOST' ? server.toLowerCase() : instance;
    const login = { service, host, mechanism: 'KRB5', keytab, principal: clientPrincipal } as const;
    return new KerberosExchange(await startKerberos(login, () => import('kerberos')));
  }

  close(): void {
    this.client.close?.();
  }

  init(_: unknown, done: Callback): void {
    done(undefined);
  }

  transition(challenge: string, done: Callback): void {
    this.answer(challenge).then((token) => done(undefined, token), done);
  }

  getQOP(): number {
    return NO_SECURITY_LAYER;
  }

  private async answer(challenge: string): Promise<string> {
    if (!this.client.contextComplete) return this.client.step(challenge);
    const [layers] = Buffer.from(await this.client.unwrap(challenge), 'base64');
    if ((layers & NO_SECURITY_LAYER) === 0) {
      throw unsupported('it demands SASL integrity or privacy (hadoop.rpc.protection), which Pennon lacks. Use TLS');
    }
    return this.client.wrap(Buffer.of(NO_SECURITY_LAYER, 0, 0, 0).toString('base64'), {});
  }
}
