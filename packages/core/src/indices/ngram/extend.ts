import { narrowOffsetsOf, valueBytes } from '../../arrow/data.js';
import { hasStableRowIds } from '../../commit/snapshot.js';
import { type Build, type Builder, purposeOf } from '../segment/build.js';
import { keptBy } from '../segment/kept.js';
import type { Segment } from '../segment/locator.js';
import { type Container, readContainers } from '../sets/containers.js';
import { readTreeMap } from '../sets/stored-sets.js';
import { FILE, POSTINGS, writeNgrams } from './build.js';
import { type Entries, entriesOf } from './entries.js';

const BATCH_BYTES = 16 << 20;
const MOST_LISTS_AT_ONCE = 1024;

export interface Ngrams {
  /** For each row of the file. */
  readonly tokens: Uint32Array;
  readonly rowOf: ReadonlyMap<number, number>;
  readonly retainedBytes: number;
}

/** Copies the postings of the fragments that are where they were, and reads the text of the others. */
export function extendNgrams(segments: readonly Segment<Ngrams>[]): Builder {
  return async (build, lost) => {
    // Stable ids do not say which fragment a posting belongs to.
    const { kept, others } = await keptBy(build, lost, hasStableRowIds(build.snapshot) ? [] : segments);
    async function* entries(): AsyncGenerator<Entries> {
      for (const { segment, fragmentIds } of kept) yield* keptEntries(build, segment, fragmentIds);
    }
    return writeNgrams(build, others, entries());
  };
}

async function* keptEntries(
  build: Build,
  { files, content: { tokens } }: Segment<Ngrams>,
  fragmentIds: ReadonlySet<number>,
): AsyncGenerator<Entries> {
  // A list takes a bit for each row at most, but for the last container of each fragment.
  const largest = build.fragments.reduce(
    (sum, { physicalRows }) => sum + 32 + physicalRows / 8 + Math.min(2 * physicalRows, 8192),
    0,
  );
  const step = Math.min(MOST_LISTS_AT_ONCE, Math.ceil(Math.min(BATCH_BYTES, files.memory.limit / 16) / largest));
  for (let start = 0; start < tokens.length; start += step) {
    const rows = [{ start, end: Math.min(tokens.length, start + step) }];
    const lists = await files.memory.during(purposeOf(build), step * largest, () =>
      files.with(FILE, (file) => file.read(POSTINGS.name, rows)),
    );
    const [offsets, bytes] = [narrowOffsetsOf(lists), valueBytes(lists)];
    const found: [number, Container][] = [];
    for (let row = 0; row < lists.length; row++) {
      for (const [high, bitmap] of readTreeMap(bytes.subarray(offsets[row], offsets[row + 1]))) {
        if (!fragmentIds.has(high)) continue;
        for (const container of readContainers(bitmap, high).containers()) found.push([tokens[start + row], container]);
      }
      await build.yielder.step();
    }
    yield entriesOf(found);
  }
}
