import { Field, Schema } from 'apache-arrow';
import { concatBatches } from '../../arrow/concat.js';
import type { ColumnBatch } from '../../arrow/data.js';
import { decodeIpc, encodeIpc } from '../../arrow/ipc.js';
import { sliceBatch } from '../../arrow/slice.js';
import { DATA_FOLDER, type TableFiles } from '../../commit/table-files.js';
import { FileOutput } from '../../file/file-output.js';
import { randomUUID } from '../../platform/crypto.js';
import type { Range, StorePath } from '../../store/object-store.js';

/** Batches that are put aside, and read back once, in order. Its name is one that a vacuum collects should the process die. */
export class SpilledRows {
  readonly location: StorePath;
  /** What reading it holds. */
  largestBlock = 0;
  readonly #files: TableFiles;
  readonly #signal: AbortSignal | undefined;
  readonly #blocks: Range[] = [];
  #left: ColumnBatch = { length: 0, columns: [] };

  constructor(files: TableFiles, signal: AbortSignal | undefined) {
    this.location = files.at(DATA_FOLDER, `.tmp_${randomUUID()}`);
    this.#files = files;
    this.#signal = signal;
  }

  async write(batches: AsyncIterable<ColumnBatch>): Promise<void> {
    const { store, path } = this.location;
    const output = new FileOutput(await store.createWriter(path, { signal: this.#signal }), this.#files.work.loop);
    try {
      for await (const batch of batches) {
        const schema = new Schema(batch.columns.map(({ type }, at) => new Field(String(at), type, true)));
        const block = output.append(encodeIpc(schema, [batch], 'stream'));
        this.#blocks.push(block);
        this.largestBlock = Math.max(this.largestBlock, block.end - block.start);
        await output.drain();
      }
      await output.finish();
    } catch (error) {
      await output.abort();
      throw error;
    }
  }

  /** Its next rows. */
  async read(count: number): Promise<ColumnBatch> {
    const { store, path } = this.location;
    const parts: ColumnBatch[] = [];
    for (let wanted = count; wanted > 0; ) {
      if (this.#left.length === 0) {
        const [bytes] = await store.getRanges(path, this.#blocks.splice(0, 1), { signal: this.#signal });
        [this.#left] = (await decodeIpc(bytes)).batches;
      }
      const taken = Math.min(wanted, this.#left.length);
      parts.push(sliceBatch(this.#left, 0, taken));
      this.#left = sliceBatch(this.#left, taken, this.#left.length);
      wanted -= taken;
    }
    return { length: count, columns: concatBatches(parts[0]?.columns ?? [], parts).columns };
  }
}
