import { type IndexDescription, PennonError } from '@pennon/core';
import { invalidInput, unsupported } from '@pennon/core/adapter';
import { listIndexTypes } from '@pennon/core/internal';
import type { ResponseOf } from '@pennon/namespace-rest';
import { branch, count, flag, PAGED, pageByName, plainName, text } from './fields.js';
import { type Call, type Fields, type Handlers, handler, tableOf, tableToChange } from './handler.js';
import { INDEX_OPTIONS, indexOptionsOf } from './index-options.js';
import { metricOf } from './query-plan.js';

const AT_VERSION = { branch, version: count.optional() };
const NEW_INDEX = {
  branch,
  column: text,
  index_type: text,
  name: text.optional(),
  distance_type: text.optional(),
  replace: flag.optional(),
  ...INDEX_OPTIONS,
};

export const INDEX_HANDLERS = {
  createTableIndex: handler(NEW_INDEX, (call, request) => createIndex(call, request, false)),

  createTableScalarIndex: handler(NEW_INDEX, (call, request) => createIndex(call, request, true)),

  listTableIndices: handler({ ...AT_VERSION, ...PAGED }, async (call, { branch, version, ...paged }) => {
    const table = await tableOf(call, { branch, version });
    const { items, page_token } = pageByName(await table.listIndices({ signal: call.signal }), paged);
    const indexes = items.map((index) => ({
      ...coverageOf(index),
      index_name: index.name,
      index_uuid: index.uuids[0],
      columns: index.columns,
      status: 'SUCCEEDED',
      num_segments: index.uuids.length,
    }));
    return { indexes, page_token };
  }),

  describeTableIndexStats: handler({ ...AT_VERSION, index_name: text }, async (call, { index_name, ...at }) => {
    const table = await tableOf(call, at);
    const index = (await table.listIndices({ signal: call.signal })).find(({ name }) => name === index_name);
    if (index === undefined) {
      throw new PennonError('TableIndexNotFound', `Table '${table.name}' has no index '${index_name}'`);
    }
    return {
      ...coverageOf(index),
      distance_type: index.isBinary ? 'hamming' : index.metric,
      num_indices: index.uuids.length,
    };
  }),

  dropTableIndex: handler({ branch, index_name: text }, async (call, { branch, index_name }) =>
    (await tableToChange(call, branch)).dropIndex(index_name, { signal: call.signal }),
  ),
} satisfies Partial<Handlers>;

/** The spec lets a server build in the background. This one answers once the index is committed. */
async function createIndex(call: Call, request: Fields<typeof NEW_INDEX>, onlyScalar: boolean): Promise<object> {
  const { branch, index_type: asked, column, name, replace, distance_type: metric, ...options } = request;
  const all = await listIndexTypes();
  const allowed = all.filter(({ isVector }) => !(onlyScalar && isVector));
  const found = all.find(({ type }) => plainName(type) === plainName(asked));
  const known = allowed.map(({ type }) => type.toUpperCase()).join(', ');
  if (found === undefined) throw unsupported(`The server cannot build a ${asked} index, only ${known}`);
  if (!allowed.includes(found)) throw invalidInput(`${asked} is no scalar index. Those are ${known}`);
  const { type } = found;
  const index = { type, column, name, replace, metric: metricOf(metric), ...indexOptionsOf(type, options) };
  return (await tableToChange(call, branch)).createIndex({ ...index, signal: call.signal });
}

function coverageOf({ type, indexedRows, unindexedRows }: IndexDescription): ResponseOf<'describeTableIndexStats'> {
  return { index_type: type.toUpperCase(), num_indexed_rows: indexedRows, num_unindexed_rows: unindexedRows };
}
