import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { jsonLogs, otelMetrics, tableSink } from '@pennon/stream';
import { expect, it } from 'vitest';
import { countingEmbedder, docs, workspace } from './support.js';

async function succeedSkipAndFail(onEvent) {
  const { catalog } = await workspace();
  const sink = tableSink({ catalog, table: 'docs', queryId: 'q', embedding: { embedder: countingEmbedder() } });
  await sink.write(0, docs(1, 2), { onEvent });
  await sink.write(0, docs(1, 2), { onEvent });
  await sink.write(1, [{ id: 'one\u009b' }], { onEvent }).catch(() => undefined);
}

it('logs each event as a line of JSON', async () => {
  const lines = [];
  await succeedSkipAndFail(jsonLogs({ write: (line) => lines.push(line) }));
  expect(lines.join('')).toMatch(/^(\P{Cc}+\n){6}$/u);
  const timings = { embedMs: expect.any(Number), writeMs: expect.any(Number) };
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { time: expect.stringMatching(/Z$/), level: 'info', type: 'start', queryId: 'q', batchId: 0 },
    { type: 'success', batchId: 0, rows: 2, version: 2, ...timings },
    { type: 'start', batchId: 0 },
    { type: 'skip', batchId: 0 },
    { type: 'start', batchId: 1 },
    {
      level: 'error',
      type: 'failure',
      batchId: 1,
      error: { code: 'InvalidInput', message: expect.any(String) },
      ...timings,
    },
  ]);
});

it("records them through OpenTelemetry's SDK", async () => {
  const reader = new (class extends MetricReader {
    async onForceFlush() {}
    async onShutdown() {}
  })();
  await succeedSkipAndFail(otelMetrics(new MeterProvider({ readers: [reader] }).getMeter('test')));
  const [{ metrics }] = (await reader.collect()).resourceMetrics.scopeMetrics;
  const found = metrics.map(({ descriptor, dataPoints }) => [
    descriptor.name,
    Object.fromEntries(
      dataPoints.map(({ attributes, value }) => [attributes.type ?? attributes.query_id, value.count ?? value]),
    ),
  ]);
  expect(Object.fromEntries(found)).toEqual({
    'pennon.stream.events': { start: 3, success: 1, skip: 1, failure: 1 },
    'pennon.stream.batch.id': { start: 1, success: 0, skip: 0, failure: 1 },
    'pennon.stream.rows': { q: 2 },
    'pennon.stream.embed.duration': { q: 1 },
    'pennon.stream.write.duration': { q: 1 },
  });
});
