import { corrupt } from '../../errors.js';
import type { MiniBlockLayout } from '../../generated/encodings_v2_1.js';
import type { Range } from '../../store/object-store.js';
import { lastAtMost, readUint } from '../encodings/values.js';
import { totalLength } from '../page-rows.js';

const CHUNK_ALIGNMENT = 8;

export function padded(size: number): number {
  return Math.ceil(size / CHUNK_ALIGNMENT) * CHUNK_ALIGNMENT;
}

/** Where the chunks of a mini-block page lie, and which rows they hold. */
export interface ChunkTable {
  /** These two have one more entry than there are chunks. */
  readonly byteStarts: Float64Array;
  readonly valueStarts: Float64Array;
  /** How many rows start before each chunk. */
  readonly rowStarts: Float64Array;
  /** How many rows end before each chunk. It is one fewer where a list runs on from the last chunk. */
  readonly rowEnds: Float64Array;
}

/** Each word of `words` is a chunk's size in units of 8 bytes, less one, above four bits for the log of its values. */
export function parseChunkTable(
  layout: MiniBlockLayout,
  words: Uint8Array,
  repetitionIndex: Uint8Array | undefined,
): ChunkTable {
  const wordSize = layout.wideSizes ? 4 : 2;
  const count = words.length / wordSize;
  if (!Number.isInteger(count) || count === 0) throw corrupt(`A chunk table cannot have ${words.length} bytes`);
  const byteStarts = new Float64Array(count + 1);
  const valueStarts = new Float64Array(count + 1);
  for (let chunk = 0; chunk < count; chunk++) {
    const word = readUint(words, chunk * wordSize, wordSize);
    byteStarts[chunk + 1] = byteStarts[chunk] + ((word >>> 4) + 1) * CHUNK_ALIGNMENT;
    valueStarts[chunk + 1] = valueStarts[chunk] + (1 << (word & 15));
  }
  if (valueStarts[count - 1] >= layout.valueCount) throw corrupt('A chunk table lists more values than its page has');
  valueStarts[count] = layout.valueCount;
  if (repetitionIndex === undefined) return { byteStarts, valueStarts, rowStarts: valueStarts, rowEnds: valueStarts };
  return { byteStarts, valueStarts, ...parseRepetitionIndex(repetitionIndex, count, layout.indexDepth) };
}

/** For each chunk: how many rows end in it, and then how many entries are left over for the next. */
function parseRepetitionIndex(
  index: Uint8Array,
  count: number,
  depth: number,
): Pick<ChunkTable, 'rowStarts' | 'rowEnds'> {
  const stride = (depth + 1) * 8;
  if (depth < 1 || index.length !== count * stride) throw corrupt('A repetition index does not match its chunks');
  const rowStarts = new Float64Array(count + 1);
  const rowEnds = new Float64Array(count + 1);
  for (let chunk = 0; chunk < count; chunk++) {
    rowEnds[chunk + 1] = rowEnds[chunk] + readUint(index, chunk * stride, 8);
    rowStarts[chunk + 1] = rowEnds[chunk + 1] + Math.sign(readUint(index, chunk * stride + 8, 8));
    if (rowStarts[chunk + 1] < rowStarts[chunk]) throw corrupt('A repetition index goes backwards');
  }
  return { rowStarts, rowEnds };
}

export interface PlannedChunk {
  readonly index: number;
  /** The wanted rows, counted from the first that starts in the chunk. Row -1 runs on from the last chunk. */
  readonly rows: Range[];
}

/** The chunks that hold any part of `rows`, in order. */
export function planChunks({ rowStarts, rowEnds }: ChunkTable, rows: readonly Range[]): PlannedChunk[] {
  const planned: PlannedChunk[] = [];
  for (const { start, end } of rows) {
    for (let index = lastAtMost(rowStarts, start); index < rowEnds.length - 1 && rowEnds[index] < end; index++) {
      const first = rowStarts[index];
      const wanted = {
        start: Math.max(start, rowEnds[index]) - first,
        end: Math.min(end, rowStarts[index + 1]) - first,
      };
      const last = planned.at(-1);
      if (last?.index === index) last.rows.push(wanted);
      else planned.push({ index, rows: [wanted] });
    }
  }
  return planned;
}

/** From this many chunks in a row, they are decoded together. */
const LONG_RUN = 4;
/** Decoding a chunk by itself costs about as much as decoding this many in a run. */
const CHUNKS_FOR_A_RANGE = 4;
const MANY_RANGES = 16;

/** The part of the table from the first chunk of `rows` to their last, if those are best decoded together. */
export function runOf(table: ChunkTable, rows: readonly Range[]): ChunkTable | undefined {
  const first = lastAtMost(table.rowStarts, rows[0].start);
  const end = Math.min(table.rowEnds.length - 1, lastAtMost(table.rowEnds, rows[rows.length - 1].end - 1) + 1);
  if (end - first < LONG_RUN) return undefined;
  const isWorthIt =
    rows.length === 1
      ? totalLength(rows) > 1
      : rows.length >= MANY_RANGES && rows.length * CHUNKS_FOR_A_RANGE >= end - first;
  if (!isWorthIt) return undefined;
  const [byteStarts, valueStarts, rowStarts, rowEnds] = [
    table.byteStarts,
    table.valueStarts,
    table.rowStarts,
    table.rowEnds,
  ].map((starts) => starts.slice(first, end + 1));
  return { byteStarts, valueStarts, rowStarts, rowEnds };
}
