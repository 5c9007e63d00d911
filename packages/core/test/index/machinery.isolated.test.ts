import { Worker } from 'node:worker_threads';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { release } from '../../src/arrow/release.js';
import { WorkShare } from '../../src/exec/work-share.js';
import { WorkerPool } from '../../src/exec/workers/pool.js';
import { WorkerExecutor } from '../../src/exec/workers/worker-executor.js';
import { loadWorkerSource } from '../../src/generated/worker-source.js';
import { Assigner } from '../../src/indices/ivf/assign.js';
import { KernelRunner, kernelsFor } from '../../src/indices/ivf/kernel-runner.js';
import { PartitionSorter } from '../../src/indices/ivf/partition-sorter.js';
import { contextOf } from '../../src/table/table.js';
import { filesIn, numberedTable, range } from '../table/support.js';
import { clusters, distance } from './support.js';

vi.mock('node:worker_threads', { spy: true });

const work = new WorkShare();

describe('the nearest centroids', () => {
  const draw = clusters(10);
  const [centroids, vectors] = [range(0, 21).map(draw), range(0, 503).map(draw)];
  const flat = (rows) => Float32Array.from(rows.flatMap((row) => [...row]));
  const expected = vectors.map((vector) => {
    const distances = centroids.map((centroid) => distance('l2', vector, centroid));
    return distances.indexOf(Math.min(...distances));
  });
  const assignWith = async (pool) => [
    ...(await new Assigner(flat(centroids), 1, 10, false).assign(pool, flat(vectors))).nearest,
  ];
  function largePool() {
    const workers = new WorkerPool(1, loadWorkerSource);
    onTestFinished(() => workers.close());
    return Object.assign(new KernelRunner(new WorkerExecutor(workers, work.inSteps)), { close: () => workers.close() });
  }

  it('are found on threads, and here once those have ended', async () => {
    const pool = largePool();
    const threaded = pool.jobSize;
    expect([await assignWith(pool), pool.jobSize]).toEqual([expected, threaded]);
    await pool.close();
    expect(await assignWith(pool)).toEqual(expected);
    expect(pool.jobSize).toBeLessThan(threaded);
  });

  it('are found here where threads are forbidden', async () => {
    vi.mocked(Worker).mockImplementationOnce(function forbid() {
      throw new Error('Access to this API has been restricted');
    });
    const pool = largePool();
    expect([await assignWith(pool), pool.jobSize]).toEqual([expected, kernelsFor(work, 0, undefined).jobSize]);
  });
});

it('sorts rows into partitions through the store once they outgrow memory', async () => {
  const table = await numberedTable(0);
  const { files } = contextOf(table).log;
  const sorter = new PartitionSorter(7, 3, (name) => files.at('scratch', name), work.yielder(), 2000);
  const rows = range(0, 1000).map((id) => ({ id, partition: id ** 2 % 7, code: [id & 255, id >> 8, 9] }));
  for (let start = 0; start < rows.length; start += 70) {
    const some = rows.slice(start, start + 70);
    const ids = Uint32Array.from(some.flatMap(({ id }) => [id, 1]));
    await sorter.add(
      Uint32Array.from(some, ({ partition }) => partition),
      ids,
      Uint8Array.from(some.flatMap(({ code }) => code)),
    );
  }
  const scratch = () => filesIn(table.location).filter((name) => name.startsWith('scratch'));
  expect(scratch()).toHaveLength(4);
  let partition = 0;
  for await (const pieces of sorter.sorted()) {
    const members = rows.filter((row) => row.partition === partition);
    expect(pieces.flatMap(({ ids }) => [...ids])).toEqual(members.flatMap(({ id }) => [id, 1]));
    expect(pieces.flatMap(({ codes }) => [...codes])).toEqual(members.flatMap(({ code }) => code));
    partition++;
  }
  await sorter.discard();
  expect([partition, scratch()]).toEqual([7, []]);
});

it('releases a large array only if it has its buffer to itself', () => {
  const whole = new Float32Array(1 << 20);
  release(whole.subarray(4));
  expect(whole.length).toBe(1 << 20);
  release(whole);
  expect(whole.length).toBe(0);
});
