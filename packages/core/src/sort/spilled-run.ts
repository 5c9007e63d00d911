import { alignedBytes, bytesOf } from '../arrow/data.js';
import type { LoopShare } from '../exec/yielding.js';
import { FileOutput } from '../file/file-output.js';
import type { Range, StorePath } from '../store/object-store.js';
import type { Run } from './merge-runs.js';
import { endWithin, ID_BYTES, joinRows, type Rows, rowsOf, sliceRows } from './rows.js';

/** Sorted rows that were put aside in a store. */
export interface SpilledRun extends Run {
  readonly location: StorePath;
  /** What reading it holds. */
  readonly largestBlock: number;
}

/** In the file, its ids are followed by its offsets, if it has any, and its bytes. */
interface Block extends Pick<Rows, 'length' | 'width' | 'areNull'> {
  readonly range: Range;
  readonly hasOffsets: boolean;
}

interface Spill {
  readonly location: StorePath;
  readonly blockBytes: number;
  readonly loop: LoopShare;
  readonly signal: AbortSignal | undefined;
}

export async function writeRun(sorted: AsyncIterable<Rows>, spill: Spill): Promise<SpilledRun> {
  const { location, blockBytes, loop, signal } = spill;
  const output = new FileOutput(await location.store.createWriter(location.path, { signal }), loop);
  const blocks: Block[] = [];
  try {
    for await (const rows of sorted) {
      for (let start = 0, end = 0; start < rows.length; start = end) {
        end = endWithin(rows, start, blockBytes);
        const { length, width, areNull, ids, offsets, bytes } = joinRows([sliceRows(rows, start, end)]);
        const range = output.append([ids, ...(offsets ? [offsets] : []), bytes].map(bytesOf), ID_BYTES);
        blocks.push({ length, width, areNull, range, hasOffsets: offsets !== undefined });
        await output.drain();
      }
    }
    await output.finish();
  } catch (error) {
    await output.abort();
    throw error;
  }
  return {
    location,
    blockCount: blocks.length,
    largestBlock: blocks.reduce((most, { range }) => Math.max(most, range.end - range.start), 0),
    read: (block) => readBlock(blocks[block], spill),
  };
}

async function readBlock({ length, width, areNull, range, hasOffsets }: Block, spill: Spill): Promise<Rows> {
  const { location, signal } = spill;
  const stored = alignedBytes((await location.store.getRanges(location.path, [range], { signal }))[0], ID_BYTES);
  const ids = new Uint32Array(stored.buffer, stored.byteOffset, 2 * length);
  const offsets = hasOffsets
    ? new Int32Array(stored.buffer, stored.byteOffset + ids.byteLength, length + 1)
    : undefined;
  const bytes = stored.subarray(ids.byteLength + (offsets?.byteLength ?? 0));
  return rowsOf({ length, bytes, width, offsets }, ids, areNull);
}
