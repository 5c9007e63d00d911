import { invalidInput } from '../errors.js';
import { refuseMisplacedKey, refuseUnknownKeys, unknownKey } from './known-keys.js';
import { scalarText, type ValueType } from './value-types.js';

/** An option of a call. One that is also given as text, and is listed in help and docs, is a `Setting`. */
export interface Option<T = unknown> {
  /** Its spelling in text, where that is not its name. */
  readonly key?: string;
  /** Other keys that mean the same. */
  readonly aliases?: readonly string[];
  /** How its value is read and checked. */
  readonly type: ValueType<T>;
  /** As a user would write it. */
  readonly default?: string;
  /** Makes it an error to leave the setting out. */
  readonly required?: true;
  /** The environment variable that comes before the default. */
  readonly variable?: string;
  readonly description?: string;
}

/** Declares one setting of an adapter or a store. */
export interface Setting<T = unknown> extends Option<T> {
  /** Its spelling in text. A key that ends in `.*` takes everything under that prefix, and has `groupType`. */
  readonly key: string;
  /** What the docs say in place of a default, such as `AWS default chain`. */
  readonly whenUnset?: string;
  /** What the setting does, in a sentence for the user. */
  readonly description: string;
}

/** Options by their names. Declare one with `satisfies OptionTable`, so that its values are typed. */
export type OptionTable = Readonly<Record<string, Option>>;

/** Settings by their camelCase names. Declare one with `satisfies SettingTable`, so that its values are typed. */
export type SettingTable = Readonly<Record<string, Setting>>;

type AlwaysSet = { default: string } | { required: true } | { type: ValueType<Record<string, string>> };
type ValueOf<S> = S extends { type: ValueType<infer T> } ? (S extends AlwaysSet ? T : T | undefined) : never;

/** The checked values of a table of settings, by name. */
export type SettingValues<Table extends OptionTable> = { readonly [Name in keyof Table]: ValueOf<Table[Name]> };

export type Properties = Readonly<Record<string, unknown>>;
export type Variables = Readonly<Record<string, string | undefined>>;

/** `spelling` is what the error calls the setting. */
export function parseValue<T>(type: ValueType<T>, spelling: string, value: unknown): T {
  const parsed = type.parse(value);
  if (parsed !== undefined) return parsed;
  const given = type.quotable ? scalarText(value) : undefined;
  throw invalidInput(`${spelling} must be ${type.expected}${given === undefined ? '' : `, not '${given}'`}`);
}

export function spellingsOf(setting: Option): string[] {
  return setting.key === undefined ? [] : [setting.key, ...(setting.aliases ?? [])];
}

/** The values that `properties` gives for `table`, under a key, an alias or a camelCase name. Other keys are passed over. */
export function readSettings<Table extends OptionTable>(
  table: Table,
  properties: Properties,
): Partial<SettingValues<Table>> {
  const values: Record<string, unknown> = {};
  for (const [name, setting] of Object.entries(table)) {
    const value = readSetting(name, setting, properties);
    if (value !== undefined) values[name] = value;
  }
  return values as Partial<SettingValues<Table>>;
}

/** A value for every setting of `table`: from `properties`, else from the environment, else the default. */
export function resolveSettings<Table extends OptionTable>(
  table: Table,
  properties: Properties,
  variables: Variables = {},
): SettingValues<Table> {
  const values: Record<string, unknown> = {};
  for (const [name, setting] of Object.entries(table)) {
    values[name] = readSetting(name, setting, properties) ?? fallbackOf(name, setting, variables);
  }
  return values as SettingValues<Table>;
}

/**
 * Reads the options of a call, by their names. `others` are those that it takes as they are, such as `signal`, and any
 * further key is refused. `what` names one such key, as in `scan option`.
 */
export function readOptions<Table extends OptionTable>(
  table: Table,
  options: object,
  what: string,
  others: readonly string[] = [],
  variables?: Variables,
): SettingValues<Table> {
  refuseUnknownKeys(options, [...Object.keys(table), ...others], what);
  const given = Object.entries(options).filter(([name, value]) => Object.hasOwn(table, name) && value !== null);
  return resolveSettings(table, Object.fromEntries(given), variables);
}

/** Reads options that were given as text, such as `{ max_row_per_file: '1000' }`. It adds no defaults. */
export function readTextOptions<Table extends OptionTable>(
  table: Table,
  text: Properties,
  what: string,
): Partial<SettingValues<Table>> {
  refuseUnknownSettings(text, [table], what);
  return readSettings(table, text);
}

/** Refuses the first key of `properties` that none of `tables` takes. */
export function refuseUnknownSettings(properties: Properties, tables: readonly OptionTable[], what: string): void {
  const settings = tables.flatMap((table) => Object.entries(table));
  for (const [key, value] of Object.entries(properties)) {
    if (value === undefined || settings.some(([name, setting]) => takesKey(name, setting, key))) continue;
    refuseMisplacedKey(key);
    // The suggestion keeps to the user's style, and to the rest of a key that seems to belong to a group.
    const rest = key.includes('.') ? key.slice(key.indexOf('.') + 1) : '*';
    const camelCase = /^[a-z]+[A-Z]\w*$/.test(key);
    const known = settings.map(([name, setting]) =>
      camelCase ? name : (setting.key ?? name).replace('*', () => rest),
    );
    throw unknownKey(key, [...new Set(known)], what);
  }
}

function prefixOf(setting: Option): string | undefined {
  return setting.key?.endsWith('.*') ? setting.key.slice(0, -1) : undefined;
}

function takesKey(name: string, setting: Option, key: string): boolean {
  const prefix = prefixOf(setting);
  if (key === name) return true;
  return prefix === undefined ? spellingsOf(setting).includes(key) : key.startsWith(prefix) && key !== prefix;
}

function readSetting(name: string, setting: Option, properties: Properties): unknown {
  const given = Object.keys(properties).filter((key) => properties[key] !== undefined && takesKey(name, setting, key));
  const prefix = prefixOf(setting);
  if (given.length === 0) return undefined;
  if (prefix !== undefined) {
    const members = given.map((key) =>
      parseValue(setting.type, key, key === name ? properties[key] : { [key.slice(prefix.length)]: properties[key] }),
    );
    return Object.assign({}, ...members);
  }
  const values = given.map((key) => parseValue(setting.type, key, properties[key]));
  if (values.some((value) => value !== values[0])) {
    throw invalidInput(`${given.join(' and ')} are one setting, and were given different values`);
  }
  return values[0];
}

function fallbackOf(name: string, setting: Option, variables: Variables): unknown {
  const { variable, type, key = name, description = '' } = setting;
  if (variable !== undefined && variables[variable]) return parseValue(type, variable, variables[variable]);
  if (setting.default !== undefined) return parseValue(type, key, setting.default);
  if (setting.required) throw invalidInput(`The setting '${key}' is required. ${description}`.trim());
  return prefixOf(setting) === undefined ? undefined : {};
}
