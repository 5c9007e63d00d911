// All that the adapter needs of Node. host.web.ts takes its place in a browser.
import { createHash, randomBytes } from 'node:crypto';

export { existsSync } from 'node:fs';
export { isAbsolute } from 'node:path';

export const IS_WINDOWS: boolean = process.platform === 'win32';

export function randomHex(bytes: number): string {
  return randomBytes(bytes).toString('hex');
}

export function sha256Hex(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
