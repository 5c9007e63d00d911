import { release } from '../../arrow/release.js';
import { corrupt, PennonError } from '../../errors.js';
import { WINDOW_BYTES, type Workspace } from '../../wasm/workspace.js';
import { MAX_SYMBOL_BYTES } from './fsst-table.js';
import { allocate, allocateOffsets } from './values.js';

const WINDOW_VALUES = WINDOW_BYTES / 4;
const MARKS_BYTES = 4 * (WINDOW_BYTES + 1);
const MAX_OFFSET = 2 ** 31 - 1;

/** What a `Transcoder` takes of its workspace. */
export const TRANSCODER_BYTES = MARKS_BYTES + WINDOW_BYTES * (2 + MAX_SYMBOL_BYTES);

export interface ByteStrings {
  offsets: Int32Array;
  bytes: Uint8Array;
}

/** The arguments that both kernels of assembly/fsst.ts end with. */
type Window = [
  marks: number,
  input: number,
  length: number,
  inputBase: number,
  ends: number,
  endCount: number,
  output: number,
  outputBase: number,
];

/** Runs an FSST kernel over values of any number and size, a window at a time. */
export class Transcoder {
  private readonly space: Workspace;
  readonly marks: number;
  private readonly input: number;
  private readonly output: number;
  private readonly ends: Int32Array;

  constructor(space: Workspace) {
    this.space = space;
    this.marks = space.allocate(MARKS_BYTES);
    this.input = space.allocate(WINDOW_BYTES);
    this.ends = new Int32Array(space.bytes.buffer, space.allocate(WINDOW_BYTES), WINDOW_VALUES);
    this.output = space.allocate(WINDOW_BYTES * MAX_SYMBOL_BYTES);
  }

  /** `cut` may move the end of a window that falls inside a value back to a place where the kernel can stop. */
  run(
    { offsets, bytes }: ByteStrings,
    kernel: (...window: Window) => number,
    cut: (start: number, end: number) => number = (_, end) => end,
  ): ByteStrings {
    const last = checkRange(offsets, bytes);
    const newOffsets = allocateOffsets(offsets.length - 1);
    let newBytes: Uint8Array = new Uint8Array(0);
    let written = 0;
    for (let next = 1, start = offsets[0]; next < offsets.length; ) {
      const reach = offsets[Math.min(next + WINDOW_VALUES, offsets.length) - 1];
      if (reach < start || reach > last) throw damaged();
      const end = reach - start > WINDOW_BYTES ? cut(start, start + WINDOW_BYTES) : reach;
      const count = countAtMost(offsets.subarray(next, next + WINDOW_VALUES), end);
      this.space.bytes.set(bytes.subarray(start, end), this.input);
      this.ends.set(offsets.subarray(next, next + count));
      const length = kernel(
        this.marks,
        this.input,
        end - start,
        start,
        this.ends.byteOffset,
        count,
        this.output,
        written,
      );
      if (length < 0 || (count === 0 && end === start)) throw damaged();
      if (written + length > newBytes.length) {
        newBytes = enlarge(newBytes, written + length, (end - offsets[0]) / (last - offsets[0]));
      }
      newBytes.set(this.space.view(this.output, length), written);
      newOffsets.set(this.ends.subarray(0, count), next);
      written += length;
      next += count;
      start = end;
    }
    return { offsets: newOffsets, bytes: newBytes.subarray(0, written) };
  }
}

/** Returns the last offset. */
export function checkRange(offsets: Int32Array, bytes: Uint8Array): number {
  const last = offsets[offsets.length - 1];
  if (!(offsets[0] >= 0 && offsets[0] <= last && last <= bytes.length)) throw damaged();
  return last;
}

export function damaged(): PennonError {
  return corrupt('FSST data has an unknown code, a cut-off escape or an offset out of place');
}

/** How many of the ascending `offsets` do not pass `limit`. */
export function countAtMost(offsets: Int32Array, limit: number): number {
  let low = 0;
  for (let high = offsets.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (offsets[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Makes room for what the rest will need if it is like the fraction `progress` so far, and a little more. */
function enlarge(bytes: Uint8Array, needed: number, progress: number): Uint8Array {
  if (needed > MAX_OFFSET) throw new PennonError('ResourceExhausted', 'One run of FSST values is larger than 2 GiB');
  const larger = allocate(progress < 1 ? Math.min(MAX_OFFSET, Math.ceil((needed / progress) * 1.08)) : needed);
  larger.set(bytes);
  release(bytes);
  return larger;
}
