// table_changes('t', from[, to]), with the arguments and columns that it has in Delta Lake.
import type { Scan } from '@pennon/core';
import { invalidInput, parseIdentifier } from '@pennon/core/adapter';
import type { Name } from '../syntax/ast.js';
import { quoteName, quoteString } from '../syntax/render.js';
import { sqlFieldOf } from '../types/arrow.js';
import type { PinnedTable, Source } from './sources.js';

const OWN_COLUMNS = ['_change_type', '_commit_version', '_commit_timestamp'];
const USAGE =
  "table_changes takes a table's name, a first version or time, and perhaps a last: table_changes('t', 2, 5)";

interface Lookups {
  pin(name: Name): Promise<PinnedTable>;
  timeOf(expression: string): Promise<Date>;
}

/** `values` are those of the `given` arguments. */
export async function changesSource(
  given: readonly { readonly name?: string }[],
  [name, ...ends]: readonly unknown[],
  { pin, timeOf }: Lookups,
): Promise<Source> {
  if (typeof name !== 'string' || ends.length < 1 || ends.length > 2 || given.some((arg) => arg.name !== undefined))
    throw invalidInput(USAGE);
  const endOf = async (value: unknown): Promise<number | Date> => {
    if (value instanceof Date) return value;
    if (typeof value === 'string' && !/^-?[\d.]+$/.test(value)) return timeOf(quoteString(value));
    if (['string', 'number', 'bigint'].includes(typeof value)) return Number(value);
    throw invalidInput(USAGE);
  };
  const from = await endOf(ends[0]);
  const to = ends.length === 1 ? undefined : await endOf(ends[1]);
  const pinned = await pin(parseIdentifier(name));
  const table = await pinned.table.checkout({ version: pinned.description.version });
  const changes = (columns: readonly string[] | undefined, signal?: AbortSignal): Scan =>
    table.changes({ from, to, columns, blobs: 'bytes', signal });
  const { fields } = await changes(undefined).schema();
  const hidden = pinned.fields.filter((field) => field.hidden);
  return {
    label: `table_changes(${table.name})`,
    source: {
      kind: 'rows',
      read: (columns, signal) => changes(columns.filter((each) => !OWN_COLUMNS.includes(each)).map(quoteName), signal),
      explain: (signal) => changes([], signal).explain(),
    },
    stamp: pinned.stamp + JSON.stringify([from, to]),
    fields: [...fields.map(sqlFieldOf), ...hidden],
    stored: fields,
  };
}
