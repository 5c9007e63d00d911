import { type Fragment, liveRowsOf, type Snapshot } from '../commit/snapshot.js';
import { mapInSteps } from '../exec/map-in-steps.js';
import type { FileTarget } from '../write/data-file-builder.js';
import {
  hasMovablePages,
  isWorthCopying,
  mayBeWorthCopying,
  readStoredPages,
  type StoredPages,
} from './stored-pages.js';

/** Some of a run's live rows, counted from its start. */
export interface RowSpan {
  readonly offset: number;
  readonly limit: number;
}

/** What one new fragment is made of, in order: fragments whose pages are copied, and rows that are encoded anew. */
export type Recipe = readonly (StoredPages | RowSpan)[];

/** The new fragments have the same rows as if all were encoded anew. `undefined` if that is what is to be done. */
export async function planCopies(
  { files, settings, signal }: FileTarget,
  snapshot: Snapshot,
  run: readonly Fragment[],
): Promise<Recipe[] | undefined> {
  const sizes = run.flatMap((fragment) => fragment.files.map(({ size }) => size || Number.MAX_SAFE_INTEGER));
  // Where a limit on bytes ends a file, only the encoder knows at which row.
  const fitsOneFile = sizes.reduce((sum, size) => sum + size, 0) < settings.maxBytesPerFile / 2;
  if (!fitsOneFile || !run.some(mayBeWorthCopying) || !hasMovablePages(snapshot)) return undefined;
  const stored = await mapInSteps(run, files.work.yielder(signal), async (fragment) => {
    const pages = mayBeWorthCopying(fragment) ? await readStoredPages(files, snapshot, fragment) : undefined;
    return pages && isWorthCopying(pages, files.work.memory.limit / 16) ? pages : undefined;
  });
  const { maxRowsPerFile } = settings;
  const recipes: (StoredPages | RowSpan)[][] = [];
  let offset = 0;
  for (const [at, fragment] of run.entries()) {
    for (const end = offset + liveRowsOf(fragment); offset < end; ) {
      if (offset % maxRowsPerFile === 0) recipes.push([]);
      const [recipe, limit] = [
        recipes[recipes.length - 1],
        Math.min(end - offset, maxRowsPerFile - (offset % maxRowsPerFile)),
      ];
      const [pages, last] = [stored[at], recipe.at(-1)];
      if (pages?.rows === limit) recipe.push(pages);
      else if (last !== undefined && 'limit' in last)
        recipe[recipe.length - 1] = { ...last, limit: last.limit + limit };
      else recipe.push({ offset, limit });
      offset += limit;
    }
  }
  return recipes.map(withoutSmallGain);
}

/** Rows that are encoded for a copy are written twice, which a small copy does not repay. */
function withoutSmallGain(recipe: Recipe, index: number, recipes: readonly Recipe[]): Recipe {
  const rowsIn = (parts: Recipe): number =>
    parts.reduce((sum, part) => sum + ('limit' in part ? part.limit : part.rows), 0);
  const [all, copied] = [rowsIn(recipe), rowsIn(recipe.filter((part) => 'columns' in part))];
  return copied >= all / 4 ? recipe : [{ offset: index * rowsIn(recipes[0]), limit: all }];
}
