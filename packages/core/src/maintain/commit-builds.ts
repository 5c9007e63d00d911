import { hasTaggedReuse, uuidMessage, uuidOf } from '../commit/fragment-reuse.js';
import { coverageOf } from '../commit/index-coverage.js';
import { encodeRoaring } from '../commit/roaring.js';
import { type Fragment, fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { isPennonError, PennonError, unsupported } from '../errors.js';
import { IndexMessage } from '../generated/manifest.js';
import { explainMissingFile, type TableContext } from '../handle/context.js';
import type { Build, Builder, LostBuild } from '../indices/segment/build.js';
import { columnWithId } from '../indices/segment/columns.js';
import { SegmentWriter } from '../indices/segment/segment-writer.js';
import type { StoredColumn } from '../read/columns.js';
import { commitInTurn, versionToChange } from '../write/transact.js';
import type { IndexCallOptions } from './index-types.js';

export interface IndexJob {
  readonly name: string;
  readonly column: StoredColumn;
  readonly builder: Builder;
  /** Leaves out the rows that the index does not have yet. */
  readonly onlyCovered?: boolean;
  /** The fragments of this segment, where it is not to have all. */
  readonly share?: (fragments: readonly Fragment[]) => readonly Fragment[];
  /** The ids of the index's segments that stay. Their rows are left out. */
  readonly keeps?: readonly string[];
}

/** Each go only has to catch up with what happened during the one before. */
const MOST_GOES = 8;

/**
 * Builds the indices and commits them together. If rows are compacted or their values replaced meanwhile, it goes on
 * from the newest version. Gives the version that it made.
 */
export async function commitBuilds(
  context: TableContext,
  first: Version,
  jobs: readonly IndexJob[],
  { signal, onProgress }: IndexCallOptions,
): Promise<number> {
  const { files } = context.log;
  const yielder = files.work.yielder(signal);
  const waste = new Set<SegmentWriter>();
  let lost: LostBuild[] = [];
  try {
    for (let go = 1, read = first; ; go++, read = await versionToChange(context, signal)) {
      const { snapshot } = read;
      if (hasTaggedReuse(snapshot)) throw unsupported('Pennon cannot index a table that uses tagged fragment reuse');
      const [segments, made]: [SegmentWriter[], LostBuild[]] = [[], []];
      try {
        for (const [at, job] of jobs.entries()) {
          const column = unchangedColumn(context, job, first.snapshot, snapshot);
          const segment = new SegmentWriter(files, fileVersionOf(snapshot), signal);
          waste.add(segment);
          segments.push(segment);
          const fragments = await fragmentsFor(files, snapshot, job);
          const build = { files, snapshot, fragments, column, segment, yielder, signal, onProgress };
          made.push({
            snapshot,
            fragments,
            message: await describe(job.name, build, await job.builder(build, lost[at])),
          });
        }
      } catch (error) {
        throw await explainMissingFile(context.log, read, error);
      }
      const staged = segments.flatMap((segment) => segment.files.map(({ name }) => segment.at(name)));
      const added = [...jobs.flatMap((job) => keptBy(job, snapshot)), ...made.map(({ message }) => message)];
      const operation = { kind: 'changeIndices', names: jobs.map(({ name }) => name), added } as const;
      try {
        const { version } = await commitInTurn(context, { operation, read, staged, signal });
        for (const segment of segments) waste.delete(segment);
        return version;
      } catch (error) {
        if (isPennonError(error, 'CommitOutcomeUnknown')) for (const segment of segments) waste.delete(segment);
        if (go === MOST_GOES || !isPennonError(error, 'ConcurrentModification') || error.cause !== undefined)
          throw error;
      }
      lost = made;
    }
  } finally {
    await Promise.all(Array.from(waste, (segment) => segment.discard()));
  }
}

/** A build cannot catch up with a change to its column's type, nor should it undo another's work on the same index. */
function unchangedColumn(
  { log }: TableContext,
  { name, column }: IndexJob,
  first: Snapshot,
  now: Snapshot,
): StoredColumn {
  const current = columnWithId(now.schema, column.leaf.id);
  const [before, after] = [first, now].map(({ indices }) =>
    indices
      .filter((index) => index.name === name)
      .map(uuidOf)
      .join(),
  );
  const isSame = current?.field.name === column.field.name && current.leaf.logicalType === column.leaf.logicalType;
  if (isSame && before === after) return current;
  const change = isSame ? `index '${name}'` : `column '${column.field.name}'`;
  throw new PennonError(
    'ConcurrentModification',
    `Nothing was written to '${log.name}': ${change} changed during the build`,
  );
}

async function fragmentsFor(files: TableFiles, snapshot: Snapshot, job: IndexJob): Promise<readonly Fragment[]> {
  const own = snapshot.indices.filter((index) => index.name === job.name);
  const wanted = job.onlyCovered ? await coveredBy(files, snapshot, own) : snapshot.fragments;
  const taken = new Set(await coveredBy(files, snapshot, keptBy(job, snapshot)));
  const left = wanted.filter((fragment) => !taken.has(fragment));
  return job.share?.(left) ?? left;
}

function keptBy({ keeps }: IndexJob, { indices }: Snapshot): IndexMessage[] {
  return indices.filter((index) => keeps?.includes(uuidOf(index)));
}

async function coveredBy(files: TableFiles, snapshot: Snapshot, segments: IndexMessage[]): Promise<Fragment[]> {
  const coverages = await Promise.all(segments.map((index) => coverageOf(files, snapshot, index)));
  return snapshot.fragments.filter(({ id }) => coverages.some((covered) => covered.has(id)));
}

async function describe(
  name: string,
  { snapshot, fragments, column, segment: { uuid, files } }: Build,
  built: Awaited<ReturnType<Builder>>,
): Promise<IndexMessage> {
  return IndexMessage.create({
    ...built,
    uuid: uuidMessage(uuid),
    name,
    fieldIds: [column.leaf.id],
    tableVersion: snapshot.version,
    fragments: await encodeRoaring(Uint32Array.from(fragments, ({ id }) => id)),
    createdAtMillis: Date.now(),
    files,
  });
}
