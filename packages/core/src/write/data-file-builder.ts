import type { Data } from 'apache-arrow';
import { castData } from '../arrow/cast.js';
import type { ColumnBatch } from '../arrow/data.js';
import { batchByteSize } from '../arrow/data.js';
import { textToJsonb } from '../arrow/jsonb.js';
import { DATA_FOLDER, discard, type TableFiles } from '../commit/table-files.js';
import type { MemoryHold } from '../exec/memory.js';
import type { DataFileWriter, FileVersion } from '../file/data-file.js';
import { FileOutput } from '../file/file-output.js';
import { createDataFileWriter } from '../file/open.js';
import type { LanceSchema } from '../file/schema.js';
import { manifestNumbersOf } from '../file/version.js';
import type { DataFileMessage } from '../generated/manifest.js';
import type { WriteSettings } from '../options/write-options.js';
import { randomHex } from '../platform/crypto.js';
import { convertLeaves, isJson, userSchemaOf } from '../read/user-schema.js';
import type { StorePath } from '../store/object-store.js';
import { BlobWriter } from './blob-writer.js';

/** No file writer holds more by itself. */
const MOST_BUFFERED_BYTES = 96 << 20;

/** What the files of one write have in common. */
export interface FileTarget {
  readonly files: TableFiles;
  readonly schema: LanceSchema;
  readonly version: FileVersion;
  readonly settings: WriteSettings;
  readonly signal?: AbortSignal;
}

/** One new data file with its blob sidecars, built from columns as users see them. */
export class DataFileBuilder {
  rows = 0;
  readonly #target: FileTarget;
  readonly #name: string;
  readonly #output: FileOutput;
  readonly #writer: DataFileWriter;
  readonly #blobs: BlobWriter;
  readonly #buffered: MemoryHold;

  private constructor(target: FileTarget, name: string, output: FileOutput, writer: DataFileWriter) {
    this.#target = target;
    this.#name = name;
    this.#output = output;
    this.#writer = writer;
    this.#buffered = target.files.work.memory.hold('Buffering pages');
    const location = target.files.at(DATA_FOLDER, name);
    this.#blobs = new BlobWriter(location, output, target.settings.blobPackFileSizeThreshold, target.signal);
  }

  static async create(target: FileTarget): Promise<DataFileBuilder> {
    const { files, schema, version, settings, signal } = target;
    const name = newDataFileName();
    const { store, path } = files.at(DATA_FOLDER, name);
    const output = new FileOutput(await store.createWriter(path, { signal }), target.files.work.loop);
    try {
      const encoders = { work: files.work, signal };
      const writer = await createDataFileWriter(output, {
        version,
        schema,
        rowsPerGroup: settings.maxRowsPerGroup,
        encoders,
      });
      return new DataFileBuilder(target, name, output, writer);
    } catch (error) {
      await output.abort();
      throw error;
    }
  }

  get estimatedBytes(): number {
    return this.#writer.estimatedBytes;
  }

  get locations(): StorePath[] {
    return [this.#target.files.at(DATA_FOLDER, this.#name), ...this.#blobs.sidecars];
  }

  /** `firstRow` is the batch's place in the whole input, for messages. */
  async write(batch: ColumnBatch, firstRow: number): Promise<void> {
    const { schema } = this.#target;
    const userFields = userSchemaOf(schema).fields;
    const columns: Data[] = [];
    for (const [index, field] of schema.fields.entries()) {
      const place = { column: field.name, firstRow };
      const given = batch.columns[index];
      const { type } = userFields[index];
      const data = given.type === type ? given : castData(given, type, place);
      columns.push(
        await convertLeaves(field, data, field.type, (leaf, values) =>
          isJson(leaf) ? textToJsonb(values, place) : this.#blobs.write(leaf, values),
        ),
      );
    }
    await this.#writer.write(columns);
    if (!this.#buffered.tryGrow(Math.min(batchByteSize(batch), MOST_BUFFERED_BYTES - this.#buffered.bytes))) {
      await this.#writer.flush?.();
      this.#buffered.release();
    }
    if (this.#writer.estimatedBytes >= this.#target.settings.maxBytesPerFile) await this.#writer.settle?.();
    await this.#output.drain();
    this.rows += batch.length;
  }

  async finish(): Promise<DataFileMessage> {
    const { size, fieldIds, columnIndices } = await this.#writer.finish();
    this.#buffered.release();
    await this.#blobs.finish();
    await this.#output.finish();
    const [majorVersion, minorVersion] = manifestNumbersOf(this.#target.version);
    return { path: this.#name, fieldIds, columnIndices, majorVersion, minorVersion, size };
  }

  /** Removes all that was written. It never fails. */
  async abort(): Promise<void> {
    this.#buffered.release();
    await Promise.all([this.#output.abort(), this.#blobs.abort()]);
    await discard(this.locations);
  }
}

/** Lance's pattern. The binary digits in front let S3 partition a table's files evenly. */
export function newDataFileName(): string {
  const hex = randomHex(16);
  return `${Number.parseInt(hex.slice(0, 6), 16).toString(2).padStart(24, '0')}${hex.slice(6)}.lance`;
}
