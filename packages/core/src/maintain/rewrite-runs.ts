import type { Data } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import { countLiveRows, type Fragment, type Snapshot } from '../commit/snapshot.js';
import { discard, type TableFiles } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { PennonError } from '../errors.js';
import type { CallOptions } from '../exec/call.js';
import { project } from '../read/columns.js';
import { loadedParts } from '../read/output.js';
import { type ScanPlan, scanBatches } from '../read/scan-batches.js';
import type { StorePath } from '../store/object-store.js';
import type { FileTarget } from '../write/data-file-builder.js';
import { type Staged, stageBatches } from '../write/fragment-writer.js';
import { progressOf } from '../write/progress.js';
import { joinPages } from './join-pages.js';
import { planCopies, type Recipe, type RowSpan } from './plan-copies.js';
import { readStoredPages, type StoredPages } from './stored-pages.js';
import type { OptimizeOptions } from './types.js';

type Runs = readonly (readonly Fragment[])[];

/** Has other processes do what `rewriteHere` does. Gives `undefined` for a table that they cannot write. */
export type RewriteElsewhere = (target: FileTarget, read: Version, runs: Runs) => Promise<Staged[] | undefined>;

/** Stores the live rows of each run anew. After a failure, nothing is left of any. `clean` sees each column that is decoded. */
export async function rewriteHere(
  target: FileTarget,
  { snapshot }: Version,
  runs: Runs,
  call: CallOptions & Pick<OptimizeOptions, 'concurrency' | 'batchSize'>,
  clean?: (column: Data) => Data,
): Promise<Staged[]> {
  const report = progressOf(target.files, call, countLiveRows(runs.flat()));
  const rewrite = async (fragments: Runs[number]): Promise<Staged> => {
    async function* rowsIn(span?: RowSpan): AsyncGenerator<ColumnBatch> {
      for await (const batch of liveRows(
        target.files,
        { snapshot, fragments, batchRows: call.batchSize, ...span },
        report,
      ))
        yield clean === undefined ? batch : { ...batch, columns: batch.columns.map(clean) };
    }
    const encode = (span?: RowSpan): Promise<Staged> => stageBatches(target, rowsIn(span));
    const recipes = await planCopies(target, snapshot, fragments);
    if (recipes === undefined) return encode();
    const made = await stageEach(recipes, (recipe) => follow(recipe, { target, snapshot, encode, report }));
    return {
      fragments: made.flatMap((each) => each.fragments),
      locations: made.flatMap((each) => each.locations),
      rows: made.reduce((sum, each) => sum + each.rows, 0),
    };
  };
  return stageEach(runs, rewrite, call.concurrency);
}

interface Rewriting {
  readonly target: FileTarget;
  readonly snapshot: Snapshot;
  encode(span: RowSpan): Promise<Staged>;
  report(batch: ColumnBatch): Promise<void>;
}

/** The rows beside the copied ones are encoded into files of their own, whose pages are then copied too. */
async function follow(recipe: Recipe, { target, snapshot, encode, report }: Rewriting): Promise<Staged> {
  if (recipe.length === 1 && 'limit' in recipe[0]) return encode(recipe[0]);
  const [parts, scratch] = [[] as StoredPages[], [] as StorePath[]];
  try {
    for (const part of recipe) {
      if ('columns' in part) parts.push(part);
      else {
        const { fragments, locations } = await encode(part);
        scratch.push(...locations);
        for (const fragment of fragments) {
          const pages = await readStoredPages(target.files, snapshot, fragment);
          if (pages === undefined) throw new PennonError('Internal', "A new file does not have the table's columns");
          parts.push(pages);
        }
      }
    }
    for (const part of recipe) if ('columns' in part) await report({ length: part.rows, columns: [] });
    return await joinPages(target, parts);
  } finally {
    await discard(scratch);
  }
}

async function stageEach<T>(items: readonly T[], stage: (item: T) => Promise<Staged>, atOnce = 1): Promise<Staged[]> {
  const [staged, failures] = [[] as Staged[], [] as unknown[]];
  const waiting = items.entries();
  const work = async (): Promise<void> => {
    for (const [at, item] of waiting) {
      if (failures.length > 0) return;
      staged[at] = await stage(item);
    }
  };
  const workers = Array.from({ length: Math.min(atOnce, items.length) }, work);
  await Promise.all(workers.map((each) => each.catch((error: unknown) => failures.push(error))));
  if (failures.length === 0) return staged;
  await discard(staged.flatMap(({ locations }) => locations));
  throw failures[0];
}

export async function* liveRows(
  files: TableFiles,
  plan: Pick<ScanPlan, 'snapshot' | 'fragments' | 'offset' | 'limit' | 'batchRows'>,
  report?: (batch: ColumnBatch) => Promise<void>,
): AsyncGenerator<ColumnBatch> {
  const projection = project(plan.snapshot.schema, undefined, 'bytes');
  for await (const batch of scanBatches(files, { ...plan, columns: projection.columns })) {
    for await (const part of loadedParts(files, projection, batch)) {
      yield part;
      await report?.(part);
    }
  }
}
