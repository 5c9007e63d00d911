import { readFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import {
  inContext,
  invalidInput,
  resolveSettings,
  type SettingValues,
  type TextProperties,
  unsupported,
} from '@pennon/core/adapter';
import { CONNECTION_SETTINGS, FIXED_SETTINGS, type HIVE_SETTINGS } from './settings.js';
import { withSiteFiles } from './site-files.js';

const DEFAULT_PORT = 9083;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface ClientConfig extends SettingValues<typeof CONNECTION_SETTINGS> {
  readonly addresses: readonly Address[];
  readonly poolSize: number;
  readonly user: string;
  /** The contents of `truststore`. */
  readonly authorities: string | undefined;
}

export async function clientConfigOf(
  { uri, clientPoolSize }: SettingValues<typeof HIVE_SETTINGS>,
  hadoop: TextProperties,
): Promise<ClientConfig> {
  const properties = await withSiteFiles(hadoop, uri);
  for (const [key, value] of Object.entries(FIXED_SETTINGS)) {
    if ((properties[key] ?? value).toLowerCase() !== value) throw unsupported(`${key} can only be ${value}`);
  }
  const settings = resolveSettings(CONNECTION_SETTINGS, { ...properties, uris: uri }, process.env);
  checkCombination(settings);
  return {
    ...settings,
    addresses: settings.uris.split(',').map((text) => addressOf(text.trim())),
    poolSize: clientPoolSize,
    keytab: settings.ownKeytab ?? settings.keytab,
    user: settings.user ?? settings.username ?? systemUser(),
    authorities: settings.truststore === undefined ? undefined : await readAuthorities(settings.truststore),
  };
}

function checkCombination(settings: SettingValues<typeof CONNECTION_SETTINGS>): void {
  const { framed, tls, truststore, kerberos, plain, username, password } = CONNECTION_SETTINGS;
  if (settings.plain && settings.kerberos) throw invalidInput(`Set ${plain.key} to PLAIN or ${kerberos.key}, not both`);
  if (settings.framed && (settings.plain || settings.kerberos)) {
    throw invalidInput(`${framed.key} cannot be used with a login, which has frames of its own`);
  }
  if ([settings.username, settings.password].some((value) => (value !== undefined) !== settings.plain)) {
    throw invalidInput(`${plain.key}=PLAIN, ${username.key} and ${password.key} go together`);
  }
  if (settings.truststore !== undefined && !settings.tls) throw invalidInput(`${truststore.key} needs ${tls.key}=true`);
}

function addressOf(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.hostname && url.href.replace(/\/$/, '') === `thrift://${url.host}`) {
    return { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port || DEFAULT_PORT) };
  }
  // The text is not quoted, since it may hold a password.
  throw invalidInput(`${CONNECTION_SETTINGS.uris.key} must be thrift://HOST:PORT, or several with commas between`);
}

async function readAuthorities(path: string): Promise<string> {
  const { key } = CONNECTION_SETTINGS.truststore;
  const contents = await readFile(path, 'utf8').catch((error: unknown) => {
    throw inContext(`Cannot read ${key}`, error, 'InvalidInput');
  });
  if (contents.includes('-----BEGIN CERTIFICATE-----')) return contents;
  throw invalidInput(`${key} must be a PEM file. To make one of a Java store: keytool -list -rfc -keystore ${path}`);
}

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    throw invalidInput(`This process has no user name for Hive to go by. Set ${CONNECTION_SETTINGS.user.key}`);
  }
}
