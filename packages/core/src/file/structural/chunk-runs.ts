// Decodes a long run of whole chunks with no JavaScript for each of them, which a scan would otherwise spend its time in,
// most of all before the JIT has warmed up. It knows the usual encodings, and declines the rest and whatever is damaged.
import { bytesOf } from '../../arrow/data.js';
import type { Encoding, MiniBlockLayout } from '../../generated/encodings_v2_1.js';
import type { Kernels } from '../../generated/kernels.js';
import { Workspace } from '../../wasm/workspace.js';
import {
  allocate,
  allocateOffsets,
  type FixedValues,
  fixedValues,
  type VariableValues,
  variableValues,
} from '../encodings/values.js';
import { isWordBits, uint16sOf } from '../encodings/words.js';
import type { ChunkTable } from './chunk-table.js';

/** A window ends with the chunk that passes one of these, so that it stays in the processor's cache. */
const WINDOW = { bytes: 64 << 10, entries: 16 << 10, chunks: 256 };
const LARGEST_CHUNK = { bytes: 256 << 10, entries: 64 << 10 };
const WIDEST_VALUE_BYTES = 16;
/** As assembly/chunks.ts lays out a record. */
const RECORD = { bytes: 40, valueCount: 0, levelCount: 4, buffers: 8, bufferBytes: 8 };
/** Kernels write whole blocks and whole runs, and so up to this many entries too many. */
const OVERRUN = 1024;

/** Decodes one buffer of `count` chunks. Gives the bytes written, or -1. */
type Gather = (
  kernels: Kernels,
  ...place: [records: number, count: number, countAt: number, bufferAt: number, size: number, output: number]
) => number;

interface FixedCodec {
  readonly size: number;
  readonly gather: Gather;
}

export interface DecodedRun {
  /** Still FSST codes, if the page has those. */
  readonly values: FixedValues | VariableValues;
  readonly repetition: Uint16Array | undefined;
  readonly definition: Uint16Array | undefined;
}

/** `bytes` holds the chunks of `table`. */
export function decodeRun(layout: MiniBlockLayout, table: ChunkTable, bytes: Uint8Array): DecodedRun | undefined {
  const { repetition, definition, values, bufferCount } = layout;
  const stored = values?.codec?.$case === 'fsst' ? values.codec.value.codes : values;
  const fixed = fixedCodec(stored, false);
  const isVariable = stored?.codec?.$case === 'variable' && fixedCodec(stored.codec.value.offsets, false)?.size === 4;
  const levels = [repetition, definition].filter((each) => each !== undefined).map((each) => fixedCodec(each, true));
  const isKnown = (fixed !== undefined || isVariable) && bufferCount === (stored?.codec?.$case === 'runLength' ? 2 : 1);
  if (!isKnown || !levels.every((codec): codec is FixedCodec => codec?.size === 2)) return undefined;
  const decoded = decodeWindows({ fixed, levels, bufferCount, sizeBytes: layout.wideSizes ? 4 : 2 }, table, bytes);
  if (decoded === undefined) return undefined;
  const words = decoded.levels.map(uint16sOf);
  return { values: decoded.values, repetition: repetition && words[0], definition: definition && words.at(-1) };
}

function fixedCodec(encoding: Encoding | undefined, isBlock: boolean): FixedCodec | undefined {
  const codec = encoding?.codec;
  const ofWords = (bits: number, gather: Gather): FixedCodec | undefined =>
    isWordBits(bits) ? { size: bits / 8, gather } : undefined;
  switch (codec?.$case) {
    case 'flat': {
      const size = codec.value.bits / 8;
      const isKnown = Number.isInteger(size) && size > 0 && size <= WIDEST_VALUE_BYTES;
      return isKnown ? { size, gather: (kernels, ...place) => kernels.gatherFlat(...place) } : undefined;
    }
    case 'inlineBitPacking':
      return ofWords(codec.value.bits, (kernels, ...place) => kernels.gatherPacked(...place));
    case 'outOfLineBitPacking': {
      const packed = codec.value.packed?.codec;
      if (packed?.$case !== 'flat' || packed.value.bits > codec.value.bits) return undefined;
      return ofWords(codec.value.bits, (kernels, ...place) => kernels.gatherBlocks(...place, packed.value.bits));
    }
    case 'runLength': {
      const bits = (fixedCodec(codec.value.values, false)?.size ?? 0) * 8;
      return ofWords(bits, (kernels, ...place) => kernels.gatherRuns(...place, isBlock));
    }
    default:
      return undefined;
  }
}

interface Codecs {
  /** Absent for variable widths. */
  readonly fixed: FixedCodec | undefined;
  readonly levels: readonly FixedCodec[];
  readonly bufferCount: number;
  readonly sizeBytes: number;
}

