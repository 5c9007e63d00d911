import { setTimeout as sleep } from 'node:timers/promises';
import { tableSink } from '@pennon/stream';
import { Field, FixedSizeList, Float16, Float64, Schema, Utf8 } from 'apache-arrow';
import { describe, expect, it, vi } from 'vitest';
import { countingEmbedder, docs, range, SOON, workspace } from './support.js';

function withVectors(size, type = new Float16()) {
  const vector = new Field('vector', new FixedSizeList(size, new Field('item', type, true)), true);
  return new Schema([vector, new Field('id', new Float64()), new Field('text', new Utf8(), true)]);
}

describe('the embedding stage', () => {
  it('fills its requests across files, and keeps each vector with its row', async () => {
    const { dropIds, drain, rows } = await workspace();
    dropIds(...range(11));
    const embedder = countingEmbedder(([text]) => sleep(text === 'text 1' ? 30 : 0));
    await drain({ sink: { embedding: { embedder, batchSize: 4 } } });
    // The first text goes alone, to find the length of the new column.
    expect(embedder.requests.map(({ length }) => length)).toEqual([1, 3, 4, 3]);
    expect((await rows()).map(({ id, vector }) => [Number(id), vector[0]])).toEqual(range(11).map((id) => [id, id]));
  });

  it.each([1, 3])('has no more than %i requests in flight', async (concurrency) => {
    const { catalog, dropIds, drain } = await workspace();
    await catalog.createTable('docs', withVectors(2));
    dropIds(...range(20));
    let [inFlight, most] = [0, 0];
    const embedder = countingEmbedder(async () => {
      most = Math.max(most, ++inFlight);
      await vi.waitFor(() => expect(most).toBeGreaterThanOrEqual(concurrency), SOON);
      await sleep(2);
      inFlight--;
    });
    await drain({ sink: { embedding: { embedder, batchSize: 1, concurrency } }, maxFilesPerTrigger: 7 });
    expect(most).toBe(concurrency);
  });

  it('embeds a batch before the one ahead is committed, and commits them in order', async () => {
    const { catalog, dropIds, drain, ids } = await workspace();
    await catalog.createTable('docs', withVectors(2));
    dropIds(1, 2);
    const embedder = countingEmbedder(
      ([text]) => text === 'text 1' && vi.waitFor(() => expect(embedder.requests).toHaveLength(2), SOON),
    );
    await drain({ sink: { embedding: { embedder } }, maxFilesPerTrigger: 1 });
    expect(await ids()).toEqual([1, 2]);
  });

  it('commits the batches ahead of one that fails, and none behind it', async () => {
    const { catalog, dropIds, drain, ids, events } = await workspace();
    await catalog.createTable('docs', withVectors(2));
    dropIds(1, 2, 3, 4);
    const embedder = countingEmbedder(([text]) => (text === 'text 2' ? Promise.reject(new Error('no')) : sleep(30)));
    const sink = { embedding: { embedder }, maxRetries: 0 };
    await expect(drain({ sink, maxFilesPerTrigger: 1 })).rejects.toThrow('Embedding batch 1 failed: no');
    expect(await ids()).toEqual([1]);
    const idsOf = (...types) => events.filter(({ type }) => types.includes(type)).map(({ batchId }) => batchId);
    expect(idsOf('success', 'failure').sort()).toEqual(idsOf('start'));
  });

  it('times embedding and writing apart', async () => {
    const { catalog } = await workspace();
    await catalog.createTable('docs', withVectors(2));
    const sink = tableSink({ catalog, table: 'docs', embedding: { embedder: countingEmbedder(() => sleep(200)) } });
    const started = performance.now();
    const { embedMs, writeMs } = await sink.write(0, docs(1));
    expect(embedMs).toBeGreaterThan(190);
    expect(writeMs).toBeGreaterThan(0);
    expect(embedMs + writeMs).toBeLessThan(performance.now() - started);
  });

  it('sends a repeated text once and a blank one never, between the columns that it is given', async () => {
    const { catalog, rows } = await workspace();
    const embedder = countingEmbedder();
    const sink = tableSink({ catalog, table: 'docs', embedding: { embedder, textColumn: 'Body', vectorColumn: 'v' } });
    await sink.write(
      0,
      [null, '1', ' ', '2', '2', ''].map((body) => ({ body })),
    );
    expect(embedder.requests).toEqual([['1'], ['2']]);
    expect((await rows()).map(({ v }) => v?.[0] ?? null)).toEqual([null, 1, null, 2, 2, null]);
  });

  it.each([
    ['another length', [[1, 2, 3]], "a vector of 3 dimensions, but column 'vector' has 2"],
    ['too few vectors', [], 'gave 0 vectors for 1 texts'],
    ['NaN', [[1, Number.NaN]], 'not a finite number'],
    ['a null', [[1, null]], 'not a finite number'],
  ])('commits nothing, and does not retry, when the embedder gives %s', async (_, answer, message) => {
    const { catalog } = await workspace();
    const table = await catalog.createTable('docs', withVectors(2));
    const embed = vi.fn(async () => answer);
    await expect(
      tableSink({ catalog, table: 'docs', embedding: { embedder: { embed } } }).write(0, docs(1)),
    ).rejects.toThrow(message);
    expect(embed).toHaveBeenCalledOnce();
    expect(await table.version()).toBe(1);
  });

  it.each([
    [{ textColumn: 'txt' }, docs(1), "textColumn names 'txt', which is no column. Did you mean 'text'?"],
    [{ textColumn: 'id' }, docs(1), "Column 'id' cannot be embedded"],
    [{ vectorColumn: 'text' }, docs(1), "Column 'text' cannot take vectors"],
    [{}, [{ id: 'one', text: 'a' }], "'id'"],
  ])('refuses %j before it pays for anything', async (options, rows, message) => {
    const { catalog } = await workspace();
    await catalog.createTable('docs', withVectors(2));
    const embedder = countingEmbedder();
    await expect(
      tableSink({ catalog, table: 'docs', embedding: { embedder, ...options } }).write(0, rows),
    ).rejects.toThrow(message);
    expect(embedder.requests).toEqual([]);
  });
});
