// Which `storage.*` and `hadoop.*` keys act. The others are legal, since one configuration serves several engines.
import { nearestName } from '../options/known-keys.js';
import { spellingsOf } from '../options/setting.js';
import { isStandIn, PACKAGED_STORES } from './packaged.js';
import type { StoreProvider } from './provider.js';
import { BUILT_IN_STORES } from './providers.js';
import { canonicalKey, splitScope, storageKeysOf } from './remote/storage-options.js';
import { VENDED_SETTINGS } from './remote/vended-options.js';

type Options = Readonly<Record<string, string>>;

export const STORAGE_KEYS: readonly string[] = keysOf(BUILT_IN_STORES).map(([key]) => key);
const VENDED_KEYS = Object.values(VENDED_SETTINGS).flatMap(storageKeysOf);
const LANCE_ONLY_KEYS = [
  'bucket',
  'bucket_name',
  'container_name',
  'conditional_put',
  'copy_if_not_exists',
  'default_content_type',
  'disable_tagging',
  'imdsv1_fallback',
  'pool_idle_timeout',
  'pool_max_idle_per_host',
  'randomize_addresses',
  'unsigned_payload',
  'use_opendal',
  'user_agent',
];
const LANCE_ONLY_FAMILIES = /^(?:http[12]|lance_aimd|oss|cos|hf)_/;

/** A message for each of a catalog's own `storage.*` keys that does nothing. None holds a value. */
export async function idleStorageKeys(storage: Options, providers: readonly StoreProvider[]): Promise<string[]> {
  const messages = idleAmong(storage, providers);
  if (messages.length === 0) return messages;
  // Only now are the packaged stores loaded, to see whether the keys are theirs.
  const load = async (provider: StoreProvider): Promise<StoreProvider> =>
    (isStandIn(provider) && (await provider.load().catch(() => undefined))) || provider;
  return idleAmong(storage, await Promise.all(providers.map(load)));
}

function idleAmong(storage: Options, providers: readonly StoreProvider[]): string[] {
  const settings = keysOf(providers);
  const refused = providers.flatMap(({ refusedKeys = [] }) => refusedKeys.map((key) => [key]));
  const given = Object.keys(storage).map((spelling) => {
    const { base, key } = splitScope(spelling.toLowerCase());
    const standIn = PACKAGED_STORES.find(({ keyPrefix }) => key.startsWith(keyPrefix));
    const same = [...settings, ...refused].find((keys) => keys.includes(canonicalKey(key)));
    return { spelling, base, key: canonicalKey(key), same, standIn };
  });
  return given.flatMap(({ spelling, base, key, same, standIn }) => {
    const idle = `storage.${spelling} has no effect`;
    if (same) {
      const rivals = given.filter((other) => storage[other.spelling] && other.same === same && other.base === base);
      const winner = (rivals.findLast((other) => other.standIn) ?? rivals.at(-1))?.spelling ?? spelling;
      return storage[winner] === storage[spelling] ? [] : `${idle}: storage.${winner} is the same setting, and wins`;
    }
    if (standIn && providers.includes(standIn))
      return `${idle}: it is a key of ${standIn.packageName}, which is not installed`;
    if (VENDED_KEYS.includes(key)) return `${idle}: it acts only among the options that a catalog server vends`;
    if (LANCE_ONLY_KEYS.includes(key.slice(standIn?.keyPrefix.length)) || LANCE_ONLY_FAMILIES.test(key))
      return `${idle}: it is a key of Lance's that Pennon does not use`;
    return idle + suggestion('storage', nearestStorageKey(key.replace(/^aws(?=[a-z])/, ''), settings));
  });
}

/** The same for `hadoop.*`. `adapterKeys` are those that the catalog's adapter reads. */
export function idleHadoopKeys(
  hadoop: Options,
  adapterKeys: readonly string[],
  providers: readonly StoreProvider[],
): string[] {
  const declared = providers
    .flatMap(({ settings }) => Object.values(settings).flatMap(spellingsOf))
    .flatMap((key) => /^hadoop\.(.+)/.exec(key)?.[1] ?? []);
  const groups = declared.filter((key) => key.endsWith('.*'));
  const known = [...declared.filter((key) => !groups.includes(key)), ...adapterKeys];
  return Object.keys(hadoop).flatMap((key) => {
    if (known.includes(key) || groups.some((group) => key.startsWith(group.slice(0, -1)))) return [];
    const idle = `hadoop.${key} has no effect`;
    const s3Key = /^fs\.s3a?\.(.+)/.exec(key)?.[1].replaceAll('.', '_');
    if (s3Key === undefined) return idle + suggestion('hadoop', nearestName(key, known));
    return `${idle}: S3 is configured with storage.* keys${suggestion('storage', nearestStorageKey(s3Key, keysOf(providers)))}`;
  });
}

/** The keys of each `storage.` setting. */
function keysOf(providers: readonly StoreProvider[]): string[][] {
  const settings = new Set(providers.flatMap(({ settings }) => Object.values(settings)));
  return [...settings].map(storageKeysOf).filter((keys) => keys.length > 0);
}

/** A key that only leaves words out, as `secret_key` does, is further from its meaning than any misspelling. */
function nearestStorageKey(key: string, settings: readonly string[][]): string | undefined {
  const words = key.split(/[_.-]/);
  const fuller = settings.map(([own]) => own).find((known) => words.every((word) => known.split('_').includes(word)));
  return fuller ?? nearestName(key, settings.flat());
}

function suggestion(group: string, nearest: string | undefined): string {
  return nearest === undefined ? '' : `. Did you mean ${group}.${nearest}?`;
}
