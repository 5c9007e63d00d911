// An index may be several segments, each with some of the fragments. Queries search them all.
import { uuidOf } from '../commit/fragment-reuse.js';
import { countLiveRows, type Fragment, type Snapshot } from '../commit/snapshot.js';
import type { OpenIndex } from '../indices/open-index.js';
import type { Segment } from '../indices/segment/locator.js';
import type { IndexJob } from './commit-builds.js';

/** The job in up to `count` parts, each with neighbouring fragments and about as many rows. */
export function inSegments(job: IndexJob, { fragments }: Snapshot, count: number): IndexJob[] {
  const parts = Math.max(1, Math.min(count, fragments.length));
  return Array.from({ length: parts }, (_, part) => ({ ...job, share: (all) => cut(all, parts)[part] }));
}

function cut(fragments: readonly Fragment[], parts: number): Fragment[][] {
  const shares = Array.from({ length: parts }, (): Fragment[] => []);
  const total = countLiveRows(fragments);
  let [part, rows] = [0, 0];
  fragments.forEach((fragment, at) => {
    const isDue = rows >= (total * (part + 1)) / parts || fragments.length - at < parts - part;
    if (isDue && shares[part].length > 0 && part < parts - 1) part++;
    shares[part].push(fragment);
    rows += countLiveRows([fragment]);
  });
  return shares;
}

/** The newest `count` segments, and the ids of the older ones that cover something. */
export function newestSegments(index: OpenIndex, count: number): { merged: Segment[]; keeps: string[] } {
  const filled = index.segments.filter(({ fragments }) => fragments.length > 0);
  const older = filled.slice(0, Math.max(0, filled.length - count));
  return {
    merged: index.segments.filter((segment) => !older.includes(segment)),
    keeps: older.map(({ files }) => uuidOf(files.message)),
  };
}
