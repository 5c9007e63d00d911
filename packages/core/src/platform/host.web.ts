// A page or an edge function has no files and no environment.
import { type PennonError, unsupported } from '../errors.js';

export function noDisk(): PennonError {
  return unsupported('A browser or an edge runtime has no local files. Use a full https://, s3:// or memory:// URL');
}

export async function readFile(_path: string): Promise<Uint8Array> {
  throw noDisk();
}

export function isAbsolutePath(path: string): boolean {
  return path.startsWith('/');
}

export function resolvePath(..._paths: string[]): string {
  throw noDisk();
}

export function environmentVariables(): Readonly<Record<string, string | undefined>> {
  return {};
}

export function emitWarning(message: string, name: string): void {
  console.warn(`${name}: ${message}`);
}
