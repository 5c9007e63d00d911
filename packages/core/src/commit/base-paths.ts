// Lance has a branch name its ancestors by absolute locations, which go stale when the table's folder is moved or copied.
// So the name of each such base path, which Lance does not use for this, also says where it lies within the table.
import type { BasePath } from '../generated/manifest.js';
import { joinPath, type StorePath } from '../store/object-store.js';
import type { Snapshot } from './snapshot.js';

const WITHIN_TABLE = 'pennon.within:/';
export const BRANCHES_FOLDER = 'tree';

/** Where a base path of a version leads now. `root` is that of the version's own branch. */
export function uriOfBase(root: StorePath, { manifest }: Snapshot, base: BasePath): string {
  // Lance keeps the names when it clones a branch into another table, but then adds a base path without one.
  const newest = manifest.basePaths.reduce((last, each) => (each.id > last.id ? each : last), base);
  const [within, table] = [
    placeOf(newest) === undefined ? undefined : placeOf(base),
    tableRootOf(root, manifest.branch),
  ];
  return within === undefined || table === undefined ? base.uri : root.store.uriOf(joinPath(table, within));
}

/** Those of a copy of the version: its own, and last of all one that leads to `root`. */
export function basesOfClone(root: StorePath, snapshot: Snapshot, isBranch: boolean): BasePath[] {
  const { basePaths, branch } = snapshot.manifest;
  const id = basePaths.reduce((next, base) => Math.max(next, base.id + 1), 0);
  const table = tableRootOf(root, branch);
  const tableUri = isBranch && table !== undefined ? root.store.uriOf(table) : undefined;
  const located = basePaths.map((base) => ({ ...base, uri: uriOfBase(root, snapshot, base) }));
  return [...located, { id, isTableRoot: true, uri: root.store.uriOf(root.path) } as BasePath].map((base) => {
    const { uri, name } = base;
    if (uri === tableUri) return { ...base, name: WITHIN_TABLE };
    if (tableUri === undefined || !uri.startsWith(`${tableUri}/${BRANCHES_FOLDER}/`))
      return { ...base, name: placeOf(base) === undefined ? name : undefined };
    return { ...base, name: base.id === id ? WITHIN_TABLE + joinPath(BRANCHES_FOLDER, branch ?? '') : name };
  });
}

function placeOf({ name }: BasePath): string | undefined {
  const place = name?.startsWith(WITHIN_TABLE) ? name.slice(WITHIN_TABLE.length) : undefined;
  // It comes from a file, so it is not trusted to stay inside.
  return place?.includes('..') ? undefined : place;
}

function tableRootOf({ path }: StorePath, branch: string | undefined): string | undefined {
  if (branch === undefined) return path;
  const within = joinPath(BRANCHES_FOLDER, branch);
  return `/${path}`.endsWith(`/${within}`) ? path.slice(0, Math.max(0, path.length - within.length - 1)) : undefined;
}
