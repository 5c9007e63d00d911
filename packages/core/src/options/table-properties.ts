// Tells the table properties that act from their misspellings, and both from the user's own.
import { columnKeyOf, suffixOf } from './column-properties.js';
import { comparable, nearestName } from './known-keys.js';
import { RETENTION_SETTINGS } from './retention.js';
import { spellingsOf } from './setting.js';
import { COLUMN_SETTINGS, ENCODING_SETTINGS, POLICY_SETTINGS, WRITE_SETTINGS } from './settings.js';

const TABLE_KEYS = Object.values({ ...WRITE_SETTINGS, ...POLICY_SETTINGS, ...RETENTION_SETTINGS }).flatMap(spellingsOf);
const SUFFIXES = [...Object.values(COLUMN_SETTINGS), ...Object.values(ENCODING_SETTINGS)].map(suffixOf);

/** Lance or Lance Spark has these, so they are no misspellings, but Pennon does not follow them. */
const UNSUPPORTED_SUFFIX =
  /\.(?:lance\.(?:dict-(?:divisor|size-ratio|values-compression(?:-level)?)|minichunk-size)|arrow\.fixed-size-binary\.byte-width)$/;

/** A shorter key that ends a real one, such as `interval`, is as likely to be the user's own. */
const SHORTEST_TAIL = 11;
/** Far longer than a column's name with any suffix. */
const LONGEST_KEY = 1000;

/** Whether Pennon does anything with a table property of this key. */
function isActing(key: string): boolean {
  return TABLE_KEYS.includes(key) || columnKeyOf(key) !== undefined;
}

/** Those of `properties` that act on a table, or that seem meant to. */
export function tablePropertiesAmong(properties: Readonly<Record<string, string>> = {}): Record<string, string> {
  return Object.fromEntries(
    Object.entries(properties).filter(([key]) => isActing(key) || whyIdle(key, []) !== undefined),
  );
}

/** Why a key that seems meant to act does nothing. Undefined for one that acts, and for one of the user's own. */
export function whyIdle(key: string, columns: readonly string[]): string | undefined {
  if (key.length > LONGEST_KEY || isActing(key)) return undefined;
  if (UNSUPPORTED_SUFFIX.test(key)) return 'Pennon does not support it';
  const meant = misspelledTableKey(key) ?? misspelledColumnKey(key, columns);
  return meant && `did you mean '${meant}'?`;
}

function misspelledTableKey(key: string): string | undefined {
  const tail = comparable(key);
  const ending = tail.length < SHORTEST_TAIL ? undefined : TABLE_KEYS.find((real) => comparable(real).endsWith(tail));
  return nearMiss(key, TABLE_KEYS) ?? ending ?? nearMiss(key.replace(/^(?:lance|pennon)\./, ''), TABLE_KEYS);
}

function misspelledColumnKey(key: string, columns: readonly string[]): string | undefined {
  const [, name, path] = /^(lance\.[^.]+)\.column\.(.+)$/.exec(key) ?? [];
  if (path !== undefined) {
    const suffix = nearMiss(`.${name}`, SUFFIXES);
    return suffix && path + suffix;
  }
  const bare = nearMiss(`.${key}`, SUFFIXES);
  if (bare !== undefined) return `COL${bare}`;
  for (const { index } of key.matchAll(/\./g)) {
    const [column, rest] = [key.slice(0, index), key.slice(index)];
    const isColumn = columns.some((each) => each.toLowerCase() === column.toLowerCase());
    const suffix = nearMiss(rest, SUFFIXES) ?? (isColumn ? roughSuffix(rest) : undefined);
    if (suffix !== undefined) return column + suffix;
  }
  return undefined;
}

/** After the name of a real column, `.compression` and `.lance.codec.compression` are enough to go by. */
function roughSuffix(rest: string): string | undefined {
  if (/^\.(?:lance|arrow)\b/.test(rest)) return nearestName(rest, SUFFIXES);
  // A user may well note a column's own `encoding`, such as UTF-8.
  return rest === '.encoding' ? undefined : SUFFIXES.find((real) => real.replace(/^\.\w+/, '') === rest);
}

/** Stricter than for options, where every unknown key is a mistake. */
function nearMiss(key: string, known: readonly string[]): string | undefined {
  const undotted = known.map((each) => each.replaceAll('.', ''));
  const nearest = nearestName(key.replaceAll('.', ''), undotted, key.length < 14 ? 1 : 2);
  return nearest && known[undotted.indexOf(nearest)];
}

/** `edits`, with the same edit to each other spelling of a setting that `stored` has, so that they never disagree. */
export function withOtherSpellings<Value extends string | undefined>(
  edits: ReadonlyMap<string, Value>,
  stored: ReadonlyMap<string, string>,
): Map<string, Value> {
  const all = new Map(edits);
  for (const [key, value] of edits) {
    const spellings = Object.values(WRITE_SETTINGS)
      .map(spellingsOf)
      .find((each) => each.includes(key));
    for (const other of spellings ?? []) if (stored.has(other) && !edits.has(other)) all.set(other, value);
  }
  return all;
}
