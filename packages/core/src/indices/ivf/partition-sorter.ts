import { bytesOf } from '../../arrow/data.js';
import { discard } from '../../commit/table-files.js';
import type { Yielder } from '../../exec/yielding.js';
import { copyBytes } from '../../file/encodings/values.js';
import type { StorePath } from '../../store/object-store.js';
import type { RowIds } from '../segment/segment-files.js';
import type { Partition } from './partition.js';

const RUN_BYTES = 1 << 20;
const ID_BYTES = 8;

type Unsorted = Partition & { readonly partitions: Uint32Array };

/** Rows in the order of their partitions. */
interface Run {
  readonly counts: Uint32Array;
  /** Partition by partition, the ids and then the codes. */
  bytes: Uint8Array | StorePath;
  /** How far it has been read. */
  position: number;
}

/** Gathers coded rows by partition. Past `memoryBytes`, it puts them aside in the store. */
export class PartitionSorter {
  readonly #partitions: number;
  readonly #codeBytes: number;
  readonly #placeFor: (name: string) => StorePath;
  readonly #yielder: Yielder;
  readonly #memoryBytes: number;
  readonly #spilled: Run[] = [];
  readonly #written: StorePath[] = [];
  #unsorted: Unsorted[] = [];
  #unsortedBytes = 0;
  #held: Run[] = [];
  #heldBytes = 0;

  constructor(
    partitions: number,
    codeBytes: number,
    placeFor: (name: string) => StorePath,
    yielder: Yielder,
    memoryBytes: number,
  ) {
    this.#partitions = partitions;
    this.#codeBytes = codeBytes;
    this.#placeFor = placeFor;
    this.#yielder = yielder;
    this.#memoryBytes = memoryBytes;
  }

  async add(partitions: Uint32Array, ids: RowIds, codes: Uint8Array): Promise<void> {
    this.#unsorted.push({ partitions, ids, codes });
    this.#unsortedBytes += ids.byteLength + codes.length;
    if (this.#unsortedBytes < Math.min(RUN_BYTES, this.#memoryBytes)) return;
    this.#closeRun();
    if (this.#heldBytes >= this.#memoryBytes) await this.#spill();
  }

  /** For each run of the rows so far, how many it has in each partition. */
  counts(): Uint32Array[] {
    this.#closeRun();
    return [...this.#spilled, ...this.#held].map(({ counts }) => counts);
  }

  /** Every partition in turn, in pieces. It can be read once. */
  sorted(): AsyncGenerator<Partition[]> {
    this.#closeRun();
    return this.#merge([...this.#spilled, ...this.#held]);
  }

  discard(): Promise<void> {
    return discard(this.#written);
  }

  #closeRun(): void {
    const run = runOf(this.#unsorted, this.#partitions, this.#codeBytes);
    this.#held.push(run);
    this.#heldBytes += this.#unsortedBytes + run.counts.byteLength;
    [this.#unsorted, this.#unsortedBytes] = [[], 0];
  }

  async #spill(): Promise<void> {
    const location = this.#placeFor(`unsorted-${this.#written.length}`);
    const counts = new Uint32Array(this.#partitions);
    const writer = await location.store.createWriter(location.path);
    this.#written.push(location);
    try {
      let partition = 0;
      for await (const pieces of this.#merge(this.#held)) {
        counts[partition++] = pieces.reduce((sum, { ids }) => sum + ids.length / 2, 0);
        await writer.write([...pieces.map(({ ids }) => bytesOf(ids)), ...pieces.map(({ codes }) => codes)]);
      }
      await writer.finish();
    } catch (error) {
      await writer.abort();
      throw error;
    }
    this.#spilled.push({ counts, bytes: location, position: 0 });
    [this.#held, this.#heldBytes] = [[], 0];
  }

  async *#merge(runs: readonly Run[]): AsyncGenerator<Partition[]> {
    const rowBytes = ID_BYTES + this.#codeBytes;
    for (let first = 0, end = 0; first < this.#partitions; first = end) {
      const sizes = runs.map(() => 0);
      for (let total = 0; end < this.#partitions && total < this.#memoryBytes / 4; end++) {
        runs.forEach(({ counts }, run) => {
          sizes[run] += counts[end] * rowBytes;
          total += counts[end] * rowBytes;
        });
      }
      const unread = await Promise.all(runs.map((run, at) => readOn(run, sizes[at])));
      for (let partition = first; partition < end; partition++) {
        yield runs.flatMap(({ counts }, run) => {
          const [bytes, count] = [unread[run], counts[partition]];
          if (count === 0) return [];
          unread[run] = bytes.subarray(count * rowBytes);
          const ids = new Uint32Array(new Uint8Array(bytes.subarray(0, count * ID_BYTES)).buffer);
          return [{ ids, codes: bytes.subarray(count * ID_BYTES, count * rowBytes) }];
        });
        await this.#yielder.step();
      }
    }
  }
}

async function readOn(run: Run, length: number): Promise<Uint8Array> {
  const range = { start: run.position, end: run.position + length };
  run.position = range.end;
  if (run.bytes instanceof Uint8Array) return run.bytes.subarray(range.start, range.end);
  return length === 0 ? new Uint8Array(0) : (await run.bytes.store.getRanges(run.bytes.path, [range]))[0];
}

function runOf(batches: readonly Unsorted[], partitionCount: number, width: number): Run {
  const [counts, idAt, codeAt] = [0, 1, 2].map(() => new Uint32Array(partitionCount));
  for (const { partitions } of batches) for (let row = 0; row < partitions.length; row++) counts[partitions[row]]++;
  let size = 0;
  for (let partition = 0; partition < partitionCount; partition++) {
    idAt[partition] = size;
    codeAt[partition] = size + counts[partition] * ID_BYTES;
    size += counts[partition] * (ID_BYTES + width);
  }
  const bytes = new Uint8Array(size);
  for (const { partitions, ids, codes } of batches) {
    const idBytes = bytesOf(ids);
    for (let row = 0; row < partitions.length; row++) {
      const partition = partitions[row];
      copyBytes(idBytes, row * ID_BYTES, (row + 1) * ID_BYTES, bytes, idAt[partition]);
      copyBytes(codes, row * width, (row + 1) * width, bytes, codeAt[partition]);
      idAt[partition] += ID_BYTES;
      codeAt[partition] += width;
    }
  }
  return { counts, bytes, position: 0 };
}
