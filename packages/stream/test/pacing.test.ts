import { setTimeout as sleep } from 'node:timers/promises';
import { folderSource, profileStream, tableSink } from '@pennon/stream';
import { describe, expect, it, vi } from 'vitest';
import { pacingFor, recommend } from '../src/run/pacing.js';
import { countingEmbedder, inBackground, range, SOON, workspace } from './support.js';

const sample = (files, embedMs, writeMs = 0) => ({ batchId: 0, rows: files, files, embedMs, writeMs });

describe('triggers', () => {
  it('start a batch no sooner than processingTime after the last', async () => {
    const { dropIds, drain, ids } = await workspace();
    dropIds(1, 2, 3);
    const done = [];
    const started = performance.now();
    const onEvent = ({ type }) => type === 'success' && done.push(performance.now() - started);
    const trigger = { processingTime: '300 milliseconds' };
    const stop = inBackground((signal) => drain({ trigger, maxFilesPerTrigger: 1, onEvent, signal }));
    await vi.waitFor(() => expect(done).toHaveLength(3), SOON);
    await stop();
    expect(done[2]).toBeGreaterThan(590);
    expect(await ids()).toEqual([1, 2, 3]);
  });

  it('warn when embedding outlasts a fixed one', async () => {
    const { dropIds, drain, eventsOf } = await workspace();
    dropIds(1, 2);
    const sink = { embedding: { embedder: countingEmbedder(() => sleep(60)) } };
    const stop = inBackground((signal) => drain({ sink, trigger: { processingTime: '50ms' }, signal }));
    await vi.waitFor(() => expect(eventsOf('behind')).toHaveLength(1), SOON);
    await stop();
    expect(eventsOf('behind')[0].message).toMatch(/^Batch 0 took \d+ ms to embed .* but the trigger is 50 ms/);
  });

  it('warn when the backlog of a fixed one grows, and not while it shrinks', () => {
    const events = [];
    const pacing = pacingFor(1000, 5, (event) => events.push(event));
    pacing.record(sample(5, 600, 100));
    for (const [batchId, backlog] of [50, 45, 60].entries())
      expect(pacing.delay({ batchId, backlog, elapsedMs: 100 })).toBe(900);
    expect(events).toMatchObject([{ type: 'behind', batchId: 2, message: expect.stringContaining('60 wait') }]);
  });

  it('adapt the size and the interval to the embedder, and do not wait behind a backlog', () => {
    const pacing = pacingFor('adaptive', 200, () => undefined);
    pacing.record(sample(16, 8000));
    expect(pacing.limit()).toBe(20);
    expect(pacing.delay({ batchId: 0, backlog: 0, elapsedMs: 8000 })).toBe(4000);
    expect(pacing.delay({ batchId: 0, backlog: 1, elapsedMs: 8000 })).toBe(0);
    for (const _batch of range(8)) pacing.record(sample(20, 20));
    expect(pacing.limit()).toBe(200);
  });

  it('are adaptive by default, and take files as they come', async () => {
    const { dropIds, drain, ids, eventsOf } = await workspace();
    const stop = inBackground((signal) => drain({ trigger: undefined, signal }));
    for (const id of [1, 2]) {
      dropIds(id);
      await vi.waitFor(() => expect(eventsOf('tuned')).toHaveLength(id), SOON);
    }
    await stop();
    expect(await ids()).toEqual([1, 2]);
  });

  it.each(['30', 'once', { processingTime: 30 }, '1 year'])('refuse %j', async (trigger) => {
    await expect((await workspace()).drain({ trigger })).rejects.toThrow('trigger must be adaptive, availableNow, or');
  });
});

describe('a profile', () => {
  it('recommends batches of about ten seconds, and a trigger of 1.5 times that', () => {
    expect(recommend([sample(2, 800, 200), sample(4, 1800, 200)], 1000)).toEqual({
      maxFilesPerTrigger: 20,
      triggerMs: 15_000,
    });
    expect(recommend([sample(1, 41_000)], 1000)).toEqual({ maxFilesPerTrigger: 1, triggerMs: 62_000 });
    expect(recommend([sample(4, 2000)], 6)).toEqual({ maxFilesPerTrigger: 6, triggerMs: 5000 });
  });

  it('times five real batches, which a stream then goes on from', async () => {
    const { catalog, dropIds, drain, ids, inbox } = await workspace();
    const embedder = countingEmbedder((texts) => sleep(20 * texts.length));
    const options = {
      source: folderSource(inbox),
      sink: tableSink({ catalog, table: 'docs', embedding: { embedder } }),
    };
    await expect(profileStream(options)).rejects.toThrow('There is nothing to time');
    dropIds(...range(35));
    const { batches, maxFilesPerTrigger, trigger } = await profileStream(options);
    expect(batches.map(({ files }) => files)).toEqual([1, 2, 4, 8, 16]);
    expect(Number.parseInt(trigger.processingTime, 10) * 1000).toBeGreaterThan(1.5 * 19 * maxFilesPerTrigger);
    expect((await drain({ sink: options.sink })).rows).toBe(4);
    expect(await ids()).toEqual(range(35));
    expect(embedder.requests.flat()).toHaveLength(35);
  });
});
