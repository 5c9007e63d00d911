import { encodeArrowTable, formatId, invalidInput, type ObjectId, parseIdentifier } from '@pennon/core/adapter';
import { ARROW_STREAM, type Route } from './routes.js';
import type { RestRequest } from './transport.js';

type Fields = Readonly<Record<string, unknown>>;

export async function encodeRequest(route: Route, request: Fields, delimiter: string): Promise<RestRequest> {
  const { data, ...fields } = request;
  const rest = { ...fields };
  if (route.body === 'metadata') delete rest.metadata;
  const path = route.path.replace(/\{(\w+)\}/g, (_, name: string) => {
    delete rest[name];
    const parts = name === 'id' ? parseIdentifier(fields.id as ObjectId) : parseIdentifier([fields[name] as string]);
    return encodeURIComponent(name === 'id' ? joinId(parts, delimiter) : parts[0]);
  });
  const query = new URLSearchParams({ delimiter });
  for (const name of route.body === undefined ? (route.query ?? []) : Object.keys(rest)) {
    for (const value of [rest[name] ?? []].flat()) {
      query.append(name, typeof value === 'object' ? JSON.stringify(value) : String(value));
    }
  }
  const head = { method: route.method ?? 'POST', target: `${path}?${query}` } as const;
  if (route.body === 'none') return head;
  if (route.body === 'arrow') {
    const content = data instanceof Uint8Array ? data : await encodeArrowTable(data, "'data'");
    return { ...head, body: { type: ARROW_STREAM, content } };
  }
  const sent = route.body === 'metadata' ? (fields.metadata ?? {}) : fields;
  return { ...head, body: { type: 'application/json', content: JSON.stringify(sent, refuseNonFinite) } };
}

/** The spec has no escape for the delimiter, so `['a$b']` could only be sent as `['a', 'b']`. */
export function joinId(id: ObjectId, delimiter: string): string {
  if (id.length === 0) return delimiter;
  const text = id.join(delimiter);
  if (text.split(delimiter).every((name, level) => name === id[level])) return text;
  throw invalidInput(`The name ${formatId(id)} holds the delimiter '${delimiter}'. Set another with 'delimiter'`);
}

/** JSON would turn these into null, which a server takes for a field that was left out. */
function refuseNonFinite(key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) throw invalidInput(`'${key}' cannot be ${value}`);
  return ArrayBuffer.isView(value) ? Array.from(value as Float32Array) : value;
}
