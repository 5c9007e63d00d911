// How the orders of core's writes become Spark jobs.
import type { Table } from '@pennon/core';
import { unsupported } from '@pennon/core/adapter';
import { contextOf, type TableContext } from '@pennon/core/internal';
import {
  type DelegatedWrite,
  type Dispatch,
  exportTable,
  type PortableTable,
  type TaskReport,
  type Version,
} from '@pennon/core/internal/delegate';
import type { Query, SqlField } from '@pennon/sql/engine';
import { taskNumbers } from '../connect/relations.js';
import type { Relation } from '../generated/plan.js';
import type { Call } from '../session/session.js';
import type { Sessions } from '../session/sessions.js';
import { ROUTE_FIELD, WORKER_ADAPTERS } from '../task/job.js';
import { catalogsOf, extentOfQuery, Planner } from './query-plan.js';
import { extentOf } from './splits.js';

export function exportFor(
  order: DelegatedWrite,
  context: TableContext,
  read: Version | undefined,
): Promise<PortableTable> {
  return exportTable(context, { read, adapters: WORKER_ADAPTERS, inserts: order.kind === 'insert' });
}

export function tasksCanInsert(table: Table): boolean {
  return WORKER_ADAPTERS.includes(contextOf(table).environment.origin?.adapter ?? '');
}

export function unexpected({ kind }: DelegatedWrite): Error {
  return unsupported(`These tasks cannot carry out an order to ${kind}`);
}

/** The tasks store the query's rows. */
export function queryDispatch(
  sessions: Sessions,
  query: Query,
  fields: readonly SqlField[],
  call: Call,
  broadcastThreshold: number,
): Dispatch {
  return async function* (order, context, read): AsyncGenerator<TaskReport> {
    if (order.kind === 'rewrite') throw unexpected(order);
    const session = await sessions.of([context.environment, ...catalogsOf(query)], call);
    const table = await exportFor(order, context, read);
    const planner = new Planner(session, call, broadcastThreshold);
    let input: Relation = await planner.plan(query, order.kind === 'fill' ? byFragment : undefined);
    const writers = order.kind === 'insert' ? order.settings.namespaceInsertParallelism : 0;
    if (writers > 1) {
      const routed = await session.tasks({ kind: 'route', table, fields }, input, [...fields, ROUTE_FIELD], call);
      input = { shuffle: { input: routed, keys: [{ sql: { text: ROUTE_FIELD.name } }], partitions: writers } };
    } else if (writers === 1 || (await isLiteral(query, call))) input = { coalesce: { input, partitions: 1 } };
    yield* session.answers<TaskReport>({ kind: 'store', table, order, fields }, input, call, extentOfQuery(query));
  };
}

export function rewriteDispatch(sessions: Sessions, call: Call): Dispatch {
  return async function* (order, context, read): AsyncGenerator<TaskReport> {
    if (order.kind !== 'rewrite' || read === undefined) throw unexpected(order);
    const session = await sessions.of([context.environment], call);
    const ids = new Set(order.parts.flatMap(({ fragmentIds }) => fragmentIds));
    const extent = extentOf(read.snapshot.fragments.filter(({ id }) => ids.has(id)));
    const job = { kind: 'rewrite', table: await exportFor(order, context, read), order } as const;
    yield* session.answers<TaskReport>(job, taskNumbers(order.parts.length), call, extent);
  };
}

/** A fragment's new file is written by one task. The line break ends any comment. */
function byFragment(text: string): string {
  return `SELECT * FROM (${text}\n) DISTRIBUTE BY shiftright(_rowaddr, 32) SORT BY _rowaddr`;
}

/** Spark would spread a few VALUES over all its cores, and each would make a fragment. */
async function isLiteral(query: Query, { signal }: Call): Promise<boolean> {
  return query.inputs.length === 0 && !(await query.overViews(new Map(), signal)).hasTableFunction;
}
