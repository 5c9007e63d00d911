import type { Data } from 'apache-arrow';
import { ContainerWriter } from '../container-writer.js';
import { COLUMNS_IN_STEP, type DataFileOptions, type DataFileWriter, type WrittenFile } from '../data-file.js';
import type { FileOutput } from '../file-output.js';
import type { LanceSchema } from '../schema.js';
import { ColumnWriter } from './column-writer.js';
import { LeafPath } from './leaf-path.js';
import { PageQueue } from './page-queue.js';

/** Buffered rows are views that keep their whole batches alive. After this much input, every column lets go of them. */
const WINDOW_BYTES = 64 * 2 ** 20;
/** Then a column with less than this keeps a copy, rather than write a tiny page... */
const SMALLEST_PAGE = 2 ** 20;
/** ...as long as all such copies together stay below this. */
const MAX_KEPT_BYTES = 32 * 2 ** 20;
/** The objects around a batch of one column, which outweigh the values when batches are a few rows. */
const BRANCH_OVERHEAD = 512;

export function createStructuralWriter(output: FileOutput, options: DataFileOptions): DataFileWriter {
  return new StructuralWriter(output, options);
}

class StructuralWriter implements DataFileWriter {
  readonly #output: FileOutput;
  readonly #container: ContainerWriter;
  readonly #schema: LanceSchema;
  readonly #queue: PageQueue | undefined;
  /** Each column, with the index of its top-level field. */
  readonly #columns: readonly { field: number; writer: ColumnWriter }[];
  #rowCount = 0;
  #windowBytes = 0;

  constructor(output: FileOutput, { version, schema, encoders }: DataFileOptions) {
    const container = new ContainerWriter(output, version);
    this.#output = output;
    this.#container = container;
    this.#schema = schema;
    this.#queue = encoders && new PageQueue(encoders);
    this.#columns = schema.fields.flatMap((root, field) =>
      LeafPath.allOf(root).map((path) => ({
        field,
        writer: new ColumnWriter(path, container, output, version === '2.1' ? '2.1' : '2.2', this.#queue),
      })),
    );
  }

  get estimatedBytes(): number {
    return Math.ceil(this.#columns.reduce((sum, { writer }) => sum + writer.estimatedBytes, this.#output.position));
  }

  async write(columns: readonly Data[]): Promise<void> {
    const length = columns[0]?.length ?? 0;
    if (length === 0) return;
    for (const [at, { field, writer }] of this.#columns.entries()) {
      if ((at + 1) % COLUMNS_IN_STEP === 0) await this.#output.drain();
      const branch = writer.path.branchOf(columns[field]);
      if (!writer.offer(branch)) await writer.add(branch);
      this.#windowBytes += branch.byteLength + BRANCH_OVERHEAD;
    }
    this.#rowCount += length;
    if (this.#windowBytes >= WINDOW_BYTES) await this.#releaseBatches();
  }

  async flush(): Promise<void> {
    this.#windowBytes = 0;
    for (const { writer } of this.#columns) await writer.flush();
    await this.settle();
  }

  async settle(): Promise<void> {
    await this.#queue?.settle();
  }

  async finish(globalBuffers: readonly Uint8Array[] = []): Promise<WrittenFile> {
    const writers = this.#columns.map(({ writer }) => writer);
    await this.flush();
    return {
      size: this.#container.finish(this.#schema, this.#rowCount, globalBuffers),
      fieldIds: writers.map(({ path }) => path.leaf.id),
      columnIndices: writers.map(({ index }) => index),
    };
  }

  async #releaseBatches(): Promise<void> {
    const smallest = Math.min(SMALLEST_PAGE, MAX_KEPT_BYTES / this.#columns.length);
    this.#windowBytes = 0;
    for (const { writer } of this.#columns) {
      if (writer.bufferedBytes >= smallest) await writer.flush();
      else writer.compact();
    }
  }
}
