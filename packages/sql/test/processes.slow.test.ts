import { readdirSync } from 'node:fs';
import { getPriority } from 'node:os';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Shelf } from '../src/sandbox/shelf.js';
import { enginesOf, isEngine, procFile, startProgram, UNSTOPPABLE } from './program.js';
import { newSession, sessionOn } from './support.js';

const eventually = <T>(check: () => T): Promise<T> => vi.waitFor(check, { timeout: 30_000, interval: 20 });

/** The processes that start from now on. */
function watchEngines(): () => number[] {
  const before = enginesOf();
  return () => enginesOf().filter((pid) => !before.includes(pid));
}

/** A process lowers its priority only for a query that has run for a while. */
async function untilSlow(engines: () => number[], count = 1): Promise<number[]> {
  await (await newSession()).catalog.listTables();
  return eventually(() => {
    const slow = engines().filter((pid) => getPriority(pid) > getPriority());
    expect(slow).toHaveLength(count);
    return slow;
  });
}

describe('a query that DuckDB cannot interrupt', () => {
  test('is ended by its signal and by close, and the cache outlives it', async () => {
    const engines = watchEngines();
    const { session, rows, fails } = await newSession();
    await rows('CREATE TABLE t AS SELECT id FROM range(5000); CACHE TABLE t');
    const controller = new AbortController();
    const cancelled = fails(UNSTOPPABLE, { signal: controller.signal });
    const [first] = await untilSlow(engines);
    controller.abort();
    expect(await cancelled).toMatch(/^Aborted/);
    await eventually(() => expect(isEngine(first)).toBe(false));
    const onProgress = vi.fn();
    expect(await rows('SELECT max(id) FROM t', { onProgress })).toEqual([[4999n]]);
    expect(onProgress).not.toHaveBeenCalled();
    const closed = fails(UNSTOPPABLE);
    const [second] = await untilSlow(engines);
    await session.close();
    expect([await closed, isEngine(second)]).toEqual([expect.stringMatching(/^Closed/), false]);
  });

  test("waits behind its own catalog's, and never holds up another's", async () => {
    const engines = watchEngines();
    const [busy, other] = [await newSession({}, { max_concurrency: 3 }), await newSession()];
    const controller = new AbortController();
    const all = Array.from({ length: 6 }, () => busy.fails(UNSTOPPABLE, { signal: controller.signal }));
    await untilSlow(engines, 3);
    const behind = sessionOn(busy.catalog).rows('SELECT 2');
    expect(await other.rows('SELECT 1')).toEqual([[1]]);
    expect(await Promise.race([behind, 'waiting'])).toBe('waiting');
    controller.abort();
    expect(new Set(await Promise.all(all))).toEqual(new Set([expect.stringMatching(/^Aborted/)]));
    expect(await behind).toEqual([[2]]);
  });

  test('fails alone when its process crashes', async () => {
    const engines = watchEngines();
    const { run, rows, fails } = await newSession();
    const crashed = fails(UNSTOPPABLE);
    const [pid] = await untilSlow(engines);
    const batches = (await run('SELECT id FROM range(2000000)'))[Symbol.asyncIterator]();
    let count = (await batches.next()).value.numRows;
    process.kill(pid, 'SIGABRT');
    expect(await crashed).toMatch(/^Internal: The SQL engine's process ended during the query, with SIGABRT/);
    for await (const batch of batches) count += batch.numRows;
    expect([count, await rows('SELECT 1')]).toEqual([2_000_000, [[1]]]);
  });

  test.each(['process.exit', 'SIGKILL'])('does not outlive a program that ends by %s', async (how) => {
    const program = startProgram(`
      const [session, other] = [await tenant('a'), await tenant('b')];
      await rows(other, 'SELECT 1');
      rows(session, ${JSON.stringify(UNSTOPPABLE)});
      process.stdin.on('data', () => process.exit(0));
      say('running');`);
    await program.said.next();
    const engines = () => enginesOf(program.process.pid);
    await untilSlow(engines);
    const both = engines();
    if (how === 'SIGKILL') program.process.kill(how);
    else program.process.stdin.write('exit');
    expect([both.length, await program.exited]).toEqual([2, how === 'SIGKILL' ? [null, how] : [0, null]]);
    await eventually(() => expect(both.filter(isEngine)).toEqual([]));
    expect(readdirSync(program.tempDirectory)).toEqual([]);
  });
});

describe('memory', () => {
  const HUGE = 'SELECT length(repeat(s, 100000000)) FROM (SELECT string(id + 10) AS s FROM range(8))';

  test('memoryLimit bounds what DuckDB does not count', async () => {
    const { catalog, rows, fails } = await newSession({ memoryLimit: '64MB' });
    for (const sql of [HUGE, 'SELECT size(sequence(1, 200000000))'])
      expect(await fails(sql)).toMatch(/^ResourceExhausted: The query needs more than its memoryLimit/);
    expect(await rows("SELECT length(repeat('ab', 1000000))")).toEqual([[2_000_000]]);
    await eventually(() => expect(catalog.usage().memoryBytes).toBe(0));
    expect(catalog.usage().peakMemoryBytes).toBeGreaterThan(0);
  });

  test("without it, the catalog's limit does", async () => {
    const { fails } = await newSession({}, { memory_limit: '64MB' });
    expect(await fails(HUGE)).toMatch(/^ResourceExhausted: .*memory_limit/);
  });

  test('a result without end fills neither the catalog nor the heap', async () => {
    const endless = "SELECT id, repeat('a', 1000) AS s FROM range(1000000000000)";
    const { run } = await newSession({}, { memory_limit: '32MB' });
    await expect((await run(endless)).toArrow()).rejects.toMatchObject({ code: 'ResourceExhausted' });
    const program = startProgram(`await rows(await tenant('a'), "${endless}").catch(({ message }) => say(message));`);
    expect((await program.said.next()).value).toMatch(/fills the JavaScript heap/);
  });
});

describe('a process', () => {
  test("has none of the environment, serves its catalog's next session, and ends with the catalog", async () => {
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'dummy-secret');
    onTestFinished(() => void vi.unstubAllEnvs());
    const engines = watchEngines();
    const { catalog, session, rows } = await newSession();
    await rows('CREATE TABLE t AS SELECT 1 AS x; CACHE TABLE t');
    const [pid] = engines();
    expect(procFile(pid, 'environ')).toMatch(/^((LD_LIBRARY_PATH|TZ)=[^\0]*\0)*ELECTRON_RUN_AS_NODE=1\0$/);
    expect(catalog.usage().cpuMs).toBeGreaterThan(30);
    await session.close();
    const next = sessionOn(catalog, { threads: 1 });
    expect([await next.rows('CACHE TABLE t; TABLE t'), engines()]).toEqual([[[1]], [pid]]);
    await next.session.close();
    await (await newSession()).rows('SELECT 1');
    expect(engines()).toHaveLength(2);
    await catalog.close();
    expect(isEngine(pid)).toBe(false);
  });

  test('does not depend on the size of the thread pool, nor keep a program alive with a result half read', async () => {
    const program = startProgram(
      `const session = await tenant('a');
      await rows(session, 'CREATE TABLE t AS SELECT id FROM range(1000000)');
      await (await session.sql('SELECT * FROM t, range(100)'))[Symbol.asyncIterator]().next();
      say(await rows(session, 'SELECT int(max(id)) AS last FROM t'));`,
      { UV_THREADPOOL_SIZE: '1' },
    );
    expect([(await program.said.next()).value, await program.exited]).toEqual(['[{"last":999999}]', [0, null]]);
  });

  test('reads tables through a pipe where the system has no folder in memory', async () => {
    const open = vi.spyOn(Shelf, 'open').mockReturnValue(undefined);
    onTestFinished(() => open.mockRestore());
    const { run, rows } = await newSession();
    await run('CREATE TABLE t AS SELECT id, string(id) AS s FROM range(200000)');
    expect(await rows('SELECT s FROM t WHERE id + 0 = 7 LIMIT 1')).toEqual([['7']]);
    expect(await rows('SELECT count_if(string(id) = s) FROM t')).toEqual([[200_000n]]);
    expect(open).toHaveBeenCalled();
  });

  test('gives up its slot while its reader pauses', async () => {
    const { run, rows } = await newSession({}, { max_concurrency: 1 });
    let count = 0;
    for await (const batch of await run('SELECT id FROM range(1000000)')) {
      if (count === 0) expect(await rows('SELECT 1')).toEqual([[1]]);
      count += batch.numRows;
    }
    expect(count).toBe(1_000_000);
  });
});
