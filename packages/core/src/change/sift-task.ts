import { arraysOf, movableBuffers, type PlainData, toPlain } from '../arrow/plain-data.js';
import { releaseAllBut } from '../arrow/release.js';
import { takeBatch } from '../arrow/take.js';
import { rowCountOf } from '../read/row-set.js';
import { openPart } from '../read/workers/lent-part.js';
import { type PartTask, readColumns } from '../read/workers/tasks.js';
import { KeyFilter, type PlainKeyFilter } from './key-filter.js';
import { keysIn } from './merge-keys.js';

interface Sifted {
  /** Counted among the part's. */
  readonly rows: Uint32Array;
  readonly columns: PlainData[];
}

/** Reads the key columns of some of a table's rows, and gives only those that may be among a merge's keys. */
export const siftTask: PartTask<{ filter: PlainKeyFilter }, Sifted> = {
  name: 'sift',
  async run({ part, filter: plain }, yielder) {
    const opened = await openPart(part);
    const all = { length: rowCountOf(part.rows), columns: await readColumns(opened, opened.columns, part.rows) };
    const [filter, passing] = [new KeyFilter(plain), new Uint32Array(all.length)];
    let count = 0;
    for (const [keys, start] of keysIn(all.columns)) {
      for (const row of filter.passing(keys)) passing[count++] = start + row;
      await yielder.step();
    }
    const rows = passing.slice(0, count);
    const columns = takeBatch(all, rows).columns.map(toPlain);
    releaseAllBut([passing, ...opened.fetched, ...arraysOf(all.columns.map(toPlain))], arraysOf(columns));
    return { rows, columns, reads: opened.reads };
  },
  buffersOf: ({ rows, columns }) => movableBuffers([rows, ...arraysOf(columns)]),
};
