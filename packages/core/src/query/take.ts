import type { ColumnBatch } from '../arrow/data.js';
import type { TableFiles } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { throwIfAborted } from '../errors.js';
import { selectRows } from '../expr/schedule.js';
import { type TableContext, versionToRead } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { checkedRowNumbers, FEW_ROWS, type RowNumbers, takeRows } from '../read/take.js';
import { countWithin, QUERY_OPTION_NAMES, QueryPlan, type RowRequest, type RowSource } from './plan.js';
import type { Collector } from './results.js';
import type { QueryOptions } from './types.js';

const ROWS_AT_ONCE = 1 << 16;

/** Unlike a query, a take runs at once, so it can start before the newest version is known. */
export async function take<T>(
  context: TableContext,
  rowNumbers: RowNumbers,
  options: QueryOptions,
  collect: Collector<T>,
): Promise<T> {
  refuseUnknownKeys(options, QUERY_OPTION_NAMES, 'take option');
  throwIfAborted(options.signal);
  const { log, pinned } = context;
  const takeAt = async (version: Version): Promise<T> =>
    collect(log.files, await QueryPlan.of(log, version, takeSource(rowNumbers), options), options);
  const recent = pinned === undefined && options.version === undefined ? log.recent() : undefined;
  if (recent !== undefined) return takeAt(recent);
  const remote = options.version === undefined && log.files.root.store.remote;
  // Asking whether a pinned version is still there would double the requests of a take. Its rows are right regardless.
  if (remote && pinned !== undefined) return takeAt(pinned);
  // Reading the likely version while asking for the newest spares a round trip. A wrong guess must report no progress.
  const guess = remote && options.onProgress === undefined ? log.likelyLatest() : undefined;
  const early = guess && takeAt(guess);
  early?.catch(() => {});
  const version = await versionToRead(context, options);
  return early && guess.snapshot === version.snapshot ? early : takeAt(version);
}

/** The rows at these places in a full scan, in the order asked for. */
export function takeSource(rowNumbers: RowNumbers): RowSource {
  return {
    find(files, request) {
      const numbers = checkedRowNumbers(rowNumbers, request.snapshot);
      const { snapshot, columns, filter, offset, limit } = request;
      const isFew = numbers.length > 0 && numbers.length <= FEW_ROWS && (filter ?? offset ?? limit) === undefined;
      return {
        few: isFew ? () => takeRows(files, snapshot, columns, numbers) : undefined,
        batches: () => takenBatches(files, request, numbers),
        explain: async () => [
          `Take ${numbers.length} row${numbers.length === 1 ? '' : 's'} by number`,
          ...(request.filter === undefined ? [] : ['Filter those rows']),
        ],
        count: () => countWithin(numbers.length, request),
      };
    },
  };
}

async function* takenBatches(
  files: TableFiles,
  request: RowRequest,
  numbers: Float64Array,
): AsyncGenerator<ColumnBatch> {
  const { snapshot, columns, filter, signal } = request;
  let { offset: toSkip = 0, limit: toGive = numbers.length } = request;
  for (let start = 0; start < numbers.length && toGive > 0; start += ROWS_AT_ONCE) {
    const asked = numbers.subarray(start, start + ROWS_AT_ONCE);
    const passed =
      filter &&
      (await selectRows(
        { work: files.work, signal },
        filter.predicate,
        await takeRows(files, snapshot, filter.columns, asked),
      ));
    const passing = passed === undefined ? asked : Float64Array.from(passed, (at) => asked[at]);
    const given = passing.subarray(toSkip, toSkip + toGive);
    toSkip = Math.max(0, toSkip - passing.length);
    toGive -= given.length;
    if (given.length > 0) yield await takeRows(files, snapshot, columns, given);
    else await files.work.yielder(signal).step();
  }
}
