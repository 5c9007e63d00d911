// Lance's newer `lance.auto_cleanup.*` properties. A wrong one is a warning after a commit, and then nothing is removed.
import { invalidInput } from '../errors.js';
import { ageType } from './age.js';
import { policyOf } from './policy.js';
import { resolveSettings, type SettingTable } from './setting.js';
import { booleanType, integerType, isRecord, type ValueType } from './value-types.js';

/** Of the versions older than `olderThanMs`, the newest of each period since 1970 is kept. */
export interface ThinningRule {
  readonly perMs: number;
  readonly olderThanMs: number;
}

interface Rules {
  /** By rising age. */
  readonly thinning: readonly ThinningRule[];
  readonly removeAfterMs: number | undefined;
}

export interface DeleteLimits {
  readonly perSecond: number | undefined;
  readonly atOnce: number | undefined;
}

/** What the vacuum after a commit does. */
export interface AutoCleanup {
  readonly interval: number;
  /** Infinite where only thinning removes versions. */
  readonly olderThanMs: number | undefined;
  readonly retainVersions: number | undefined;
  readonly thinning: readonly ThinningRule[];
  readonly limits: DeleteLimits;
  readonly cascades: boolean;
}

/** Lance's least. A writer that is behind looks for the versions after its own, and must find no gap among them. */
const YOUNGEST_THINNED_MS = 2 * 86_400_000;

const rulesType: ValueType<Rules> = {
  name: 'JSON',
  expected: 'JSON with rules of rising age: any keep_one, of 2 days or more, and then at most one remove_all',
  quotable: true,
  parse(value) {
    const rules = rulesIn(String(value)).map((rule) => ({
      type: rule.type,
      perMs: ageType.parse(rule.per_interval) ?? 0,
      olderThanMs: ageType.parse(rule.older_than) ?? Number.NaN,
    }));
    const removal = rules.at(-1)?.type === 'remove_all' ? rules.at(-1) : undefined;
    const thinning = rules.filter((rule) => rule !== removal);
    const isSound =
      rules.length > 0 &&
      rules.every(({ olderThanMs }, at) => olderThanMs > (rules[at - 1]?.olderThanMs ?? -1)) &&
      thinning.every((rule) => rule.type === 'keep_one' && canThin(rule));
    return isSound ? { thinning, removeAfterMs: removal?.olderThanMs } : undefined;
  },
};

export const RETENTION_SETTINGS = {
  cleansBranches: {
    key: 'lance.auto_cleanup.referenced_branch',
    type: booleanType,
    default: 'false',
    description: 'The automatic vacuum first cleans up branches made from this one, each by its own properties.',
  },
  deleteRateLimit: {
    key: 'lance.auto_cleanup.delete_rate_limit',
    type: integerType(1),
    description: 'The automatic vacuum deletes at most this many files in a second.',
  },
  deleteConcurrency: {
    key: 'lance.auto_cleanup.delete_concurrency',
    type: integerType(1),
    description: 'The automatic vacuum deletes at most this many files at once.',
  },
  policyInterval: {
    key: 'lance.auto_cleanup.policy_interval',
    type: integerType(0),
    whenUnset: 'never',
    description:
      'Use this in place of `lance.auto_cleanup.interval` to thin out old versions with `keep_one.*` or `policy`.',
  },
  keepOnePer: {
    key: 'lance.auto_cleanup.keep_one.per_interval',
    type: ageType,
    description: 'Thinning keeps the newest version in each period of this length, until `older_than` removes it.',
  },
  keepOneOlderThan: {
    key: 'lance.auto_cleanup.keep_one.older_than',
    type: ageType,
    whenUnset: '2d',
    description: 'Versions are thinned once they are this much older than the newest. At least 2 days.',
  },
  rules: {
    key: 'lance.auto_cleanup.policy',
    type: rulesType,
    description: "Several rules for thinning and removal, in Lance's JSON, in place of `keep_one.*` and `older_than`.",
  },
} satisfies SettingTable;

/** Undefined for a table that is never vacuumed by itself. Refuses the combinations that Lance does. */
export function autoCleanupOf(properties: ReadonlyMap<string, string>): AutoCleanup | undefined {
  const { vacuumInterval, olderThan, retainVersions } = policyOf(properties);
  const given = Object.values(RETENTION_SETTINGS).map(({ key }) => [key, properties.get(key)]);
  const settings = resolveSettings(RETENTION_SETTINGS, Object.fromEntries(given));
  const { policyInterval, keepOnePer, keepOneOlderThan, rules } = settings;
  const interval = policyInterval ?? vacuumInterval;
  if (interval === undefined) return undefined;
  const limits = { perSecond: settings.deleteRateLimit, atOnce: settings.deleteConcurrency };
  const common = { interval, retainVersions, limits, cascades: settings.cleansBranches };
  if ((policyInterval ?? keepOnePer ?? keepOneOlderThan ?? rules) === undefined)
    return { ...common, olderThanMs: olderThan, thinning: [] };
  if (vacuumInterval !== undefined)
    throw invalidInput('lance.auto_cleanup.policy and keep_one go with policy_interval, and not with interval');
  if (rules !== undefined && (olderThan ?? keepOnePer ?? keepOneOlderThan) !== undefined)
    throw invalidInput('lance.auto_cleanup.policy cannot go with older_than or keep_one');
  const thinning = rules?.thinning ?? [
    { perMs: keepOnePer ?? 0, olderThanMs: keepOneOlderThan ?? YOUNGEST_THINNED_MS },
  ];
  if (!thinning.every(canThin))
    throw invalidInput('lance.auto_cleanup.policy_interval needs a policy, or keep_one.per_interval, from 2 days on');
  return { ...common, thinning, olderThanMs: rules?.removeAfterMs ?? olderThan ?? Number.POSITIVE_INFINITY };
}

function canThin({ perMs, olderThanMs }: ThinningRule): boolean {
  return perMs > 0 && olderThanMs >= YOUNGEST_THINNED_MS;
}

function rulesIn(text: string): Readonly<Record<string, unknown>>[] {
  try {
    const { rules } = JSON.parse(text);
    return rules.every(isRecord) ? rules : [];
  } catch {
    return [];
  }
}
