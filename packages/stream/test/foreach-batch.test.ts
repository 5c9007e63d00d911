import { setImmediate as nextTurn } from 'node:timers/promises';
import { foreachBatch } from '@pennon/stream';
import { describe, expect, it } from 'vitest';
import { countingEmbedder, docs, workspace } from './support.js';

const idsOf = (rows) => [...rows.getChild('id')].map(Number);

describe('foreachBatch', () => {
  it('calls the function for one batch at a time, and marks each only afterwards', async () => {
    const { catalog, dropIds, drain, rows } = await workspace();
    dropIds(1, 2, 3);
    const calls = [];
    const sink = foreachBatch(
      async (batch, batchId) => {
        await nextTurn();
        calls.push([batchId, idsOf(batch), (await rows('ops.ledger')).length]);
      },
      { catalog, ledger: 'ops.ledger', queryId: 'export' },
    );
    for (const _run of [1, 2]) await drain({ sink, maxFilesPerTrigger: 2 });
    expect(calls).toEqual([
      [0, [1, 2], 0],
      [1, [3], 1],
    ]);
    const entry = { query_id: 'export', time: expect.any(Date), status: 'succeeded', error: null };
    expect(await rows('ops.ledger')).toEqual([
      { ...entry, batch_id: 0n, rows: 2n },
      { ...entry, batch_id: 1n, rows: 1n },
    ]);
  });

  it('retries a throw, then stops without passing the batch, and resumes at it', async () => {
    const { catalog, dropIds, drain, rows, eventsOf } = await workspace();
    dropIds(1, 2, 3);
    const calls = [];
    let failures = 4;
    const fn = (batch, batchId) => {
      calls.push(...idsOf(batch));
      if (batchId === 1 && failures-- > 0) throw new Error('destination is down');
    };
    const options = {
      sink: foreachBatch(fn, { catalog, ledger: 'ledger', maxRetries: 2, retryDelay: '1ms' }),
      maxFilesPerTrigger: 1,
    };
    await expect(drain(options)).rejects.toThrow('Batch 1 failed 3 times: destination is down');
    expect(calls.splice(0)).toEqual([1, 2, 2, 2]);
    expect(await options.sink.lastBatchId()).toBe(0);
    await drain(options);
    expect(calls).toEqual([2, 2, 3]);
    expect((await rows('ledger')).map(({ batch_id, status }) => `${batch_id} ${status}`)).toEqual([
      '0 succeeded',
      '1 failed',
      '1 succeeded',
      '2 succeeded',
    ]);
    expect(eventsOf('retry').map(({ attempt }) => attempt)).toEqual([1, 2, 1]);
  });

  it('waits for retryDelay, and stops waiting on an abort', async () => {
    const { catalog } = await workspace();
    let calls = 0;
    const sink = foreachBatch(() => Promise.reject(new Error(`call ${++calls}`)), {
      catalog,
      ledger: 'ledger',
      retryDelay: '1h',
    });
    const controller = new AbortController();
    const onEvent = ({ type }) => type === 'retry' && setTimeout(() => controller.abort(), 700);
    await expect(sink.write(0, docs(1), { signal: controller.signal, onEvent })).rejects.toMatchObject({
      code: 'Aborted',
    });
    expect(calls).toBe(1);
  });

  it('works alone, with vectors, and is not called for a replay or for no rows', async () => {
    const { catalog } = await workspace();
    const vectors = [];
    const sink = foreachBatch((batch) => vectors.push([...batch.getChild('vector').get(0)]), {
      catalog,
      ledger: 'ledger',
      embedding: { embedder: countingEmbedder() },
    });
    for (const [batchId, rows] of [
      [0, docs(5)],
      [0, docs(5)],
      [1, []],
      [2, docs(6)],
    ])
      await sink.write(batchId, rows);
    expect(vectors).toEqual([
      [5, 1],
      [6, 1],
    ]);
  });
});
