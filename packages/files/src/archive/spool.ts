import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PennonError } from '@pennon/core';
import { inContext } from '@pennon/core/adapter';
import type { ByteSource } from '../source.js';
import type { FileWork } from '../work.js';

const LEAST_LIMIT = 128 << 20;
const MOST_TIMES_LARGER = 100;
const KEPT_FILE_BYTES = 1 << 20;

const ABANDONED = new FinalizationRegistry<FileHandle>((file) => void file.close().catch(() => undefined));

/**
 * Where the content of one archive waits, since files are read more than once and out of order. What is not small goes
 * to a temporary file. That has no name, so it is gone with its last reader, or with the process.
 */
export class Spool {
  readonly #limit: number;
  #expected = 0;
  #size = 0;
  #file: FileHandle | undefined;

  constructor(
    private readonly archive: ByteSource,
    limit: number | undefined,
    private readonly work: FileWork,
  ) {
    this.#limit = limit ?? Math.max(LEAST_LIMIT, MOST_TIMES_LARGER * archive.size);
  }

  /** Counts bytes before they are unpacked. */
  expect(bytes: number): void {
    this.#expected += bytes;
    if (this.#expected <= this.#limit) return;
    const problem = `${this.archive.name} unpacks to over ${this.#limit} bytes`;
    throw new PennonError('InvalidInput', `${problem}. If you trust it, raise --max-unpacked-size`);
  }

  /** Counts the chunks as they come. */
  async *counted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.expect(chunk.length);
      yield chunk;
    }
  }

  /** One at a time. */
  async add(name: string, chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<ByteSource> {
    const first = this.#size;
    let [held, heldBytes] = [[] as Uint8Array[], 0];
    for await (const chunk of chunks) {
      held.push(chunk);
      heldBytes += chunk.length;
      await this.work.yielder.step();
      if (heldBytes <= KEPT_FILE_BYTES) continue;
      await this.#append(Buffer.concat(held));
      [held, heldBytes] = [[], 0];
    }
    const rest = Buffer.concat(held);
    if (this.#size === first && (heldBytes === 0 || this.work.keep(heldBytes)))
      return { name, size: heldBytes, read: async (start, end) => rest.subarray(start, end) };
    await this.#append(rest);
    return { name, size: this.#size - first, read: (start, end) => this.#read(first + start, end - start) };
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  async #append(bytes: Uint8Array): Promise<void> {
    try {
      if (!this.#file) {
        const path = join(tmpdir(), `pennon-${randomUUID()}`);
        this.#file = await open(path, 'ax+', 0o600);
        ABANDONED.register(this, this.#file);
        await unlink(path);
      }
      await this.#file.appendFile(bytes);
      this.#size += bytes.length;
    } catch (error) {
      throw inContext(`Cannot unpack ${this.archive.name} into ${tmpdir()}`, error, 'Io');
    }
  }

  async #read(position: number, length: number): Promise<Uint8Array> {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let filled = 0; filled < length; ) {
      const part = Math.min(length - filled, 1 << 30);
      const { bytesRead } = await (this.#file as FileHandle).read(bytes, filled, part, position + filled);
      if (bytesRead === 0) throw new PennonError('Io', `The unpacked copy of ${this.archive.name} is cut short`);
      filled += bytesRead;
    }
    return bytes;
  }
}
