import { countLiveRows, type Fragment, type Snapshot } from '../commit/snapshot.js';
import { invalidInput } from '../errors.js';
import { type TableContext, versionToRead } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { parseValue } from '../options/setting.js';
import { integerType } from '../options/value-types.js';
import { scanBatches } from '../read/scan-batches.js';
import { countWithin, QUERY_OPTION_NAMES, QueryPlan, type RowSource } from './plan.js';
import { Query } from './query.js';
import { takeSource } from './take.js';
import type { CountOptions, ScanOptions, ScanSplit } from './types.js';
import { withIndices } from './with-indices.js';

const OPTION_NAMES = [...QUERY_OPTION_NAMES, 'split', 'useIndex', 'rowNumbers', 'batchSize'];

export function scan<R>(context: TableContext, options: ScanOptions): Query<R> {
  return new Query(context, 'scan', options, () => scanSource(options));
}

export async function countRows(context: TableContext, options: CountOptions): Promise<number> {
  refuseUnknownKeys(options, ['where', 'params', 'version', 'signal', 'onProgress'], 'countRows option');
  const version = await versionToRead(context, options);
  if (options.where === undefined && options.params === undefined) {
    const rows = countLiveRows(version.snapshot.fragments);
    options.onProgress?.({ rows, bytes: 0, totalRows: rows });
    return rows;
  }
  const plan = await QueryPlan.of(context.log, version, scanSource({}), { ...options, columns: [] });
  let rows = 0;
  for await (const batch of plan.batches()) rows += batch.length;
  return rows;
}

function scanSource(options: ScanOptions): RowSource {
  refuseUnknownKeys(options, OPTION_NAMES, 'scan option');
  const { split, useIndex, version, rowNumbers } = options;
  if (rowNumbers !== undefined && split !== undefined) throw invalidInput("Give only one of 'rowNumbers' and 'split'");
  const batchRows =
    options.batchSize === undefined ? undefined : parseValue(integerType(1), 'batchSize', options.batchSize);
  if (rowNumbers !== undefined && batchRows) throw invalidInput("Give only one of 'rowNumbers' and 'batchSize'");
  if (rowNumbers !== undefined) return takeSource(rowNumbers);
  if (split !== undefined && version !== undefined && version !== split.version)
    throw invalidInput(`The split is of version ${split.version}, not of version ${version}`);
  return {
    version: split?.version,
    find(files, request) {
      const fragments = split === undefined ? request.snapshot.fragments : fragmentsOf(request.snapshot, split);
      const plan = { ...request, fragments, useIndex, batchRows };
      return {
        batches: () => scanBatches(files, withIndices(files, plan)),
        explain: async () => (await import('./narrow.js')).explainScan(files, plan),
        count: () => countWithin(countLiveRows(fragments), request),
      };
    },
  };
}

function fragmentsOf({ fragments }: Snapshot, { fragmentIds, version }: ScanSplit): Fragment[] {
  const wanted = new Set(fragmentIds);
  const found = fragments.filter(({ id }) => wanted.has(id));
  if (found.length < wanted.size)
    throw invalidInput(`The split names a fragment that version ${version} does not have`);
  return found;
}
