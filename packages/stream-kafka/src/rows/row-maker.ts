import type { WriteInput } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { workOf } from '@pennon/core/internal';
import { withTypesOf } from '@pennon/core/internal/arrow';
import { checkFileOptions, type FileOptions } from '@pennon/files';
import type { FeedContext } from '@pennon/stream/internal';
import type { Schema } from 'apache-arrow';
import type { KafkaRecord } from '../protocol/records.js';
import type { KafkaSettings } from '../settings.js';
import { type BadRecord, Decoder } from './decoder.js';
import { checkTypesAgainst, withoutLine } from './json-values.js';
import { recordColumns } from './record-columns.js';

export interface Rows {
  /** It can be read more than once. */
  readonly input: WriteInput;
  readonly bad: readonly BadRecord[];
}

const JSON_OPTIONS = ['schema', 'type', 'ignoreExtraColumns', 'mergeSchema', 'decimal', 'dateOrder'] as const;
const MOST_NOTICES = 100;

export type JsonOptions = Pick<FileOptions, (typeof JSON_OPTIONS)[number]>;

/** Later, a bad option would look like a fault of each record. */
export function checkJsonOptions(json: JsonOptions, { valueFormat }: KafkaSettings): void {
  checkFileOptions(json);
  const given = Object.entries(json).flatMap(([name, value]) => (value === undefined ? [] : name));
  const idle = given.find((name) => valueFormat !== 'json' || !JSON_OPTIONS.some((known) => known === name));
  if (idle) throw invalidInput(`The option ${idle} does not apply to Kafka's ${valueFormat} values`);
}

/** Makes each batch's rows, as the columns that the sink has by then. */
export class RowMaker {
  /** The last batch may have brought a type for a column of nulls, and not be committed yet. */
  #lastSchema: Schema | undefined;
  readonly #notices = new Set<string>();

  constructor(
    private readonly topic: string,
    private readonly settings: KafkaSettings,
    private readonly json: JsonOptions,
    private readonly context: FeedContext,
  ) {}

  async make(records: readonly KafkaRecord[], isSample: boolean): Promise<Rows> {
    const { catalog, signal } = this.context;
    const table = await this.context.schema();
    const known = table ?? this.json.schema;
    const schema = known && withTypesOf(known, this.#lastSchema?.fields ?? []);
    const json = { ...this.json, schema, catalog, signal, onNotice: (notice: string) => this.#notify(notice) };
    const isJson = this.settings.valueFormat === 'json';
    if (isJson) await checkTypesAgainst(json);
    const columns = recordColumns(this.topic, this.settings, table);
    const decoder = new Decoder(columns, isJson ? json : undefined, workOf(catalog).yielder(signal));
    const { batches, bad } = await decoder.decode(records);
    this.#lastSchema = decoder.schema;
    // Tombstones alone would make a table without columns for the values to come.
    if (batches.length === 0 || (isSample && isJson && !decoder.schema)) return { input: table ?? [], bad };
    const input = {
      async *[Symbol.asyncIterator]() {
        yield* batches;
      },
    };
    return { input, bad };
  }

  #notify(notice: string): void {
    const message = `Kafka topic '${this.topic}', ${withoutLine(notice)}`;
    // That a value lacks a member is no news.
    if (notice.endsWith('left null') || this.#notices.has(message) || this.#notices.size >= MOST_NOTICES) return;
    this.#notices.add(message);
    this.context.emit({ type: 'warning', message });
  }
}
