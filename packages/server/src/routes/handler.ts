import type { Catalog, OpenTableOptions, Table } from '@pennon/core';
import { invalidInput, type ObjectId, type TableEntry, unsupported } from '@pennon/core/adapter';
import { type CatalogBackend, contextOf, isRecord, type TableContext } from '@pennon/core/internal';
import type { ResponseOf } from '@pennon/namespace-rest';
import type { Operation } from '@pennon/namespace-rest/internal';
import { z } from 'zod';
import type { ServerSettings } from '../options.js';
import type { RequestRows } from '../request-body.js';
import type { Tenant } from '../tenant.js';

/** What a handler works with. Everything in it is the tenant's own. */
export interface Call {
  readonly id: ObjectId;
  readonly delimiter: string;
  readonly catalog: Catalog;
  readonly backend: CatalogBackend;
  readonly tenant: Tenant;
  /** Whether the key only reads. */
  readonly isReadOnly: boolean;
  readonly settings: ServerSettings;
  readonly signal: AbortSignal;
  rows(): Promise<RequestRows>;
}

/** Checks a request's fields, and gives the work that answers it. */
export type Handler<Reply> = (fields: Readonly<Record<string, unknown>>) => (call: Call) => Promise<Reply>;

export type Handlers = {
  readonly [Name in Operation]: Handler<Name extends 'queryTable' ? AsyncIterable<Uint8Array> : ResponseOf<Name>>;
} & { readonly cloneTable: Handler<object> };

export type Fields<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export function handler<Shape extends z.ZodRawShape, Reply>(
  shape: Shape,
  run: (call: Call, request: Fields<Shape>) => Promise<Reply>,
): Handler<Reply> {
  const schema = object(shape);
  return (fields) => {
    const parsed = schema.safeParse(fields);
    if (parsed.success) return (call) => run(call, parsed.data);
    const [issue] = parsed.error.issues;
    const place = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
    const name = place.join('.').slice(0, 200);
    if (issue.code === 'unrecognized_keys') throw unsupported(`The server does not support '${name}' here`);
    throw invalidInput(`The field '${name}' is not valid. ${issue.message}`);
  };
}

/**
 * A field that the server does not act on is refused, never ignored. But clients write out the fields that they do not
 * use, as null, false or empty, and those count as absent.
 */
export function object<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<Fields<Shape>> {
  const isSet = ([name, value]: [string, unknown]): boolean =>
    value !== null && value !== undefined && (Object.hasOwn(shape, name) || !isBlank(value));
  return z.preprocess(
    (value) => (isRecord(value) ? Object.fromEntries(Object.entries(value).filter(isSet)) : value),
    z.strictObject(shape),
  ) as z.ZodType<Fields<Shape>>;
}

function isBlank(value: unknown): boolean {
  if (isRecord(value) || Array.isArray(value)) return Object.keys(value).length === 0;
  return value === false || value === 'false' || value === '' || value === '{}';
}

/** The table of the call. It is pinned where `options` name a version. */
export function tableOf({ catalog, id, signal }: Call, options: OpenTableOptions = {}): Promise<Table> {
  return catalog.openTable(id, { ...options, signal });
}

/** For a request that is one call on the table, which then need not find the newest version twice. */
export function tableForOneCall(call: Call, at: Pick<OpenTableOptions, 'version' | 'branch'> = {}): Promise<Table> {
  const { backend, id, signal } = call;
  return (at.version ?? at.branch) === undefined ? backend.handleOn(id, { signal }) : tableOf(call, at);
}

/** The table that has the name now. It is the change that throws `TableNotFound` for one that is only declared. */
export async function tableToChange(call: Call, branch?: string): Promise<Table> {
  const { backend, id, signal } = call;
  return branch === undefined ? (await backend.lookUp(id, { signal })).table : tableOf(call, { branch });
}

export function entryOf({ backend, id, signal }: Call): Promise<TableEntry> {
  return backend.describeTable(id, { signal });
}

/** The versions of a branch, or of the table of the call, which may be only declared. */
export async function logOf(call: Call, branch: string | undefined): Promise<TableContext['log']> {
  if (branch !== undefined) return contextOf(await tableOf(call, { branch })).log;
  return (await call.backend.contextAt(call.id, await entryOf(call))).log;
}
