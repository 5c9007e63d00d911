import type { ManifestName } from '../commit/manifest-directory.js';
import { timestampOf } from '../commit/snapshot.js';
import { invalidInput } from '../errors.js';
import type { TableContext } from '../handle/context.js';
import type { Retention } from './expire-versions.js';

/** Throws if a version that is past the limits has a tag. */
export async function requireNoOldTag(
  { log, refs, branch }: TableContext,
  names: readonly ManifestName[],
  { fromVersion, sinceMs }: Retention,
  signal: AbortSignal | undefined,
): Promise<void> {
  const successors = new Map(names.slice(1).map((next, at) => [names[at].version, next.version]));
  const old: string[] = [];
  for (const tag of await refs.tags({ signal })) {
    const next = tag.branch === branch && tag.version < fromVersion ? successors.get(tag.version) : undefined;
    const successor = next === undefined ? undefined : await log.find(next, { signal });
    if (successor && timestampOf(successor.snapshot).getTime() <= sinceMs)
      old.push(`'${tag.name}' (version ${tag.version})`);
  }
  if (old.length > 0)
    throw invalidInput(
      `Nothing was removed from '${log.name}', since old versions have tags: ${old.join(', ')}. Drop those, or vacuum without errorIfTagged`,
    );
}
