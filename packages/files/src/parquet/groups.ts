import { isPennonError } from '@pennon/core';
import { type ColumnBatch, sliceBatch } from '@pennon/core/internal/arrow';
import type { DataType } from 'apache-arrow';
import type { RowGroup } from 'hyparquet';
import type { InputFile } from '../input-file.js';
import { Declined } from '../kernels/declined.js';
import { assemble, type Slots } from './assemble.js';
import type { Decoded, Leaf } from './decode/runs.js';
import { decodeTask } from './decode/task.js';
import { type Chunk, type Load, loadsOf } from './schedule.js';

export interface GroupColumn {
  readonly name: string;
  readonly type: DataType;
  /** The place of its first chunk in a row group. */
  readonly firstChunk: number;
  readonly leaves: readonly Leaf[];
}

/** A load of a row group, or the end of one. */
interface Step {
  readonly group: number;
  readonly load?: Load;
}

/** Reads row groups with the kernels, a few pages of each leaf at a time. `general` reads one that they decline. */
export async function* decodeGroups(
  file: InputFile,
  groups: readonly RowGroup[],
  columns: readonly GroupColumn[],
  general: (group: number) => Promise<ColumnBatch>,
): AsyncGenerator<ColumnBatch> {
  const { work } = file;
  for (const group of groups) work.expect(Math.max(0, Number(group.total_byte_size) || 0));
  const outcomes = work.inOrder(
    stepsOf(file, groups, columns),
    ({ load }) => 2 * (load?.bytes ?? 0),
    async ({ group, load }) => ({
      group,
      load,
      decoded: load && (await work.run(decodeTask, load.runs, [load.buffer])),
    }),
  );
  let rows = new GroupRows(columns);
  for await (const { group, load, decoded } of outcomes) {
    const count = Number(groups[group].num_rows);
    if (load) {
      rows.add(load.indices, decoded);
      for (let batch = rows.take(count); batch; batch = rows.take(count)) {
        yield batch;
        await work.yielder.step();
      }
      continue;
    }
    if (!rows.endsAt(count)) yield sliceBatch(await general(group), rows.taken, count);
    rows = new GroupRows(columns);
  }
}

async function* stepsOf(
  file: InputFile,
  groups: readonly RowGroup[],
  columns: readonly GroupColumn[],
): AsyncGenerator<Step> {
  for (const [group, { num_rows: rows, columns: stored }] of groups.entries()) {
    if (rows === 0n) continue;
    try {
      const chunks: Chunk[] = [];
      for (const { name, firstChunk, leaves } of columns) {
        for (const [at, leaf] of leaves.entries()) {
          const { meta_data: metadata, file_path: elsewhere } = stored[firstChunk + at] ?? {};
          if (elsewhere || metadata?.type !== leaf.physical || metadata.path_in_schema?.[0] !== name)
            throw new Declined();
          chunks.push({ index: chunks.length, leaf, metadata });
        }
      }
      for await (const load of loadsOf(file, chunks)) yield { group, load };
    } catch (error) {
      if (!(error instanceof Declined)) throw error;
    }
    yield { group };
  }
}

/** The decoded runs of one row group, which end at different rows for each leaf, until they have been made into batches. */
class GroupRows {
  taken = 0;
  private isDeclined = false;
  private readonly queues: { readonly leaf: Leaf; readonly runs: Decoded[]; used: number }[];

  constructor(private readonly columns: readonly GroupColumn[]) {
    this.queues = columns.flatMap(({ leaves }) => leaves.map((leaf) => ({ leaf, runs: [], used: 0 })));
  }

  add(indices: readonly number[], decoded: readonly Decoded[] | undefined): void {
    this.isDeclined ||= decoded === undefined;
    if (this.isDeclined) return;
    for (const [at, run] of decoded?.entries() ?? [])
      if (run.layers[0].length > 0) this.queues[indices[at]].runs.push(run);
  }

  /** The rows that every leaf has, up to the group's `count`. */
  take(count: number): ColumnBatch | undefined {
    const { queues } = this;
    const length = queues.reduce(
      (most, { runs, used }) => Math.min(most, (runs[0]?.layers[0].length ?? 0) - used),
      count - this.taken,
    );
    if (this.isDeclined || !(length > 0)) return undefined;
    const slots = queues.map(
      ({ leaf, runs, used }): Slots => ({ leaf, decoded: runs[0], from: used, to: used + length }),
    );
    for (const queue of queues) {
      queue.used += length;
      if (queue.used < queue.runs[0].layers[0].length) continue;
      queue.runs.shift();
      queue.used = 0;
    }
    try {
      const columns = this.columns.map(({ type }) => assemble(type, slots));
      this.taken += length;
      return { length, columns };
    } catch (error) {
      if (!isPennonError(error)) throw error;
      this.isDeclined = true;
      return undefined;
    }
  }

  endsAt(count: number): boolean {
    return !this.isDeclined && this.taken === count && this.queues.every(({ runs }) => runs.length === 0);
  }
}
