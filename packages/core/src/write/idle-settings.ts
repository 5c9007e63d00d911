// A setting that cannot act is stored or passed over as before, but never in silence.

import type { Edits } from '../commit/operation.js';
import { fileVersionOf, hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import type { TableContext } from '../handle/context.js';
import { columnKeyOf, encodingKeyOf } from '../options/column-properties.js';
import { nearestName } from '../options/known-keys.js';
import { WRITE_SETTINGS } from '../options/settings.js';
import { whyIdle } from '../options/table-properties.js';
import type { WriteOptions } from '../options/write-options.js';
import { warn } from '../warnings.js';
import { whyNoEncoding, whyNoField } from './column-encodings.js';

const { enableStableRowIds, fileFormatVersion } = WRITE_SETTINGS;

/** For the properties that a call has set, given the table as that call left it. */
export function warnOfIdleProperties({ environment, log }: TableContext, set: Edits, table: Snapshot): void {
  for (const [key, value] of set) {
    const reason = value === undefined ? undefined : whyIdleProperty(key, value, table);
    if (reason !== undefined) warn(environment, `The property '${key}' of '${log.name}' does nothing: ${reason}`);
  }
}

/** For the options of a write that only a new table, or a replaced one, can follow. */
export function warnOfIdleOptions({ environment, log }: TableContext, options: WriteOptions, table: Snapshot): void {
  for (const name of ['enableStableRowIds', 'fileFormatVersion'] as const) {
    const { key } = WRITE_SETTINGS[name];
    const reason = options[name] === undefined ? undefined : whyUnchanged(key, options[name], table);
    if (reason !== undefined) warn(environment, `The option '${key}' does nothing to '${log.name}': ${reason}`);
  }
}

function whyIdleProperty(key: string, value: string, table: Snapshot): string | undefined {
  const { schema } = table;
  const named = columnKeyOf(key);
  const columns = schema.fields.map(({ name }) => name);
  if (named === undefined) return whyUnchanged(key, value, table) ?? whyIdle(key, columns);
  const isEncoding = encodingKeyOf(key) !== undefined;
  // Lance Spark's way to add a vector or a blob is to set these first. Only what looks like a slip is worth a word.
  const [name] = named.path;
  const awaitsColumn = !isEncoding && nearestName(name, columns, Math.floor(name.length / 4)) === undefined;
  if (awaitsColumn && named.path.length === 1) return undefined;
  return (
    whyNoField(schema, named.path) ??
    (isEncoding ? whyNoEncoding(schema, named.path, named.setting, fileVersionOf(table)) : undefined)
  );
}

function whyUnchanged(key: string, value: unknown, table: Snapshot): string | undefined {
  if (key === fileFormatVersion.key && fileFormatVersion.type.parse(value) !== fileVersionOf(table))
    return `the table keeps format ${fileVersionOf(table)} until it is replaced`;
  if (key !== enableStableRowIds.key || enableStableRowIds.type.parse(value) === hasStableRowIds(table))
    return undefined;
  return hasStableRowIds(table)
    ? 'stable row ids cannot be turned off. Copy the rows to a new table'
    : 'stable row ids are turned on only by a call that creates or replaces the table';
}
