// fzstd decompresses a stream, but trusts the window that a frame asks for and ignores its checksum. So frames are
// followed here (RFC 8878, 3.1), and it gets a block at a time.
import { ByteQueue } from '@pennon/core/internal/arrow';
import { Decompress } from 'fzstd';
import xxhash from 'xxhash-wasm';
import { type ByteSource, bufferOf, chunksOf } from '../source.js';
import type { FileWork } from '../work.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
/** As in zstd itself, unless it is told otherwise. */
const LARGEST_WINDOW = 1 << 27;
const REPEATED_BYTE_BLOCK = 1;

type Read = (size: number) => Promise<Buffer>;

/** `expect` hears of each size before that much is given. */
export async function* unzstd(
  source: ByteSource,
  work: FileWork,
  expect: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  const queue = new ByteQueue(chunksOf(source));
  const read: Read = async (size) => {
    const bytes = bufferOf(await queue.read(size));
    if (bytes.length < size) throw new Error('it ends within a frame');
    return bytes;
  };
  const hasher = await xxhash();
  const hold = work.hold();
  try {
    while ((await queue.peek(1)).length > 0) {
      const magic = await read(4);
      if ((magic.readUInt32LE() & ~0xf) === SKIPPABLE_MAGIC) {
        for (let left = (await read(4)).readUInt32LE(); left > 0; left -= 1 << 20) await read(Math.min(left, 1 << 20));
        continue;
      }
      if (magic.readUInt32LE() !== FRAME_MAGIC) throw new Error('other bytes follow a frame');
      const { header, window, size, hasChecksum } = await readHeader(read);
      expect(size ?? 0);
      if (window > LARGEST_WINDOW) throw new Error('it needs a window of over 128 MiB');
      hold.release();
      hold.grow(window);
      const [hash, output] = [hasher.create64(), [] as Uint8Array[]];
      const decoder = new Decompress((bytes) => output.push(bytes));
      let [before, total] = [[magic, header], 0];
      for (let isLast = false; !isLast; before = []) {
        const head = await read(3);
        const bits = head.readUIntLE(0, 3);
        isLast = (bits & 1) === 1;
        const body = await read(((bits >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : bits >> 3);
        decoder.push(Buffer.concat([...before, head, body]), isLast);
        for (const bytes of output.splice(0)) {
          total += bytes.length;
          if (size === undefined) expect(bytes.length);
          else if (total > size) throw new Error('a frame holds more than it says');
          hash.update(bytes);
          yield bytes;
        }
        await work.yielder.step();
      }
      if (size !== undefined && total < size) throw new Error('a frame holds less than it says');
      if (hasChecksum && (await read(4)).readUInt32LE() !== Number(BigInt.asUintN(32, hash.digest())))
        throw new Error('its checksum is wrong');
    }
  } finally {
    hold.release();
    await queue.close();
  }
}

async function readHeader(
  read: Read,
): Promise<{ header: Buffer; window: number; size?: number; hasChecksum: boolean }> {
  const [flags] = await read(1);
  const isSingleSegment = (flags >> 5) & 1;
  const [dictionaryBytes, sizeBytes] = [[0, 1, 2, 4][flags & 3], [isSingleSegment, 2, 4, 8][flags >> 6]];
  const fields = await read(1 - isSingleSegment + dictionaryBytes + sizeBytes);
  const sizeAt = fields.length - sizeBytes;
  if (fields.subarray(sizeAt - dictionaryBytes, sizeAt).some(Boolean)) throw new Error('it needs a dictionary');
  const stated = fields.subarray(sizeAt).reduceRight((sum, byte) => sum * 256 + byte, 0) + (sizeBytes === 2 ? 256 : 0);
  return {
    header: Buffer.concat([Uint8Array.of(flags), fields]),
    window: isSingleSegment ? stated : 2 ** (10 + (fields[0] >> 3)) * (1 + (fields[0] & 7) / 8),
    size: sizeBytes > 0 ? stated : undefined,
    hasChecksum: (flags & 4) !== 0,
  };
}
