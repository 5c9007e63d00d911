// The columns that come from a record itself. They have the names of Spark's Kafka source, and a prefix beside JSON.
import { isUtf8 } from 'node:buffer';
import { invalidInput } from '@pennon/core/adapter';
import { isText, typeName } from '@pennon/core/internal/arrow';
import * as arrow from 'apache-arrow';
import type { KafkaRecord } from '../protocol/records.js';
import type { KafkaSettings } from '../settings.js';

export interface RecordColumn {
  readonly field: arrow.Field;
  valueOf(record: KafkaRecord): unknown;
  /** Why the column cannot take this record, if it cannot. */
  problemWith?(record: KafkaRecord): string | undefined;
}

type Formats = Pick<KafkaSettings, 'keyFormat' | 'valueFormat'>;

/** The furthest from 1970 that a `Date` reaches. */
const LAST_TIME = 8.64e15;

/** With a table, only those that it has, and as its types. */
export function recordColumns(topic: string, formats: Formats, table: arrow.Schema | undefined): RecordColumn[] {
  const { valueFormat, keyFormat } = formats;
  const fieldOf = (name: string, type: arrow.DataType): arrow.Field => {
    const fresh = new arrow.Field(valueFormat === 'json' ? `kafka_${name}` : name, type, true);
    return table?.fields.find((field) => field.name === fresh.name) ?? fresh;
  };
  const bytesColumn = (name: 'key' | 'value', asked: string | undefined): RecordColumn => {
    const field = fieldOf(name, (asked ?? valueFormat) === 'raw' ? new arrow.Binary() : new arrow.Utf8());
    const asText = isText(arrow.DataType.isDictionary(field.type) ? field.type.dictionary : field.type);
    if (asked !== undefined && asText !== (asked === 'text'))
      throw invalidInput(
        `${name}Format is ${asked}, but the table's column '${field.name}' is ${typeName(field.type)}`,
      );
    return {
      field,
      valueOf: (record) => (asText ? (record[name]?.toString() ?? null) : record[name]),
      problemWith({ [name]: bytes }) {
        if (bytes === null || !asText || isUtf8(bytes)) return undefined;
        return `the ${name} is not UTF-8 text. For such ${name}s, make the table with ${name}Format=raw`;
      },
    };
  };
  const header = new arrow.Struct([
    new arrow.Field('key', new arrow.Utf8(), true),
    new arrow.Field('value', new arrow.Binary(), true),
  ]);
  const all: RecordColumn[] = [
    bytesColumn('key', keyFormat),
    ...(valueFormat === 'json' ? [] : [bytesColumn('value', valueFormat)]),
    { field: fieldOf('topic', new arrow.Utf8()), valueOf: () => topic },
    { field: fieldOf('partition', new arrow.Int32()), valueOf: ({ partition }) => partition },
    { field: fieldOf('offset', new arrow.Int64()), valueOf: ({ offset }) => offset },
    {
      field: fieldOf('timestamp', new arrow.TimestampMillisecond('UTC')),
      valueOf: ({ timestamp }) => (timestamp === null ? null : new Date(timestamp)),
      problemWith: ({ timestamp }) =>
        Math.abs(timestamp ?? 0) > LAST_TIME ? `its time, ${timestamp}, is not in milliseconds` : undefined,
    },
    {
      field: fieldOf('headers', new arrow.List(new arrow.Field('item', header, true))),
      valueOf: ({ headers }) => headers,
    },
  ];
  if (table === undefined) return all;
  const kept = all.filter(({ field }) => table.fields.includes(field));
  if (valueFormat === 'json' || kept.some(({ field }) => field.name === 'value')) return kept;
  throw invalidInput(`valueFormat is ${valueFormat}, but the table has no column 'value'`);
}
