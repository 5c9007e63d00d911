import { readFile } from 'node:fs/promises';
import { createSecureContext, type SecureContext } from 'node:tls';
import { inContext, invalidInput } from '@pennon/core/adapter';
import type { Credentials } from './protocol/sasl.js';
import { KAFKA_SETTINGS, type KafkaSettings } from './settings.js';

type Name = keyof KafkaSettings;
type FileName = Extract<Name, `${string}Location`>;
export type TokenSource = () => string | Promise<string>;

/** A credential that the protocol does not use is a sign that the connection is not as safe as its owner thinks. */
export function refuseIdleSecurity(given: object, { securityProtocol, saslMechanism }: KafkaSettings): void {
  const names = Object.entries(given).flatMap(([name, value]) => (value === undefined || value === null ? [] : name));
  const refuse = (pattern: RegExp, need: string): void => {
    const idle = names.find((name) => pattern.test(name));
    if (idle) throw invalidInput(`${KAFKA_SETTINGS[idle as Name]?.key ?? idle} needs ${need}`);
  };
  if (!securityProtocol.endsWith('SSL')) refuse(/^ssl/, 'kafka.security.protocol SSL or SASL_SSL');
  if (!securityProtocol.startsWith('SASL')) refuse(/^sasl/, 'kafka.security.protocol SASL_SSL or SASL_PLAINTEXT');
  if (saslMechanism === 'OAUTHBEARER') refuse(/^sasl(Username|Password)/, 'a PLAIN or SCRAM kafka.sasl.mechanism');
  else refuse(/^saslToken/, 'kafka.sasl.mechanism OAUTHBEARER');
}

export function credentialsOf(settings: KafkaSettings, token: TokenSource | undefined): Credentials | undefined {
  const { saslMechanism: mechanism = 'PLAIN', saslUsername: username, saslPassword: password } = settings;
  if (!settings.securityProtocol.startsWith('SASL')) return undefined;
  if (mechanism !== 'OAUTHBEARER') {
    if (username && password) return { mechanism, username, password };
    throw invalidInput(`${mechanism} needs kafka.sasl.username, and kafka.sasl.password or PENNON_KAFKA_PASSWORD`);
  }
  if ((typeof token === 'function') === (settings.saslTokenLocation !== undefined))
    throw invalidInput('OAUTHBEARER needs either kafka.sasl.token.location or the function saslToken');
  return { mechanism, token: token ?? (async () => (await contentOf(settings, 'saslTokenLocation'))?.trim() ?? '') };
}

/** The files are read for each new connection, so that a renewed certificate needs no restart. */
export async function tlsOf(settings: KafkaSettings): Promise<SecureContext | undefined> {
  if (!settings.securityProtocol.endsWith('SSL')) return undefined;
  const files = ['sslCaLocation', 'sslCertificateLocation', 'sslKeyLocation'] as const;
  const [ca, cert, key] = await Promise.all(files.map((name) => contentOf(settings, name)));
  if ((cert === undefined) !== (key === undefined))
    throw invalidInput('kafka.ssl.certificate.location and kafka.ssl.key.location must be given together');
  if (ca?.includes('CERTIFICATE-----') === false) throw invalidInput('kafka.ssl.ca.location is not a PEM certificate');
  try {
    return createSecureContext({ ca, cert, key, passphrase: settings.sslKeyPassword });
  } catch (error) {
    throw inContext('The client certificate and its key, with kafka.ssl.key.password', error, 'InvalidInput');
  }
}

async function contentOf(settings: KafkaSettings, name: FileName): Promise<string | undefined> {
  const path = settings[name];
  if (path === undefined) return undefined;
  return readFile(path, 'utf8').catch(({ code }: NodeJS.ErrnoException) => {
    // Without the path, in case a secret was given in its place.
    throw invalidInput(`${KAFKA_SETTINGS[name].key}: the file cannot be read (${code})`);
  });
}
