import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';

/** As many as Linux follows. */
const MOST_LINKS = 40;

/**
 * Where the absolute path `file` leads once every symbolic link in it is followed, whether or not anything is there:
 * a write through a dangling link makes its target. Undefined for links that loop.
 */
export function realPathOf(file: string, budget: { links: number } = { links: MOST_LINKS }): string | undefined {
  // Errors are dear, and a file that is about to be made or is only probed for would throw two.
  const isAbsent = isSurelyAbsent(file);
  try {
    if (!isAbsent) return realpathSync.native(file);
  } catch {
    // Where its folder leads will tell.
  }
  if (dirname(file) === file) return file;
  const folder = realPathOf(dirname(file), budget);
  if (folder === undefined) return undefined;
  const entry = join(folder, basename(file));
  const target = isAbsent && entry === file ? undefined : linkTargetOf(entry);
  if (target === undefined) return entry;
  // Not normalised, since `..` after a link goes up from where that link leads.
  return budget.links-- > 0 ? realPathOf(isAbsolute(target) ? target : `${folder}/${target}`, budget) : undefined;
}

function isSurelyAbsent(file: string): boolean {
  try {
    return lstatSync(file, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}

/** Undefined for whatever is no symbolic link. */
export function linkTargetOf(file: string): string | undefined {
  try {
    return readlinkSync(file);
  } catch {
    return undefined;
  }
}

/** The absolute `path` of `file`, the `target` that it leads to, and where its own `entry` lies. Undefined for links that loop. */
export function placesOf(file: string): { path: string; target: string | undefined; entry: string | undefined } {
  const path = isAbsolute(file) ? file : `${process.cwd()}/${file}`;
  const target = realPathOf(path);
  if (target === path) return { path, target, entry: path };
  const folder = realPathOf(dirname(path));
  return { path, target, entry: folder && join(folder, basename(path)) };
}

/** What cannot be listed is passed over. */
export async function* linksUnder(root: string): AsyncIterable<string> {
  const folders = [root];
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      if (entry.isSymbolicLink()) yield join(folder, entry.name);
      else if (entry.isDirectory()) folders.push(join(folder, entry.name));
    }
  }
}
