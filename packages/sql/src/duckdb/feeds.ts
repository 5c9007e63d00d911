import type { Progress } from '@pennon/core';
import type { Yielder } from '@pennon/core/internal';
import { batchByteSize } from '@pennon/core/internal/arrow';
import type { Feed } from './feeder.js';
import type { KeySets } from './key-sets.js';
import type { WireColumn } from './protocol.js';
import type { Weighed } from './weigh.js';
import { packerOf } from './wire.js';

/** What one run of a query has read so far, and who hears of it. */
export interface Tally {
  readonly read: { rows: number; bytes: number };
  readonly onProgress?: (progress: Progress) => void;
  readonly yielder: Yielder;
}

/** A smaller table is read by one thread, so that `first` and `collect_list` see its rows in order. */
const LEAST_PARALLEL_ROWS = 100_000;
const COLUMNS_IN_STEP = 64;

export function feedsOf(inputs: readonly Weighed[], keySets: KeySets, { onProgress, read, yielder }: Tally): Feed[] {
  const isCounted = inputs.every(
    (input) => input.rows !== undefined && input.where === undefined && input.limit === undefined && !input.joinKeys,
  );
  const totalRows = isCounted ? inputs.reduce((sum, input) => sum + (input.rows ?? 0), read.rows) : undefined;
  const lists = new Set(inputs.map(({ fields }) => fields));
  const types = new Map(Array.from(lists, (fields) => [fields, fields.map(({ type }) => type)]));
  return inputs.map((input) => ({
    types: types.get(input.fields) ?? [],
    estimatedRows: input.expectedRows,
    isParallel: (input.rows ?? 0) >= LEAST_PARALLEL_ROWS,
    async *read(columns, signal) {
      const fields = columns.map((column) => input.fields[column]);
      const [names, packers] = [fields.map(({ name }) => name), fields.map(packerOf)];
      for await (const batch of keySets.read(input, names, signal)) {
        read.rows += batch.length;
        read.bytes += batchByteSize(batch);
        onProgress?.({ ...read, totalRows });
        const packed: WireColumn[] = [];
        for (const [at, data] of batch.columns.entries()) {
          if (at % COLUMNS_IN_STEP === COLUMNS_IN_STEP - 1) await yielder.step();
          packed.push(packers[at](data));
        }
        await yielder.step();
        yield { length: batch.length, columns: packed };
      }
    },
  }));
}

/** The SQL that stands for a job's feed of this number. */
export function scanOf(feed: number): string {
  return `(SELECT * EXCLUDE (f0) FROM pennon_scan(${feed}))`;
}
