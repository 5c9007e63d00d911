// The forms in which a plan's rows reach the caller.
import type { Table as ArrowTable } from 'apache-arrow';
import { batchByteSize, type ColumnBatch } from '../arrow/data.js';
import { loadRecordBatches } from '../arrow/on-demand.js';
import { sliceBatch } from '../arrow/slice.js';
import type { Row } from '../arrow/to-rows.js';
import type { TableFiles } from '../commit/table-files.js';
import { PennonError } from '../errors.js';
import { CollectorCredit } from '../exec/collector-credit.js';
import type { MemoryHold } from '../exec/memory.js';
import { wouldOverflowHeap } from '../platform/memory.js';
import { rowsOf } from '../read/output.js';
import type { QueryPlan } from './plan.js';
import type { QueryOptions } from './types.js';

/** Making objects is slow enough that a whole batch at once would hold up the event loop. */
const GROUP_BYTES = 512 * 1024;
/** About what a value takes as a property of an object, beyond its own bytes. */
const BYTES_PER_VALUE = 24;

export type Collector<T> = (files: TableFiles, plan: QueryPlan, options: QueryOptions) => Promise<T>;

export async function collectArrow(files: TableFiles, plan: QueryPlan): Promise<ArrowTable> {
  const { toArrowTable } = await loadRecordBatches();
  const few = await plan.few();
  if (few !== undefined && isSmall(files, few)) return toArrowTable(plan.projection.schema, [few]);
  const batches: ColumnBatch[] = [];
  const hold = holdForResult(files);
  const credit = new CollectorCredit();
  const totalRows = plan.found.count?.();
  let rows = 0;
  try {
    for await (const batch of few === undefined ? plan.batches() : [few]) {
      const bytes = batchByteSize(batch);
      rows += batch.length;
      hold?.grow(bytes);
      credit.gain(bytes, totalRows && rows / totalRows);
      batches.push(batch);
    }
  } finally {
    hold?.release();
    credit.end();
  }
  return toArrowTable(plan.projection.schema, batches);
}

export async function collectRows(files: TableFiles, plan: QueryPlan, options: QueryOptions): Promise<Row[]> {
  const few = await plan.few();
  if (few !== undefined && isSmall(files, few)) return rowsOf(files, plan.projection, few, options.lossless);
  const all: Row[] = [];
  const hold = holdForResult(files);
  let held = 0;
  try {
    for await (const batch of few === undefined ? plan.batches() : [few]) {
      for (const { group, bytes, isFirst } of groupsOf(batch)) {
        if (!isFirst) await files.work.yielder(options.signal).step();
        hold?.grow(bytes);
        held += bytes;
        if (wouldOverflowHeap(held, bytes)) throw heapFull(all.length);
        all.push(...rowsOf(files, plan.projection, group, options.lossless));
      }
    }
  } finally {
    hold?.release();
  }
  return all;
}

/** Few rows can still be large, and then they are counted and cut into steps like any others. */
function isSmall({ work }: TableFiles, batch: ColumnBatch): boolean {
  return batchByteSize(batch) <= Math.min(GROUP_BYTES, work.memory.limit / 4);
}

export async function* streamRows(
  files: TableFiles,
  prepare: () => Promise<QueryPlan>,
  options: QueryOptions,
): AsyncGenerator<Row> {
  const plan = await prepare();
  const yielder = files.work.yielder(options.signal);
  for await (const batch of plan.batches()) {
    for (const { group, isFirst } of groupsOf(batch)) {
      if (!isFirst) await yielder.step();
      const rows = rowsOf(files, plan.projection, group, options.lossless);
      files.work.usage.leaveThread();
      yield* rows;
    }
  }
}

/** `bytes` is about what the group takes as objects. */
function* groupsOf(batch: ColumnBatch): Generator<{ group: ColumnBatch; bytes: number; isFirst: boolean }> {
  const { length, columns } = batch;
  const rowBytes = batchByteSize(batch) / length + (columns.length + 1) * BYTES_PER_VALUE;
  const most = Math.ceil(GROUP_BYTES / rowBytes);
  for (let start = 0; start < length; start += most) {
    const group = length <= most ? batch : sliceBatch(batch, start, Math.min(length, start + most));
    yield { group, bytes: group.length * rowBytes, isFirst: start === 0 };
  }
}

/** A result is the caller's own, so only a limit that the caller chose refuses it. */
function holdForResult({ work }: TableFiles): MemoryHold | undefined {
  return work.limits.memoryLimit === undefined ? undefined : work.memory.hold('Gathering the whole result');
}

function heapFull(rows: number): PennonError {
  const remedy = 'Read it with rows() or in batches, or give a limit';
  return new PennonError('ResourceExhausted', `The result fills the JavaScript heap after ${rows} rows. ${remedy}`);
}
