// The one plan behind scans, takes and searches. A source says which rows come, and in what order. All else is the same
// for every source: the version, the columns, the filter, another order, offset and limit, blobs, progress and cancelling.
import { batchByteSize, type ColumnBatch } from '../arrow/data.js';
import type { TableFiles } from '../commit/table-files.js';
import type { Version, VersionLog } from '../commit/version-log.js';
import { untilAborted } from '../exec/abort.js';
import { onFirstUse } from '../exec/on-first-use.js';
import { explainMissingFile } from '../handle/context.js';
import { requireCount } from '../options/counts.js';
import { compileFilter, type Projection } from '../read/columns.js';
import { loadedParts, wantsBlobBytes } from '../read/output.js';
import { projectBeside, withNulls } from './projection.js';
import type { FoundRows, RowRequest, RowSource } from './row-source.js';
import type { QueryOptions } from './types.js';

export type { RowRequest, RowSource };

export const QUERY_OPTION_NAMES = [
  ...['columns', 'computed', 'where', 'params', 'orderBy', 'offset', 'limit', 'version'],
  ...['blobs', 'lossless', 'signal', 'onProgress'],
];

const loadShaped = onFirstUse(() => import('./shape/shaped.js'));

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

  static async of(log: VersionLog, version: Version, given: RowSource, options: QueryOptions): Promise<QueryPlan> {
    const { snapshot } = version;
    const source = given.ownFieldsAt ? { ...given, ownFields: given.ownFieldsAt(snapshot) } : given;
    const { offset, limit, signal } = options;
    if (limit !== undefined) requireCount('limit', limit);
    if (offset !== undefined) requireCount('offset', offset);
    if (options.computed !== undefined || options.orderBy !== undefined) {
      const { projection, found } = await (await loadShaped()).findShaped(log.files, snapshot, source, options);
      return new QueryPlan(log, version, projection, found, options);
    }
    const asked = projectBeside(snapshot, source.ownFields, options);
    const projection = source.allowsNulls ? withNulls(asked) : asked;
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

/** How many of `rows` a request gives, unless a filter decides that. */
export function countWithin(rows: number, { filter, offset = 0, limit = rows }: RowRequest): number | undefined {
  return filter === undefined ? Math.min(limit, Math.max(0, rows - offset)) : undefined;
}
