import { arraysOf, movableBuffers, type PlainData, toPlain } from '../../arrow/plain-data.js';
import { releaseAllBut } from '../../arrow/release.js';
import type { ExpressionSource } from '../../expr/compile.js';
import { openPart } from '../../read/workers/lent-part.js';
import { filteringOf, type PartTask, stepsOf } from '../../read/workers/tasks.js';
import { feedPart, type KeyTest } from './feed-part.js';

interface FeedWork {
  readonly source: ExpressionSource | undefined;
  readonly tests: readonly KeyTest[];
}

export const feedTask: PartTask<FeedWork, { length: number; columns: PlainData[] }> = {
  name: 'feed',
  async run({ part, source, tests }, yielder) {
    const opened = await openPart(part);
    const steps = source === undefined ? [] : await stepsOf(source, opened, yielder);
    const spent: ArrayBufferView[] = [];
    const batch = await feedPart(filteringOf(opened, yielder, spent), part.rows, steps, tests, opened.columns);
    const columns = batch.columns.map(toPlain);
    releaseAllBut([...opened.fetched, ...spent], arraysOf(columns));
    return { length: batch.length, columns, reads: opened.reads };
  },
  buffersOf: ({ columns }) => movableBuffers(arraysOf(columns)),
};
