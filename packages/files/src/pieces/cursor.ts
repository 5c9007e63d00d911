import type { InputFile } from '../input-file.js';
import type { Text } from '../text/decode.js';

/** Reads a file's text, as UTF-8, into the caller's buffers. It only moves forwards. */
export class TextCursor {
  #chunks: AsyncIterator<Uint8Array> | undefined;
  #chunk: Uint8Array = new Uint8Array(0);
  #chunkStart = 0;

  constructor(
    private readonly file: InputFile,
    private readonly text: Text,
  ) {}

  /** Gives how much of `buffer` it filled, which is all of it unless the text ends. */
  async fill(buffer: Uint8Array, start: number): Promise<number> {
    if (this.text.isStoredAsIs) {
      const length = Math.min(buffer.length, this.file.source.size - start);
      if (length > 0) await this.file.fill(buffer.subarray(0, length), start);
      return length;
    }
    this.#chunks ??= this.text.bytes()[Symbol.asyncIterator]();
    for (let filled = 0; ; ) {
      const at = start + filled - this.#chunkStart;
      const part = this.#chunk.subarray(at, at + buffer.length - filled);
      buffer.set(part, filled);
      filled += part.length;
      const next = filled === buffer.length ? undefined : await this.#chunks.next();
      if (!next || next.done) return filled;
      this.#chunkStart += this.#chunk.length;
      this.#chunk = next.value;
      await this.file.work.yielder.step();
    }
  }

  async close(): Promise<void> {
    await this.#chunks?.return?.();
  }
}
