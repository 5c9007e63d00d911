// All that the adapter needs of Node. host.web.ts takes its place in a browser.
import { readFileSync } from 'node:fs';
import { inContext } from '@pennon/core/adapter';

export function readPem(key: string, path: string | undefined): string | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path, 'utf8');
  } catch (error) {
    // Not the error's own text, since a key that was given in place of its path would show in it.
    throw inContext(key, `the file cannot be read (${(error as NodeJS.ErrnoException).code})`, 'InvalidInput');
  }
}
