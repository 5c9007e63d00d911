import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { invalidInput, messageOf } from '@pennon/core/adapter';
import { isRecord, readConfigJson, sleep } from '@pennon/core/internal';
import { type LogEntry, type ServerOptions, startServer } from '@pennon/server';
import type { GlobalFlags } from '../flags.js';
import type { WithSession } from '../session.js';

export interface ServeFlags extends GlobalFlags {
  readonly host?: string;
  readonly port?: number;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly corsOrigin?: readonly string[];
  readonly logRequests?: true;
}

/** Polled, since a file that is replaced through a link, as Kubernetes does it, gives no event. */
const POLL_MS = 1000;

/** Reloads on SIGHUP, and when the file of tenants or one of the TLS files changes. */
export async function serve(flags: ServeFlags, withSession: WithSession, signal: AbortSignal): Promise<void> {
  const log = (entry: LogEntry): void => {
    if (flags.logRequests || entry.error !== undefined) logLine(entry);
  };
  let stamps = await stampsOf([flags.config]);
  const file = await tenantsFile(flags);
  const sole = file ? undefined : await soleTenant(withSession);
  let options = withFlags(file ?? sole, flags);
  stamps += await stampsOf(tlsFilesOf(options));
  const server = await startServer({ ...options, log });
  let isAsked = false;
  const ask = (): void => {
    isAsked = true;
  };
  // Only with something to read again, so that a plain local server still ends with its terminal.
  const reloads = file !== undefined || tlsFilesOf(options).length > 0;
  if (reloads) process.on('SIGHUP', ask);
  process.stdout.write(`Listening on ${server.url}\n`);
  while (reloads && !signal.aborted) {
    const now = await stampsOf([flags.config, ...tlsFilesOf(options)]);
    if (isAsked || now !== stamps) {
      [isAsked, stamps] = [false, now];
      try {
        options = withFlags(sole ?? (await tenantsFile(flags)), flags);
        await server.reload(options);
        logLine({ operation: 'reload', tenants: Object.keys(options.tenants).length });
      } catch (error) {
        logLine({ operation: 'reload', error: `${messageOf(error)}. The server goes on as it was` });
      }
    }
    await sleep(POLL_MS, signal).catch(() => {});
  }
  if (!signal.aborted) await once(signal, 'abort');
  await server.close();
  process.off('SIGHUP', ask);
}

function logLine(entry: object): void {
  process.stderr.write(`${JSON.stringify({ time: new Date(), ...entry })}\n`);
}

/** A flag takes the place of the file's setting, under either of its spellings. */
function withFlags(configured: ServerOptions | undefined, flags: ServeFlags): ServerOptions {
  if (configured === undefined) throw invalidInput(`${flags.config} has no 'tenants'`);
  const { host, port, tlsCert, tlsKey, corsOrigin } = flags;
  return {
    ...configured,
    ...(host !== undefined && { host }),
    ...(port !== undefined && { port }),
    ...(tlsCert !== undefined && { tls_cert_file: undefined, tlsCertFile: tlsCert }),
    ...(tlsKey !== undefined && { tls_key_file: undefined, tlsKeyFile: tlsKey }),
    ...(corsOrigin !== undefined && { cors_origins: undefined, corsOrigins: corsOrigin }),
  };
}

function tlsFilesOf(options: ServerOptions): string[] {
  return Object.entries(options).flatMap(([key, path]) => (/^tls/.test(key) && typeof path === 'string' ? path : []));
}

async function stampsOf(paths: readonly (string | undefined)[]): Promise<string> {
  const found = await Promise.all(paths.map((path) => stat(path ?? '').catch(() => undefined)));
  return found.map((stats) => `${stats?.ino} ${stats?.size} ${stats?.mtimeMs};`).join('');
}

async function tenantsFile({ config, conf, catalog }: ServeFlags): Promise<ServerOptions | undefined> {
  const content = config === undefined ? undefined : await readConfigJson(config);
  if (!isRecord(content) || !('tenants' in content)) return undefined;
  if (conf || catalog) throw invalidInput('-c and --catalog cannot go with a file of tenants, which sets each catalog');
  return content as unknown as ServerOptions;
}

/** The catalog that any other command would use, without keys. */
async function soleTenant(withSession: WithSession): Promise<ServerOptions> {
  let tenants: ServerOptions['tenants'] = {};
  await withSession(async (session) => {
    const { catalog, settings } = await session.namespace('');
    tenants = { [catalog.name]: { catalog: settings } };
  });
  return { tenants };
}