function decodeWindows(
  { fixed, levels, bufferCount, sizeBytes }: Codecs,
  table: ChunkTable,
  bytes: Uint8Array,
): { values: DecodedRun['values']; levels: Uint8Array[] } | undefined {
  const { byteStarts, valueStarts } = table;
  const windows = windowsOf(table, levels.length > 0 ? bytes : undefined);
  if (windows === undefined) return undefined;
  const length = valueStarts[valueStarts.length - 1] - valueStarts[0];
  // Each value of variable width has four bytes of offset in its chunk.
  if (fixed === undefined && length * 4 > bytes.length) return undefined;
  const contents = allocate(fixed ? length * fixed.size : bytes.length - length * 4);
  const offsets = fixed ? undefined : allocateOffsets(length);
  const levelBytes = levels.map(() => allocate(windows.levelCount * 2));

  const [mostBytes, mostEntries] = [
    WINDOW.bytes + LARGEST_CHUNK.bytes,
    WINDOW.entries + LARGEST_CHUNK.entries + OVERRUN,
  ];
  const starts = (WINDOW.chunks + 1) * 8;
  const sizes = [
    mostBytes,
    starts,
    starts,
    WINDOW.chunks * RECORD.bytes,
    mostEntries * WIDEST_VALUE_BYTES,
    mostEntries * 4,
  ];
  const space = Workspace.open(sizes.reduce((sum, size) => sum + size));
  const [input, bytesAt, valuesAt, records, output, ends] = sizes.map((size) => space.allocate(size));
  const { kernels } = space;
  const valueBuffer = RECORD.buffers + levels.length * RECORD.bufferBytes;
  let [start, written, levelsWritten] = [0, 0, 0];
  for (const stop of windows.ends) {
    const count = stop - start;
    space.bytes.set(bytes.subarray(byteStarts[start] - byteStarts[0], byteStarts[stop] - byteStarts[0]), input);
    space.bytes.set(bytesOf(byteStarts.subarray(start, stop + 1)), bytesAt);
    space.bytes.set(bytesOf(valueStarts.subarray(start, stop + 1)), valuesAt);
    if (!kernels.splitChunks(input, bytesAt, valuesAt, count, levels.length, bufferCount, sizeBytes, records))
      return undefined;
    let size = 0;
    for (let at = 0; at < levels.length; at++) {
      size = levels[at].gather(
        kernels,
        records,
        count,
        RECORD.levelCount,
        RECORD.buffers + at * RECORD.bufferBytes,
        2,
        output,
      );
      if (size < 0) return undefined;
      levelBytes[at].set(space.view(output, size), levelsWritten);
    }
    levelsWritten += size;
    size = fixed
      ? fixed.gather(kernels, records, count, RECORD.valueCount, valueBuffer, fixed.size, output)
      : kernels.gatherVariable(records, count, valueBuffer, output, ends, written);
    if (size < 0 || written + size > contents.length) return undefined;
    contents.set(space.view(output, size), written);
    if (offsets) {
      const endBytes = space.view(ends, (valueStarts[stop] - valueStarts[start]) * 4);
      bytesOf(offsets).set(endBytes, (valueStarts[start] - valueStarts[0] + 1) * 4);
    }
    written += size;
    start = stop;
  }
  const values = offsets
    ? variableValues(offsets, contents.subarray(0, written))
    : fixedValues(length, (fixed?.size ?? 0) * 8, contents);
  return { values, levels: levelBytes };
}

/** Where each window ends. With `bytes`, the chunks have levels, whose count each begins with. */
function windowsOf(
  { byteStarts, valueStarts }: ChunkTable,
  bytes: Uint8Array | undefined,
): { ends: number[]; levelCount: number } | undefined {
  const ends: number[] = [];
  const end = byteStarts.length - 1;
  let start = 0;
  let entries = 0;
  let levelCount = 0;
  for (let chunk = 0; chunk < end; chunk++) {
    const at = byteStarts[chunk] - byteStarts[0];
    const levels = bytes === undefined ? 0 : bytes[at] | (bytes[at + 1] << 8);
    const values = valueStarts[chunk + 1] - valueStarts[chunk];
    if (values > LARGEST_CHUNK.entries || byteStarts[chunk + 1] - byteStarts[chunk] > LARGEST_CHUNK.bytes)
      return undefined;
    levelCount += levels;
    entries += Math.max(levels, values);
    const isFull = entries >= WINDOW.entries || byteStarts[chunk + 1] - byteStarts[start] >= WINDOW.bytes;
    if (!isFull && chunk + 1 - start < WINDOW.chunks && chunk + 1 < end) continue;
    start = chunk + 1;
    entries = 0;
    ends.push(start);
  }
  return { ends, levelCount };
}
