import type { StreamListener } from '../events.js';

type Attributes = Record<string, string>;

interface InstrumentOptions {
  description: string;
  unit: string;
  advice?: { explicitBucketBoundaries: number[] };
}

/** The part of OpenTelemetry's `Meter` that is used. */
export interface Meter {
  /** Makes an instrument for a total that only grows. */
  createCounter(name: string, options: InstrumentOptions): { add(value: number, attributes: Attributes): void };
  /** Makes an instrument for a value of which the latest counts. */
  createGauge(name: string, options: InstrumentOptions): { record(value: number, attributes: Attributes): void };
  /** Makes an instrument for the distribution of a value. */
  createHistogram(name: string, options: InstrumentOptions): { record(value: number, attributes: Attributes): void };
}

const SECONDS = {
  unit: 's',
  advice: { explicitBucketBoundaries: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300] },
};

/** Records events as OpenTelemetry metrics. The batch id is a gauge, since as an attribute it would have no bound. */
export function otelMetrics(meter: Meter): StreamListener {
  const events = meter.createCounter('pennon.stream.events', { description: 'Events by type', unit: '{event}' });
  const rows = meter.createCounter('pennon.stream.rows', { description: 'Rows committed', unit: '{row}' });
  const batchId = meter.createGauge('pennon.stream.batch.id', {
    description: 'The last batch that had an event of this type',
    unit: '{batch}',
  });
  const embedding = meter.createHistogram('pennon.stream.embed.duration', {
    description: 'Embedding time of a batch',
    ...SECONDS,
  });
  const writing = meter.createHistogram('pennon.stream.write.duration', {
    description: 'Write time of a batch',
    ...SECONDS,
  });
  const lag = meter.createGauge('pennon.stream.lag', {
    description: 'Offsets of a topic beyond the last committed batch',
    unit: '{offset}',
  });
  return (event) => {
    const stream = { query_id: event.queryId };
    events.add(1, { ...stream, type: event.type });
    if ('batchId' in event) batchId.record(event.batchId, { ...stream, type: event.type });
    if (event.type !== 'success') return;
    rows.add(event.rows, stream);
    if (event.lag !== undefined) lag.record(event.lag, stream);
    embedding.record(event.embedMs / 1000, stream);
    writing.record(event.writeMs / 1000, stream);
  };
}
