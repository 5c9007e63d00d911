// A partition whose rows are all still there is kept as it is, under their present ids. The rows of any other are
// tokenized again, which takes about as long as merging it would, and rids the statistics of deleted rows.
import { hasStableRowIds } from '../../../commit/snapshot.js';
import { sizeOf } from '../../../commit/table-files.js';
import type { MemoryHold } from '../../../exec/memory.js';
import { FRAGMENT_SPAN } from '../../../read/positions.js';
import type { StorePath } from '../../../store/object-store.js';
import type { Build } from '../../segment/build.js';
import type { Segment } from '../../segment/locator.js';
import type { RowIds } from '../../segment/segment-files.js';
import { DOCUMENTS_FILE, POSTINGS_FILE, type TextContent, TOKENS_FILE } from '../content.js';
import { Partition } from '../partition.js';
import { numbersOf, readAll } from '../reading.js';
import { paramsOf, type TextSettings } from '../settings.js';
import { prefixOf, writeDocuments } from './write.js';

export interface Reuse {
  /** How many partitions were kept. They are the first of the new segment. */
  readonly partitions: number;
  /** The positions of the rows of the others. */
  readonly redone: readonly Float64Array[];
}

/** A smaller partition is redone with the new rows, so that frequent updates do not leave ever more of them. */
const LEAST_KEPT_TOKENS = 250_000;
const COPIED_BYTES = 2 ** 23;
const DOCUMENTS_IN_STEP = 2 ** 15;

/** Pennon writes one layout, and the partitions of a segment must agree on theirs. */
export function isReusable({ content }: Segment<TextContent>, settings: TextSettings): boolean {
  const { layout } = content;
  if (layout === undefined || content.hasListedTokens || !layout.hasVarintTails) return false;
  return paramsOf(content.settings) === paramsOf(settings) && (!settings.withPosition || layout.positions === 'packed');
}

export async function reusePartitions(
  build: Build,
  segments: readonly Segment<TextContent>[],
  hold: MemoryHold,
): Promise<Reuse> {
  const redone: Float64Array[] = [];
  let partitions = 0;
  for (const segment of segments) {
    const { files, content } = segment;
    for (const prefix of content.partitions) {
      const ids = await new Partition(files, content, prefix).ids();
      hold.grow(ids.byteLength);
      const positions = await livePositionsOf(build, segment, ids);
      const lengths = await files.with(prefix + DOCUMENTS_FILE, async (file) =>
        numbersOf(await readAll(file, '_num_tokens')),
      );
      const totalTokens = lengths.reduce((sum, length) => sum + length, 0);
      if (positions.length < lengths.length || totalTokens < LEAST_KEPT_TOKENS) {
        redone.push(positions);
        continue;
      }
      const kept = prefixOf(partitions++);
      for (const name of [TOKENS_FILE, POSTINGS_FILE])
        await copyFile(build, await files.locate(prefix + name), kept + name);
      const present = hasStableRowIds(build.snapshot) ? ids : addressesOf(build, positions);
      await writeDocuments(build.segment, kept, { ids: present, lengths, totalTokens });
      hold.shrink(ids.byteLength);
    }
  }
  return { partitions, redone };
}

async function copyFile({ segment, signal }: Build, from: StorePath, name: string): Promise<void> {
  const [{ store, path }, size] = [segment.at(name), await sizeOf(from)];
  const writer = await store.createWriter(path, { signal });
  try {
    for (let start = 0; start < size; start += COPIED_BYTES) {
      const range = { start, end: Math.min(size, start + COPIED_BYTES) };
      await writer.write(await from.store.getRanges(from.path, [range], { signal }));
    }
    await writer.finish();
  } catch (error) {
    await writer.abort();
    throw error;
  }
  segment.files.push({ name, size });
}

async function livePositionsOf({ yielder }: Build, segment: Segment, ids: RowIds): Promise<Float64Array> {
  const [locator, positions] = [await segment.locator(), new Float64Array(ids.length / 2)];
  let count = 0;
  for (let document = 0; document < positions.length; document++) {
    const position = locator.find(ids[2 * document], ids[2 * document + 1]);
    if (position >= 0) positions[count++] = position;
    if (document % DOCUMENTS_IN_STEP === 0) await yielder.step();
  }
  return positions.subarray(0, count);
}

function addressesOf({ snapshot }: Build, positions: Float64Array): RowIds {
  const ids = new Uint32Array(2 * positions.length);
  for (let at = 0; at < positions.length; at++) {
    ids[2 * at] = positions[at] % FRAGMENT_SPAN;
    ids[2 * at + 1] = snapshot.fragments[Math.floor(positions[at] / FRAGMENT_SPAN)].id;
  }
  return ids;
}
