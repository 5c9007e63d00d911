import { metrics } from '@opentelemetry/api';
import { isPennonError } from '@pennon/core';
import {
  jsonLogs,
  otelMetrics,
  profileStream,
  runStream,
  type StreamOptions,
  type StreamSummary,
} from '@pennon/stream';
import { printLines } from '../output.js';
import { countOf } from '../progress-bar.js';
import type { Session } from '../session.js';
import type { StreamFlags } from './options.js';
import { isTopic, streamOptions } from './options.js';
import { StreamStatus, timesOf } from './status.js';

export async function stream(session: Session, table: string, source: string, flags: StreamFlags): Promise<void> {
  const unit = isTopic(source) ? 'record' : 'file';
  const status = flags.log === 'text' ? new StreamStatus(process.stderr, unit) : undefined;
  const log = status ? status.onEvent.bind(status) : jsonLogs(process.stderr);
  // This does nothing unless an OpenTelemetry SDK was loaded ahead of the command.
  const measure = otelMetrics(metrics.getMeter('@pennon/stream'));
  let summary: StreamSummary = { batches: 0, rows: 0, embedMs: 0, writeMs: 0 };
  const options: StreamOptions = {
    ...(await streamOptions(session, table, source, flags)),
    onEvent(event) {
      log(event);
      measure(event);
    },
    onProgress(progress) {
      summary = progress;
      status?.onProgress(progress);
    },
  };
  const streamed = (): string =>
    `${countOf(summary.rows, 'row')} into ${table} in ${countOf(summary.batches, 'batch', 'batches')}`;
  let advice: string[] = [];
  try {
    if (flags.profile) advice = await profile(options, unit);
    else await runStream(options);
  } catch (error) {
    if (!isPennonError(error, 'Aborted')) throw error;
    // A signal is how an endless stream ends, but it leaves the others unfinished.
    if (flags.profile || /availableNow/i.test(flags.option?.trigger ?? '')) {
      throw new Error(`interrupted after streaming ${streamed()}. The next run goes on from there`);
    }
  } finally {
    status?.clear();
  }
  await printLines([`Streamed ${streamed()}`, ...advice]);
}

async function profile(options: StreamOptions, unit: 'file' | 'record'): Promise<string[]> {
  const { batches, maxFilesPerTrigger, trigger } = await profileStream(options);
  const limit = unit === 'file' ? 'maxFilesPerTrigger' : 'maxOffsetsPerTrigger';
  return [
    ...batches.map(
      (batch) =>
        `Batch ${batch.batchId}: ${countOf(batch.files ?? 0, unit)}, ${countOf(batch.rows, 'row')}, ${timesOf(batch)}`,
    ),
    `Recommended: -o ${limit}=${maxFilesPerTrigger} -o 'trigger=${trigger.processingTime}'`,
  ];
}
