// Only `getRandomValues` is used of the web's own: the rest is asynchronous, or missing from pages that come by plain HTTP.
import { sha256 as hasher } from '@noble/hashes/sha2.js';
import { decodeText, encodeText } from './bytes.js';

export function randomUUID(): `${string}-${string}-${string}-${string}-${string}` {
  const hex = randomHex(16);
  const variant = '89ab'[Number.parseInt(hex[16], 16) % 4];
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-${variant}${hex.slice(17, 20)}-${hex.slice(20)}`;
}

export function randomHex(bytes: number): string {
  return decodeText(crypto.getRandomValues(new Uint8Array(bytes)), 'hex');
}

export function sha256(parts: readonly (string | Uint8Array)[]): string {
  const hash = hasher.create();
  for (const part of parts) hash.update(typeof part === 'string' ? encodeText(part) : part);
  return decodeText(hash.digest(), 'base64').replaceAll('+', '-').replaceAll('/', '_').replace('=', '');
}
