import { PennonError, throwIfAborted } from '../errors.js';
import { requirePositive } from '../options/counts.js';
import type { Page, PageRequest } from './namespace.js';

/** Every name of a paged list, once, in sorted order. A token that comes back twice is an error, not a loop. */
export async function collectPages(
  fetchPage: (pageToken: string | undefined) => Promise<Page>,
  signal?: AbortSignal,
): Promise<string[]> {
  const names = new Set<string>();
  const tokens = new Set<string>();
  for (let pageToken: string | undefined; ; ) {
    throwIfAborted(signal);
    const page = await fetchPage(pageToken);
    if (tokens.size === 0 && !page.pageToken && isAscending(page.names)) return [...page.names];
    for (const name of page.names) names.add(name);
    pageToken = page.pageToken;
    if (!pageToken) return [...names].sort();
    if (tokens.has(pageToken)) {
      throw new PennonError('Internal', 'The catalog gave the same page token twice, so its list would never end');
    }
    tokens.add(pageToken);
  }
}

/** Much cheaper than sorting names that are in order. */
function isAscending(names: readonly string[]): boolean {
  for (let at = 1; at < names.length; at++) if (names[at] <= names[at - 1]) return false;
  return true;
}

/** One page, for a backend that has all the names at hand. As in Lance, the token is the last name given. */
export function pageOf(names: Iterable<string>, { pageToken, limit }: PageRequest): Page {
  if (limit !== undefined) requirePositive('limit', limit);
  const rest = pageToken ? [...names].filter((name) => name > pageToken) : [...names];
  if (!isAscending(rest)) rest.sort();
  if (limit === undefined || rest.length <= limit) return { names: rest };
  return { names: rest.slice(0, limit), pageToken: rest[limit - 1] };
}
