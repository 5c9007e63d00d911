import type { ManifestName } from '../../commit/manifest-directory.js';
import { withRowCounts } from '../../commit/recount.js';
import { uriOf } from '../../commit/table-files.js';
import type { VersionLog } from '../../commit/version-log.js';
import { isPennonError } from '../../errors.js';
import type { TableContext } from '../../handle/context.js';
import { parseValue } from '../../options/setting.js';
import { booleanType } from '../../options/value-types.js';
import { type Damage, damageOf, FileChecks, isDamage } from './file-checks.js';
import type { DamagedFile, VerifyOptions, VerifyResult } from './types.js';

/** Reads from the store, whatever the catalog has cached, and changes nothing. */
export async function verify(context: TableContext, options: VerifyOptions): Promise<VerifyResult> {
  const { log } = context;
  const deep = parseValue(booleanType, 'deep', options.deep ?? false);
  const newestOnly = parseValue(booleanType, 'newestOnly', options.newestOnly ?? false);
  const names = await versionsOf(log, options.signal);
  const checks = new FileChecks(log.files.uncached(), { ...options, deep });
  const damaged = new Map<string, DamagedFile>();
  let newestWholeVersion: number | undefined;
  let versionsChecked = 0;
  for (const name of names.toReversed()) {
    const { version } = name;
    const found = await damageInVersion(log, checks, name, options.signal);
    if (found === undefined) continue;
    for (const damage of found) {
      const known = damaged.get(damage.file);
      damaged.set(damage.file, { ...(known ?? damage), versions: [version, known?.versions?.[1] ?? version] });
    }
    if (found.length === 0) newestWholeVersion ??= version;
    versionsChecked++;
    options.onProgress?.({ versions: versionsChecked, totalVersions: names.length });
    if (newestOnly && newestWholeVersion !== undefined) break;
  }
  return {
    newestVersion: names[names.length - 1].version,
    ...(newestWholeVersion !== undefined && { newestWholeVersion }),
    versionsChecked,
    damagedFiles: [...damaged.values(), ...(await damagedTags(context, options.signal))],
  };
}

/** Oldest first, and never empty. */
export async function versionsOf(log: VersionLog, signal: AbortSignal | undefined): Promise<ManifestName[]> {
  log.manifests.forget?.();
  const names = await log.manifests.list({ signal });
  return names.length > 0 ? names : [(await log.latest({ signal })).entry];
}

/** `undefined` for a version that a vacuum has removed meanwhile. */
export async function damageInVersion(
  log: VersionLog,
  checks: FileChecks,
  { version, naming }: ManifestName,
  signal: AbortSignal | undefined,
): Promise<Damage[] | undefined> {
  const entry = await log.manifests.find(version, naming, { signal });
  if (entry === undefined) return undefined;
  let found: Damage[];
  try {
    const stored = await log.readAsStored(entry);
    // Counting the rows of an old manifest reads data files, whose damage is reported as theirs.
    found = await checks.damageIn(await withRowCounts(log.files, stored).catch(() => stored));
  } catch (error) {
    if (!isDamage(error)) throw error;
    found = [damageOf('manifest', log.files.root.store.uriOf(entry.path), error)];
  }
  return found.length === 0 || (await log.stillHas(entry, { signal })) ? found : undefined;
}

async function damagedTags(
  { log, refs, branch }: TableContext,
  signal: AbortSignal | undefined,
): Promise<DamagedFile[]> {
  const found: DamagedFile[] = [];
  for (const { name, file: location } of await refs.files('tags', { signal })) {
    const file = uriOf(location);
    try {
      const tag = await refs.tag(name, { signal });
      if (tag.branch !== branch || (await log.manifests.find(tag.version, 'inverted', { signal }))) continue;
      const problem = `It names version ${tag.version}, which is not there`;
      found.push({ kind: 'tag', file, problem, versions: [tag.version, tag.version] });
    } catch (error) {
      if (isDamage(error)) found.push(damageOf('tag', file, error));
      else if (!isPennonError(error, 'TableTagNotFound')) throw error;
    }
  }
  return found;
}
