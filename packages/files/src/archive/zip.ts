import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { unsupported } from '@pennon/core/adapter';
import yauzl from 'yauzl';
import { checksumOf } from '../checksum.js';
import { type ByteSource, bufferOf, chunksOf } from '../source.js';

export interface ZipEntry {
  readonly path: string;
  /** Unpacking fails as soon as it gives more. */
  readonly size: number;
  content(): AsyncGenerator<Uint8Array>;
}

const MOST_ENTRIES = 50_000;
const UTF8_NAME = 0x800;
/** Headers are read a few bytes at a time, which must not each be a request. */
const WINDOW_BYTES = 1 << 16;

class SourceReader extends yauzl.RandomAccessReader {
  #window: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };

  constructor(private readonly source: ByteSource) {
    super();
  }

  override _readStreamForRange(first: number, last: number): Readable {
    const read: ByteSource['read'] = (start, end) => this.#bytes(first + start, first + end);
    return Readable.from(chunksOf({ name: this.source.name, size: last - first, read }), { objectMode: false });
  }

  override read(into: Buffer, offset: number, length: number, position: number, done: (error: Error | null) => void) {
    this.#bytes(position, position + length).then((bytes) => {
      bytes.copy(into, offset);
      done(null);
    }, done);
  }

  async #bytes(start: number, end: number): Promise<Buffer> {
    const { source } = this;
    if (start < 0 || end > source.size) throw new Error('it points outside itself');
    let window = this.#window;
    if (start < window.start || end > window.start + window.bytes.length) {
      window = { start, bytes: await source.read(start, Math.min(source.size, Math.max(end, start + WINDOW_BYTES))) };
      this.#window = window;
    }
    return bufferOf(window.bytes.subarray(start - window.start, end - window.start));
  }
}

/** Its files, without its folders. No name is ever used as a path. */
export async function zipEntries(source: ByteSource): Promise<ZipEntry[]> {
  const options = { autoClose: false, decodeStrings: false };
  const zip = await yauzl.fromRandomAccessReaderPromise(new SourceReader(source), source.size, options);
  if (zip.entryCount > MOST_ENTRIES) throw unsupported(`${source.name} holds over ${MOST_ENTRIES} files`);
  const entries: ZipEntry[] = [];
  for await (const entry of zip.eachEntry()) {
    // Some tools write UTF-8 without saying so.
    const flags = entry.generalPurposeBitFlag | (isUtf8(entry.fileNameRaw) ? UTF8_NAME : 0);
    const path = yauzl.getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, false).replace(/^\.?\//, '');
    if (path.endsWith('/') || path === '') continue;
    async function* content(): AsyncGenerator<Uint8Array> {
      if (!entry.canDecodeFileData()) {
        const why = entry.isEncrypted() ? 'has a password' : 'is packed by another method than Deflate';
        throw unsupported(`${source.name}/${path} ${why}. Unpack it first`);
      }
      let checksum = 0;
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        checksum = checksumOf(chunk, checksum);
        yield chunk;
      }
      if (checksum >>> 0 !== entry.crc32) throw new Error(`the checksum of ${path} is wrong`);
    }
    entries.push({ path, size: entry.uncompressedSize, content });
  }
  return entries;
}
