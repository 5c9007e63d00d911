import { arraysOf, toPlain } from '../../arrow/plain-data.js';
import { releaseAllBut } from '../../arrow/release.js';
import { type DistanceRange, Nearest, type Neighbours } from '../../indices/vector/nearest.js';
import { openPart } from '../../read/workers/lent-part.js';
import { type PartTask, readColumns } from '../../read/workers/tasks.js';
import { offerRows, type Target } from './offer.js';

export interface NearestWork {
  readonly target: Target;
  readonly count: number;
  readonly range: DistanceRange;
  /** For each search, the distance past which other parts have left no room. */
  readonly bounds: readonly number[];
}

/** Reads and measures one part of an exact search, and gives back only its nearest rows, by their offsets in the fragment. */
export const nearestTask: PartTask<NearestWork, { found: Neighbours[] }> = {
  name: 'nearest',
  async run({ part, target, count, range, bounds }, yielder) {
    const opened = await openPart(part);
    const { span, offsets } = part.rows;
    const [vectors] = await readColumns(opened, opened.columns, part.rows);
    const nearest = bounds.map((bound) => Object.assign(new Nearest(count, range), { bound }));
    await offerRows(target, vectors, nearest, (row) => offsets?.[row] ?? span.start + row, yielder);
    releaseAllBut([...opened.fetched, ...arraysOf([toPlain(vectors)])], []);
    const found: Neighbours[] = [];
    for (const each of nearest) found.push(await each.sorted(yielder));
    return { found, reads: opened.reads };
  },
};
