import type { ColumnBatch } from './data.js';

/**
 * Runs `close` once when `items` ends, fails or is abandoned. A generator's `finally` is not enough, since it does not
 * run when the generator is closed before its first item.
 */
export function closingWith<T>(items: AsyncIterable<T>, close: () => Promise<void>): AsyncIterableIterator<T> {
  const iterator = items[Symbol.asyncIterator]();
  let closing: Promise<void> | undefined;
  const closeOnce = (): Promise<void> => {
    closing ??= close();
    return closing;
  };
  return {
    [Symbol.asyncIterator](): AsyncIterableIterator<T> {
      return this;
    },
    async next(): Promise<IteratorResult<T>> {
      const result = await iterator.next().catch(async (error: unknown) => {
        // The first failure is the one to report.
        await closeOnce().catch(() => undefined);
        throw error;
      });
      if (result.done) await closeOnce();
      return result;
    },
    async return(): Promise<IteratorResult<T>> {
      await Promise.all([iterator.return?.(), closeOnce()]);
      return { done: true, value: undefined };
    },
  };
}

/** Passes each batch through `change`. Unlike a generator, it closes `batches` even if it is closed before its first. */
export function mapBatches(
  batches: AsyncIterable<ColumnBatch>,
  change: (batch: ColumnBatch) => ColumnBatch | Promise<ColumnBatch>,
): AsyncIterable<ColumnBatch> {
  const source = batches[Symbol.asyncIterator]();
  const mapped: AsyncIterator<ColumnBatch> = {
    async next(): Promise<IteratorResult<ColumnBatch>> {
      const next = await source.next();
      return next.done ? next : { value: await change(next.value) };
    },
    return: source.return?.bind(source),
  };
  return { [Symbol.asyncIterator]: () => mapped };
}
