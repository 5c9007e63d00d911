import type { IncomingMessage, ServerResponse } from 'node:http';
import { isListed } from '../access.js';

const PREFLIGHT_LIFE_S = 600;

/** Lets a page of a listed origin read the answer. Gives true for its preflight, which has no key and needs only these. */
export function admitPage(
  request: IncomingMessage,
  response: ServerResponse,
  origins: readonly string[] | undefined,
): boolean {
  const { origin = '', 'access-control-request-headers': wanted = '' } = request.headers;
  if (origins !== undefined) response.setHeader('vary', 'origin');
  if (!origin || !isListed(origin, origins)) return false;
  response.setHeader('access-control-allow-origin', origin);
  if (request.method !== 'OPTIONS') return false;
  response.setHeader('access-control-allow-methods', 'GET, POST');
  response.setHeader('access-control-allow-headers', wanted);
  response.setHeader('access-control-max-age', PREFLIGHT_LIFE_S);
  return true;
}
