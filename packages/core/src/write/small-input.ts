import { closingWith } from '../arrow/closing.js';
import { batchByteSize, type ColumnBatch } from '../arrow/data.js';
import type { OpenedInput } from '../arrow/input.js';

const MOST_BYTES = 1 << 20;
const MOST_BATCHES = 256;

export interface SmallInput {
  readonly batches: readonly ColumnBatch[];
  readonly rows: number;
  readonly bytes: number;
}

/** All of an input that is small and brings no new types. Any other is given back, to be read from its start. */
export async function readIfSmall(input: OpenedInput, memoryLimit: number): Promise<SmallInput | OpenedInput> {
  const rest = input.batches[Symbol.asyncIterator]();
  const batches: ColumnBatch[] = [];
  let [rows, bytes] = [0, 0];
  do {
    const next = await rest.next();
    if (next.done) return { batches, rows, bytes };
    batches.push(next.value);
    rows += next.value.length;
    bytes += batchByteSize(next.value);
  } while (
    bytes <= Math.min(MOST_BYTES, memoryLimit / 64) &&
    batches.length <= MOST_BATCHES &&
    !batches.at(-1)?.schema
  );
  async function* whole(): AsyncGenerator<ColumnBatch> {
    yield* batches.splice(0);
    yield* { [Symbol.asyncIterator]: (): AsyncIterator<ColumnBatch> => rest };
  }
  return { ...input, batches: closingWith(whole(), input.close) };
}
