import { readDeletions } from '../commit/deletions.js';
import { decodeRowIds, decodeVersions, encodeRowIds, encodeVersions } from '../commit/row-ids.js';
import type { Fragment, Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { runSteps, type Steps } from '../exec/steps.js';

/** For each row: its stable id, the version that created it, and the one that last updated it. */
type Lineage = readonly [ids: Float64Array, created: Float64Array, updated: Float64Array];

/** Hands the lineage of the sources' live rows on to the outputs, holding one fragment of each at a time. */
export async function withLineage(
  files: TableFiles,
  snapshot: Snapshot,
  sources: readonly Fragment[],
  outputs: readonly Fragment[],
): Promise<Fragment[]> {
  const result: Fragment[] = [];
  const yielder = files.work.yielder();
  let from = blank(0);
  let [source, taken] = [0, 0];
  for (const output of outputs) {
    const lineage = blank(output.physicalRows);
    for (let filled = 0; filled < output.physicalRows; ) {
      if (taken === from[0].length) [from, taken] = [await liveLineageOf(files, snapshot, sources[source++]), 0];
      const count = Math.min(output.physicalRows - filled, from[0].length - taken);
      for (const [index, list] of lineage.entries()) list.set(from[index].subarray(taken, taken + count), filled);
      filled += count;
      taken += count;
    }
    const [ids, created, updated] = lineage;
    result.push({
      ...output,
      rowIds: await runSteps(encodeRowIds(ids), yielder),
      createdVersions: await runSteps(encodeVersions(created), yielder),
      updatedVersions: await runSteps(encodeVersions(updated), yielder),
    });
  }
  return result;
}

function blank(rows: number): Lineage {
  return [new Float64Array(rows), new Float64Array(rows), new Float64Array(rows)];
}

async function liveLineageOf(files: TableFiles, snapshot: Snapshot, fragment: Fragment): Promise<Lineage> {
  const deleted = await readDeletions(files, snapshot, fragment);
  const live = async (decoding: Steps<Float64Array>): Promise<Float64Array> => {
    const all = await runSteps(decoding, files.work.yielder());
    let kept = 0;
    for (let row = 0, next = 0; row < all.length; row++) {
      if (deleted[next] === row) next++;
      else all[kept++] = all[row];
    }
    return all.subarray(0, kept);
  };
  const { createdVersions, updatedVersions, physicalRows } = fragment;
  return [
    await live(decodeRowIds(fragment)),
    await live(decodeVersions(createdVersions, physicalRows)),
    await live(decodeVersions(updatedVersions, physicalRows)),
  ];
}
