import { readDeletions } from '../commit/deletions.js';
import type { Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { mapInSteps } from '../exec/map-in-steps.js';
import type { Yielder } from '../exec/yielding.js';
import type { AddressSpan, Lookup } from '../indices/kind.js';
import type { Locator, Segment } from '../indices/segment/locator.js';
import type { RowMask } from './row-mask.js';

const ROWS_IN_STEP = 1 << 16;

/** Adds the live rows that a lookup gives. The mask has none of the segment's fragments yet. */
export async function lookUpInto(
  mask: RowMask,
  files: TableFiles,
  snapshot: Snapshot,
  { segment, lookup }: { readonly segment: Segment; readonly lookup: Lookup },
  yielder: Yielder,
): Promise<void> {
  const locator = await segment.locator();
  for await (const ids of lookup.ids?.() ?? []) {
    for (let at = 0; at < ids.length; at += 2) {
      const position = locator.find(ids[at], ids[at + 1]);
      if (position >= 0) mask.add(position);
    }
    await yielder.step();
  }
  if (lookup.spans === undefined && !lookup.excludes) return;
  const indexById = new Map(segment.fragments.map((at) => [snapshot.fragments[at].id, at]));
  for await (const spans of lookup.spans?.() ?? []) {
    for (const span of spans) {
      const fragment = indexById.get(span.fragmentId);
      if (fragment === undefined) await addMoved(mask, locator, span, yielder);
      else mask.addRange(fragment, span.start, span.end);
      await yielder.step();
    }
    await yielder.step();
  }
  await mapInSteps(segment.fragments, yielder, async (fragment) => {
    if (lookup.excludes) mask.invert(fragment);
    if (mask.wordsOf(fragment) === undefined) return;
    mask.remove(fragment, await readDeletions(files, snapshot, snapshot.fragments[fragment]));
  });
}

async function addMoved(mask: RowMask, locator: Locator, span: AddressSpan, yielder: Yielder): Promise<void> {
  for (let offset = span.start; offset < span.end; offset++) {
    const position = locator.find(offset, span.fragmentId);
    if (position >= 0) mask.add(position);
    if ((offset + 1) % ROWS_IN_STEP === 0) await yielder.step();
  }
}
