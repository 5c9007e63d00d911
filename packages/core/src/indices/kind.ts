import type { Snapshot } from '../commit/snapshot.js';
import type { Yielder } from '../exec/yielding.js';
import type { Bound } from '../expr/bound.js';
import type { LanceField } from '../file/schema.js';
import type { IndexMessage } from '../generated/manifest.js';
import type { Builder } from './segment/build.js';
import type { Segment } from './segment/locator.js';
import type { RowIds, SegmentFiles, Unusable } from './segment/segment-files.js';
import type { Metric } from './vector/distance.js';
import type { Nearest } from './vector/nearest.js';

/**
 * A family of indices, listed in `kinds.ts`. It deals in files and row ids. Which fragments a segment covers, which rows
 * are deleted or have moved, and the commit are the same for every kind, and are done for it.
 *
 * `Content` is an opened segment. It is cached, so it owns its memory and holds no file.
 */
export interface IndexKind<Content = unknown, Options = object> {
  /** Lance's name for each type that it reads and writes, in lower case, with the names of that type's options. */
  readonly types: Readonly<Record<string, readonly string[]>>;
  /** The last `index_version` that it reads. */
  readonly newestVersion: number;
  /** For a kind that needs the settings in a segment's files, even while the segment covers no row. */
  readonly opensEmptySegments?: boolean;
  /** The sentence that refuses a column which it does not take. `name` is as the user wrote it. */
  refusalOf(type: string, name: string, field: LanceField): string | undefined;
  /** Why it can neither read nor write an index, where the manifest tells that. */
  refusalOfIndex?(message: IndexMessage): string | undefined;

  /** What the manifest says of one of its indices. Without this, the type is the name of the details' message. */
  declared?(message: IndexMessage, field: LanceField): Declared | undefined;
  open(files: SegmentFiles, field: LanceField): Promise<Content | (Unusable & Description)>;
  describe?(content: Content): Description;

  /** Checks the options' values before any row is read. */
  builder(type: string, field: LanceField, options: Options, snapshot: Snapshot): Builder;
  /** For building an index again in the shape that it has. It may have no segment left. */
  optionsOf?(message: IndexMessage, segments: readonly Segment<Content>[]): Options;
  /**
   * Keeps what the segments hold, under the ids that their locators give now, and adds the rows that they lack. So it
   * both extends and remaps. A kind without it is built afresh for either. `all` also has the segments that stay as they
   * are, and only a kind with `nearest` is called with none but those.
   */
  extender?(segments: readonly Segment<Content>[], all: readonly Segment<Content>[]): Builder;

  /** `undefined` for a test that it cannot narrow. */
  lookUp?(segment: Segment<Content>, test: ColumnTest): Lookup | undefined;
  readonly nearest?: NearestSearch<Content>;
}

export interface Description {
  readonly type?: string;
  readonly metric?: Metric;
  readonly numPartitions?: number;
  readonly textOptions?: object;
}

export interface Declared extends Description {
  readonly type: string;
  /** Whether only the files can tell the type. */
  readonly isVague?: boolean;
  /** In place of the kind's, for a type whose versions are counted apart. */
  readonly newestVersion?: number;
}

/** A part of a filter that reads the index's column and no other. */
export interface ColumnTest {
  readonly node: Bound;
  /** Whether the rows sought are those where it is true, or false. Where it is null, they are neither. */
  readonly wanted: boolean;
}

/** The rows from one offset of a fragment up to another. */
export interface AddressSpan {
  readonly fragmentId: number;
  readonly start: number;
  readonly end: number;
}

/** Every row that passes a test, not read yet. It gives them as `ids` or as `spans`. */
export interface Lookup {
  /** If not, it gives other rows too, and the query checks each row again. */
  readonly exact: boolean;
  /** About what share of the index's rows it has to go through. */
  readonly share: number;
  /** The share beyond which scanning the column is quicker. */
  readonly mostShare: number;
  /** Whether it gives the rows that do not pass, in place of those that do. */
  readonly excludes?: boolean;
  ids?(): AsyncIterable<RowIds>;
  spans?(): AsyncIterable<readonly AddressSpan[]> | Iterable<readonly AddressSpan[]>;
}

interface NearestSearch<Content> {
  /** If not, its distances are estimates, and the query may measure the rows again. */
  isExact(content: Content): boolean;
  search(segment: Segment<Content>, query: SegmentQuery, nearest: Nearest): Promise<void>;
  /** How much of the index it goes through, to find `sought` rows. */
  explain(segments: readonly Segment<Content>[], query: Pick<SegmentQuery, 'nprobes' | 'ef'>, sought: number): string;
}

export interface SegmentQuery {
  readonly vector: Float64Array;
  readonly nprobes: number;
  readonly maximumNprobes: number;
  readonly ef: number | undefined;
  /** The share of the rows that pass the query's filter. */
  readonly share: number;
  /** The key to offer the row at `at` under, or -1 to leave it out. */
  keyOf(ids: RowIds, at: number): number;
  readonly yielder: Yielder;
  report(rows: number, bytes: number): void;
}
