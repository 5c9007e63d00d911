import type { FixedSizeList } from 'apache-arrow';
import type { Snapshot } from '../../commit/snapshot.js';
import { invalidInput } from '../../errors.js';
import type { Metric } from '../../indices/vector/distance.js';
import type { DistanceRange } from '../../indices/vector/nearest.js';
import { isBinaryType, metricFor } from '../../indices/vector/vectors.js';
import { requireCount, requirePositive } from '../../options/counts.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import type { Filter, StoredColumn } from '../../read/columns.js';
import { isMultivector, measuredTypeOf, vectorColumnOf } from './column.js';
import type { SearchOptions } from './types.js';

const DEFAULT_K = 10;
const DEFAULT_PROBES = 20;
/** They are checked in one step. */
const MOST_QUERY_VECTORS = 10_000;
const MOST_QUERY_VALUES = 1 << 22;

/** A search's options, checked against one version. */
export interface NearestQuery {
  readonly snapshot: Snapshot;
  readonly column: StoredColumn;
  /** That of each vector of the column, or what a list of any length is measured as. */
  readonly type: FixedSizeList;
  readonly vectors: readonly Float64Array[];
  /** Whether each of `vectors` is a search of its own. */
  readonly isBatch: boolean;
  /** Whether each row has a list of vectors. Its distance is the sum, over `vectors`, of that of its nearest. */
  readonly isMultivector: boolean;
  /** How many rows to find, those that `offset` leaves out included. */
  readonly count: number;
  readonly metric: Metric | undefined;
  readonly range: DistanceRange;
  readonly nprobes: number;
  readonly maximumNprobes: number;
  readonly ef: number | undefined;
  readonly refineFactor: number | undefined;
  readonly useIndex: boolean;
  readonly fastSearch: boolean;
  /** Applied before the search. */
  readonly filter: Filter | undefined;
  readonly postfilter: Filter | undefined;
  readonly signal: AbortSignal | undefined;
}

export function queryOf(snapshot: Snapshot, options: SearchOptions, filter: Filter | undefined): NearestQuery {
  const { k = options.limit || DEFAULT_K, offset = 0, refineFactor, ef, useIndex = true } = options;
  const { given, column, isBatch } = subjectOf(snapshot, options);
  const type = measuredTypeOf(column, given[0].length);
  const count = requirePositive('k', k) + requireCount('offset', offset);
  const [isAfter, fastSearch] = [flagOf(options, 'postfilter'), flagOf(options, 'fastSearch')];
  if (fastSearch && !useIndex) throw invalidInput("'fastSearch' searches only an index, so 'useIndex' cannot be false");
  if (ef !== undefined && requirePositive('ef', ef) < count)
    throw invalidInput(`'ef' must be at least the ${count} rows that are sought, not ${ef}`);
  return {
    snapshot,
    column,
    type,
    vectors: given.map((vector, at) =>
      checkedVector(vector, type, given.length > 1 ? `Query vector ${at}` : 'The query vector'),
    ),
    isBatch,
    isMultivector: isMultivector(column.field.type),
    count,
    metric: metricFor(column.field.name, type, options.metric),
    range: rangeOf(options),
    ...probesOf(options),
    ef,
    refineFactor: refineFactor === undefined ? undefined : requirePositive('refineFactor', refineFactor),
    useIndex,
    fastSearch,
    filter: isAfter ? undefined : filter,
    postfilter: isAfter ? filter : undefined,
    signal: options.signal,
  };
}

/** What is searched for, and where. */
export function subjectOf(
  { schema }: Snapshot,
  { vector, column: name }: SearchOptions,
): { given: readonly ArrayLike<number>[]; column: StoredColumn; isBatch: boolean } {
  if (!isArrayLike(vector)) throw invalidInput("'vector' must be an array of numbers, or an array of those");
  const isMany = Array.isArray(vector) && isArrayLike(vector[0]);
  const given = (isMany ? vector : [vector]) as readonly ArrayLike<number>[];
  if (isMany && (given.length > MOST_QUERY_VECTORS || given.length * given[0].length > MOST_QUERY_VALUES)) {
    const most = Math.max(1, Math.min(MOST_QUERY_VECTORS, Math.floor(MOST_QUERY_VALUES / given[0].length)));
    throw invalidInput(`One search takes up to ${most} vectors of this dimension, not ${given.length}`);
  }
  const column = vectorColumnOf(schema, name, given[0].length);
  return { given: Array.from(given), column, isBatch: isMany && !isMultivector(column.field.type) };
}

function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && typeof (value as ArrayLike<unknown> | null)?.length === 'number';
}

function checkedVector(given: ArrayLike<number>, type: FixedSizeList, title: string): Float64Array {
  const { listSize, valueType } = type;
  if (!isArrayLike(given) || given.length !== listSize)
    throw invalidInput(`${title} must be an array of ${listSize} numbers, as the first is`);
  const [isBinary, isWide] = [isBinaryType(type), valueType.ArrayType === Float64Array];
  const vector = new Float64Array(listSize);
  for (let at = 0; at < listSize; at++) {
    const value = typeof given[at] === 'number' ? given[at] : Number.NaN;
    vector[at] = isWide ? value : Math.fround(value);
    if (isBinary ? (value & 255) === value : Number.isFinite(vector[at])) continue;
    const wanted = isBinary ? 'a whole number from 0 to 255' : 'a finite number';
    throw invalidInput(`${title} has ${String(given[at])} at position ${at}, where ${wanted} must be`);
  }
  return vector;
}

function flagOf(options: SearchOptions, name: 'postfilter' | 'fastSearch'): boolean {
  const { [name]: value = false } = options;
  if (typeof value !== 'boolean') throw invalidInput(`'${name}' must be true or false, not ${JSON.stringify(value)}`);
  return value;
}

/** Distances are floats of 32 bits, so the bounds are too. */
function rangeOf({ distanceRange: range }: SearchOptions): DistanceRange {
  if (range === undefined) return {};
  if (typeof range !== 'object' || range === null || Array.isArray(range))
    throw invalidInput("'distanceRange' must be an object with 'lower', 'upper' or both");
  refuseUnknownKeys(range, ['lower', 'upper'], "bound of 'distanceRange'");
  const [lower, upper] = [range.lower, range.upper].map((bound) => {
    if (bound === undefined) return undefined;
    if (typeof bound === 'number' && !Number.isNaN(bound)) return Math.fround(bound);
    throw invalidInput(`The bounds of 'distanceRange' must be numbers, not ${String(bound)}`);
  });
  if (lower !== undefined && upper !== undefined && lower > upper)
    throw invalidInput(`'distanceRange' has a lower bound of ${range.lower}, above its upper bound of ${range.upper}`);
  return { lower, upper };
}

function probesOf(options: SearchOptions): Pick<NearestQuery, 'nprobes' | 'maximumNprobes'> {
  const { nprobes, minimumNprobes, maximumNprobes } = options;
  if (nprobes !== undefined && minimumNprobes !== undefined)
    throw invalidInput("'nprobes' and 'minimumNprobes' mean the same, so give only one");
  const most =
    maximumNprobes === undefined ? Number.POSITIVE_INFINITY : requirePositive('maximumNprobes', maximumNprobes);
  const name = minimumNprobes === undefined ? 'nprobes' : 'minimumNprobes';
  const { [name]: least = Math.min(DEFAULT_PROBES, most) } = options;
  if (requirePositive(name, least) > most)
    throw invalidInput(`'${name}' is ${least}, above 'maximumNprobes' of ${most}`);
  return { nprobes: least, maximumNprobes: most };
}
