import type { Data, Schema } from 'apache-arrow';
import { INDICES_FOLDER, type TableFiles } from '../../commit/table-files.js';
import type { FileVersion } from '../../file/data-file.js';
import { FileOutput } from '../../file/file-output.js';
import { createDataFileWriter } from '../../file/open.js';
import { schemaFromArrow } from '../../file/schema-from-arrow.js';
import type { IndexFileMessage } from '../../generated/manifest.js';
import { randomUUID } from '../../platform/crypto.js';
import type { StorePath } from '../../store/object-store.js';

/** Writes the files of a new segment of an index. */
export class SegmentWriter {
  readonly uuid: string = randomUUID();
  readonly files: IndexFileMessage[] = [];
  readonly #table: TableFiles;
  readonly #version: FileVersion;
  readonly #signal: AbortSignal | undefined;
  readonly #attachments = new Map<string, { key: string; bytes: () => Uint8Array }>();

  /** Whatever reads the table's format reads its indices, but the legacy format cannot hold them. */
  constructor(table: TableFiles, tableVersion: FileVersion, signal: AbortSignal | undefined) {
    this.#table = table;
    this.#version = tableVersion === '0.1' ? '2.0' : tableVersion;
    this.#signal = signal;
  }

  at(name: string): StorePath {
    return this.#table.at(INDICES_FOLDER, `${this.uuid}/${name}`);
  }

  /** Gives a file that is yet to be written one more global buffer, whose number its metadata has under `key`. */
  attach(name: string, key: string, bytes: () => Uint8Array): void {
    this.#attachments.set(name, { key, bytes });
  }

  /** The schema's metadata is read, and `globalBuffers` is called, after the last batch. Those are numbered from 1. */
  async write(
    name: string,
    schema: Schema,
    batches: AsyncIterable<Data[]> | Iterable<Data[]>,
    globalBuffers?: () => Uint8Array[],
  ): Promise<void> {
    const version = this.#version;
    const { store, path } = this.at(name);
    const output = new FileOutput(await store.createWriter(path, { signal: this.#signal }), this.#table.work.loop);
    try {
      const options = {
        version,
        schema: { ...schemaFromArrow(schema, version), metadata: schema.metadata },
        rowsPerGroup: 0,
        encoders: { work: this.#table.work, signal: this.#signal },
      };
      const writer = await createDataFileWriter(output, options);
      for await (const columns of batches) {
        await writer.write(columns);
        await output.drain();
      }
      const [buffers, attached] = [globalBuffers?.() ?? [], this.#attachments.get(name)];
      if (attached !== undefined) schema.metadata.set(attached.key, String(buffers.push(attached.bytes())));
      const { size } = await writer.finish(buffers);
      await output.finish();
      this.files.push({ name, size });
    } catch (error) {
      await output.abort();
      throw error;
    }
  }

  /** It never fails: what is left is only waste, for a vacuum to collect. */
  async discard(): Promise<void> {
    const { store, path } = this.#table.at(INDICES_FOLDER, this.uuid);
    await store.deleteFolder(path).catch(() => {});
  }
}
