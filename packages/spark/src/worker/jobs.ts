import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Table } from '@pennon/core';
import { contextOf } from '@pennon/core/internal';
import {
  type ColumnBatch,
  decodeIpc,
  emptyBatch,
  encodeIpc,
  fromValues,
  openInput,
  sliceBatch,
  toRecordBatch,
} from '@pennon/core/internal/arrow';
import {
  computeShare,
  insertKeys,
  type PortableTable,
  rewriteShare,
  storeShare,
  withPortableTable,
} from '@pennon/core/internal/delegate';
import { arrowSchemaOf, type SqlField } from '@pennon/sql/engine';
import { Int32, makeData, type RecordBatch } from 'apache-arrow';
import { decodeRows } from '../connect/types.js';
import {
  ANSWER_FIELDS,
  type Job,
  type Mapping,
  NO_FIELDS,
  type NumberedJob,
  ROUTE_FIELD,
  type RowJob,
  type ScanJob,
} from '../task/job.js';
import { readRows } from '../task/read-rows.js';
import type { Compute, UserModules } from './user-modules.js';

export interface Task {
  /** Arrow streams, as are those that `emit` takes. */
  readonly input: AsyncIterable<Uint8Array>;
  emit(arrow: Uint8Array): Promise<void>;
  readonly partition: number;
  readonly folder: string;
  readonly modules: UserModules;
  readonly loadAdapter: Parameters<typeof withPortableTable>[1];
  readonly stores: Parameters<typeof withPortableTable>[3];
}

const SAMPLE_LIMITS = { batchSize: 1024, maxBatchBytes: 16 << 20 };

export async function runJob(job: Job, task: Task): Promise<void> {
  if (job.kind === 'route' || job.kind === 'store') return open(job.table, task, (table) => takeRows(job, table, task));
  for await (const arrow of task.input) {
    for (const { columns } of (await decodeIpc(arrow)).batches)
      for (const id of columns[0].values.subarray(0, columns[0].length)) await runNumbered(job, Number(id), task);
  }
}

async function runNumbered(job: NumberedJob, id: number, task: Task): Promise<void> {
  switch (job.kind) {
    case 'greet':
      return answer(task, process.version);
    case 'scan':
      return open(job.table, task, (table) => scan(job, table, id, task));
    case 'pieces':
      return task.emit(await readFile(join(task.folder, job.files[id % job.files.length])));
    case 'rewrite':
      return answer(task, await open(job.table, task, (table) => rewriteShare(contextOf(table), job.order, id)));
    default:
      return answer(task, await open(job.mapping.table, task, (table) => runModule(job, table, id, task)));
  }
}

async function scan(
  { splits, fields, where, limit, reading }: ScanJob,
  table: Table,
  id: number,
  task: Task,
): Promise<void> {
  const version = await table.version();
  const input = { source: { kind: 'table', table, version, reading } as const, fields, where, limit };
  const split = { version, fragmentIds: splits[id % splits.length] };
  for await (const batch of readRows(input, fields, { split }))
    await emitRows(task, fields.length === 0 ? NO_FIELDS : fields, batch);
}

async function takeRows(job: RowJob, table: Table, task: Task): Promise<void> {
  const [context, schema] = [contextOf(table), arrowSchemaOf(job.fields)];
  async function* rows(): AsyncGenerator<RecordBatch> {
    // It carries the columns' names, for a partition that has no rows.
    yield toRecordBatch(schema, emptyBatch(schema));
    for await (const arrow of task.input)
      for (const batch of await decodeRows(arrow, job.fields)) yield toRecordBatch(schema, batch);
  }
  if (job.kind === 'store') return answer(task, await storeShare(context, job.order, task.partition, rows()));
  for await (const { data } of rows()) {
    const keys = makeData({ type: new Int32(), data: await insertKeys(context, data.children) });
    await emitRows(task, [...job.fields, ROUTE_FIELD], { length: data.length, columns: [...data.children, keys] });
  }
}

async function runModule(
  job: Extract<Job, { mapping: Mapping }>,
  source: Table,
  id: number,
  task: Task,
): Promise<unknown> {
  const { mapping } = job;
  const compute = await task.modules.load(mapping.module);
  if (job.kind === 'compute') {
    const order = { ...job.order, fragmentIds: mapping.splits[id] };
    return computeShare(contextOf(source), order, { compute, columns: mapping.columns });
  }
  if (job.kind === 'map') {
    const rows = mapped(source, mapping, mapping.splits[id], compute);
    return open(job.table, task, (table) => storeShare(contextOf(table), job.order, id, rows));
  }
  const { schema, close } = await openInput(mapped(source, mapping, mapping.splits.flat(), compute), SAMPLE_LIMITS);
  await close();
  return Buffer.from(encodeIpc(schema, [], 'stream')).toString('base64');
}

async function* mapped(
  table: Table,
  { columns, where, params, batchSize }: Mapping,
  fragmentIds: readonly number[],
  compute: Compute,
): AsyncGenerator<object> {
  const split = { version: await table.version(), fragmentIds };
  for await (const { schema, data } of table.scan({ split, columns, where, params, blobs: 'bytes' })) {
    const whole = { length: data.length, columns: data.children };
    for (let start = 0; start < whole.length; start += batchSize) {
      const given = await compute(
        toRecordBatch(schema, sliceBatch(whole, start, Math.min(whole.length, start + batchSize))),
      );
      const isStream =
        !Array.isArray(given) && !('batches' in Object(given) || 'data' in Object(given)) && isIterable(given);
      if (isStream) yield* given as AsyncIterable<object>;
      else yield given;
    }
  }
}

function isIterable(value: unknown): boolean {
  return typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

function open<T>(table: PortableTable, task: Task, work: (table: Table) => Promise<T>): Promise<T> {
  return withPortableTable(table, task.loadAdapter, work, task.stores);
}

async function emitRows(task: Task, fields: readonly SqlField[], batch: ColumnBatch): Promise<void> {
  if (batch.length > 0) await task.emit(encodeIpc(arrowSchemaOf(fields), [batch], 'stream'));
}

function answer(task: Task, value: unknown): Promise<void> {
  const [field] = arrowSchemaOf(ANSWER_FIELDS).fields;
  return emitRows(task, ANSWER_FIELDS, { length: 1, columns: [fromValues([JSON.stringify(value)], field, 0)] });
}
