import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { Session } from '../src/session.js';
import { streamOptions } from '../src/stream/options.js';
import { StreamStatus } from '../src/stream/status.js';
import { resultOf, terminal } from './command.js';
import { embeddingEndpoint } from './endpoint.js';

describe('pennon stream', () => {
  it('drains a folder with its options, logs JSON, and feeds another table', async () => {
    const { run, ok, write, rows, catalog } = await terminal();
    write('in/a.csv', 'id,sold\n1,01/02/2024\n2,01/02/2024\n');
    write('in/b.csv', 'id,sold\nx,\n');
    write('in/c.csv', 'id,sold\n1,03/04/2024\n');
    const options =
      'trigger=availableNow maxFilesPerTrigger=1 upsertOn=id deadLetterTable=dead queryId=q max_row_per_file=1';
    const { stdout, stderr } = await run(
      `stream shop.t in --date-order dmy --log json -p a=b -o ${options.replaceAll(' ', ' -o ')}`,
    );
    expect(stdout).toBe('Streamed 3 rows into shop.t in 3 batches\n');
    const events = stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(events.filter(({ type }) => type === 'success')).toMatchObject(
      [2, 0, 1].map((count) => ({ queryId: 'q', rows: count })),
    );
    expect((await rows('shop.t')).map(({ sold }) => sold.getUTCMonth())).toEqual([1, 3]);
    expect(await rows('dead')).toHaveLength(1);
    expect(await (await catalog.openTable('shop.t')).describe()).toMatchObject({
      deletedRows: 0,
      properties: { a: 'b' },
    });
    expect(await ok('stream copy shop.t -o trigger=availableNow')).toBe('Streamed 2 rows into copy in 1 batch\n');
  });

  it('watches until Ctrl-C, which is a clean end', async () => {
    const { start, write, rows } = await terminal();
    write('in/1.csv', 'id\n1\n');
    const child = start('stream t in -o compactEvery=2');
    const result = resultOf(child);
    for (const id of [2, 3]) {
      await vi.waitFor(async () => expect(await rows('t')).toHaveLength(id - 1), { timeout: 60_000 });
      if (id === 2) write('in/2.csv', 'id\n2\n');
    }
    child.kill('SIGINT');
    expect(await result).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringMatching(/^Streamed [12] rows? into t/),
    });
  });

  it('profiles an endpoint, and recommends options that it takes', async () => {
    const keys = new Set();
    const url = await embeddingEndpoint(
      (texts, { authorization }) => keys.add(authorization) && texts.map(() => [1, 2, 3]),
    );
    const { ok, write, rows, folder } = await terminal({ PENNON_EMBED_API_KEY: 'key' });
    for (const id of [1, 2, 3]) write(`in/${id}.csv`, `body\ntext ${id}\n`);
    const output = await ok(
      `stream t in --profile -o embedModel=m -o embedUrl=${url} -o textColumn=body -o embedBatchSize=1`,
    );
    expect(output).toMatch(
      /\nBatch 1: 2 files, 2 rows, embed .*, write .*\nRecommended: -o maxFilesPerTrigger=\d+ -o 'trigger=\d+ seconds'\n$/,
    );
    expect((await rows('t')).map(({ vector }) => vector.length)).toEqual([3, 3, 3]);
    expect([...keys]).toEqual(['Bearer key']);
    expect(await optionsFor(folder, { trigger: /trigger=(.*)'/.exec(output)[1] })).toHaveProperty('trigger');
  });

  it("cuts a text over the model's limit, or lists it", async () => {
    const url = await embeddingEndpoint((texts) => {
      if (texts.some(({ length }) => length > 50)) throw new Error('the input length exceeds the context length');
      return texts.map(({ length }) => [length]);
    });
    const { run, write, rows } = await terminal();
    write('in/a.csv', `text\nshort\n${'x'.repeat(60)}\n`);
    const options = `-o trigger=availableNow -o embedModel=m -o embedUrl=${url}`;
    const lengthsIn = async (table) => (await rows(table)).map(({ vector }) => vector?.[0]);
    expect((await run(`stream cut in ${options}`)).stderr).toMatch(/note: The text of row 1 .* over the model's limit/);
    expect(await lengthsIn('cut')).toEqual([5, 45]);
    expect((await run(`stream kept in ${options} -o longTextTable=long`)).stderr).toContain('dead-letter table');
    expect(await lengthsIn('kept')).toEqual([5, undefined]);
    expect(await rows('long')).toMatchObject([{ text: 'x'.repeat(60) }]);
  });

  it('gives its metrics to a preloaded OpenTelemetry provider', async () => {
    const { ok, write } = await terminal({ NODE_OPTIONS: '--require ./otel.cjs' });
    write(
      'otel.cjs',
      `const counter = (name) => ({ add: (value) => console.log(name, value) });
      const silent = () => ({ record() {} });
      const meter = { createCounter: counter, createGauge: silent, createHistogram: silent };
      const api = require(${JSON.stringify(createRequire(import.meta.url).resolve('@opentelemetry/api'))});
      api.metrics.setGlobalMeterProvider({ getMeter: () => meter });`,
    );
    write('in/a.csv', 'id\n5\n7\n');
    expect(await ok('stream t in -o trigger=availableNow')).toContain('pennon.stream.rows 2\n');
  });

  it('fails in one line on an unreadable file, and on a missing optional package', async () => {
    const { fails, write } = await terminal({ NODE_PATH: '' });
    write('bad/a.csv', 'a,b\n1,2,3\n');
    await fails('stream t bad', 'a.csv, line 2');
    write('in/a.csv', 'text\nhello\n');
    await fails(
      'stream t in -o embedModel=m -o modelOffline=true',
      'npm install --ignore-scripts @huggingface/transformers',
    );
  });

  it.each([
    [{ maxFilePerTrigger: '1' }, "Did you mean 'maxFilesPerTrigger'?"],
    [{ embedConcurrency: '2' }, '-o embedConcurrency needs -o embedModel'],
    [{ embedModel: 'm', embedConcurrency: '0' }, 'embedConcurrency must be a whole number'],
    [{ embedModel: 'm', embedDimensions: '2' }, '-o embedDimensions needs -o embedUrl'],
    [{ embedModel: 'm', embedUrl: 'http://127.0.0.1', modelOffline: 'true' }, 'is for a local model'],
    [{ skipChangeCommits: 'true' }, 'is for a table'],
    [{ write_mode: 'overwrite' }, 'but not writeMode'],
    [{}, 'is neither a folder nor a table', 'typo'],
  ])('refuses %j', async (option, message, source = '') => {
    await expect(optionsFor((await terminal()).folder, option, source)).rejects.toThrow(message);
  });

  it('keeps a live line on a terminal', () => {
    const lines = [];
    const status = new StreamStatus({ isTTY: true, columns: 200, write: (text) => lines.push(text.slice(4)) });
    status.onEvent({ type: 'start', batchId: 7 });
    status.onProgress({ rows: 1500, backlog: 3 });
    status.onEvent({ type: 'success', batchId: 7, rows: 20, embedMs: 1234, writeMs: 8 });
    expect(lines).toEqual([
      'Batch 7',
      'Batch 7 | 1,500 rows in all, 3 files waiting',
      'Waiting | 1,500 rows in all, 3 files waiting | batch 7: 20 rows, embed 1.2 s, write 8 ms',
    ]);
  });
});

async function optionsFor(folder, option, source = '') {
  const session = new Session(new Map([['lance', { root: folder }]]), {}, new AbortController().signal);
  return streamOptions(session, 't', join(folder, source), { option, log: 'text' }).finally(() => session.close());
}
