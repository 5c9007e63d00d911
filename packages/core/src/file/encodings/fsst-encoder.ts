import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';
import { MAX_SYMBOL_BYTES, type SymbolTable, TABLE_BYTES } from './fsst-table.js';
import { type ByteStrings, countAtMost, Transcoder } from './fsst-windows.js';

const SAMPLE_BYTES = 24 * 1024;
const SAMPLE_PIECE_BYTES = 256;
const WORKSPACE_BYTES = 4 << 20;

/** Learns symbols from a sample of the values, and encodes all with them. */
export function trainAndEncode(values: ByteStrings): ByteStrings & { table: SymbolTable } {
  const space = Workspace.open(WORKSPACE_BYTES);
  const { kernels } = space;
  const [scratch, table] = [space.allocate(kernels.fsstTrainingBytes()), space.allocate(TABLE_BYTES)];
  const [matcher, room] = [space.allocate(kernels.fsstMatcherBytes()), space.allocate(WINDOW_BYTES + MAX_SYMBOL_BYTES)];
  const transcoder = new Transcoder(space);
  const count = kernels.fsstTrain(scratch, table, matcher, room, transcoder.marks, ...drawSample(values, space));
  return {
    table: { isCompressed: true, count, symbols: space.copyOut(table, TABLE_BYTES) },
    ...transcoder.run(values, (...window) => kernels.fsstEncode(matcher, room, ...window)),
  };
}

/** Pieces of values from all over the input. Steps of the golden ratio spread evenly, and follow no period in the data. */
function drawSample(
  { offsets, bytes }: ByteStrings,
  space: Workspace,
): [sample: number, length: number, ends: number, endCount: number] {
  const total = offsets[offsets.length - 1] - offsets[0];
  const sample = space.allocate(SAMPLE_BYTES + SAMPLE_PIECE_BYTES);
  const ends = new Int32Array(space.bytes.buffer, space.allocate(4 * SAMPLE_BYTES), SAMPLE_BYTES);
  let [size, count] = [0, 0];
  while (size < SAMPLE_BYTES) {
    const position = offsets[0] + Math.floor((((count + 1) * 0.618033988749895) % 1) * total);
    const next = countAtMost(offsets, position);
    const start = position - ((position - offsets[next - 1]) % SAMPLE_PIECE_BYTES);
    const end = Math.min(offsets[next], start + SAMPLE_PIECE_BYTES);
    space.bytes.set(bytes.subarray(start, end), sample + size);
    size += end - start;
    ends[count++] = size;
  }
  return [sample, size, ends.byteOffset, count];
}
