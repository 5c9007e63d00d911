import { hasTaggedReuse } from '../commit/fragment-reuse.js';
import { coverageOf, isUserIndex } from '../commit/index-coverage.js';
import { holdsRowIds, typeOfIndex } from '../commit/index-types.js';
import { hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import type { LanceField } from '../file/schema.js';
import type { IndexMessage } from '../generated/manifest.js';
import type { Declared, Description, IndexKind } from './kind.js';
import { KINDS } from './kinds.js';
import { type Locator, locateByAddress, locateByStableId, type Segment } from './segment/locator.js';
import { readRowMoves } from './segment/row-moves.js';
import { isUnusable, SegmentFiles } from './segment/segment-files.js';

/** An index as of one version. */
export interface OpenIndex extends Description {
  readonly name: string;
  readonly type: string;
  /** None if it is unusable. */
  readonly kind: IndexKind | undefined;
  readonly messages: readonly IndexMessage[];
  /** All that it covers, as indices into the snapshot's fragments. */
  readonly fragments: readonly number[];
  /** Those that cover something, or all if its kind opens empty ones. None if it is unusable. */
  readonly segments: readonly Segment[];
  readonly unusable: string | undefined;
}

export function kindOf(type: string): IndexKind | undefined {
  return KINDS.find(({ types }) => Object.keys(types).includes(type));
}

/** The segments of each index, or of each on one field. */
export function indicesOf({ indices }: Snapshot, fieldId?: number): IndexMessage[][] {
  const wanted = indices.filter(
    (index) => isUserIndex(index) && (fieldId === undefined || index.fieldIds[0] === fieldId),
  );
  return [...new Set(wanted.map(({ name }) => name))].map((name) => wanted.filter((index) => index.name === name));
}

export async function openIndex(
  table: TableFiles,
  snapshot: Snapshot,
  messages: readonly IndexMessage[],
  field: LanceField,
): Promise<OpenIndex> {
  const [kind, declared] = recognise(messages[0], field);
  let unusable = whyUnusable(snapshot, messages, kind, declared, field);
  let found: Description | undefined;
  const segments: Segment[] = [];
  let covered: readonly number[] = [];
  for (const message of messages) {
    const files = new SegmentFiles(table, snapshot, message);
    const load = (): Promise<number[]> => fragmentsOf(table, snapshot, message, new Set(covered));
    const fragments = await files.cachedForVersion('fragments', load, ({ length }) => 8 * length);
    covered = covered.length === 0 ? fragments : covered.concat(fragments);
    if (kind === undefined || unusable !== undefined || (fragments.length === 0 && !kind.opensEmptySegments)) continue;
    const content = await kind.open(files, field);
    if (isUnusable(content)) {
      ({ unusable, ...found } = content);
      continue;
    }
    found ??= kind.describe?.(content);
    const locate = async (): Promise<Locator> =>
      hasStableRowIds(snapshot) && holdsRowIds(message)
        ? locateByStableId(table, snapshot, fragments)
        : locateByAddress(table, snapshot, fragments, await readRowMoves(table, snapshot));
    const locator = (): Promise<Locator> => files.cachedForVersion('locator', locate, (made) => made.retainedBytes);
    segments.push({ files, content, fragments, locator });
  }
  return {
    name: messages[0].name,
    type: found?.type ?? declared.type,
    metric: found?.metric ?? declared.metric,
    numPartitions: found?.numPartitions,
    textOptions: found?.textOptions,
    kind: unusable ? undefined : kind,
    messages,
    fragments: covered,
    segments: unusable ? [] : segments,
    unusable,
  };
}

function recognise(message: IndexMessage, field: LanceField): [IndexKind | undefined, Declared] {
  for (const kind of KINDS) {
    const declared = kind.declared?.(message, field);
    if (declared !== undefined) return [declared.isVague ? kind : kindOf(declared.type), declared];
  }
  const type = typeOfIndex(message);
  return [kindOf(type), { type }];
}

function whyUnusable(
  snapshot: Snapshot,
  messages: readonly IndexMessage[],
  kind: IndexKind | undefined,
  { type, newestVersion }: Declared,
  field: LanceField,
): string | undefined {
  if (kind === undefined) return `Pennon does not read ${type} indices`;
  if (messages.some(({ indexVersion = 0 }) => indexVersion > (newestVersion ?? kind.newestVersion)))
    return 'a later release of Lance wrote it';
  if (messages.some(({ fragments }) => fragments.length === 0)) return 'it does not say which rows it has';
  if (hasTaggedReuse(snapshot)) return 'the table uses tagged fragment reuse';
  if (kind.refusalOf(type, field.name, field)) return `Pennon does not read ${type} indices of ${field.logicalType}`;
  return kind.refusalOfIndex?.(messages[0]);
}

async function fragmentsOf(
  table: TableFiles,
  snapshot: Snapshot,
  index: IndexMessage,
  taken: ReadonlySet<number>,
): Promise<number[]> {
  const covered = await coverageOf(table, snapshot, index);
  return snapshot.fragments.flatMap(({ id }, at) => (covered.has(id) && !taken.has(at) ? [at] : []));
}

export function titleOf({ name, type }: OpenIndex): string {
  return `${type.toUpperCase()} index '${name}'`;
}
