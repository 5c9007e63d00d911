import { mapInSteps } from '../exec/map-in-steps.js';
import type { StorePath } from '../store/object-store.js';
import { basesOfClone } from './base-paths.js';
import { storeVersion } from './commit.js';
import type { Draft } from './operation.js';
import type { Fragment, Snapshot } from './snapshot.js';
import type { VersionLog } from './version-log.js';

export interface CloneSource {
  /** Of the branch that `snapshot` is on. */
  readonly root: StorePath;
  readonly snapshot: Snapshot;
}

/**
 * Commits the first version of a branch or of a shallow clone. As in Lance, it has its source's number, which the
 * versions that rows and indices record depend on. False means that the version is taken.
 */
export async function commitClone(
  log: VersionLog,
  { root, snapshot }: CloneSource,
  { branch, properties }: { readonly branch?: string; readonly properties?: ReadonlyMap<string, string> },
): Promise<boolean> {
  const { manifest, version } = snapshot;
  const basePaths = basesOfClone(root, snapshot, branch !== undefined);
  const { id, uri } = basePaths[basePaths.length - 1];
  const inSource = <File extends { baseId?: number }>(file: File): File => ({ ...file, baseId: file.baseId ?? id });
  const borrowed = (fragment: Fragment): Fragment => ({
    ...fragment,
    files: fragment.files.map(inSource),
    deletionFile: fragment.deletionFile && inSource(fragment.deletionFile),
  });
  const draft: Draft = {
    transaction: {
      $case: 'clone',
      value: { isShallow: true, sourceBranch: manifest.branch, sourceVersion: version, sourceUri: uri, branch },
    },
    fragments: await mapInSteps(snapshot.fragments, log.files.work.yielder(), borrowed, 1),
    indices: snapshot.indices.map(inSource),
    manifest: { branch, basePaths },
  };
  const previous: Snapshot = { ...snapshot, version: version - 1, naming: 'inverted' };
  return (await storeVersion(log, { previous, draft, properties, readVersion: version })) !== undefined;
}
