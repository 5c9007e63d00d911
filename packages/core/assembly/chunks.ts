// Decodes whole chunks of a mini-block page, many in one call. Each kernel gives -1 for anything amiss, and leaves it to the
// decoders of single chunks to say what.
import { unpackBlocks } from './fastlanes';
import { shiftOffsets } from './offsets';
import { expandRuns } from './runs';

// A record describes one chunk in 32-bit words: its count of values, its count of levels, and the address and size of
// each of its buffers. The kernels take the place of the count that they need, and of their first buffer, within a record.
const RECORD_BYTES: usize = 40;
const BLOCK_VALUES: u32 = 1024;

/** The starts are `count + 1` doubles: where each chunk begins among the bytes of its page, and among the values. */
export function splitChunks(
  input: usize, byteStarts: usize, valueStarts: usize, count: u32, levelBuffers: u32, valueBuffers: u32, sizeBytes: u32,
  records: usize,
): bool {
  const buffers = levelBuffers + valueBuffers;
  const headerBytes = (2 + levelBuffers * 2 + valueBuffers * sizeBytes + 7) & ~7;
  for (let chunk: u32 = 0; chunk < count; chunk++, records += RECORD_BYTES) {
    const end = input + <usize>stepOf(byteStarts, chunk);
    store<u32>(records, stepOf(valueStarts, chunk));
    store<u32>(records, load<u16>(input), 4);
    let at = input + headerBytes;
    let sizeAt = input + 2;
    for (let buffer: u32 = 0; buffer < buffers; buffer++) {
      const isShort = buffer < levelBuffers || sizeBytes == 2;
      const size = isShort ? <u32>load<u16>(sizeAt) : load<u32>(sizeAt);
      if (at > end || size > <u32>(end - at)) return false;
      store<u32>(records + (buffer << 3), at, 8);
      store<u32>(records + (buffer << 3), size, 12);
      sizeAt += isShort ? 2 : 4;
      at += (size + 7) & ~7;
    }
    input = end;
  }
  return true;
}

@inline
function stepOf(starts: usize, index: u32): u32 {
  return <u32>(load<f64>(starts + (index << 3), 8) - load<f64>(starts + (index << 3)));
}

export function gatherFlat(records: usize, count: u32, countAt: usize, bufferAt: usize, size: u32, output: usize): i32 {
  const start = output;
  for (; count > 0; count--, records += RECORD_BYTES) {
    const bytes = load<u32>(records + countAt) * size;
    if (load<u32>(records + bufferAt, 4) < bytes) return -1;
    memory.copy(output, load<u32>(records + bufferAt), bytes);
    output += bytes;
  }
  return <i32>(output - start);
}

/** A buffer is one word that gives the packed width, then one block. `output` has room for one more block. */
export function gatherPacked(records: usize, count: u32, countAt: usize, bufferAt: usize, size: u32, output: usize): i32 {
  const start = output;
  for (; count > 0; count--, records += RECORD_BYTES) {
    const values = load<u32>(records + countAt);
    const buffer = <usize>load<u32>(records + bufferAt);
    const width = load<u64>(buffer) & (u64.MAX_VALUE >> (64 - 8 * size));
    if (values > BLOCK_VALUES || width > <u64>(size * 8) || load<u32>(records + bufferAt, 4) != size + <u32>width * 128) return -1;
    unpackBlocks(buffer + size, 1, size * 8, <i32>width, output);
    output += values * size;
  }
  return <i32>(output - start);
}

/** A buffer is blocks of one width. Its last few values are a padded block, or are left unpacked. */
export function gatherBlocks(
  records: usize, count: u32, countAt: usize, bufferAt: usize, size: u32, output: usize, width: u32,
): i32 {
  const start = output;
  for (; count > 0; count--, records += RECORD_BYTES) {
    const values = load<u32>(records + countAt);
    const buffer = <usize>load<u32>(records + bufferAt);
    const blocks = values / BLOCK_VALUES;
    const plainTail = (values % BLOCK_VALUES) * size;
    const storedTail = load<u32>(records + bufferAt, 4) - blocks * width * 128;
    if (storedTail != plainTail && storedTail != width * 128) return -1;
    unpackBlocks(buffer, blocks + <u32>(storedTail != plainTail), size * 8, width, output);
    output += values * size;
    if (storedTail == plainTail) memory.copy(output - plainTail, buffer + blocks * width * 128, plainTail);
  }
  return <i32>(output - start);
}

/** The values and the lengths are two buffers, or with `inOne` follow the size of the values in one. */
export function gatherRuns(
  records: usize, count: u32, countAt: usize, bufferAt: usize, size: u32, output: usize, inOne: bool,
): i32 {
  const start = output;
  for (; count > 0; count--, records += RECORD_BYTES) {
    const wanted = load<u32>(records + countAt);
    const first = <usize>load<u32>(records + bufferAt);
    const firstBytes = load<u32>(records + bufferAt, 4);
    if (inOne && (firstBytes < 8 || load<u64>(first) > <u64>(firstBytes - 8))) return -1;
    const values = inOne ? first + 8 : first;
    const valueBytes = inOne ? load<u32>(first) : firstBytes;
    const lengths = inOne ? values + valueBytes : <usize>load<u32>(records + bufferAt, 8);
    const runs = inOne ? firstBytes - 8 - valueBytes : load<u32>(records + bufferAt, 12);
    if (valueBytes != runs * size || (inOne && sumOf(lengths, runs) != wanted)) return -1;
    if (!expandRuns(values, size, lengths, runs, wanted, output)) return -1;
    output += wanted * size;
  }
  return <i32>(output - start);
}

function sumOf(bytes: usize, count: u32): u32 {
  let sum: u32 = 0;
  for (let at: u32 = 0; at < count; at++) sum += load<u8>(bytes + at);
  return sum;
}

/** A buffer is 32-bit offsets from its own start, then bytes. `ends` gets where each value ends, counted from `base`. */
export function gatherVariable(records: usize, count: u32, bufferAt: usize, output: usize, ends: usize, base: u32): i32 {
  let written: u32 = 0;
  for (; count > 0; count--, records += RECORD_BYTES) {
    const values = load<u32>(records);
    const buffer = <usize>load<u32>(records + bufferAt);
    const bytes = load<u32>(records + bufferAt, 4);
    if ((values + 1) * 4 > bytes) return -1;
    const first = load<u32>(buffer);
    const last = load<u32>(buffer + (values << 2));
    if (first < (values + 1) * 4 || last < first || last > bytes) return -1;
    if (!shiftOffsets(buffer, values, base + written - first, ends)) return -1;
    memory.copy(output + written, buffer + first, last - first);
    written += last - first;
    ends += values << 2;
  }
  return written;
}
