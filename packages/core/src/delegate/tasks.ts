// What one task does for an order.
import type { Data, Schema } from 'apache-arrow';
import { castData } from '../arrow/cast.js';
import { closingWith } from '../arrow/closing.js';
import type { ColumnBatch } from '../arrow/data.js';
import type { WriteInput } from '../arrow/input.js';
import { functionFill } from '../change/computed-fill.js';
import { sourceFill } from '../change/source-fill.js';
import type { BackfillOptions } from '../change/types.js';
import { countLiveRows, type Fragment, type Snapshot } from '../commit/snapshot.js';
import { invalidInput } from '../errors.js';
import { type TableContext, versionToRead } from '../handle/context.js';
import { liveRows } from '../maintain/rewrite-runs.js';
import { userSchemaOf } from '../read/user-schema.js';
import { ColumnFiles } from '../write/column-files.js';
import { type Staged, stageBatches } from '../write/fragment-writer.js';
import { inputFor } from '../write/input.js';
import { insertThroughNamespace, shardingKeys } from '../write/namespace-insert.js';
import { InsertLedger } from './insert-ledger.js';
import {
  type FillOrder,
  type InsertOrder,
  importTarget,
  type RewriteOrder,
  type StoreOrder,
  type TaskReport,
} from './orders.js';

/** The rows of a fill have a `_rowaddr`, and all those of one fragment must come to the same task. */
export function storeShare(
  context: TableContext,
  order: StoreOrder | InsertOrder | FillOrder,
  task: number,
  rows: WriteInput,
): Promise<TaskReport> {
  if (order.kind === 'store') return store(context, order, rows);
  return order.kind === 'insert' ? insert(context, order, task, rows) : fill(context, order, { source: rows });
}

export function computeShare(
  context: TableContext,
  order: FillOrder,
  values: Required<Pick<BackfillOptions, 'compute'>> & Pick<BackfillOptions, 'columns'>,
): Promise<TaskReport> {
  return fill(context, order, values);
}

export async function rewriteShare(context: TableContext, order: RewriteOrder, task: number): Promise<TaskReport> {
  const { snapshot } = await versionToRead(context, {});
  const { fragmentIds, offset, limit } = order.parts[task];
  const rows = liveRows(context.log.files, { snapshot, fragments: fragmentsOf(snapshot, fragmentIds), offset, limit });
  return reportOf(await stageBatches(importTarget(context, order.target), rows));
}

/** For rows of the table's columns in any fitting types. A namespace insert has those with one key sent by one task. */
export async function insertKeys(context: TableContext, columns: readonly Data[]): Promise<Int32Array> {
  const { snapshot } = await versionToRead(context, {});
  const { fields } = userSchemaOf(snapshot.schema);
  return shardingKeys(snapshot, (at) =>
    castData(columns[at], fields[at].type, { column: fields[at].name, firstRow: 0 }),
  );
}

async function store(context: TableContext, order: StoreOrder, rows: WriteInput): Promise<TaskReport> {
  const target = importTarget(context, order.target);
  return reportOf(await stageBatches(target, (await inputFor(target.schema, rows, target)).batches));
}

async function insert(context: TableContext, order: InsertOrder, task: number, rows: WriteInput): Promise<TaskReport> {
  const { insert } = context.location;
  if (insert === undefined) throw invalidInput(`The catalog of '${context.log.name}' takes no inserts`);
  const { snapshot } = await versionToRead(context, {});
  const { files } = context.log;
  // The task is one of the writers.
  const settings = { ...order.settings, namespaceInsertParallelism: 0 };
  const input = await inputFor(snapshot.schema, rows, { files, settings });
  // Until its first rows have come, a task may fail and be tried again.
  const rest = input.batches[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return { rows: 0, stored: [] };
  async function* all(): AsyncGenerator<ColumnBatch> {
    for (let next = first; !next.done; next = await rest.next()) yield next.value;
  }
  const sent = await new InsertLedger(context, order.ledger).once(task, (onRows) =>
    insertThroughNamespace(
      { insert, snapshot, files, settings, onProgress: ({ rows }) => onRows(rows) },
      { ...input, batches: closingWith(all(), input.close) },
    ),
  );
  return { rows: sent, stored: [] };
}

async function fill(context: TableContext, order: FillOrder, values: BackfillOptions): Promise<TaskReport> {
  const { snapshot } = await versionToRead(context, {});
  const target = importTarget(context, order.target);
  const schema = userSchemaOf(target.schema);
  const own = { ...snapshot, fragments: fragmentsOf(snapshot, order.fragmentIds) };
  const { compute, columns, source = [] } = values;
  const schemaByNames = order.keepsOthers ? (): Schema => schema : undefined;
  const filling = compute
    ? await functionFill(target.files, own, { compute, columns }, target.settings, { schema, schemaByNames })
    : await sourceFill(target, snapshot, source, { schema }, order.keepsOthers);
  const fragments = filling.fragments ?? own.fragments;
  const written = new ColumnFiles(target);
  try {
    for (const fragment of fragments) await written.write(fragment, filling.valuesOf(snapshot, fragment, schema));
  } catch (error) {
    await written.keepOnly([]);
    throw error;
  } finally {
    await filling.close?.();
  }
  const stored = written.list().map(({ fragment: { id, physicalRows }, file, locations, givenRuns }) => ({
    givenRuns,
    fragment: { id, physicalRows, files: [file], deletionFile: undefined },
    paths: locations.map(({ path }) => path),
  }));
  return { rows: countLiveRows(fragments), stored };
}

function fragmentsOf({ fragments }: Snapshot, ids: readonly number[]): Fragment[] {
  const wanted = new Set(ids);
  return fragments.filter(({ id }) => wanted.has(id));
}

/** A blob's sidecar is in a folder that is named after its data file. */
function reportOf({ fragments, locations, rows }: Staged): TaskReport {
  const stored = fragments.map((fragment) => {
    const stem = fragment.files[0].path.replace(/\.lance$/, '');
    return { fragment, paths: locations.flatMap(({ path }) => (path.includes(stem) ? [path] : [])) };
  });
  return { rows, stored };
}
