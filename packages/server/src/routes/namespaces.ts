import { type ObjectId, tolerating } from '@pennon/core/adapter';
import { Limiter } from '@pennon/core/internal';
import type { ResponseOf } from '@pennon/namespace-rest';
import { flag, mode, PAGED, pageByName, pageOfNames, textMap } from './fields.js';
import { type Call, type Fields, type Handlers, handler } from './handler.js';

const PROBES_AT_ONCE = 16;
const TABLE_LIST = { ...PAGED, include_declared: flag.default(true) };

export const NAMESPACE_HANDLERS = {
  createNamespace: handler(
    { mode: mode('create', 'exist_ok', 'overwrite'), properties: textMap.optional() },
    async ({ catalog, id, signal }, { mode, properties = {} }) => {
      // One that holds anything is refused, and not emptied.
      if (mode === 'overwrite') await catalog.dropNamespace(id, { ifExists: true, signal });
      await catalog.createNamespace(id, { properties, ifNotExists: mode === 'exist_ok', signal });
      return mode === 'exist_ok' ? catalog.describeNamespace(id, { signal }) : { properties };
    },
  ),

  listNamespaces: handler(PAGED, async ({ catalog, id, signal }, request) => {
    const { names, pageToken } = pageOfNames(await catalog.listNamespaces(id, { signal }), request);
    return { namespaces: names, page_token: pageToken };
  }),

  describeNamespace: handler({}, ({ catalog, id, signal }) => catalog.describeNamespace(id, { signal })),

  namespaceExists: handler({}, async ({ catalog, id, signal }) => {
    await catalog.describeNamespace(id, { signal });
    return undefined;
  }),

  dropNamespace: handler(
    { mode: mode('fail', 'skip'), behavior: mode('restrict', 'cascade') },
    async ({ catalog, id, signal }, { mode, behavior }) => {
      await catalog.dropNamespace(id, { ifExists: mode === 'skip', cascade: behavior === 'cascade', signal });
      return {};
    },
  ),

  listTables: handler(TABLE_LIST, async (call, request) => {
    const names = await call.catalog.listTables(call.id, { signal: call.signal });
    const tables = names.map((name) => ({ name, id: [...call.id, name] }));
    return tablePage(call, tables, request);
  }),

  listAllTables: handler(TABLE_LIST, async (call, request) => {
    const tables = (await tablesUnder(call, [])).map((id) => ({ name: id.join(call.delimiter), id }));
    return tablePage(call, tables, request);
  }),
} satisfies Partial<Handlers>;

/** Declared tables are left out after the page is cut, so a page may be short and still have a token. */
async function tablePage(
  { catalog, signal }: Call,
  tables: readonly { name: string; id: ObjectId }[],
  request: Fields<typeof TABLE_LIST>,
): Promise<ResponseOf<'listTables'>> {
  const { items, page_token } = pageByName(tables, request);
  const probes = new Limiter(PROBES_AT_ONCE);
  const kept = await Promise.all(
    items.map(({ id }) => request.include_declared || probes.run(() => catalog.tableExists(id, { signal }))),
  );
  return { tables: items.filter((_, index) => kept[index]).map(({ name }) => name), page_token };
}

async function tablesUnder(call: Call, id: ObjectId): Promise<ObjectId[]> {
  const { catalog, backend, signal } = call;
  let tables: ObjectId[] = (await catalog.listTables(id, { signal })).map((name) => [...id, name]);
  if (backend.ids.singleLevel) return tables;
  for (const name of await catalog.listNamespaces(id, { signal })) {
    tables = tables.concat((await tolerating(['NamespaceNotFound'], tablesUnder(call, [...id, name]))) ?? []);
  }
  return tables;
}
