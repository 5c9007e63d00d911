// The process that Pennon runs in, and its machine's files.
export { readFile } from 'node:fs/promises';
export { isAbsolute as isAbsolutePath, resolve as resolvePath } from 'node:path';

/** The process's environment variables. A browser has none. */
export function environmentVariables(): Readonly<Record<string, string | undefined>> {
  return process.env;
}

export function emitWarning(message: string, name: string): void {
  process.emitWarning(message, name);
}
