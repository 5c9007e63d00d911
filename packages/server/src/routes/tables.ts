import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Table } from '@pennon/core';
import { isPennonError, type TableEntry, type TextProperties, tolerating, unsupported } from '@pennon/core/adapter';
import { tablePropertiesAmong } from '@pennon/core/internal';
import type { ResponseOf } from '@pennon/namespace-rest';
import { z } from 'zod';
import { branch, count, flag, mode, text, textMap } from './fields.js';
import { type Call, entryOf, type Fields, type Handlers, handler, tableOf } from './handler.js';
import { schemaToJson } from './json-schema.js';

const DESCRIBE = {
  version: count.optional(),
  tag: text.optional(),
  branch,
  with_table_uri: flag.optional(),
  load_detailed_metadata: flag.optional(),
  check_declared: flag.optional(),
  vend_credentials: flag.optional(),
};

export const TABLE_HANDLERS = {
  describeTable: handler(DESCRIBE, describeTable),

  tableExists: handler({ version: count.optional() }, async (call, { version }) => {
    await (version === undefined ? entryOf(call) : tableOf(call, { version }));
    return undefined;
  }),

  // `storage_options` is not among its fields: with it, a tenant could send the server's credentials to any endpoint.
  createTable: handler(
    { mode: mode('create', 'exist_ok', 'overwrite'), properties: textMap.optional() },
    async (call, { mode, properties }) => {
      const { backend, id, signal } = call;
      const writeMode = mode === 'overwrite' ? 'overwrite' : 'append';
      const options = { writeMode, properties: tablePropertiesAmong(properties), signal } as const;
      const { input } = await call.rows();
      const table = await backend.createTable(id, input, { ...options, ifNotExists: mode === 'exist_ok' }, properties);
      const version = mode === 'create' ? 1 : await table.version();
      return { ...(await accessTo(call, await entryOf(call))), version };
    },
  ),

  declareTable: handler(
    { location: text.optional(), vend_credentials: flag.optional(), properties: textMap.optional() },
    async (call, { location, vend_credentials, properties }) => {
      const { backend, tenant, id, signal } = call;
      if (location !== undefined) {
        tenant.allowed?.check(location);
        throw unsupported("The catalog chooses a new table's location. Write the table elsewhere, and register it");
      }
      const entry = await backend.namespace.declareTable(backend.ids.table(id), { properties, signal });
      return accessTo(call, entry, vend_credentials);
    },
  ),

  registerTable: handler(
    { location: text, mode: mode('create', 'overwrite'), properties: textMap.optional() },
    async (call, { location, mode, properties }) => {
      try {
        await register(call, { location, properties });
      } catch (error) {
        if (mode === 'create' || !isPennonError(error, 'TableAlreadyExists')) throw error;
        await replaceEntry(call, { location, properties });
      }
      return whereabouts(await entryOf(call));
    },
  ),

  deregisterTable: handler({}, async (call) => {
    const entry = await entryOf(call);
    await call.catalog.deregisterTable(call.id, { signal: call.signal });
    return { id: call.id, ...whereabouts(entry) };
  }),

  dropTable: handler({}, async (call) => {
    const entry = await entryOf(call);
    await call.catalog.dropTable(call.id, { signal: call.signal });
    return { id: call.id, ...whereabouts(entry) };
  }),

  cloneTable: handler(
    {
      source_location: text,
      source_version: count.optional(),
      source_tag: text.optional(),
      is_shallow: flag.optional(),
    },
    async ({ catalog, id, signal }, { source_location, source_version: version, source_tag: tag, is_shallow }) => {
      if (is_shallow === false) throw unsupported('The server makes only shallow clones');
      await catalog.cloneTable(await catalog.openPath(source_location, { signal }), id, { version, tag, signal });
      return {};
    },
  ),

  renameTable: handler(
    { new_table_name: text, new_namespace_id: z.array(text).optional() },
    async ({ catalog, id, signal }, { new_table_name, new_namespace_id = id.slice(0, -1) }) => {
      await catalog.renameTable(id, [...new_namespace_id, new_table_name], { signal });
      return {};
    },
  ),
} satisfies Partial<Handlers>;

async function describeTable(call: Call, request: Fields<typeof DESCRIBE>): Promise<ResponseOf<'describeTable'>> {
  const { backend, id, signal } = call;
  const { version, tag, branch, load_detailed_metadata: detailed } = request;
  const entry = await entryOf(call);
  const pinned = [version, tag, branch].some((pin) => pin !== undefined);
  let found: ResponseOf<'describeTable'> = {};
  if (pinned || detailed || request.check_declared) {
    const opening = backend.open(id, entry, { version, tag, branch, signal });
    const table = await tolerating(pinned ? [] : ['TableNotFound'], opening);
    found = {
      is_only_declared: table === undefined,
      ...(table && (detailed || pinned) && (await detailsOf(call, table))),
    };
  }
  const { location } = entry;
  const uri = isAbsolute(location) ? pathToFileURL(location).href : location;
  const access = await accessTo(call, entry, request.vend_credentials);
  return { ...access, ...found, table_uri: request.with_table_uri ? uri : undefined };
}

async function detailsOf({ id, signal }: Call, table: Table): Promise<ResponseOf<'describeTable'>> {
  const { version, schema, deletedRows, fragments, properties } = await table.describe({ signal });
  return {
    table: id.at(-1),
    namespace: id.slice(0, -1),
    version,
    schema: schemaToJson(schema),
    stats: { num_deleted_rows: deletedRows, num_fragments: fragments },
    metadata: properties,
  };
}

/** Not the entry's own storage options: those were vended to the server. */
async function accessTo(
  { tenant, isReadOnly, id, signal }: Call,
  entry: TableEntry,
  vend = true,
): Promise<ResponseOf<'declareTable'>> {
  return {
    ...whereabouts(entry),
    storage_options: vend
      ? await tenant.storageOptionsFor({ id, location: entry.location, signal }, isReadOnly)
      : undefined,
    // A client that committed in the folder would go past a catalog that manages the versions itself.
    managed_versioning: tenant.managedVersions || entry.versions !== undefined || undefined,
  };
}

function whereabouts({ location, properties = {} }: TableEntry): { location: string; properties: TextProperties } {
  return { location, properties };
}

function register({ backend, id }: Call, { location, properties }: TableEntry): Promise<void> {
  return backend.namespace.registerTable(backend.ids.table(id), location, { properties });
}

/** No catalog swaps an entry in one step, so the old one is put back if the new one is refused. */
async function replaceEntry(call: Call, entry: TableEntry): Promise<void> {
  const old = await entryOf(call);
  await call.catalog.deregisterTable(call.id, { signal: call.signal });
  try {
    await register(call, entry);
  } catch (error) {
    await register(call, old);
    throw error;
  }
}
