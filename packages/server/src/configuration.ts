import { readFile } from 'node:fs/promises';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { inContext, invalidInput, refuseUnknownSettings, resolveSettings } from '@pennon/core/adapter';
import { isRecord } from '@pennon/core/internal';
import { Access } from './access.js';
import { SERVER_SETTINGS, type ServerOptions, type ServerSettings } from './options.js';

/** All that a server was told, checked. A request keeps the one that it began under. */
export interface Configuration {
  readonly settings: ServerSettings;
  readonly access: Access;
  readonly tls: SecureContextOptions | undefined;
  readonly log: ServerOptions['log'];
}

const TLS_FILES = ['tlsCertFile', 'tlsKeyFile', 'tlsClientCaFile'] as const;
/** These belong to the socket and to the registry of catalogs. */
const FIXED_SETTINGS = ['host', 'port', 'idleTimeout', 'cacheBudget'] as const;

export async function readConfiguration(options: ServerOptions, before?: Configuration): Promise<Configuration> {
  if (!isRecord(options)) throw invalidInput("A server needs options, with 'tenants'");
  const { tenants, log = before?.log, ...given }: ServerOptions = options;
  refuseUnknownSettings(given, [SERVER_SETTINGS], 'server setting');
  if (log !== undefined && typeof log !== 'function') throw invalidInput('log must be a function');
  const settings = resolveSettings(SERVER_SETTINGS, given);
  if (before) refuseFixedChanges(before.settings, settings);
  return { settings, access: new Access(tenants, settings, before?.access), tls: await readTls(settings), log };
}

function refuseFixedChanges(before: ServerSettings, now: ServerSettings): void {
  const fixed = FIXED_SETTINGS.find((name) => before[name] !== now[name]);
  if (fixed) throw invalidInput(`${SERVER_SETTINGS[fixed].key} cannot change without a restart`);
  const switched = TLS_FILES.find((name) => (before[name] === undefined) !== (now[name] === undefined));
  if (switched) throw invalidInput(`${SERVER_SETTINGS[switched].key} cannot be added or removed without a restart`);
}

async function readTls(settings: ServerSettings): Promise<SecureContextOptions | undefined> {
  const read = (name: (typeof TLS_FILES)[number], path = settings[name]): Promise<string> | undefined =>
    path === undefined
      ? undefined
      : readFile(path, 'utf8').catch(({ code }: NodeJS.ErrnoException) => {
          // Without the path, in case a key was given in its place.
          throw invalidInput(`${SERVER_SETTINGS[name].key}: the file cannot be read (${code})`);
        });
  const [cert, key, ca] = await Promise.all(TLS_FILES.map((name) => read(name)));
  if ((cert ?? key ?? ca) === undefined) return undefined;
  if (!cert || !key) throw invalidInput('TLS needs both tls_cert_file and tls_key_file, and neither may be empty');
  // Node would take any other text for no authorities, or for its own.
  if (ca?.includes('CERTIFICATE-----') === false) throw invalidInput('tls_client_ca_file is not a PEM certificate');
  try {
    createSecureContext({ cert, key, ca });
    return { cert, key, ca };
  } catch (error) {
    throw inContext('tls_cert_file and tls_key_file are no certificate with its key', error, 'InvalidInput');
  }
}
