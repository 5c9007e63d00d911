// Kerberos logins, through the optional package `kerberos`. Tokens are in base64.
import { access, constants } from 'node:fs/promises';
import { resolve } from 'node:path';
import { inContext, PennonError } from '../errors.js';
import { applicationFiles, importModule } from './modules.js';

/** Whom a client logs in to, and as whom. */
export interface KerberosLogin {
  /** The first part of the server's principal, such as `HTTP` or `hive`. */
  readonly service: string;
  /** The server's host name, as its principal has it. */
  readonly host: string;
  /** `SPNEGO` for HTTP, and `KRB5` for SASL. */
  readonly mechanism: 'KRB5' | 'SPNEGO';
  /** Default: the ticket of this process. */
  readonly keytab?: string;
  /** Default: the keytab's first. */
  readonly principal?: string;
}

/** The steps of one login. */
export interface KerberosClient {
  /** Whether the two sides have finished signing in. */
  readonly contextComplete: boolean;
  /** Answers the server's challenge with the next token. Both are in base64. */
  step(challenge: string): Promise<string>;
  /** Opens a message that the server has protected. Both forms are in base64. */
  unwrap(challenge: string): Promise<string>;
  /** Protects a message for the server. Both forms are in base64. */
  wrap(message: string, options: object): Promise<string>;
  /** To be called when the login has ended, in whatever way. */
  close?(): void;
}

interface KerberosModule {
  readonly GSS_MECH_OID_KRB5: number;
  readonly GSS_MECH_OID_SPNEGO: number;
  initializeClient(target: string, options: { mechOID: number; principal?: string }): Promise<KerberosClient>;
}

/** A login that nobody closes, or whose KDC is silent, ends after this. */
const CHILD_LIFE_MS = 120_000;

/** Answers one call of the client for each message. It ends with its parent, or when that disconnects. */
const CHILD = `
let client;
process.on('message', async ({ method, args }) => {
  try {
    if (method !== 'start') return process.send({ token: await client[method](...args), complete: client.contextComplete });
    const [importers, target, mechanism, principal] = args;
    for (const importer of importers) {
      let kerberos;
      try { kerberos = require('node:module').createRequire(importer)('kerberos'); } catch { continue; }
      client = await kerberos.initializeClient(target, { mechOID: kerberos['GSS_MECH_OID_' + mechanism], ...principal });
      return process.send({});
    }
    process.send({ missing: true });
  } catch (error) {
    process.send({ failure: String(error.message) });
  }
});`;

/** `load` imports the package, for a caller that has it as a peer of its own. */
export async function startKerberos(
  login: KerberosLogin,
  load: () => Promise<object | undefined> = () => importModule('kerberos'),
): Promise<KerberosClient> {
  const target = [login.service, login.host].join(process.platform === 'win32' ? '/' : '@');
  const principal = login.principal === undefined ? {} : { principal: login.principal };
  if (login.keytab !== undefined) return startInChild(login.keytab, [target, login.mechanism, principal]);
  const module = await load().catch((cause: unknown) => {
    throw notInstalled(cause);
  });
  if (module === undefined) throw notInstalled();
  const kerberos = (module as { default: KerberosModule }).default;
  return kerberos.initializeClient(target, { mechOID: kerberos[`GSS_MECH_OID_${login.mechanism}`], ...principal });
}

/** The system's library takes a keytab only from the environment. A process of its own keeps it from other catalogs. */
async function startInChild(keytab: string, start: readonly unknown[]): Promise<KerberosClient> {
  await access(keytab, constants.R_OK).catch((error: unknown) => {
    throw inContext('Cannot read the keytab', error, 'InvalidInput');
  });
  const { spawn } = await import('node:child_process');
  const importers = [import.meta.url, ...(await applicationFiles())];
  const own = { KRB5_CLIENT_KTNAME: `FILE:${resolve(keytab)}`, KRB5CCNAME: 'MEMORY:pennon', ELECTRON_RUN_AS_NODE: '1' };
  const child = spawn(process.execPath, ['--input-type=commonjs', '-e', CHILD], {
    env: { ...process.env, ...own },
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    timeout: CHILD_LIFE_MS,
  });
  type Reply = { token?: string; complete?: boolean; failure?: string; missing?: boolean };
  const ended = new Promise<Reply>((done) => {
    child.on('error', ({ message }) => done({ failure: message }));
    child.once('exit', () => done({ failure: 'the process that logs in has ended' }));
  });
  const call = async (method: string, ...args: readonly unknown[]): Promise<string> => {
    const answered = new Promise<Reply>((done) => child.once('message', done).send({ method, args }));
    const { token = '', complete = false, failure, missing } = await Promise.race([answered, ended]);
    client.contextComplete = complete;
    if (failure === undefined && !missing) return token;
    client.close();
    throw missing ? notInstalled() : new Error(failure);
  };
  const client = {
    contextComplete: false,
    step: (challenge: string) => call('step', challenge),
    unwrap: (challenge: string) => call('unwrap', challenge),
    wrap: (message: string, options: object) => call('wrap', message, options),
    close: (): void => void child.kill(),
  };
  await call('start', importers, ...start);
  return client;
}

function notInstalled(cause?: unknown): PennonError {
  const remedy = 'Install it, and let its install script run: npm install kerberos@2';
  return new PennonError('Unsupported', `Kerberos needs the package kerberos. ${remedy}`, { cause });
}
