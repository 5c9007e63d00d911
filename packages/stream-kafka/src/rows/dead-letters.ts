import { invalidInput } from '@pennon/core/adapter';
import type { FeedContext, LazyTable } from '@pennon/stream/internal';
import { Field, Schema, TimestampMillisecond, Utf8 } from 'apache-arrow';
import type { BadRecord } from './decoder.js';
import { recordColumns } from './record-columns.js';

/** Each is an event. The table has them all. */
const MOST_EVENTS_IN_BATCH = 100;

export function describeBad(topic: string, { record, problem }: BadRecord): string {
  return `Kafka topic '${topic}', partition ${record.partition}, offset ${record.offset}: ${problem}`;
}

/**
 * Keeps each record whole, so that it can be mended and sent again. It comes before the batch's commit, and is a merge,
 * so that each is listed once however often the batch runs.
 */
export async function recordDeadLetters(
  target: LazyTable,
  topic: { readonly name: string; readonly id: string | undefined },
  bad: readonly BadRecord[],
  batchId: number,
  { queryId, signal, emit }: FeedContext,
): Promise<void> {
  const columns = recordColumns(topic.name, { valueFormat: 'raw', keyFormat: 'raw' }, undefined);
  const text = (name: string): Field => new Field(name, new Utf8(), true);
  const own = [text('error'), new Field('time', new TimestampMillisecond('UTC'), true), text('topic_id')];
  const schema = new Schema([text('query_id'), ...columns.map(({ field }) => field), ...own]);
  const table = await target.findOrCreate(schema, { signal });
  const names = (await table.schema({ signal })).names;
  const missing = schema.fields.find(({ name }) => !names.includes(name));
  if (missing)
    throw invalidInput(`The dead-letter table ${target.name} has no column '${missing.name}'. Name a new table`);
  const common = { query_id: queryId, time: new Date(), topic_id: topic.id ?? '' };
  function* rows(): Generator<Record<string, unknown>> {
    for (const { record, problem } of bad) {
      const cells = columns.map((column) => [
        column.field.name,
        column.problemWith?.(record) ? null : column.valueOf(record),
      ]);
      yield { ...common, ...Object.fromEntries(cells), error: problem };
    }
  }
  const on = ['query_id', 'topic', 'topic_id', 'partition', 'offset'];
  await table.merge(rows(), { on, whenMatched: 'ignore', signal });
  for (const letter of bad.slice(0, MOST_EVENTS_IN_BATCH)) {
    const file = `${topic.name}/${letter.record.partition}/${letter.record.offset}`;
    emit({ type: 'deadLetter', batchId, file, message: describeBad(topic.name, letter) });
  }
  const untold = bad.length - MOST_EVENTS_IN_BATCH;
  if (untold > 0)
    emit({ type: 'warning', message: `${untold} more records of batch ${batchId} are in ${target.name}` });
}
