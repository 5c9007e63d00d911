import type { SettingValues } from '@pennon/core/adapter';
import { type OptionTable, readTextOptions } from '@pennon/core/internal';
import type { Options } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';

/** As in Spark, the keys may be in any case. */
export function readStatementOptions<Table extends OptionTable>(
  table: Table,
  given: Options,
  owner: string,
): Partial<SettingValues<Table>> {
  const text = Object.fromEntries([...given].map(([key, value]) => [key.toLowerCase(), value]));
  // Lance Spark's numbers may end in their type, as `0.5f` does. In an age, such as `0.5d`, that is a unit.
  for (const [name, { key = name, type }] of Object.entries(table))
    if (
      /^[\d.]+[fdl]$/i.test(text[key] ?? '') &&
      type.parse(text[key]) === undefined &&
      type.parse(text[key].slice(0, -1)) !== undefined
    )
      text[key] = text[key].slice(0, -1);
  return readTextOptions(table, text, `${owner} option`);
}

/** Refuses by name the options of Lance Spark's that cannot apply here. `reasons` has their keys in lower case. */
export function refuseOptions(given: Options, reasons: Readonly<Record<string, string>>, owner: string): void {
  const key = [...given.keys()].find((each) => Object.hasOwn(reasons, each.toLowerCase()));
  if (key !== undefined) throw notSupported(`The ${owner} option ${key}`, reasons[key.toLowerCase()]);
}

/** Puts the keys of write options in lower case. Their camelCase names, and the properties of columns, stay as they are. */
export function withWriteKeys(given: Options): [string, string][] {
  return [...given].map(([key, value]) => [/^[a-z]+(?:_[a-z]+)+$/i.test(key) ? key.toLowerCase() : key, value]);
}
