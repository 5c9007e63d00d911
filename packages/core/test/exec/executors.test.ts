import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { describe, expect, it, onTestFinished } from 'vitest';
import { StepExecutor } from '../../src/exec/executor.js';
import { Usage } from '../../src/exec/usage.js';
import { WorkerPool } from '../../src/exec/workers/pool.js';
import { WorkerExecutor } from '../../src/exec/workers/worker-executor.js';
import { LoopShare, yielderFor } from '../../src/exec/yielding.js';
import { TASKS } from './tasks.js';

const entryPoints = [fileURLToPath(new URL('worker.ts', import.meta.url))];
const SOURCE = buildSync({ entryPoints, bundle: true, platform: 'node', write: false }).outputFiles[0].text;
const FOR_EVER = 1e9;

/** Tasks as another package has them: workers know them only from their bundle. */
function bundledTasks(text) {
  const module = { exports: {} };
  new Function('module', 'require', text)(module, createRequire(import.meta.url));
  const bundle = async () => text;
  return Object.values(module.exports).map((task) => ({ ...task, bundle }));
}

function poolOf(size, source = SOURCE) {
  const pool = new WorkerPool(size, async () => source);
  onTestFinished(() => pool.close());
  return pool;
}

const inSteps = () => new StepExecutor(new LoopShare());
const on = (pool) => new WorkerExecutor(pool, inSteps());
const nextTurn = () => new Promise(setImmediate);

/** The conformance suite of `Executor`. */
describe.each([
  ['in steps', inSteps],
  ['on workers', () => on(poolOf(2))],
  ['where threads cannot start', () => on(poolOf(2, 'throw new Error("forbidden")'))],
])('an executor that runs tasks %s', (_, open) => {
  it('gives each of many tasks its own output', async () => {
    const executor = open();
    const running = [1, 2, 3, 4, 5].map((value) => {
      const values = Int32Array.of(value, -value);
      return executor.run(TASKS.double, { values }, { transfer: [values.buffer] });
    });
    const outputs = (await Promise.all(running)).map(({ values }) => [...values]);
    expect(outputs).toEqual([2, 4, 6, 8, 10].map((value) => [value, -value]));
  });

  it("runs tasks that bring their own code, apart from core's and from each other's of the same name", async () => {
    const executor = open();
    const [[double, refuse], [triple]] = [2, 3].map((factor) =>
      bundledTasks(`module.exports = {
        a: { name: 'double', run: (text) => require('node:path').basename(text).repeat(${factor}) },
        b: { name: 'refuse', run() { throw Object.assign(new Error('Not so'), { name: 'PennonError', code: 'Io' }); } },
      }`),
    );
    const outputs = await Promise.all([double, triple, double, triple].map((task) => executor.run(task, 'in/x')));
    expect(outputs).toEqual(['xx', 'xxx', 'xx', 'xxx']);
    await expect(executor.run(refuse)).rejects.toMatchObject({ code: 'Io', message: 'Not so' });
  });

  it('leaves the caller an input that it did not give up', async () => {
    const values = Int32Array.of(7);
    await open().run(TASKS.double, { values });
    expect([...values]).toEqual([7]);
  });

  it("keeps a task's error, names any other, and goes on", async () => {
    const executor = open();
    const error = { name: 'PennonError', code: 'InvalidInput', message: 'Not so' };
    await expect(executor.run(TASKS.refuse, true)).rejects.toMatchObject(error);
    const other = { name: 'PennonError', code: 'Internal', message: 'Task refuse failed: Out of range' };
    await expect(executor.run(TASKS.refuse, false)).rejects.toMatchObject(other);
    expect(await executor.run(TASKS.spin, 0)).toBe('spun');
  });

  it('lets timers run beside its tasks, and stops those that run or wait when their signal aborts', async () => {
    const executor = open();
    await executor.run(TASKS.spin, 0);
    const signal = AbortSignal.timeout(30);
    const running = Array.from({ length: 5 }, () => executor.run(TASKS.spin, FOR_EVER, { signal }));
    const codes = (await Promise.allSettled(running)).map(({ reason }) => reason.code);
    expect(codes).toEqual(Array(5).fill('Aborted'));
    await expect(executor.run(TASKS.spin, 0, { signal })).rejects.toMatchObject({ code: 'Aborted' });
    expect(await executor.run(TASKS.spin, 0)).toBe('spun');
  });
});

