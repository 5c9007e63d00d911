import { invalidInput } from '@pennon/core/adapter';
import { ROUTES, type Route } from '@pennon/namespace-rest/internal';

/** The spec's, and one of LanceDB's own. */
const SERVED = { ...ROUTES, cloneTable: { path: '/v1/table/{id}/clone' } };

type ServerOperation = keyof typeof SERVED;

export interface Match {
  readonly operation: ServerOperation;
  readonly route: Route;
  /** The values in the path, still escaped. */
  readonly values: Readonly<Record<string, string>>;
}

const PATTERNS = Object.entries<Route>(SERVED).map(([operation, route]) => ({
  operation: operation as ServerOperation,
  route,
  pattern: new RegExp(`^${route.path.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}/?$`),
}));

/** `path` is as it was sent: a URL parser would take the name `%2e%2e` for a step upwards. */
export function matchRoute(method: string | undefined, path: string): Match | undefined {
  for (const { operation, route, pattern } of PATTERNS) {
    const match = method === (route.method ?? 'POST') ? pattern.exec(path) : null;
    if (match !== null) return { operation, route, values: { ...match.groups } };
  }
  return undefined;
}

/** The fields that a request has in its query string and its path. A repeated one gives an array. */
export function fieldsInUrl({ values }: Match, query: string): Record<string, string | string[]> {
  const fields = new Map<string, string | string[]>();
  for (const [name, value] of new URLSearchParams(query)) {
    const earlier = fields.get(name);
    fields.set(name, earlier === undefined ? value : [earlier, value].flat());
  }
  try {
    // Lance's client escapes a path as it would a form, with + for a space.
    for (const [name, value] of Object.entries(values))
      fields.set(name, decodeURIComponent(value.replaceAll('+', ' ')));
  } catch {
    throw invalidInput('The path has an escape that is not UTF-8');
  }
  return Object.fromEntries(fields);
}
