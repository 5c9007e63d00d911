// PLAIN is RFC 4616, SCRAM is RFC 5802, and OAUTHBEARER is RFC 7628.
import { createHash, createHmac, pbkdf2, randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { PennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import type { Connection } from './connection.js';
import { ILLEGAL_SASL_STATE } from './errors.js';
import { saslAuthenticate, saslHandshake } from './requests.js';

export type Credentials =
  | {
      readonly mechanism: 'PLAIN' | 'SCRAM-SHA-256' | 'SCRAM-SHA-512';
      readonly username: string;
      readonly password: string;
    }
  | { readonly mechanism: 'OAUTHBEARER'; token(): string | Promise<string> };

type Exchange = (message: string) => Promise<string>;

/** Kafka's own least, and a most that keeps a rogue broker from tying up a thread. */
const ITERATIONS = { least: 4096, most: 1_000_000 };

export async function signIn(connection: Connection, credentials: Credentials): Promise<void> {
  const { mechanism } = credentials;
  const { error, mechanisms } = await connection.send(saslHandshake(mechanism));
  if (error === ILLEGAL_SASL_STATE) throw invalidInput('the broker takes no SASL here. Check kafka.security.protocol');
  if (error !== 0) throw refused(`the broker offers ${mechanisms.join(', ')}, and not ${mechanism}`);
  const exchange: Exchange = async (message) => {
    const { error, reason, answer } = await connection.send(saslAuthenticate(message));
    if (error !== 0) throw refused(reason || `the error ${error}`);
    return answer;
  };
  if (credentials.mechanism === 'OAUTHBEARER') await presentToken(exchange, await credentials.token());
  else if (mechanism === 'PLAIN') await exchange(`\0${credentials.username}\0${credentials.password}`);
  else await scram(exchange, `sha${mechanism.slice(-3)}`, credentials.username, credentials.password);
}

async function presentToken(exchange: Exchange, token: unknown): Promise<void> {
  if (typeof token !== 'string' || !/^[!-~]+$/.test(token))
    throw invalidInput('the OAuth token must be one word of ASCII');
  const complaint = await exchange(`n,,\x01auth=Bearer ${token}\x01\x01`);
  if (complaint !== '') throw refused(`the token was not accepted: ${complaint}`);
}

async function scram(exchange: Exchange, hash: string, username: string, password: string): Promise<void> {
  const hmac = (key: Buffer, text: string): Buffer => createHmac(hash, key).update(text).digest();
  const nonce = randomBytes(24).toString('base64url');
  const first = `n=${username.replaceAll('=', '=3D').replaceAll(',', '=2C')},r=${nonce}`;
  const challenge = await exchange(`n,,${first}`);
  const [, joinedNonce = '', salt, count] = /^r=([^,]+),s=([^,]+),i=(\d+)/.exec(challenge) ?? [];
  const iterations = Number(count);
  if (!joinedNonce.startsWith(nonce) || iterations < ITERATIONS.least || iterations > ITERATIONS.most)
    throw refused("the broker's challenge is not a sound one");
  const keyBytes = createHash(hash).digest().length;
  const salted = await promisify(pbkdf2)(password, Buffer.from(salt, 'base64'), iterations, keyBytes, hash);
  const last = `c=${btoa('n,,')},r=${joinedNonce}`;
  const transcript = [first, challenge, last].join();
  const clientKey = hmac(salted, 'Client Key');
  const signature = hmac(createHash(hash).update(clientKey).digest(), transcript);
  const proof = Buffer.from(clientKey.map((byte, at) => byte ^ signature[at]));
  const [verifier] = (await exchange(`${last},p=${proof.toString('base64')}`)).split(',');
  if (verifier !== `v=${hmac(hmac(salted, 'Server Key'), transcript).toString('base64')}`)
    throw refused('the broker could not prove that it knows the password');
}

function refused(reason: string): PennonError {
  return new PennonError('Unauthenticated', `signing in failed: ${reason}`);
}
