import type { Fragment } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import { invalidInput } from '../../errors.js';
import { indicesOf, type OpenIndex, openIndex, titleOf } from '../../indices/open-index.js';
import type { Metric } from '../../indices/vector/distance.js';
import { explainScan, sizeOf } from '../narrow.js';
import type { NearestQuery } from './query.js';

/** No more rows than this are measured one by one, which is exact and quicker than finding them in the partitions. */
export const FEW_ROWS = 512;
/** An index scores a list of vectors only from those of them that it comes upon, so its ranking is rough. */
const LIST_REFINE_FACTOR = 5;

export interface SearchPlan {
  readonly metric: Metric;
  readonly index: OpenIndex | undefined;
  /** The column's other indices, and why each is left out. */
  readonly skipped: readonly (readonly [OpenIndex, string])[];
  /** Searched exactly. */
  readonly unindexed: readonly Fragment[];
  /** Not searched at all. */
  readonly leftOut: readonly Fragment[];
  /** How many rows to take from the index and rank by their true distances, unless its own distances stand. */
  readonly refined: number | undefined;
}

export async function planSearch(files: TableFiles, query: NearestQuery): Promise<SearchPlan> {
  const { snapshot, column, count, refineFactor, isMultivector } = query;
  const opening = indicesOf(snapshot, column.leaf.id).map((messages) =>
    openIndex(files, snapshot, messages, column.leaf),
  );
  const indices = await Promise.all(opening);
  const metric = query.metric ?? indices[0]?.metric ?? 'l2';
  const zeros = metric === 'cosine' ? query.vectors.findIndex((vector) => vector.every((value) => value === 0)) : -1;
  if (zeros >= 0) {
    const title = query.vectors.length > 1 ? `Query vector ${zeros}` : 'The query vector';
    throw invalidInput(`${title} is all zeros, and so has no cosine with any other`);
  }
  const whyNot = (index: OpenIndex): string | undefined => {
    if (!query.useIndex) return "'useIndex' is false";
    if (index.segments.length === 0) return index.unusable ?? 'it has none of the rows';
    if (index.kind?.nearest === undefined) return 'it does not find nearest neighbours';
    if (isMultivector && query.range.lower !== undefined) return 'a lower bound needs the distance of every list';
    return index.metric === metric ? undefined : `its metric is ${index.metric}`;
  };
  const index = indices.find((candidate) => whyNot(candidate) === undefined);
  const others = indices.filter((other) => other !== index);
  const covered = new Set(index?.fragments);
  const rest = snapshot.fragments.filter((_, at) => !covered.has(at));
  // The rows of an index that cannot be used are still indexed rows.
  const wanted = query.fastSearch
    ? new Set((index ? [] : others).flatMap(({ fragments }) => fragments.map((at) => snapshot.fragments[at])))
    : undefined;
  const unindexed = wanted ? rest.filter((fragment) => wanted.has(fragment)) : rest;
  const estimates = index?.segments.some(({ content }) => !index.kind?.nearest?.isExact(content)) ?? false;
  // Estimates cannot be ranked among true distances.
  const refines = isMultivector || (estimates && (refineFactor !== undefined || unindexed.length > 0));
  return {
    metric,
    index,
    skipped: others.map((other) => [other, whyNot(other) ?? 'another index is used']),
    unindexed,
    leftOut: wanted ? rest.filter((fragment) => !wanted.has(fragment)) : [],
    refined: index && refines ? count * (refineFactor ?? (isMultivector ? LIST_REFINE_FACTOR : 1)) : undefined,
  };
}

export async function explainSearch(files: TableFiles, query: NearestQuery): Promise<string[]> {
  const { snapshot, column, filter, count, useIndex, vectors, range } = query;
  const { metric, index, skipped, unindexed, leftOut, refined } = await planSearch(files, query);
  const bounds = [
    range.lower === undefined ? '' : `, from ${shortest(range.lower)}`,
    range.upper === undefined ? '' : `, below ${shortest(range.upper)}`,
    query.isBatch ? `, for each of ${vectors.length} vectors` : '',
  ];
  const lines = [`Find the ${count} nearest in '${column.field.name}' by ${metric}${bounds.join('')}`];
  if (filter !== undefined) {
    lines.push(
      ...(await explainScan(files, { snapshot, fragments: snapshot.fragments, columns: [], filter, useIndex })),
    );
  }
  lines.push(...skipped.map(([other, whyNot]) => `Skip ${titleOf(other)}: ${whyNot}`));
  if (index !== undefined) {
    const effort = index.kind?.nearest?.explain(index.segments, query, refined ?? count);
    lines.push(`Search ${titleOf(index)}: ${effort}`);
    if (filter !== undefined) lines.push(`Search exactly instead if no more than ${FEW_ROWS} of its rows pass`);
    if (refined !== undefined) lines.push(`Rank its ${refined} nearest by their true distances`);
  }
  if (unindexed.length > 0 || (index === undefined && leftOut.length === 0))
    lines.push(`Search exactly ${sizeOf(unindexed)}`);
  if (leftOut.length > 0) lines.push(`Leave out ${sizeOf(leftOut)}, which no index has`);
  if (query.postfilter !== undefined) lines.push('Filter the rows that were found');
  return lines;
}

function shortest(float: number): number {
  return Number(float.toPrecision(7));
}
