// What a transaction records beside its operation: the user's own properties, and ours, which begin with `pennon.`.
import { invalidInput } from '../errors.js';
import { isRecord } from '../options/value-types.js';

const OURS = 'pennon.';
const ROW_CHANGE = `${OURS}change`;
/** Every reader of the version loads them. */
const MOST_CHARACTERS = 1 << 20;

export interface RowCounts {
  readonly inserted: number;
  readonly updated: number;
  readonly deleted: number;
}

/** What Lance's transactions do not say: they call a merge an update, and count no rows. */
export interface RowChangeSummary extends RowCounts {
  readonly action: string;
}

export function checkedCommitProperties(given: unknown, kept?: ReadonlyMap<string, string>): Map<string, string> {
  if (!isRecord(given) || given instanceof Map) throw invalidInput('Commit properties must be an object of strings');
  const properties = new Map(kept);
  for (const [key, value] of Object.entries(given)) {
    if (typeof value !== 'string') throw invalidInput(`The commit property '${key}' must be a string`);
    if (key === '' || key.startsWith(OURS))
      throw invalidInput(`'${key}' cannot name a commit property, which may not be empty or begin with '${OURS}'`);
    properties.set(key, value);
  }
  if ([...properties].reduce((sum, [key, value]) => sum + key.length + value.length, 0) > MOST_CHARACTERS)
    throw invalidInput(`A commit's properties may have ${MOST_CHARACTERS} characters in all`);
  return properties;
}

export function storedProperties(
  own: ReadonlyMap<string, string> | undefined,
  summary: RowChangeSummary | undefined,
): Map<string, string> {
  const properties = new Map(own);
  return summary === undefined ? properties : properties.set(ROW_CHANGE, JSON.stringify(summary));
}

export function userPropertiesIn(stored: ReadonlyMap<string, string>): Record<string, string> | undefined {
  const own = [...stored].filter(([key]) => !key.startsWith(OURS));
  return own.length === 0 ? undefined : Object.fromEntries(own);
}

/** Any writer can set any property, so one that does not parse counts as absent. */
export function rowChangeIn(stored: ReadonlyMap<string, string>): RowChangeSummary | undefined {
  try {
    const { action, inserted, updated, deleted } = JSON.parse(stored.get(ROW_CHANGE) ?? '{}');
    const isWhole = typeof action === 'string' && [inserted, updated, deleted].every(Number.isSafeInteger);
    return isWhole ? { action, inserted, updated, deleted } : undefined;
  } catch {
    return undefined;
  }
}
