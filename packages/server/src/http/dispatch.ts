import { invalidInput, type ObjectId, parseIdentifier, unsupported } from '@pennon/core/adapter';
import { backendOf } from '@pennon/core/internal';
import { DEFAULT_DELIMITER } from '@pennon/namespace-rest/internal';
import type { Caller } from '../access.js';
import { Refusal } from '../failures.js';
import { LANCEDB_HANDLERS } from '../lancedb/handlers.js';
import type { ServerSettings } from '../options.js';
import { paced } from '../paced.js';
import { readJson, readRows } from '../request-body.js';
import { HANDLERS } from '../routes/index.js';
import type { TenantCatalogs } from '../tenant-catalogs.js';
import type { Exchange } from './exchange.js';
import { fieldsInUrl, type Match, matchRoute } from './router.js';

interface ParsedRequest {
  readonly id: ObjectId;
  readonly delimiter: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** Answers a request of the spec, for a tenant that is known to have sent it. */
export async function dispatch(
  exchange: Exchange,
  { tenant, isReadOnly }: Caller,
  catalogs: TenantCatalogs,
  settings: ServerSettings,
): Promise<void> {
  const { request, path, signal } = exchange;
  const match = matchRoute(request.method, path);
  if (match === undefined) throw unsupported(`The server has no operation ${request.method} ${path.slice(0, 200)}`);
  const { operation, route } = match;
  exchange.operation = operation;
  exchange.changes = !route.reads;
  if (isReadOnly && !route.reads)
    throw new Refusal(403, 'PermissionDenied', `This key only reads, so it cannot ${operation}`);
  const { load } = tenant;
  if (load.active >= settings.maxConcurrentRequests) {
    const message = `The tenant has ${load.active} requests under way, the server's max_concurrent_requests`;
    throw new Refusal(429, 'Throttling', message);
  }
  load.active++;
  try {
    const { id, delimiter, fields } = await parseRequest(exchange, match, settings);
    const run = ((exchange.isFromLanceDb && LANCEDB_HANDLERS[operation]) || HANDLERS[operation])(fields);
    await catalogs.use(tenant, async (catalog) => {
      const backend = backendOf(catalog);
      const yielder = backend.environment.work.yielder();
      const rows = (): ReturnType<typeof readRows> => readRows(request, settings, yielder);
      const reply = await run({ id, delimiter, catalog, backend, tenant, isReadOnly, settings, signal, rows });
      if (operation === 'queryTable') await exchange.sendArrow(paced(reply as AsyncIterable<Uint8Array>, yielder));
      else exchange.sendJson(reply);
    });
  } finally {
    load.active--;
  }
}

async function parseRequest(exchange: Exchange, match: Match, settings: ServerSettings): Promise<ParsedRequest> {
  const { delimiter = DEFAULT_DELIMITER, id: joined = delimiter, ...inUrl } = fieldsInUrl(match, exchange.query);
  if (typeof delimiter !== 'string' || delimiter === '' || typeof joined !== 'string') {
    throw invalidInput("'delimiter' must be given once, and not be empty");
  }
  const id = parseIdentifier(joined === delimiter ? [] : joined.split(delimiter));
  const body = match.route.body === 'arrow' ? {} : await readJson(exchange.request, settings);
  if (match.route.body === 'metadata') return { id, delimiter, fields: { ...inUrl, metadata: body } };
  // The key in the headers says who asks, whatever `identity` claims.
  const { id: named, identity: _identity, context: _context, ...inBody } = body;
  const agrees = Array.isArray(named) && named.length === id.length && id.every((name, level) => name === named[level]);
  if (named !== undefined && named !== null && !agrees) {
    throw invalidInput("The body's id is not the path's. If a name holds the delimiter, choose another delimiter");
  }
  return { id, delimiter, fields: { ...inBody, ...inUrl } };
}
