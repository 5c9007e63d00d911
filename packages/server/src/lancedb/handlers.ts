// The routes whose request or answer the `db://` client has in another form than the spec.
import { isRecord, logicalTypeOf } from '@pennon/core/internal';
import type { DataType } from 'apache-arrow';
import { branch, count } from '../routes/fields.js';
import { type Handler, type Handlers, handler, tableOf } from '../routes/handler.js';
import { HANDLERS } from '../routes/index.js';
import { schemaToJson } from '../routes/json-schema.js';
import { specQueryOf } from './query.js';
import { takeOffsets, takesOffsets } from './take-offsets.js';

/** It fails on any other name, and so on the whole list. */
const KNOWN_INDEX = /^(IVF_(FLAT|SQ|PQ|RQ|HNSW_(PQ|SQ|FLAT))|BTREE|BITMAP|LABEL_LIST|FM|FTS|INVERTED)$/;

export const LANCEDB_HANDLERS: Partial<Record<keyof Handlers, Handler<unknown>>> = {
  // `tableNames` without a namespace means those at the top, and it could open no others by these names.
  listAllTables: HANDLERS.listTables,

  describeTable: handler({ branch, version: count.optional() }, async (call, at) => {
    const table = await tableOf(call, at);
    const { version, schema } = await table.describe({ signal: call.signal });
    return { table: call.id.at(-1), version, location: table.location, schema: schemaToJson(schema, lanceNameOf) };
  }),

  renameTable: ({ new_namespace, ...rest }) => HANDLERS.renameTable({ ...rest, new_namespace_id: new_namespace }),

  queryTable(fields) {
    const query = specQueryOf(fields);
    return (takesOffsets(query) ? takeOffsets : HANDLERS.queryTable)(query);
  },

  explainTableQueryPlan: ({ query, ...rest }) =>
    HANDLERS.explainTableQueryPlan({ ...rest, query: isRecord(query) ? specQueryOf(query) : query }),

  analyzeTableQueryPlan: (fields) => HANDLERS.analyzeTableQueryPlan(specQueryOf(fields)),

  updateTable: answering(HANDLERS.updateTable, ({ version, updated_rows }) => ({
    version,
    rows_updated: updated_rows,
  })),

  listTableTags: answering(HANDLERS.listTableTags, ({ tags }) => tags),

  createTableIndex: ({ metric_type, replace = true, ...rest }) =>
    HANDLERS.createTableIndex({ ...rest, distance_type: metric_type, replace }),

  listTableIndices: answering(HANDLERS.listTableIndices, ({ indexes }) => ({ indexes: indexes.map(withKnownType) })),

  describeTableIndexStats: answering(HANDLERS.describeTableIndexStats, withKnownType),
};

function answering<Reply>(handle: Handler<Reply>, change: (reply: Reply) => unknown): Handler<unknown> {
  return (fields) => {
    const run = handle(fields);
    return async (call) => change(await run(call));
  };
}

function withKnownType<Index extends { index_type?: string }>(index: Index): Index {
  return KNOWN_INDEX.test(index.index_type ?? '') ? index : { ...index, index_type: 'Unknown' };
}

/** The client names a type as Lance's manifests do, unless it has children or a length. */
function lanceNameOf(type: DataType): string | undefined {
  return type.children?.length || 'byteWidth' in type ? undefined : logicalTypeOf(type);
}
