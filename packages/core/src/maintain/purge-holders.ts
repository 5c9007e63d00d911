// What may keep erased bytes once a purge is done and a vacuum has left one version.
import { isDetachedManifest, VERSIONS_FOLDER } from '../commit/manifest-directory.js';
import { isMemWalFolder } from '../commit/mem-wal.js';
import { fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import { DAMAGED_FOLDER } from '../commit/table-files.js';
import type { VersionLog } from '../commit/version-log.js';
import { flattenFields } from '../file/schema.js';
import type { TableContext } from '../handle/context.js';
import { joinPath } from '../store/object-store.js';
import { namesIn } from './file-usage.js';
import type { PurgeHolder } from './purge-types.js';
import { vacuum } from './vacuum.js';

const UNVERIFIED = 'Stop all writers, and let the vacuum delete unverified files too';

export async function holdersAfter(
  context: TableContext,
  purged: Snapshot,
  signal: AbortSignal | undefined,
): Promise<PurgeHolder[]> {
  const sources = purged.manifest.basePaths.map(({ uri }) => uri);
  const inManifest = fileVersionOf(purged) === '0.1' ? flattenFields(purged.schema.fields) : [];
  const dictionaries = inManifest.filter(({ dictionary }) => dictionary !== undefined).map(({ name }) => name);
  return [
    ...(await heldByRefs(context, purged, signal)),
    ...holders('source', sources, 'Erase the rows there too: a vacuum of this table removes no file from it'),
    ...holders('dictionary', dictionaries, 'Copy the rows into a table of format 2.0 or later, and drop this one'),
    ...(await heldByFiles(context, signal)),
  ];
}

/** Whether its transaction may have a filter's constants, or the keys of a merge. */
export async function recordsValues(log: VersionLog, snapshot: Snapshot): Promise<boolean> {
  const kind = (await log.transactionOf(snapshot))?.operation?.$case;
  return kind === 'delete' || kind === 'update';
}

function holders(kind: PurgeHolder['kind'], names: readonly string[], remedy: string): PurgeHolder[] {
  return names.map((name) => ({ kind, name, remedy }));
}

/** A version that has only files which the purged one still has holds nothing that was erased. */
async function heldByRefs(
  { log, refs, branch }: TableContext,
  purged: Snapshot,
  signal: AbortSignal | undefined,
): Promise<PurgeHolder[]> {
  const clean = new Set(namesIn(purged));
  const holding = async (named: readonly { name: string; version: number }[]): Promise<string[]> => {
    const names: string[] = [];
    for (const { name, version } of named) {
      const kept = version < purged.version ? (await log.find(version, { signal }))?.snapshot : undefined;
      if (kept === undefined) continue;
      const isErased = (file: string): boolean => !clean.has(file) && file !== kept.manifest.transactionFile;
      if ([...namesIn(kept)].some(isErased) || (await recordsValues(log, kept))) names.push(name);
    }
    return names;
  };
  const tags = (await refs.tags({ signal })).filter((tag) => tag.branch === branch);
  const branches = (await refs.branches({ signal }))
    .filter(({ parentBranch }) => parentBranch === branch)
    .map(({ name, parentVersion }) => ({ name, version: parentVersion }));
  return [
    ...holders('tag', await holding(tags), 'Drop the tag, or move it to the purged version'),
    ...holders('branch', await holding(branches), 'Drop the branch, which keeps the version that it began from'),
  ];
}

async function heldByFiles(context: TableContext, signal: AbortSignal | undefined): Promise<PurgeHolder[]> {
  const { store, path } = context.log.files.root;
  const { folders } = await store.listFolder(path, { signal });
  const { files } = await store.listFolder(joinPath(path, VERSIONS_FOLDER), { signal });
  const { unverifiedFiles } = await vacuum(context, { retainVersions: 1, dryRun: true, signal });
  const inVersions = (name: string): string => joinPath(VERSIONS_FOLDER, name);
  return [
    ...holders('files', unverifiedFiles > 0 ? [`${unverifiedFiles} that no version names`] : [], UNVERIFIED),
    ...holders('files', files.filter(isDetachedManifest).map(inVersions), 'Delete this detached version'),
    ...holders('files', folders.filter(isMemWalFolder), 'Merge the MemWAL in Lance, and delete this folder'),
    ...holders(
      'files',
      folders.filter((name) => name === DAMAGED_FOLDER),
      'Delete this folder, which has the manifests that a recovery set aside',
    ),
  ];
}
