import { byteSizeOf, type ColumnBatch } from '../../../arrow/data.js';
import type { Task } from '../../../exec/executor.js';
import { runAhead } from '../../../exec/run-ahead.js';
import type { WorkShare } from '../../../exec/work-share.js';
import { allowManyListeners } from '../../../platform/event-loop.js';
import type { Inversion, Texts } from './invert.js';
import { buffersIn } from './tasks.js';
import { chunksOf, memoryPerByte, ROW_BYTES, WORD_MEMORY } from './texts.js';

/** The inversion of a column, a chunk to a task. */
export interface ParallelInversion<Input extends Inversion, Output> {
  readonly work: WorkShare;
  readonly signal: AbortSignal | undefined;
  /** What the memory is for. */
  readonly purpose: string;
  readonly task: Task<Input, Output>;
  readonly input: Omit<Input, 'texts'>;
  /** The column and its row ids. */
  readonly batches: AsyncIterable<ColumnBatch>;
  readonly rows: number;
  readonly mostChunkBytes: number;
}

/** Every query pays a little for each partition, so text is not cut finer than this just to keep the cores busy. */
const LEAST_CHUNK_BYTES = 2 ** 21;
/** Whatever the memory limit. */
const SMALLEST_CHUNK_BYTES = 2 ** 14;
/** A hop to another thread would cost a good part of what so little does. */
const IN_STEPS_BYTES = 2 ** 18;
/** So that an estimate which is a little low leaves no small chunk at the end. */
const SLACK = 1.05;

/** Gives the outputs in the order of the rows. Each is counted as memory until the next is asked for. */
export async function* invertInParallel<Input extends Inversion, Output>(
  inversion: ParallelInversion<Input, Output>,
): AsyncGenerator<Output> {
  const { work, signal, task, input } = inversion;
  const { width } = work.onWorkers;
  const perByte = memoryPerByte(input.analysis.settings);
  const affordable = work.memory.limit / 2 / (width + 1) / perByte;
  const sizer = new ChunkSizer(
    inversion.rows,
    width,
    Math.min((inversion.mostChunkBytes * WORD_MEMORY) / perByte, affordable),
  );
  const costOf = ({ bytes, ends }: Texts): number => perByte * (bytes.length + ROW_BYTES * ends.length);
  const [hold, stop] = [work.memory.hold(inversion.purpose), new AbortController()];
  const call = { signal: stop.signal };
  // Not `AbortSignal.any`, which Next's edge runtime lacks.
  const follow = (): void => stop.abort(signal?.reason);
  allowManyListeners(signal);
  signal?.addEventListener('abort', follow);
  if (signal?.aborted) follow();
  const start = async (texts: Texts): Promise<[Output, number]> => {
    const cost = costOf(texts);
    hold.grow(cost);
    const executor = cost <= IN_STEPS_BYTES * WORD_MEMORY ? work.inSteps : work.onWorkers;
    return [await executor.run(task, { ...input, texts } as Input, { ...call, transfer: buffersIn(texts) }), cost];
  };
  const chunks = chunksOf(sizer.watch(inversion.batches), () => sizer.next(), work.yielder(signal));
  try {
    for await (const [output, cost] of runAhead(chunks, start, ({ length }) => length <= width)) {
      yield output;
      hold.shrink(cost);
    }
  } finally {
    signal?.removeEventListener('abort', follow);
    stop.abort();
    hold.release();
  }
}

/** Cuts a column into chunks of about one size, as many as give each worker the same number. */
class ChunkSizer {
  readonly #rows: number;
  readonly #width: number;
  readonly #most: number;
  #rowsSeen = 0;
  #bytesSeen = 0;

  constructor(rows: number, width: number, most: number) {
    this.#rows = rows;
    this.#width = width;
    this.#most = Math.max(SMALLEST_CHUNK_BYTES, most);
  }

  async *watch(batches: AsyncIterable<ColumnBatch>): AsyncGenerator<ColumnBatch> {
    for await (const batch of batches) {
      this.#rowsSeen += batch.length;
      this.#bytesSeen += byteSizeOf(batch.columns[0]);
      yield batch;
    }
  }

  next(): number {
    const total = (this.#bytesSeen / Math.max(1, this.#rowsSeen)) * this.#rows;
    const fewest = Math.ceil(total / this.#most);
    const shared = Math.min(this.#width * Math.ceil(fewest / this.#width), Math.floor(total / LEAST_CHUNK_BYTES));
    return Math.min(this.#most, (SLACK * total) / Math.max(1, fewest, shared));
  }
}
