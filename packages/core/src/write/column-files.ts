import { Type } from 'apache-arrow';
import { concatData } from '../arrow/concat.js';
import { blankData, type ColumnBatch, nullData } from '../arrow/data.js';
import { takeData } from '../arrow/take.js';
import type { ChangeColumns } from '../commit/operation.js';
import { type Fragment, sameFiles } from '../commit/snapshot.js';
import { discard } from '../commit/table-files.js';
import type { DataFileMessage } from '../generated/manifest.js';
import { type RowSet, rowCountOf } from '../read/row-set.js';
import { userSchemaOf } from '../read/user-schema.js';
import type { StorePath } from '../store/object-store.js';
import { DataFileBuilder, type FileTarget } from './data-file-builder.js';

const MOST_FILLERS_AT_ONCE = 4096;

/** New values for some rows of one fragment. */
export interface Values {
  readonly rows: RowSet;
  readonly batch: ColumnBatch;
  /** Where the others only keep the values that they have: the offsets of the rows that get new ones. */
  readonly given?: readonly number[];
}

export interface ColumnFile {
  readonly fragment: Fragment;
  readonly file: DataFileMessage;
  readonly locations: StorePath[];
  /** As `ChangeColumns` has them. */
  readonly givenRuns?: readonly number[];
}

/** The files that give some columns new values, one for each fragment. They outlive a conflict, so a redo repeats little. */
export class ColumnFiles {
  readonly #target: FileTarget;
  readonly #written = new Map<number, ColumnFile>();

  /** The target's schema has only those columns. */
  constructor(target: FileTarget) {
    this.#target = target;
  }

  has(fragment: Fragment): boolean {
    return sameFiles(this.#written.get(fragment.id)?.fragment, fragment);
  }

  /** `values` ascend. A file has a value for every row, so those that they skip, the deleted ones, get a filler. */
  async write(fragment: Fragment, values: AsyncIterable<Values>): Promise<void> {
    await this.#forget(fragment);
    const builder = await DataFileBuilder.create(this.#target);
    const fillTo = async (end: number): Promise<void> => {
      while (builder.rows < end)
        await builder.write(this.#fillers(Math.min(MOST_FILLERS_AT_ONCE, end - builder.rows)), builder.rows);
    };
    let givenRuns: number[] | undefined;
    try {
      for await (const { rows, batch, given } of values) {
        if (given !== undefined) givenRuns = withRows(givenRuns ?? [], given);
        await fillTo(rows.span.start);
        await builder.write(this.#spread(rows, batch), builder.rows);
      }
      await fillTo(fragment.physicalRows);
      this.#written.set(fragment.id, {
        fragment,
        file: await builder.finish(),
        locations: builder.locations,
        givenRuns,
      });
    } catch (error) {
      await builder.abort();
      throw error;
    }
  }

  /** Takes over a file that another process wrote. */
  async adopt(file: ColumnFile): Promise<void> {
    await this.#forget(file.fragment);
    this.#written.set(file.fragment.id, file);
  }

  list(): ColumnFile[] {
    return [...this.#written.values()];
  }

  /** Gives the files of these fragments, and removes the others. */
  async keepOnly(
    fragments: readonly Fragment[],
  ): Promise<Pick<ChangeColumns, 'files' | 'givenRuns'> & { staged: StorePath[] }> {
    const wanted = new Set(fragments.map(({ id }) => id));
    const stale = [...this.#written].filter(([id]) => !wanted.has(id));
    for (const [id] of stale) this.#written.delete(id);
    await discard(stale.flatMap(([, { locations }]) => locations));
    const kept = [...this.#written];
    return {
      files: new Map(kept.map(([id, { file }]) => [id, file])),
      givenRuns: new Map(kept.flatMap(([id, { givenRuns }]) => (givenRuns ? [[id, givenRuns]] : []))),
      staged: kept.flatMap(([, { locations }]) => locations),
    };
  }

  async #forget({ id }: Fragment): Promise<void> {
    await discard(this.#written.get(id)?.locations ?? []);
    this.#written.delete(id);
  }

  #fillers(length: number): ColumnBatch {
    const { schema, version } = this.#target;
    const columns = userSchemaOf(schema).fields.map(({ type, nullable, typeId }) => {
      const takesNull = nullable && version !== '0.1' && (typeId !== Type.Struct || version !== '2.0');
      return takesNull ? nullData(type, length) : blankData(type, length);
    });
    return { length, columns };
  }

  #spread(rows: RowSet, batch: ColumnBatch): ColumnBatch {
    const { span, offsets } = rows;
    if (offsets === undefined) return batch;
    const filler = this.#fillers(1).columns;
    const indices = new Uint32Array(span.end - span.start).fill(rowCountOf(rows));
    for (const [index, offset] of offsets.entries()) indices[offset - span.start] = index;
    const columns = batch.columns.map((column, at) => takeData(concatData(column.type, [column, filler[at]]), indices));
    return { length: indices.length, columns };
  }
}

function withRows(runs: number[], offsets: readonly number[]): number[] {
  for (const offset of offsets) {
    if (runs.at(-1) === offset) runs[runs.length - 1]++;
    else runs.push(offset, offset + 1);
  }
  return runs;
}
