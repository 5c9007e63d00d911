import { detailsNameOf } from '../../commit/index-types.js';
import type { Fragment } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import { invalidInput, unsupported } from '../../errors.js';
import type { TextContent } from '../../indices/inverted/content.js';
import type { TextSettings } from '../../indices/inverted/settings.js';
import { SPLIT_ONLY } from '../../indices/inverted/words/tokenizer.js';
import { indicesOf, type OpenIndex, openIndex, titleOf } from '../../indices/open-index.js';
import type { Segment } from '../../indices/segment/locator.js';
import type { StoredColumn } from '../../read/columns.js';
import { explainScan, sizeOf } from '../narrow.js';
import type { Leaf } from './clauses.js';
import type { TextSearch } from './query.js';

const WITHOUT_INDEX: TextSettings = { ...SPLIT_ONLY, withPosition: true, blockSize: 128 };

/** Where the words of one column are looked for. */
export interface ColumnPlan {
  readonly column: StoredColumn;
  readonly leaves: readonly Leaf[];
  readonly index: OpenIndex | undefined;
  readonly segments: readonly Segment<TextContent>[];
  readonly settings: TextSettings;
  /** What the query has to tokenize itself. */
  readonly unindexed: readonly Fragment[];
}

export async function planColumn(files: TableFiles, search: TextSearch, column: StoredColumn): Promise<ColumnPlan> {
  const { snapshot } = search;
  const leaves = search.leaves.filter((leaf) => leaf.column === column);
  const candidates = indicesOf(snapshot, column.leaf.id).filter(([first]) => detailsNameOf(first) === 'Inverted');
  const indices = await Promise.all(candidates.map((messages) => openIndex(files, snapshot, messages, column.leaf)));
  const usable = indices.filter(({ segments }) => segments.length > 0);
  // A scan would find other rows than the index does, since it would not tokenize them in the same way.
  if (indices.length > 0 && usable.length === 0)
    throw unsupported(`The ${titleOf(indices[0])} cannot be searched: ${indices[0].unusable}`);
  const hasPhrase = leaves.some(({ slop }) => slop !== undefined);
  const index = usable.find((each) => !hasPhrase || settingsOf(each).withPosition);
  if (index === undefined && usable.length > 0) {
    const remedy = "Create it again with the option 'withPosition'";
    throw invalidInput(`The ${titleOf(usable[0])} has no positions, which a phrase needs. ${remedy}`);
  }
  const isWhole = search.fastSearch || index?.fragments.length === snapshot.fragments.length;
  const covered = new Set(isWhole ? [] : index?.fragments);
  return {
    column,
    leaves,
    index,
    segments: (index?.segments ?? []).filter(({ fragments }) => fragments.length > 0) as Segment<TextContent>[],
    settings: index === undefined ? WITHOUT_INDEX : settingsOf(index),
    unindexed: isWhole ? [] : snapshot.fragments.filter((_, at) => !covered.has(at)),
  };
}

function settingsOf({ segments }: OpenIndex): TextSettings {
  return (segments[0].content as TextContent).settings;
}

export async function explainText(files: TableFiles, search: TextSearch): Promise<string[]> {
  const { snapshot, columns, count, filter, useIndex } = search;
  const names = columns.map(({ field }) => `'${field.name}'`).join(', ');
  const lines = [`Find ${Number.isFinite(count) ? `the ${count} best` : 'all'} matches in ${names} by BM25`];
  if (filter !== undefined)
    lines.push(
      ...(await explainScan(files, { snapshot, fragments: snapshot.fragments, columns: [], filter, useIndex })),
    );
  if (filter !== undefined) lines.push('Test only the best rows instead, if enough of them pass');
  for (const column of columns) {
    const { index, segments, unindexed } = await planColumn(files, search, column);
    const partitions = segments.reduce((sum, { content }) => sum + content.partitions.length, 0);
    if (index !== undefined)
      lines.push(`Search ${titleOf(index)}: ${partitions} partition${partitions === 1 ? '' : 's'}`);
    if (index === undefined || unindexed.length > 0)
      lines.push(`Tokenize '${column.field.name}' in ${sizeOf(unindexed)}`);
  }
  if (search.postfilter !== undefined) lines.push('Filter those rows');
  return lines;
}