describe('the pool of workers', () => {
  it('ends a task that ignores its signal with its worker', async () => {
    const executor = on(poolOf(1));
    await executor.run(TASKS.spin, 0);
    const hanging = executor.run(TASKS.hang, undefined, { signal: AbortSignal.timeout(20) });
    await expect(hanging).rejects.toMatchObject({ code: 'Aborted' });
    expect(await executor.run(TASKS.spin, 0)).toBe('spun');
  });

  it('evaluates a bundle once on a worker, and fails only the tasks of one that is broken', async () => {
    const executor = on(poolOf(1));
    const [count] = bundledTasks("let runs = 0; module.exports.count = { name: 'count', run: () => ++runs }");
    const broken = { name: 'count', bundle: async () => 'throw new Error("Broken")' };
    for (const runs of [1, 2]) {
      await expect(executor.run(broken)).rejects.toMatchObject({ message: 'Task count failed: Broken' });
      expect(await executor.run(count)).toBe(runs);
    }
    await expect(executor.run({ ...count, name: 'other' })).rejects.toThrow('its bundle does not export it');
  });

  it('fails only the task whose worker dies', async () => {
    const executor = on(poolOf(1));
    const [died, next] = await Promise.allSettled([executor.run(TASKS.die), executor.run(TASKS.spin, 0)]);
    expect([died.reason.code, next.value]).toEqual(['Internal', 'spun']);
  });

  it("serves a catalog before the rest of another's backlog", async () => {
    const pool = poolOf(1);
    const [greedy, modest, order] = [on(pool), on(pool), []];
    const run = (executor, name) => executor.run(TASKS.spin, 2).then(() => order.push(name));
    await Promise.all([...Array.from({ length: 20 }, () => run(greedy, 'greedy')), run(modest, 'modest')]);
    expect(order.indexOf('modest')).toBeLessThan(3);
  });

  it("serves a catalog while another's endless tasks hold every worker", async () => {
    const pool = poolOf(2);
    const [greedy, stop] = [on(pool), new AbortController()];
    await Promise.all([greedy.run(TASKS.spin, 50), greedy.run(TASKS.spin, 50)]);
    const hanging = Promise.allSettled([1, 2, 3].map(() => greedy.run(TASKS.hang, undefined, { signal: stop.signal })));
    await nextTurn();
    expect(await on(pool).run(TASKS.spin, 0)).toBe('spun');
    stop.abort();
    await hanging;
  });

  it('leaves a core free while another catalog is at work, but not for one that worked before', async () => {
    const pool = poolOf(2);
    const [earlier, stop] = [new Usage(), new AbortController()];
    await Promise.all([1, 2].map(() => on(pool).run(TASKS.spin, 50)));
    earlier.takeThread();
    const executor = new WorkerExecutor(pool, new StepExecutor(new LoopShare()), 2, new Usage());
    const hanging = executor.run(TASKS.hang, undefined, { signal: stop.signal }).catch(() => 'stopped');
    expect(await executor.run(TASKS.spin, 0)).toBe('spun');

    new Usage().takeThread();
    const order = [];
    const second = executor.run(TASKS.spin, 0).then(() => order.push('second task'));
    await on(pool).run(TASKS.spin, 30);
    order.push('other catalog');
    stop.abort();
    await Promise.all([hanging, second]);
    expect(order).toEqual(['other catalog', 'second task']);
  });

  it("hides the process's environment from tasks", async () => {
    expect(await on(poolOf(1)).run(TASKS.secret)).toBeUndefined();
  });
});

describe('a share of the event loop', () => {
  /** Each step outlasts a slice. */
  async function work(share, steps, log, name) {
    const yielder = yielderFor(undefined, share);
    for (let step = 0; step < steps; step++) {
      await yielder.step();
      for (const end = performance.now() + 4; performance.now() < end; );
      log.push(name);
    }
  }

  it('gives all its loops one slice of each turn, in rotation', async () => {
    const [share, log] = [new LoopShare(), []];
    new LoopShare().pause();
    const working = Promise.all(['a', 'b', 'c'].map((name) => work(share, 4, log, name)));
    await nextTurn();
    const counts = [];
    while (log.length < 12) {
      const before = log.length;
      await nextTurn();
      counts.push(log.length - before);
    }
    await working;
    expect([Math.max(...counts), log.join('')]).toEqual([1, 'abcabcabcabc']);
  });

  it("takes nothing from a catalog's slice for another's work in the same turn", async () => {
    const [quiet, busy] = [new LoopShare(), new LoopShare()];
    const now = performance.now();
    expect([quiet.pause(now), busy.pause(now + 1)]).toEqual([undefined, undefined]);
    expect([busy.pause(now + 30) !== undefined, quiet.pause(now + 30)]).toEqual([true, undefined]);
    await nextTurn();
  });

  it('stands aside while code is loaded', async () => {
    const [share, log] = [new LoopShare(), []];
    share.standAsideFor(nextTurn().then(() => Promise.reject(log.push('loaded'))));
    await work(share, 1, log, 'work');
    expect(log).toEqual(['loaded', 'work']);
  });

  it('is shorter for a catalog that also keeps workers busy', async () => {
    const usages = [new Usage(), new Usage()];
    usages[1].elsewhereMs = 100;
    const now = performance.now();
    new LoopShare().pause(now);
    const pauses = usages.map((usage) => new LoopShare(usage)).map((share) => share.pause(now) ?? share.pause(now + 2));
    expect(pauses.map((pause) => pause !== undefined)).toEqual([false, true]);
    await pauses[1];
  });

  it("does not make another catalog wait for a busy one's turn", async () => {
    const [busy, log] = [new LoopShare(), []];
    const working = Promise.all([1, 2, 3].map(() => work(busy, 2, log, 'busy')));
    await nextTurn();
    expect(new LoopShare().pause()).toBeUndefined();
    await working;
  });
});
