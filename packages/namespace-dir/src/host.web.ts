// Not the web's own SHA-256, which a page that comes by plain HTTP lacks.
import { sha256 } from '@noble/hashes/sha2.js';

export const IS_WINDOWS: boolean = false;

export function existsSync(_path: string): boolean {
  return false;
}

export function isAbsolute(path: string): boolean {
  return path.startsWith('/');
}

export function randomHex(bytes: number): string {
  return hexOf(crypto.getRandomValues(new Uint8Array(bytes)));
}

export function sha256Hex(text: string): string {
  return hexOf(sha256(new TextEncoder().encode(text)));
}

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
