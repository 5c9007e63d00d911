import { inContext, invalidInput } from '../errors.js';
import { readFile } from '../platform/host.js';
import { refuseMisplacedKey, refuseUnknownKeys, SQL_KEYS } from './known-keys.js';
import { parsePropertiesFile } from './properties-file.js';
import type { Properties } from './setting.js';
import { CATALOG_SETTINGS } from './settings.js';
import { isRecord, scalarText } from './value-types.js';

type Catalogs = Map<string, Record<string, string>>;

const DEEPEST = 32;
const CATALOG_KEY = /^spark\.sql\.catalog\.([^.]+)(?:\.(.+))?$/s;
const MISSPELLED_CATALOG_KEY = /^spark\.(?:sql\.)?cat[a-z]{2,6}\.(.+)$/i;

/**
 * The catalogs of a JSON or Spark properties file, by name, each as properties for `openCatalog`. They keep the file's
 * order, except that the one that `spark.sql.defaultCatalog` names comes first.
 */
export async function readConfigFile(path: string): Promise<Catalogs> {
  try {
    const text = decode(await readFile(path));
    const catalogs = isJson(path, text) ? fromJson(text) : fromProperties(text);
    if (catalogs.size === 0) throw invalidInput('it defines no Lance catalog');
    return catalogs;
  } catch (error) {
    throw inContext(`Config file ${path}`, error, 'InvalidInput');
  }
}

/** The SQL settings among the Spark keys of a file that `readConfigFile` accepts. */
export async function readSqlSettings(path: string): Promise<Record<string, string>> {
  const text = decode(await readFile(path));
  const entries = isJson(path, text)
    ? flatten(parseJson(text) as Properties, '')
    : parsePropertiesFile(text).map(({ key, value }) => [key, value]);
  return Object.fromEntries(entries.filter(([key]) => SQL_KEYS.includes(key)));
}

/** What a config file holds, if it is JSON. For a caller with a layout of its own. */
export async function readConfigJson(path: string): Promise<unknown> {
  try {
    const text = decode(await readFile(path));
    return isJson(path, text) ? parseJson(text) : undefined;
  } catch (error) {
    throw inContext(`Config file ${path}`, error, 'InvalidInput');
  }
}

function isJson(path: string, text: string): boolean {
  return /^\s*[{[]/.test(text) || path.endsWith('.json');
}

/** Windows tools save with a byte order mark, and some as UTF-16. The decoder drops the mark. */
function decode(bytes: Uint8Array): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

function fromProperties(text: string): Catalogs {
  const entries = parsePropertiesFile(text);
  // The line is not quoted: a stray one may be the second half of a secret.
  const stray = entries.find(({ key }) => !key.startsWith('spark.'));
  if (stray) throw invalidInput(`line ${stray.line} is not of the form spark.sql.catalog.NAME.KEY=VALUE`);
  return catalogsOfSparkKeys(new Map(entries.map(({ key, value }) => [key, value])));
}

/** The same for the keys themselves, as `--conf` gives them. */
export function catalogsOfSparkKeys(entries: ReadonlyMap<string, string>): Catalogs {
  const catalogs: Catalogs = new Map();
  for (const [key, value] of entries) {
    const [, name, setting] = CATALOG_KEY.exec(key) ?? [];
    if (name === undefined) checkSparkKey(key);
    else if (isLanceCatalog(entries.get(`spark.sql.catalog.${name}`))) {
      catalogs.set(name, { ...catalogs.get(name), ...(setting === undefined ? {} : { [setting]: value }) });
    }
  }
  const first = entries.get('spark.sql.defaultCatalog');
  return new Map([...catalogs].sort(([a], [b]) => Number(b === first) - Number(a === first)));
}

/** Spark's own file may also define catalogs of other formats, which their class gives away. */
function isLanceCatalog(className: string | undefined): boolean {
  return className === undefined || /lance/i.test(className);
}

/** Keys outside the catalogs are Spark's to judge, unless they are ours, or look like a slip in a catalog's prefix. */
function checkSparkKey(key: string): void {
  if (!SQL_KEYS.includes(key)) refuseMisplacedKey(key);
  const rest = MISSPELLED_CATALOG_KEY.exec(key)?.[1];
  if (rest !== undefined) throw invalidInput(`unknown key '${key}'. Did you mean 'spark.sql.catalog.${rest}'?`);
}

function fromJson(text: string): Catalogs {
  const config = parseJson(text);
  if (!isRecord(config)) throw invalidInput('it must hold one JSON object');
  const keys = Object.keys(config);
  if (keys.every((key) => key.startsWith('spark.'))) return catalogsOfSparkKeys(new Map(flatten(config, '')));
  if (!keys.includes('catalogs')) {
    const { name = CATALOG_SETTINGS.name.default, ...properties } = Object.fromEntries(flatten(config, ''));
    return new Map([[name, properties]]);
  }
  refuseUnknownKeys(config, ['catalogs'], 'key');
  if (!isRecord(config.catalogs)) throw invalidInput('catalogs must be an object of catalogs by name');
  return new Map(Object.entries(config.catalogs).map(([name, properties]) => [name, catalogOf(name, properties)]));
}

function catalogOf(name: string, properties: unknown): Record<string, string> {
  if (!isRecord(properties)) throw invalidInput(`the catalog '${name}' must be an object of settings`);
  return Object.fromEntries(flatten(properties, ''));
}

/** The parser's own message quotes the text around the fault, which may be a secret, so only its place is kept. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    const line = position === undefined ? '' : ` at line ${text.slice(0, Number(position)).split('\n').length}`;
    throw invalidInput(`it is not valid JSON${line}`);
  }
}

/** Nested objects give dotted keys. */
function flatten(object: Properties, prefix: string, depth = 1): [string, string][] {
  if (depth > DEEPEST) throw invalidInput(`its objects are over ${DEEPEST} levels deep`);
  return Object.entries(object).flatMap(([key, value]): [string, string][] => {
    if (isRecord(value)) return flatten(value, `${prefix}${key}.`, depth + 1);
    // JSON reads the format version 2.0 as the number 2.
    const text = value === 2 && /^file_?format_?version$/i.test(key) ? '2.0' : scalarText(value);
    if (text === undefined) throw invalidInput(`${prefix}${key} must be text, a number, true or false`);
    return [[prefix + key, text]];
  });
}
