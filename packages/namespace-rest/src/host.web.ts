import { unsupported } from '@pennon/core/adapter';

export function readPem(key: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  throw unsupported(`${key} cannot be set in a browser or an edge runtime, which checks certificates by itself`);
}
