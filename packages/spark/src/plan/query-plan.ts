import type { Table } from '@pennon/core';
import { contextOf } from '@pennon/core/internal';
import { batchByteSize, type ColumnBatch, encodeIpc } from '@pennon/core/internal/arrow';
import {
  countLiveRows,
  exportTable,
  type Fragment,
  type TableEnvironment,
  userSchemaOf,
} from '@pennon/core/internal/delegate';
import { arrowSchemaOf, holdsBlobs, type Input, type Query, type SqlField } from '@pennon/sql/engine';
import { localRows, sql, taskNumbers } from '../connect/relations.js';
import type { Relation } from '../generated/plan.js';
import type { Call, Extent, Session } from '../session/session.js';
import { catalogOf } from '../session/sessions.js';
import { assetOf } from '../task/assets.js';
import { NO_FIELDS, WORKER_ADAPTERS } from '../task/job.js';
import { readRows } from '../task/read-rows.js';
import { extentOf, pin, splitsOf, UNGROUPED_WORK } from './splits.js';

/** More rows than this go to the tasks as files, and not within the plan. */
const PIECE_BYTES = 8 << 20;

export function catalogsOf({ inputs }: Query): TableEnvironment[] {
  return inputs.flatMap(({ source }) => {
    if (source.kind === 'query') return catalogsOf(source.query);
    return source.kind === 'table' ? [catalogOf(source.table)] : [];
  });
}

export function extentOfQuery({ inputs }: Query): Extent {
  const total = (part: keyof Extent): number => inputs.reduce((sum, input) => sum + (input[part] ?? 0), 0);
  return { rows: total('rows'), bytes: total('bytes') };
}

/** Has the query's columns, and reads nothing. */
export async function emptyPlan(query: Query, signal: AbortSignal | undefined): Promise<Relation> {
  const { sql: text, inputs } = await query.overViews(new Map(), signal);
  return sql(
    text,
    inputs.map((input) => [input.name, localRows(input.fields)]),
  );
}

/** Turns queries into Spark's plans, in which tasks read each table. */
export class Planner {
  constructor(
    private readonly session: Session,
    private readonly call: Call,
    private readonly broadcastThreshold: number,
  ) {}

  /** `wrap` makes another query of the text. */
  async plan(query: Query, wrap: (text: string) => string = String): Promise<Relation> {
    // Spark drops a named relation once the query is analysed, and with it any cache of the same rows.
    const views = new Map<string, string>();
    for (const input of query.inputs) {
      const { name, hold, stamp, fields } = input;
      if (hold?.reason === 'cache')
        views.set(name, await this.session.cached.get(hold.key, stamp, () => this.#read(input, fields), this.call));
    }
    const { sql: text, inputs } = await query.overViews(views, this.call.signal);
    const named: [string, Relation][] = [];
    for (const input of inputs.filter(({ name }) => !views.has(name))) {
      const { name, hold, fields, columns } = input;
      const relation = await this.#read(
        input,
        fields.filter((field) => columns.includes(field.name)),
      );
      named.push([name, hold ? { hint: { name: 'broadcast', input: relation } } : relation]);
    }
    return sql(wrap(text), named);
  }

  #read(input: Input, given: readonly SqlField[]): Promise<Relation> {
    const { source } = input;
    const fields = given.map(({ name, type }) => ({ name, type }));
    if (source.kind === 'query') return this.plan(source.query);
    const isReachable = source.kind === 'table' && contextOf(source.table).log.files.root.store.shared;
    return isReachable ? this.#scan(input, source.table, source.version, fields) : this.#send(input, fields);
  }

  async #scan(input: Input, table: Table, version: number, fields: readonly SqlField[]): Promise<Relation> {
    const { where, limit, bytes } = input;
    const read = await pin(table, version, this.call.signal);
    const { fragments: all } = read.snapshot;
    const fragments = where === undefined && limit !== undefined ? firstFragments(all, limit) : all;
    if (fragments.length === 0) return localRows(outputOf(fields));
    const stored = userSchemaOf(read.snapshot.schema).fields;
    const hasBlobs = stored.some((field) => holdsBlobs(field) && fields.some(({ name }) => name === field.name));
    const splits = splitsOf(fragments, hasBlobs ? UNGROUPED_WORK : undefined);
    const portable = await exportTable(contextOf(table), { read, adapters: WORKER_ADAPTERS });
    const size = hasBlobs || bytes === undefined ? Number.POSITIVE_INFINITY : extentOf(fragments).bytes;
    const reading = input.source.kind === 'table' ? input.source.reading : undefined;
    const job = { kind: 'scan', table: portable, splits, fields, where, limit, reading } as const;
    return this.session.tasks(job, this.#numbers(splits.length, size), outputOf(fields), this.call);
  }

  /** For what only this process can read: files, searches and tables in memory. */
  async #send(input: Input, fields: readonly SqlField[]): Promise<Relation> {
    const { session, call } = this;
    const output = outputOf(fields);
    const schema = arrowSchemaOf(output);
    const files: string[] = [];
    let batches: ColumnBatch[] = [];
    let [waiting, total] = [0, 0];
    const ship = async (): Promise<void> => {
      files.push(await session.ship(await assetOf(encodeIpc(schema, batches, 'stream'), 'arrow'), call));
      [batches, waiting] = [[], 0];
    };
    for await (const batch of readRows(input, fields, { signal: call.signal })) {
      batches.push(batch);
      waiting += batchByteSize(batch);
      total += batchByteSize(batch);
      if (waiting >= PIECE_BYTES) await ship();
    }
    if (files.length === 0) return localRows(output, batches.length ? encodeIpc(schema, batches, 'stream') : undefined);
    if (batches.length > 0) await ship();
    return session.tasks({ kind: 'pieces', files }, this.#numbers(files.length, total), output, call);
  }

  /** Only the side of the threshold that a size is on matters, and a longer range takes longer to go through. */
  #numbers(count: number, bytes: number): Relation {
    return taskNumbers(count, Math.min(bytes, this.broadcastThreshold + 1));
  }
}

function outputOf(fields: readonly SqlField[]): readonly SqlField[] {
  return fields.length === 0 ? NO_FIELDS : fields;
}

function firstFragments(fragments: readonly Fragment[], rows: number): readonly Fragment[] {
  let count = 0;
  for (let found = 0; found < rows && count < fragments.length; count++) found += countLiveRows([fragments[count]]);
  return fragments.slice(0, count);
}
