// The one plan behind scans, takes and searches. A source says which rows come, and in what order. All else is the same
// for every source: the version, the columns, the filter, another order, offset and limit, blobs, progress and cancelling.
import { type Field, Schema } from 'apache-arrow';
import { batchByteSize, type ColumnBatch } from '../arrow/data.js';
import type { Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import type { Version, VersionLog } from '../commit/version-log.js';
import { invalidInput } from '../errors.js';
import { untilAborted } from '../exec/abort.js';
import { onFirstUse } from '../exec/on-first-use.js';
import { explainMissingFile } from '../handle/context.js';
import { requireCount } from '../options/counts.js';
import { type Column, compileFilter, type Filter, type Projection, project } from '../read/columns.js';
import { loadedParts, wantsBlobBytes } from '../read/output.js';
import type { QueryOptions } from './types.js';

export const QUERY_OPTION_NAMES = [
  ...['columns', 'computed', 'where', 'params', 'orderBy', 'offset', 'limit', 'version'],
  ...['blobs', 'lossless', 'signal', 'onProgress'],
];

const loadShaped = onFirstUse(() => import('./shape/shaped.js'));

/** What every query asks of its source. The filter applies first, then the offset, then the limit. */
export interface RowRequest {
  readonly snapshot: Snapshot;
  readonly columns: readonly Column[];
  readonly filter: Filter | undefined;
  readonly offset: number | undefined;
  readonly limit: number | undefined;
  readonly signal: AbortSignal | undefined;
}

export interface FoundRows {
  /** The requested columns, then the source's own. */
  batches(): AsyncGenerator<ColumnBatch>;
  /** All the rows as one batch, where they are few. Generators would cost a good part of what reading them does. */
  readonly few?: () => Promise<ColumnBatch>;
  explain(): Promise<string[]>;
  /** Where it is known beforehand. */
  count?(): number | undefined;
  /** Whether it tells `onProgress` of the rows that it examines, in place of those that it gives. */
  readonly reportsProgress?: boolean;
}

export interface RowSource {
  /** Columns that it adds after the table's. */
  readonly ownFields?: readonly Field[];
  /** The version that it belongs to, if it belongs to one. */
  readonly version?: number;
  find(files: TableFiles, request: RowRequest): FoundRows;
}

export class QueryPlan {
  readonly version: Version;
  /** Its schema ends with the source's own fields. */
  readonly projection: Projection;
  readonly found: FoundRows;
  readonly #log: VersionLog;
  readonly #options: QueryOptions;

  private constructor(
    log: VersionLog,
    version: Version,
    projection: Projection,
    found: FoundRows,
    options: QueryOptions,
  ) {
    this.version = version;
    this.projection = projection;
    this.found = found;
    this.#log = log;
    this.#options = options;
  }

  static async of(log: VersionLog, version: Version, source: RowSource, options: QueryOptions): Promise<QueryPlan> {
    const { snapshot } = version;
    const { offset, limit, signal } = options;
    if (limit !== undefined) requireCount('limit', limit);
    if (offset !== undefined) requireCount('offset', offset);
    if (options.computed !== undefined || options.orderBy !== undefined) {
      const { projection, found } = await (await loadShaped()).findShaped(log.files, snapshot, source, options);
      return new QueryPlan(log, version, projection, found, options);
    }
    const projection = projectBeside(snapshot, source.ownFields, options);
    const filter =
      options.where === undefined && options.params === undefined
        ? undefined
        : await compileFilter(log.files, snapshot.schema, options);
    const found = source.find(log.files, { snapshot, columns: projection.columns, filter, offset, limit, signal });
    return new QueryPlan(log, version, projection, found, options);
  }

  /** What `batches` gives, as one batch, where the rows are few. */
  few(): Promise<ColumnBatch> | undefined {
    const { found, projection } = this;
    const { signal, onProgress } = this.#options;
    if (found.few === undefined || onProgress !== undefined || wantsBlobBytes(projection)) return undefined;
    return (signal === undefined ? found.few() : untilAborted(found.few(), signal)).catch(async (error: unknown) => {
      throw await explainMissingFile(this.#log, this.version, error);
    });
  }

  async *batches(): AsyncGenerator<ColumnBatch> {
    const { found, projection } = this;
    const { files } = this.#log;
    const { signal } = this.#options;
    const onProgress = found.reportsProgress ? undefined : this.#options.onProgress;
    const totalRows = onProgress && found.count?.();
    const batches = wantsBlobBytes(projection) ? loadingBlobs(files, projection, found.batches()) : found.batches();
    const yielder = files.work.yielder(signal);
    let [rows, bytes] = [0, 0];
    try {
      for (;;) {
        const next = await untilAborted(batches.next(), signal);
        if (next.done) return;
        rows += next.value.length;
        if (onProgress !== undefined) bytes += batchByteSize(next.value);
        onProgress?.({ rows, bytes, totalRows });
        yield next.value;
        await yielder.step();
      }
    } catch (error) {
      throw await explainMissingFile(this.#log, this.version, error);
    } finally {
      // After an abort a read may still be under way, and is not waited for.
      batches.return(undefined).catch(() => {});
    }
  }
}

async function* loadingBlobs(
  files: TableFiles,
  projection: Projection,
  batches: AsyncIterable<ColumnBatch>,
): AsyncGenerator<ColumnBatch> {
  for await (const batch of batches) yield* loadedParts(files, projection, batch);
}

export function projectBeside(
  { schema }: Snapshot,
  own: readonly Field[] | undefined,
  { columns, blobs }: QueryOptions,
): Projection {
  if (own === undefined) return project(schema, columns, blobs);
  const isOwn = (name: string): boolean => own.some((field) => field.name === name);
  const stored = project(schema, Array.isArray(columns) ? columns.filter((name) => !isOwn(name)) : columns, blobs);
  const { fields, metadata } = stored.schema;
  const twin = fields.find(({ name }) => isOwn(name));
  if (twin !== undefined)
    throw invalidInput(`The table has a column '${twin.name}' of its own. Name the other columns in 'columns'`);
  return { ...stored, schema: new Schema([...fields, ...own], metadata) };
}

/** How many of `rows` a request gives, unless a filter decides that. */
export function countWithin(rows: number, { filter, offset = 0, limit = rows }: RowRequest): number | undefined {
  return filter === undefined ? Math.min(limit, Math.max(0, rows - offset)) : undefined;
}
